//! A model on a backend, ready to run on any number of threads.

use crate::base::threads::lock;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use super::backend::Backend;
use super::model::Model;
use super::session::{Session, Tensor};
use super::settings::Device;
use crate::base::clock::Stopwatch;
use crate::base::error::{Error, ErrorKind, Result};

/// The input of one call, row after row: images, or cities. Its buffers are reused.
#[derive(Debug, Clone, Default)]
pub struct Batch {
    /// Pixels or features.
    pub floats: Vec<f32>,
    /// A graph's links.
    pub integers: Vec<i32>,
}

/// A model on a backend. Each thread that runs it borrows a session, which is kept for the next.
pub struct Network {
    /// The model.
    pub model: Model,
    /// What runs it.
    pub backend: Backend,
    /// Rows in one batch, where the user chose.
    pub batch: Option<usize>,
    id: u64,
    idle: Mutex<Vec<Box<dyn Session>>>,
    busy_nanoseconds: AtomicU64,
}

impl Network {
    /// Loads the model, and refuses it unless it gives probabilities for a blank input.
    pub fn new(model: Model, backend: Backend, batch: Option<usize>) -> Result<Self> {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let contract = model.contract;
        let id = NEXT_ID.fetch_add(1, Ordering::Relaxed);
        let network = Self { model, backend, batch, id, idle: Mutex::default(), busy_nanoseconds: AtomicU64::new(0) };
        let rows = if contract.is_graph() { 3 } else { 1 };
        let values = |(_, shape): (_, Vec<usize>)| rows * shape.iter().product::<usize>();
        let blank = Batch {
            floats: vec![0.0; values(contract.floats())],
            integers: vec![0; contract.integers().map_or(0, values)],
        };
        network.run(&blank)?;
        Ok(network)
    }

    /// Tells this network from any other in the process.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// Whether it runs on a GPU, which wants large batches from few threads.
    pub fn is_on_gpu(&self) -> bool {
        self.backend.device() != Device::Cpu
    }

    /// The time that all threads together have spent inside the engine.
    pub fn busy(&self) -> Duration {
        Duration::from_nanos(self.busy_nanoseconds.load(Ordering::Relaxed))
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Box<dyn Session>>> {
        lock(&self.idle)
    }

    /// The probabilities for a batch, row after row.
    pub fn run(&self, batch: &Batch) -> Result<Vec<f32>> {
        let kept = self.idle().pop();
        // A user's model can reach corners of an engine that no test has.
        let attempt = catch_unwind(AssertUnwindSafe(|| {
            let mut session = kept.map_or_else(|| self.backend.session(&self.model), Ok)?;
            let probabilities = self.run_on(session.as_mut(), batch)?;
            self.idle().push(session);
            Ok(probabilities)
        }));
        attempt.unwrap_or_else(|_| Err("the engine broke down".to_owned())).map_err(|cause| {
            let message = format!("the model does not run on the engine {}: {cause}", self.backend.engine());
            Error::new(ErrorKind::BadModel, message).in_file(&self.model.source)
        })
    }

    fn run_on(&self, session: &mut dyn Session, batch: &Batch) -> std::result::Result<Vec<f32>, String> {
        let contract = self.model.contract;
        let row_values: usize = contract.floats().1.iter().product();
        let rows = batch.floats.len() / row_values;
        // The last bits of a result may depend on the batch's shape. So a CPU, which gains nothing from batches of
        // images, gets them one at a time, and the tour does not depend on how they were grouped.
        let step = if contract.is_graph() || self.is_on_gpu() { rows.max(1) } else { 1 };
        let mut out = Vec::with_capacity(rows * contract.outputs());
        let stopwatch = Stopwatch::start();
        for values in batch.floats.chunks(step * row_values) {
            let integers = contract.integers().map(|input| Tensor::of(input, step, &batch.integers));
            session.run(Tensor::of(contract.floats(), step, values), integers, &mut out)?;
        }
        self.busy_nanoseconds.fetch_add(stopwatch.elapsed().as_nanos() as u64, Ordering::Relaxed);
        if out.len() != rows * contract.outputs() {
            return Err(format!("it gave {} numbers where {} were due", out.len(), rows * contract.outputs()));
        }
        // A fast sigmoid may overshoot in its last bit.
        match out.iter().find(|value| !(-1e-5..=1.0 + 1e-5).contains(*value)) {
            Some(value) => Err(format!("it gave {value}, which is not a probability")),
            None => Ok(out.into_iter().map(|value| value.clamp(0.0, 1.0)).collect()),
        }
    }
}
