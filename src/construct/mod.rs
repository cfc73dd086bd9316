//! Builds a closed tour: phase one adds the edges that a decision-taker trusts, and phase two joins what is left.

mod augment;
mod classic;
mod deadline;
pub mod graph;
mod memo;
pub mod promising;
pub mod raster;
mod savings;

use std::sync::Arc;

use graph::{Scores, Taste};
pub use memo::Memo;
use promising::{DEFAULT_DEPTH, Judge, promising_edges};

use crate::base::control::{Budget, Stop};
use crate::base::error::{Result, fail};
use crate::base::options::Method;
use crate::inference::Network;
use crate::instance::{Candidates, Fragments, Instance};
use crate::scoring::raster::NEIGHBOURS;
use raster::{Decision, RasterJudge};

/// How to construct a tour.
#[derive(Clone, Copy)]
pub struct Recipe<'a> {
    /// The method.
    pub method: Method,
    /// The network of a learned method.
    pub network: Option<&'a Network>,
    /// Overrides the model's threshold.
    pub threshold: Option<f64>,
    /// Overrides the depth of the promising list.
    pub depth: Option<usize>,
    /// Seeds `empirical` and the noise.
    pub seed: u64,
    /// Noise on the graph network's scores.
    pub temperature: f64,
    /// Where `nearest-neighbor` sets out.
    pub start: usize,
    /// The tour that `oracle` consults.
    pub reference: &'a [usize],
}

impl<'a> Recipe<'a> {
    fn network_and_threshold(&self) -> Result<(&'a Network, f64)> {
        match self.network {
            Some(network) => Ok((network, self.threshold.unwrap_or(network.model.threshold))),
            None => fail!(Internal, "the method {} has no network", self.method),
        }
    }
}

/// A closed tour, and how it came about.
pub struct Built {
    /// The cities in order.
    pub tour: Vec<usize>,
    /// The partial tour after phase one, fixed edges included.
    pub trusted: Fragments,
    /// The graph network's opinion, where it was asked.
    pub scores: Option<Arc<Scores>>,
    /// Why the method was cut short.
    pub stopped: Option<Stop>,
    /// Whether the last fragments were joined in haste, without time even for savings.
    pub rushed: bool,
}

/// Completes the fixed edges to a closed tour.
pub fn construct(
    instance: &Instance,
    memo: &Memo,
    fixed: &Fragments,
    recipe: &Recipe,
    budget: &Budget,
) -> Result<Built> {
    let mut fragments = fixed.clone();
    let early = deadline::for_phase_one(recipe.method, fixed, budget);
    let late = deadline::for_joining_by_scores(fixed, budget);
    let (trusted, scores) = if recipe.method == Method::Graph {
        ask_graph(instance, memo, &mut fragments, recipe, [&early, &late])?
    } else {
        phase_one(instance, memo, &mut fragments, recipe, &early)?;
        (fragments.clone(), None)
    };
    if recipe.method == Method::FarthestInsertion {
        classic::farthest_insertion(instance, &mut fragments, &early);
    }
    let rush = match recipe.method {
        Method::NearestNeighbor => deadline::complete_by_nearest(instance, recipe.start, &mut fragments, budget),
        method => deadline::complete(instance, &mut fragments, budget, |fragments, budget| match method {
            Method::Greedy => savings::greedy(instance, fragments, budget),
            _ => savings::complete(instance, memo.hub(instance), fragments, budget),
        }),
    };
    let stopped = early.stopped().or(late.stopped()).or(rush).or(budget.stopped());
    Ok(Built { tour: fragments.tour(), trusted, scores, stopped, rushed: rush.is_some() })
}

