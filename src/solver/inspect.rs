//! What the networks see and think, short of a tour.

use std::sync::Arc;

use super::run::Run;
use super::{Problem, ScoredEdges, Setup, Solver};
use crate::base::control::{Budget, Control, Stop};
use crate::base::error::{Result, fail};
use crate::base::options::{Method, Options};
use crate::construct::raster::{Decision, contract_of};
use crate::construct::{self, Recipe};
use crate::inference::{Backend, Batch, Model, Network};
use crate::instance::{Candidates, Constraints};
use crate::scoring::raster::{NEIGHBOURS, Rasterizer, View, Viewer};

/// The image of an edge, and what the raster network makes of it.
#[derive(Debug, Clone)]
pub struct EdgeImage {
    /// Pixels along a side.
    pub size: usize,
    /// Red, green and blue, each row by row, from 0 to 1.
    pub pixels: Vec<f32>,
    /// The network's answer.
    pub probability: f32,
}

impl Solver {
    /// The `per_city` most probable edges at each city, by the learned method of the options. Constraints play no part.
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
        let Setup { began, budget, mut report, .. } = self.set_up(problem, options, control)?;
        let recipe = self.learned_recipe(problem, options, &mut report)?;
        let cities = problem.instance.cities();
        let candidates = Run::new(problem, &Constraints::none(cities)).candidates(&recipe, &budget)?;
        report.stopped = budget.stopped();
        if report.stopped == Some(Stop::Cancelled) {
            fail!(Cancelled, "cancelled before all edges were scored");
        }
        let best = |a: usize| candidates.of(a).iter().take(per_city).map(move |c| (a, c.to as usize, c.probability));
        let mut edges: Vec<_> = (0..cities).flat_map(best).map(|(a, b, p)| (a.min(b), a.max(b), p)).collect();
        edges.sort_unstable_by_key(|&(a, b, _)| (a, b));
        edges.dedup();
        report.seconds = began.elapsed().as_secs_f64();
        Ok(ScoredEdges { edges, report })
    }

    fn learned_recipe<'a>(
        &'a self,
        problem: &Problem,
        options: &'a Options,
        report: &mut super::Report,
    ) -> Result<Recipe<'a>> {
        let method = options.method.unwrap_or_else(|| self.default_method());
        if !method.is_learned() {
            fail!(BadOption, "the method {method} has no network to ask; use graph or raster");
        }
        self.recipe_for(method, problem, options, report)
    }
}

/// For the crate's own commands.
#[doc(hidden)]
impl Solver {
    /// The edges that the raster network was asked about, in order, each with its verdict. Duplicates are not merged.
    pub fn decisions(&self, problem: &Problem, options: &Options) -> Result<Vec<([usize; 2], bool)>> {
        let (decisions, _) = self.raster_decisions(problem, options)?;
        Ok(decisions.iter().map(|decision| (decision.edge.cities(), decision.accepted)).collect())
    }

    /// The image as it is at the edge's turn in phase one, or at the end of phase one if it never has a turn.
    pub fn edge_image(&self, problem: &Problem, [a, b]: [usize; 2], options: &Options) -> Result<EdgeImage> {
        let instance = &problem.instance;
        if a == b || a.max(b) >= instance.cities() {
            fail!(BadOption, "{a}-{b} is not an edge between two of the cities 0 to {}", instance.cities() - 1);
        }
        let (decisions, Constraints { fixed: mut fragments, .. }) = self.raster_decisions(problem, options)?;
        let ends = [a.min(b) as u32, a.max(b) as u32];
        for decision in decisions.iter().take_while(|decision| decision.edge.ends != ends).filter(|d| d.accepted) {
            let [a, b] = decision.edge.cities();
            fragments.join(a, b);
        }
        let Some(neighbours) = problem.memo.neighbours(instance, NEIGHBOURS, &Budget::unlimited()) else {
            fail!(Internal, "an unlimited search for neighbours was cut short")
        };
        let network = self.network(Method::Raster)?;
        let (rasterizer, _) = contract_of(network)?;
        let (mut view, mut batch) =
            (View::default(), Batch { floats: vec![0.0; rasterizer.values()], integers: vec![] });
        Viewer::new(instance.cities(), &neighbours).look(ends, &fragments, &mut view);
        rasterizer.draw(instance, &view, &mut batch.floats);
        Ok(EdgeImage { size: rasterizer.size, probability: network.run(&batch)?[0], pixels: batch.floats })
    }

    fn raster_decisions(&self, problem: &Problem, options: &Options) -> Result<(Arc<Vec<Decision>>, Constraints)> {
        if !Rasterizer::can_draw(&problem.instance) {
            fail!(BadInstance, "the raster network needs cities on a plane or a sphere");
        }
        let Setup { budget, constraints, mut report, .. } = self.set_up(problem, options, &Control::default())?;
        let recipe = self.recipe_for(Method::Raster, problem, options, &mut report)?;
        let mut fragments = constraints.fixed.clone();
        Ok((construct::ask_raster(&problem.instance, &problem.memo, &mut fragments, &recipe, &budget)?, constraints))
    }

    /// The network of a learned method, loaded.
    pub fn network(&self, method: Method) -> Result<&Network> {
        self.networks.get(method)
    }

    /// The model of a learned method.
    pub fn model(&self, method: Method) -> Result<Model> {
        self.networks.model(method)
    }

    /// What runs the networks.
    pub fn backend(&self) -> Result<Backend> {
        self.networks.backend()
    }
}

impl Run<'_> {
    /// The network's opinion of its candidate edges, between the original cities.
    pub fn candidates(&self, recipe: &Recipe, budget: &Budget) -> Result<Candidates> {
        let (instance, memo, _) = self.seen();
        Ok(self.expand_candidates(&construct::candidates(instance, memo, recipe, budget)?))
    }
}
