//! Builds a closed tour: phase one adds the edges that a decision-taker trusts, and phase two joins what is left.

mod augment;
mod classic;
pub mod graph;
mod memo;
pub mod promising;
pub mod raster;
mod savings;

use std::sync::Arc;
use std::time::Duration;

use graph::{Scores, Taste};
pub use memo::Memo;
use promising::{DEFAULT_DEPTH, Judge, promising_edges};

use crate::control::{Budget, Stop};
use crate::error::{Result, fail};
use crate::inference::Network;
use crate::instance::{Candidates, Fragments, Instance};
use crate::options::Method;
use crate::scoring::raster::NEIGHBOURS;
use raster::{Decision, RasterJudge};

/// About what savings takes for each free end. Phase one leaves it that much of a time limit.
const SAVINGS_PACE: Duration = Duration::from_nanos(2000);

/// Up to this many free ends, savings takes a fraction of a second, and runs even when time is up.
const ALWAYS_AFFORDABLE: usize = 100_000;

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
    /// Whether there was no time even for savings.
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
    let free = 2 * (instance.cities() - fixed.edges());
    let early = budget.keeping(SAVINGS_PACE * free.min(instance.cities()) as u32);
    let (trusted, scores) = if recipe.method == Method::Graph {
        ask_graph(instance, memo, &mut fragments, recipe, &early)?
    } else {
        phase_one(instance, memo, &mut fragments, recipe, &early)?;
        (fragments.clone(), None)
    };

    let unlimited = Budget::unlimited();
    let affordable = |fragments: &Fragments| 2 * (instance.cities() - fragments.edges()) <= 2 * ALWAYS_AFFORDABLE;
    let allowance = if affordable(&fragments) { &unlimited } else { budget };
    match recipe.method {
        Method::NearestNeighbor => classic::nearest_neighbor(instance, recipe.start, &mut fragments, allowance),
        Method::Greedy => savings::greedy(instance, &mut fragments, allowance),
        Method::FarthestInsertion => classic::farthest_insertion(instance, &mut fragments, &early),
        _ => {}
    }
    if !fragments.is_complete() && allowance.stopped().is_none() {
        savings::complete(instance, memo.hub(instance), &mut fragments, allowance);
    }
    let rushed = !fragments.is_complete();
    if rushed {
        classic::in_spatial_order(instance, &mut fragments);
    }
    Ok(Built { tour: fragments.tour(), trusted, scores, stopped: early.stopped().or(budget.stopped()), rushed })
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
    budget: &Budget,
) -> Result<(Fragments, Option<Arc<Scores>>)> {
    let (network, threshold) = recipe.network_and_threshold()?;
    let Some(scores) = scores(instance, memo, fragments, network, budget)? else {
        return Ok((fragments.clone(), None));
    };
    let taste = Taste { threshold, temperature: recipe.temperature, seed: recipe.seed };
    Ok((scores.complete(instance, taste, fragments, budget), Some(scores)))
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
