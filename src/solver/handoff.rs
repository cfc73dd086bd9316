//! A tour and learned candidates, written for LKH.

use std::path::Path;

use schemars::JsonSchema;
use serde::Serialize;

use super::run::Run;
use super::{Problem, Setup, Solution, Solver};
use crate::base::control::{Budget, Control, Stop};
use crate::base::error::Result;
use crate::base::options::{Method, Options};
use crate::formats::lkh::{Handoff, PARAMETERS};
use crate::instance::{Constraints, edges_of};

/// The starting tour that was written for LKH.
#[derive(Debug, Clone, Serialize, JsonSchema)]
pub struct LkhFiles {
    /// The full path of the file to give LKH.
    pub parameter_file: String,
    /// The starting tour.
    #[serde(flatten)]
    pub start: Solution,
}

#[doc(hidden)]
impl Solver {
    /// Writes LKH's files into a folder from `formats::lkh::prepare`. The candidates are always the graph network's,
    /// and are not cut short by a time limit. A run that says it was cancelled has its tour, and has written nothing.
    pub fn hand_off(
        &self,
        problem: &Problem,
        folder: &Path,
        parameters: &[String],
        options: &Options,
        control: &Control,
    ) -> Result<LkhFiles> {
        let Setup { began, constraints, mut report, .. } = self.set_up(problem, options, control)?;
        let (instance, budget) = (&problem.instance, Budget::new(control, None, self.threads));
        let recipe = self.recipe_for(Method::Graph, problem, options, &mut report)?;
        let candidates = Run::new(problem, &Constraints::none(instance.cities())).candidates(&recipe, &budget)?;
        let mut start = self.solve(problem, options, control)?;
        (start.report.engine, start.report.device) = (report.engine, report.device);
        let parameter_file = folder.join(PARAMETERS).display().to_string();
        if control.is_cancelled() {
            start.report.stopped = Some(Stop::Cancelled);
            return Ok(LkhFiles { parameter_file, start });
        }

        let tour = &start.tour;
        let mut fixed_edges: Vec<_> = edges_of(tour, true).filter(|&[a, b]| constraints.fixed.has(a, b)).collect();
        if !constraints.closed {
            fixed_edges.push([tour[0], tour[tour.len() - 1]]);
            let warning = "LKH gets the path as a closed tour with the edge between its ends fixed";
            start.report.warnings.push(warning.into());
        }
        let handoff = Handoff { instance, tour, fixed_edges: &fixed_edges, candidates: &candidates };
        start.report.warnings.extend(handoff.write(folder, parameters)?);
        start.report.seconds = began.elapsed().as_secs_f64();
        Ok(LkhFiles { parameter_file, start })
    }
}
