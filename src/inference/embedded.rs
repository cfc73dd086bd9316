//! The pure-Rust engine.

use std::sync::Arc;

use rten::{ModelOptions, RunOptions, ThreadPool};
use rten_tensor::{AsView, TensorView};

use super::fused;
use super::model::{Contract, Model, OUTPUT};
use super::session::{Session, Tensor};

/// The fused loop, if it computes what the model does, and else the general one.
pub fn session(model: &Model) -> Result<Box<dyn Session>, String> {
    let general = || Embedded::load(&model.bytes);
    let fused = match model.contract {
        Contract::Raster { .. } => None,
        Contract::Graph => fused::load::<{ Contract::FEATURES }>(&model.bytes),
        Contract::Directed => fused::load::<{ Contract::DIRECTED_FEATURES }>(&model.bytes),
    };
    let Some(mut fused) = fused else {
        return Ok(Box::new(general()?));
    };
    // A test holds that for the shipped model. A user's may do something else with weights of the same names.
    if model.is_shipped() {
        return Ok(fused);
    }
    let mut general = general()?;
    let (expected, found) = (probe(&mut general, model.contract)?, probe(fused.as_mut(), model.contract)?);
    let agrees = expected.len() == found.len() && expected.iter().zip(found).all(|(a, b)| (a - b).abs() < 1e-4);
    Ok(if agrees { fused } else { Box::new(general) })
}

/// What a graph model makes of a few cities with arbitrary features.
fn probe(session: &mut dyn Session, contract: Contract) -> Result<Vec<f32>, String> {
    const CITIES: usize = 37;
    let [floats, integers] = [contract.floats().1.iter().product(), Contract::SLOTS + 1].map(|row| 0..CITIES * row);
    let features: Vec<f32> = floats.map(|k| (k as f32).powi(2).sin() / 2.0).collect();
    let links: Vec<i32> = integers.map(|k| (k * k / 3 % CITIES) as i32).collect();
    let mut out = Vec::new();
    let links = contract.integers().map(|input| Tensor::of(input, CITIES, &links));
    session.run(Tensor::of(contract.floats(), CITIES, &features), links, &mut out)?;
    Ok(out)
}

struct Embedded {
    model: rten::Model,
    /// A pool of one: the pipeline shares out the work, and the order of each sum stays fixed.
    pool: Arc<ThreadPool>,
}

impl Embedded {
    fn load(bytes: &[u8]) -> Result<Self, String> {
        let model = ModelOptions::with_all_ops().prepack_weights(true).load(bytes.to_vec());
        Ok(Self { model: model.map_err(|cause| cause.to_string())?, pool: Arc::new(ThreadPool::with_num_threads(1)) })
    }
}

impl Session for Embedded {
    fn run(&mut self, floats: Tensor<f32>, integers: Option<Tensor<i32>>, out: &mut Vec<f32>) -> Result<(), String> {
        let node = |name: &str| self.model.node_id(name).map_err(|cause| cause.to_string());
        let mut inputs = vec![(node(floats.name)?, TensorView::from_data(&floats.shape[..], floats.values).into())];
        if let Some(integers) = &integers {
            inputs.push((node(integers.name)?, TensorView::from_data(&integers.shape[..], integers.values).into()));
        }
        let options = RunOptions::default().with_thread_pool(Some(self.pool.clone()));
        let [output] = self.model.run_n(inputs, [node(OUTPUT)?], Some(options)).map_err(|cause| cause.to_string())?;
        out.extend(output.into_tensor::<f32>().ok_or("its output is not float32")?.iter());
        Ok(())
    }
}
