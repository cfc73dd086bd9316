//! What the solver returns. The protocol's replies are these, serialized.

use schemars::JsonSchema;
use serde::Serialize;

use crate::base::control::Stop;
use crate::base::options::{Improve, Method};
use crate::instance::Instance;

/// What really ran.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Report {
    /// The construction; none for a tour that the caller gave.
    pub method: Option<Method>,
    /// The local search that followed it.
    pub improve: Improve,
    /// `LKH`, where the command `lkh --run` had that improve the tour.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub finished_by: Option<&'static str>,
    /// The engine that ran a network: `onnxruntime`, `embedded`, or `none`.
    pub engine: String,
    /// `cpu` or `cuda:N`.
    pub device: String,
    /// Whether the costs are directed, so that a tour is written in its direction of travel. Left out if not.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub directed: bool,
    /// Why the run ended early, if it did.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped: Option<Stop>,
    /// The time in the solver.
    pub seconds: f64,
    /// What the caller should know about the input or the run.
    pub warnings: Vec<String>,
}

/// One tour.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Solution {
    /// The cities in order, as 0-based positions.
    pub tour: Vec<usize>,
    /// The length by the instance's metric.
    pub length: f64,
    /// The length before local search, if there was any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub length_before: Option<f64>,
    /// No tour that keeps the constraints is shorter. It is there if the option `bound` asked for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<f64>,
    /// The edges of the construction that a network accepted.
    pub learned_edges: usize,
    /// What really ran.
    #[serde(flatten)]
    pub report: Report,
    /// The edges of the construction that phase one accepted, by a network or a rule.
    #[doc(hidden)]
    #[serde(skip)]
    pub phase_one: Vec<[u32; 2]>,
}

/// Distinct tours.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Population {
    /// The tours. The first is the one that `solve` gives.
    pub tours: Vec<Vec<usize>>,
    /// The length of each.
    pub lengths: Vec<f64>,
    /// No tour that keeps the constraints is shorter. It is there if the option `bound` asked for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<f64>,
    /// What really ran.
    #[serde(flatten)]
    pub report: Report,
}

/// Candidate edges with a network's opinion of them.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct ScoredEdges {
    /// Each edge once, as its two cities and the probability that an optimal tour has it. The lower city comes first,
    /// or with directed costs the one that the edge leaves.
    pub edges: Vec<(usize, usize, f32)>,
    /// What really ran.
    #[serde(flatten)]
    pub report: Report,
}

impl Report {
    /// Before anything has run.
    pub(super) fn blank(instance: &Instance) -> Self {
        Self {
            method: None,
            improve: Improve::None,
            engine: "none".into(),
            device: "cpu".into(),
            directed: instance.is_directed(),
            finished_by: None,
            stopped: None,
            seconds: 0.0,
            warnings: instance.warnings().to_vec(),
        }
    }
}

/// A result that says what really ran.
pub(super) trait Reported {
    fn report(&mut self) -> &mut Report;
}

macro_rules! reported {
    ($($result:ty),*) => {$(
        impl Reported for $result {
            fn report(&mut self) -> &mut Report {
                &mut self.report
            }
        }
    )*};
}
reported!(Solution, Population, ScoredEdges);
