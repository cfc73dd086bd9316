//! Jobs go to workers that fill batches, on to workers that run the network, and back, over bounded channels.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crossbeam::channel::{Receiver, Sender, bounded};

use super::model::Contract;
use super::network::{Batch, Network};
use crate::base::error::{Error, ErrorKind, Result};

/// A job, and the network's output for it.
pub type Scored<J> = (J, Vec<f32>);

/// Turns a job into the network's input. The batch holds what an earlier job left there.
pub type Fill<'a, J> = &'a (dyn Fn(&mut J, &mut Batch) + Sync);

/// The caller's end of the pipeline. Jobs may come back in any order.
pub struct Pipeline<'a, J> {
    route: Route<'a, J>,
    room: usize,
    capacity: usize,
}

enum Route<'a, J> {
    /// One thread does it all, when asked for a result.
    Direct {
        network: &'a Network,
        fill: Fill<'a, J>,
        batch: Batch,
        waiting: VecDeque<J>,
    },
    Workers {
        jobs: Sender<J>,
        results: Receiver<Result<Scored<J>>>,
    },
}

impl<J: Send> Pipeline<'_, J> {
    /// Starts workers for `threads`, lends `body` the pipeline, and ends them when it returns.
    pub fn run<R>(
        network: &Network,
        threads: usize,
        fill: Fill<J>,
        body: impl FnOnce(&mut Pipeline<J>) -> Result<R>,
    ) -> Result<R> {
        if threads <= 1 && !network.is_on_gpu() {
            let route = Route::Direct { network, fill, batch: Batch::default(), waiting: VecDeque::new() };
            return body(&mut Pipeline { route, room: 1, capacity: 1 });
        }
        let (fillers, runners) = match network.model.contract {
            // A GPU needs one thread to feed it, and the rest to keep up.
            _ if network.is_on_gpu() => (threads.clamp(1, 8), 1),
            // A tile takes as long to fill as to run, so one thread does both, while it is in the cache.
            Contract::Graph | Contract::Directed => (0, threads),
            Contract::Raster { .. } => (threads.div_ceil(8), threads),
        };
        let capacity = 2 * fillers.max(runners);
        // No more jobs are under way than any channel holds, so no send blocks and no cycle of waits can form.
        let (jobs, to_fill) = bounded::<J>(capacity);
        let (filled, to_run) = bounded::<(J, Batch)>(capacity);
        let (finished, results) = bounded(capacity);
        let (used, spare) = bounded::<Batch>(capacity);
        let failures = finished.clone();
        let filling = move |mut job: J| {
            let mut batch = spare.try_recv().unwrap_or_default();
            let outcome = catch_unwind(AssertUnwindSafe(|| fill(&mut job, &mut batch)));
            outcome.map(|()| (job, batch)).map_err(|_| failures.send(Err(broken()))).ok()
        };
        std::thread::scope(|scope| {
            let mut started = Ok(());
            let source = move || to_fill.clone().into_iter().filter_map(filling.clone());
            for _ in 0..fillers {
                let (batches, filled) = (source(), filled.clone());
                let worker = std::thread::Builder::new()
                    .spawn_scoped(scope, move || batches.for_each(|batch| drop(filled.send(batch))));
                started = started.and(worker.map(drop));
            }
            for _ in 0..runners {
                let (own, used, finished) = ((fillers == 0).then(&source), used.clone(), finished.clone());
                let batches = own.into_iter().flatten().chain(to_run.clone());
                let worker = std::thread::Builder::new().spawn_scoped(scope, move || {
                    for (job, batch) in batches {
                        let output = network.run(&batch);
                        let _ = used.try_send(batch);
                        if finished.send(output.map(|output| (job, output))).is_err() {
                            break;
                        }
                    }
                });
                started = started.and(worker.map(drop));
            }
            drop((source, filled, finished));
            let mut pipeline = Pipeline { route: Route::Workers { jobs, results }, room: capacity, capacity };
            started.map_err(|cause| Error::new(ErrorKind::Engine, format!("cannot start a thread: {cause}")))?;
            body(&mut pipeline)
        })
    }

    /// Whether another job may be sent before one is received.
    pub fn has_room(&self) -> bool {
        self.room > 0
    }

    /// Whether every job has come back.
    pub fn is_idle(&self) -> bool {
        self.room == self.capacity
    }

    /// Sends a job. There must be room.
    pub fn send(&mut self, job: J) -> Result<()> {
        self.room = self.room.checked_sub(1).ok_or_else(broken)?;
        match &mut self.route {
            Route::Direct { waiting, .. } => waiting.push_back(job),
            Route::Workers { jobs, .. } => jobs.send(job).map_err(|_| broken())?,
        }
        Ok(())
    }

    /// Waits for a job to come back. One must be under way.
    pub fn receive(&mut self) -> Result<Scored<J>> {
        if self.is_idle() {
            return Err(broken());
        }
        self.room += 1;
        match &mut self.route {
            Route::Direct { network, fill, batch, waiting } => {
                let mut job = waiting.pop_front().ok_or_else(broken)?;
                fill(&mut job, batch);
                Ok((job, network.run(batch)?))
            }
            Route::Workers { results, .. } => results.recv().map_err(|_| broken())?,
        }
    }
}

fn broken() -> Error {
    Error::new(ErrorKind::Internal, "a worker of the inference pipeline broke down")
}
