//! A tour and learned candidates, written for LKH.

use std::path::Path;

use schemars::JsonSchema;
use serde::Serialize;

use super::door::Solver;
use super::inspect::graph_candidates;
use super::problem::Problem;
use super::results::{Report, Solution};
use super::run::Run;
use crate::base::control::{Control, Stop};
use crate::base::error::Result;
use crate::base::options::Options;
use crate::formats::lkh::{Handoff, PARAMETERS};
use crate::instance::Constraints;
use crate::tour::edges_of;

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
        let (instance, free) = (&problem.instance, Constraints::none(&problem.instance));
        let start = self.with_run(problem, options, control, |run, report| {
            let (mut scoring, patient) = (Report::blank(instance), run.budget.until_cancelled());
            let candidates =
                graph_candidates(&Run::new(&self.networks, problem, &free, options, &patient), &mut scoring)?;
            let (mut start, _) = self.first_tour(run, report)?;
            if start.report.engine == "none" {
                (start.report.engine, start.report.device) = (scoring.engine, scoring.device);
            }
            if control.is_cancelled() {
                start.report.stopped = Some(Stop::Cancelled);
                return Ok(start);
            }

            let (tour, constraints) = (&start.tour, run.constraints);
            let mut fixed_edges: Vec<_> = edges_of(tour, true).filter(|&[a, b]| constraints.has(a, b)).collect();
            if !constraints.closed {
                fixed_edges.push([tour[tour.len() - 1], tour[0]]);
                let warning = "LKH gets the path as a closed tour with the edge between its ends fixed";
                start.report.warnings.push(warning.into());
            }
            let handoff = Handoff { instance, tour, fixed_edges: &fixed_edges, candidates: &candidates };
            start.report.warnings.extend(handoff.write(folder, parameters)?);
            Ok(start)
        })?;
        Ok(LkhFiles { parameter_file: folder.join(PARAMETERS).display().to_string(), start })
    }
}