fn phase_one(
    instance: &Instance,
    memo: &Memo,
    fragments: &mut Fragments,
    recipe: &Recipe,
    budget: &Budget,
) -> Result<()> {
    let depth = recipe.depth.unwrap_or(DEFAULT_DEPTH);
    let mut ask = |judge: &mut dyn Judge| match memo.neighbours(instance, depth, budget) {
        Some(neighbours) => judge.add_trusted(&promising_edges(instance, &neighbours, depth, fragments), fragments),
        None => Ok(()),
    };
    match recipe.method {
        Method::Raster => drop(ask_raster(instance, memo, fragments, recipe, budget)?),
        Method::First => ask(&mut promising::by_rank(0b01))?,
        Method::Second => ask(&mut promising::by_rank(0b10))?,
        Method::Always => ask(&mut promising::by_rank(u8::MAX))?,
        Method::Empirical => ask(&mut promising::empirical(recipe.seed))?,
        Method::Oracle => ask(&mut promising::oracle(recipe.reference))?,
        _ => {}
    }
    Ok(())
}

/// The graph network's scores. Without fixed edges they depend on the instance alone, and are kept.
fn scores(
    instance: &Instance,
    memo: &Memo,
    fixed: &Fragments,
    network: &Network,
    budget: &Budget,
) -> Result<Option<Arc<Scores>>> {
    let score = || Scores::new(instance, fixed, network, budget);
    if fixed.edges() == 0 { memo.scores(network.id(), score) } else { Ok(score()?.map(Arc::new)) }
}

/// Both phases of the graph method. Returns the trusted part of the tour, and the scores.
fn ask_graph(
    instance: &Instance,
    memo: &Memo,
    fragments: &mut Fragments,
    recipe: &Recipe,
    [scoring, joining]: [&Budget; 2],
) -> Result<(Fragments, Option<Arc<Scores>>)> {
    let (network, threshold) = recipe.network_and_threshold()?;
    let Some(scores) = scores(instance, memo, fragments, network, scoring)? else {
        return Ok((fragments.clone(), None));
    };
    let taste = Taste { threshold, temperature: recipe.temperature, seed: recipe.seed };
    Ok((scores.complete(instance, taste, fragments, joining), Some(scores)))
}

/// Phase one with the raster network. Returns what it was asked, and its answers.
pub fn ask_raster(
    instance: &Instance,
    memo: &Memo,
    fragments: &mut Fragments,
    recipe: &Recipe,
    budget: &Budget,
) -> Result<Arc<Vec<Decision>>> {
    let (network, threshold) = recipe.network_and_threshold()?;
    let depth = recipe.depth.unwrap_or(raster::contract_of(network)?.1);
    let ask = |mut fragments: Fragments| {
        let Some(neighbours) = &memo.neighbours(instance, NEIGHBOURS, budget) else { return Ok(Vec::new()) };
        let mut judge = RasterJudge { instance, neighbours, network, threshold, budget, decisions: Vec::new() };
        judge.add_trusted(&promising_edges(instance, neighbours, depth, &fragments), &mut fragments)?;
        Ok(judge.decisions)
    };
    let decisions = match fragments.edges() {
        0 => memo.decisions((network.id(), threshold, depth), budget, || ask(fragments.clone()))?,
        _ => Arc::new(ask(fragments.clone())?),
    };
    for [a, b] in decisions.iter().filter(|decision| decision.accepted).map(|decision| decision.edge.cities()) {
        fragments.join(a, b);
    }
    Ok(decisions)
}

/// A learned method's opinion of the edges that it looks at, with no edge fixed.
pub fn candidates(instance: &Instance, memo: &Memo, recipe: &Recipe, budget: &Budget) -> Result<Candidates> {
    let mut fragments = Fragments::new(instance.cities());
    if recipe.method == Method::Graph {
        let scores = scores(instance, memo, &fragments, recipe.network_and_threshold()?.0, budget)?;
        let none = || Candidates::from_edges(instance.cities(), std::iter::empty());
        return Ok(scores.map_or_else(none, |scores| scores.candidates(instance.cities())));
    }
    let decisions = ask_raster(instance, memo, &mut fragments, recipe, budget)?;
    Ok(Candidates::from_edges(instance.cities(), decisions.iter().map(|d| (d.edge.ends, d.probability))))
}
