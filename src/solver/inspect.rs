//! The operations that show what the networks see and think, short of a tour.

use super::choice::NOTHING_TO_DRAW;
use super::operations::Solver;
use super::problem::Problem;
use super::results::ScoredEdges;
use super::run::Run;
use crate::base::control::Control;
use crate::base::error::{Result, fail};
use crate::base::options::{Method, Options};
use crate::engine::Task;
use crate::engine::needs::Work;
use crate::inference::{Backend, Model, Network};
use crate::instance::{Candidates, Constraints};
use crate::plain::Role;
use crate::plain::inspect::EdgeImage;
use crate::plain::learn::raster::Rasterizer;

impl Solver {
    /// The `per_city` most probable edges at each city, by the learned method of the options. Constraints and rules
    /// play no part.
    pub fn edges(
        &self,
        problem: &Problem,
        per_city: usize,
        options: &Options,
        control: &Control,
    ) -> Result<ScoredEdges> {
        if per_city == 0 {
            fail!(BadOption, "per_city is 0, but must be at least 1");
        }
        let run = self.begin(problem, options.clone(), Work::Edges, control)?;
        let Some(candidates) = run.carry_out(candidates)?.filter(|_| !control.is_cancelled()) else {
            fail!(Cancelled, "cancelled before all edges were scored")
        };
        let instance = run.problem.instance();
        let mut edges = Vec::new();
        for city in 0..instance.cities() {
            for candidate in candidates.of(city).iter().take(per_city) {
                let (a, b) = (instance.position(city), instance.position(candidate.to as usize));
                let (a, b) = if a < b || instance.is_directed() { (a, b) } else { (b, a) };
                edges.push((a, b, candidate.probability));
            }
        }
        edges.sort_unstable_by_key(|&(a, b, _)| (a, b));
        edges.dedup_by_key(|&mut (a, b, _)| (a, b));
        Ok(ScoredEdges { edges, report: run.report() })
    }
}

fn candidates(run: &Run) -> Result<Candidates> {
    let task = Task { constraints: &Constraints::none(run.problem.instance()), ..run.task() };
    let method = match run.options.method.or_else(|| run.networks.own_method()) {
        None | Some(Method::Graph) => Method::Graph,
        Some(Method::Raster) if Rasterizer::can_draw(task.instance) => Method::Raster,
        Some(Method::Raster) => {
            task.warn(NOTHING_TO_DRAW);
            Method::Graph
        }
        Some(method) => fail!(BadOption, "the method {method} has no network to ask; use graph or raster"),
    };
    let rules = task.instance.rules();
    if rules.restricts() {
        task.warn(format!("the edges are scored for a tour without rules, so without {}", rules.names().join(", ")));
    }
    task.account().method = Some(method);
    let plain = run.plain(method);
    if method == Method::Raster { plain.raster_candidates(task) } else { plain.graph_candidates(task) }
}

/// For the crate's own commands.
#[doc(hidden)]
impl Solver {
    /// The edges that the raster network was asked about, in order, each with its verdict.
    pub fn decisions(&self, problem: &Problem, options: &Options) -> Result<Vec<([usize; 2], bool)>> {
        let run = self.begin(problem, without_limit(options), Work::Edges, &Control::default())?;
        run.plain(Method::Raster).decisions(run.task())
    }

    /// The image as it is at the edge's turn in phase one, or at the end of phase one if it never has a turn.
    pub fn edge_image(&self, problem: &Problem, edge: [usize; 2], options: &Options) -> Result<EdgeImage> {
        let run = self.begin(problem, without_limit(options), Work::Edges, &Control::default())?;
        let cities = run.cities_of(&edge)?;
        run.plain(Method::Raster).edge_image(run.task(), [cities[0], cities[1]])
    }

    /// The network of a learned method, loaded.
    pub fn network(&self, role: impl Into<Role>) -> Result<&Network> {
        self.networks.get(role.into())
    }

    /// The model of a learned method.
    pub fn model(&self, role: impl Into<Role>) -> Result<Model> {
        self.networks.model(role.into())
    }

    /// What runs the networks.
    pub fn backend(&self) -> Result<Backend> {
        self.networks.backend()
    }
}

fn without_limit(options: &Options) -> Options {
    Options { time_limit: None, search: None, ..options.clone() }
}
