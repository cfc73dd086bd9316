//! Builds a closed tour: phase one adds the edges that a decision-taker trusts, and phase two joins what is left.

mod classic;
mod memo;
pub mod promising;
mod savings;

use std::sync::Arc;
use std::time::Duration;

pub use memo::Memo;
use promising::{DEFAULT_DEPTH, Judge, promising_edges};

use crate::control::{Budget, Stop};
use crate::error::Result;
use crate::instance::{Candidates, Fragments, Instance};
use crate::options::Method;

/// About what savings takes for each free end. Phase one leaves it that much of a time limit.
const SAVINGS_PACE: Duration = Duration::from_nanos(2000);

/// Up to this many free ends, savings takes a fraction of a second, and runs even when time is up.
const ALWAYS_AFFORDABLE: usize = 100_000;

/// How to construct a tour.
#[derive(Clone, Copy)]
pub struct Recipe<'a> {
    /// The method.
    pub method: Method,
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

/// A closed tour, and how it came about.
pub struct Built {
    /// The cities in order.
    pub tour: Vec<usize>,
    /// The partial tour after phase one, fixed edges included.
    pub trusted: Fragments,
    /// The graph network's opinion, where it was asked.
    pub candidates: Option<Arc<Candidates>>,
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
    let candidates = phase_one(instance, memo, &mut fragments, recipe, &early)?;
    let trusted = fragments.clone();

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
    Ok(Built { tour: fragments.tour(), trusted, candidates, stopped: early.stopped().or(budget.stopped()), rushed })
}

fn phase_one(
    instance: &Instance,
    memo: &Memo,
    fragments: &mut Fragments,
    recipe: &Recipe,
    budget: &Budget,
) -> Result<Option<Arc<Candidates>>> {
    let depth = recipe.depth.unwrap_or(DEFAULT_DEPTH);
    let mut ask = |judge: &mut dyn Judge| match memo.neighbours(instance, depth, budget) {
        Some(neighbours) => judge.add_trusted(&promising_edges(instance, &neighbours, depth, fragments), fragments),
        None => Ok(()),
    };
    match recipe.method {
        Method::First => ask(&mut promising::by_rank(0b01))?,
        Method::Second => ask(&mut promising::by_rank(0b10))?,
        Method::Always => ask(&mut promising::by_rank(u8::MAX))?,
        Method::Empirical => ask(&mut promising::empirical(recipe.seed))?,
        Method::Oracle => ask(&mut promising::oracle(recipe.reference))?,
        _ => {}
    }
    Ok(None)
}
