//! Carries out one request on a worker.

use std::path::Path;
use std::sync::Arc;

use super::fault::Fault;
use super::reply::Body;
use super::request::Task;
use super::source::Source;
use super::store::Store;
use crate::formats::lkh;
use crate::{Control, Problem, Solver};

/// What a task works with.
pub struct Worker<'a> {
    pub solver: &'a Solver,
    pub store: &'a Store,
    pub control: &'a Control,
    /// The loaded instance that the request names.
    pub loaded: Option<Arc<Problem>>,
}

impl Worker<'_> {
    /// Adds to `warnings` those that the result has no field for.
    pub fn carry_out(&self, task: Task, warnings: &mut Vec<String>) -> Result<Body, Fault> {
        let Self { solver, store, control, .. } = *self;
        Ok(match task {
            Task::Load { name, source } => {
                let problem = self.open(source)?;
                warnings.extend_from_slice(problem.instance().warnings());
                store.load(name, problem)?
            }
            Task::Unload { name } => store.unload(&name)?,
            Task::Solve(run) => Body::Solution(solver.solve(&*self.open(run.source)?, &run.options, control)?),
            Task::Sample { run, sampling } => {
                Body::Population(solver.sample(&*self.open(run.source)?, &run.options, &sampling, control)?)
            }
            Task::Edges { run, per_city } => {
                Body::Edges(solver.edges(&*self.open(run.source)?, per_city, &run.options, control)?)
            }
            Task::Improve { run, tour } => {
                Body::Solution(solver.improve(&*self.open(run.source)?, &tour, &run.options, control)?)
            }
            Task::Lkh { run, out } => {
                let input = run.source.path().map(Path::to_owned);
                let problem = self.open(run.source)?;
                let folder = lkh::prepare(&out, input.as_deref())?;
                Body::Lkh(solver.hand_off(&problem, &folder, &[], &run.options, control)?)
            }
            Task::Length { source, tour, closed } => {
                let problem = self.open(source)?;
                warnings.extend_from_slice(problem.instance().warnings());
                Body::Length { length: problem.instance().checked_length(&tour, closed)? }
            }
        })
    }

    fn open(&self, source: Source) -> Result<Arc<Problem>, Fault> {
        let problem = source.open(self.loaded.clone())?;
        if self.control.is_cancelled() { Err(Fault::cancelled()) } else { Ok(problem) }
    }
}
