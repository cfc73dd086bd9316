//! A proven lower bound: a long subgradient ascent on the candidate graph, checked now and then against all pairs.
//!
//! The ascent is that of Held and Karp, "The Traveling-Salesman Problem and Minimum Spanning Trees: Part II" (1971). A
//! 1-tree of the candidates alone proves nothing, since a cheaper one may use other edges. So after each round, pricing
//! finds the cheapest over all pairs. Only its weight is reported, and its edges join the candidates.

use std::time::Duration;

use super::exact_tree::exact_one_tree;
use super::one_tree::{OneTree, penalised};
use super::subgradient::{Adaptation, Subgradient};
use crate::base::city::City;
use crate::base::clock::{Clock, Stopwatch};
use crate::engine::plan;
use crate::plain::graph::CandidateGraph;
use crate::tour::Cost;

/// Chosen on generated instances: uniform, clustered, boards and roads.
struct Parameters {
    /// The step at the start and at the end, in each node's own unit.
    first_step: f64,
    last_step: f64,
    /// How a unit shrinks and grows. Over so many steps, faster growth would undo the shrinking of the step.
    adaptation: Adaptation,
    /// The steps in all: so many times the cities to the power -1/4, which gives 500 on 100,000.
    steps: f64,
    /// The rounds, each of which ends with pricing.
    rounds: usize,
}

const TUNED: Parameters = Parameters {
    first_step: 0.25,
    last_step: 0.01,
    adaptation: Adaptation { shrinkage: 0.95, growth: 1.05 },
    steps: 9000.0,
    rounds: 6,
};

/// Runs the ascent with the 1-trees of this special city, or of the usual one. Calls `on_bound` with whole costs that
/// no tour is below, and gives the penalties of the highest.
pub fn long_ascent(
    candidates: &CandidateGraph,
    special: Option<City>,
    clock: &Clock,
    on_bound: impl Fn(i128),
) -> Vec<Cost> {
    let (costs, threads) = (&candidates.cities, clock.threads());
    let mut best = (i128::MIN, vec![0; costs.cities()]);
    // Two stops have no 1-tree: both their edges join the same two.
    if costs.unlocked_edges() <= 2 {
        return best.1;
    }
    let mut graph = with_true_costs(candidates, &[], threads);
    let mut subgradient = Subgradient::new(&graph, threads);
    let steps = (TUNED.steps / (costs.cities().max(100) as f64).powf(0.25)) as usize / TUNED.rounds;
    let mut pricing_time: Option<Duration> = None;
    for round in 0..TUNED.rounds {
        let mut tree = match special {
            Some(special) => OneTree::around(&graph, special, threads),
            None => OneTree::new(&graph, threads),
        };
        let (mut heaviest, mut penalties) = (f64::NEG_INFINITY, subgradient.penalties.clone());
        let mut climbing = None;
        for step in round * steps..(round + 1) * steps {
            let stopwatch = Stopwatch::start();
            tree.find(|edge| penalised(&graph, &subgradient.penalties, edge));
            let weight = tree.weight(&subgradient.penalties);
            if weight > heaviest {
                heaviest = weight;
                penalties.copy_from_slice(&subgradient.penalties);
            }
            let climbing =
                climbing.get_or_insert_with(|| plan::before_pricing(clock, stopwatch.elapsed(), pricing_time));
            if climbing.is_spent() {
                break;
            }
            // Under a time limit, the steps shrink with the clock.
            let done = (step as f64 / (TUNED.rounds * steps) as f64).max(climbing.used());
            let size = TUNED.first_step * (TUNED.last_step / TUNED.first_step).powf(done);
            subgradient.step(&graph, &tree.edges, size, TUNED.adaptation);
            clock.report("bound", step, TUNED.rounds * steps);
        }

        let stopwatch = Stopwatch::start();
        let penalties: Vec<Cost> = penalties.iter().map(|&penalty| costs.to_whole(penalty)).collect();
        let Some(priced) = exact_one_tree(&graph, tree.special, &penalties, clock) else { break };
        pricing_time = Some(stopwatch.elapsed());
        if priced.bound > best.0 {
            best = (priced.bound, penalties);
            on_bound(priced.bound);
        }
        if climbing.is_some_and(|climbing| climbing.has_struck()) {
            clock.cut_short();
            break;
        }
        graph = with_true_costs(&graph, &priced.edges, threads);
    }
    best.1
}

/// The graph with some more edges in its core, and with the costs by which tours are ranked.
fn with_true_costs(graph: &CandidateGraph, more: &[[City; 2]], threads: usize) -> CandidateGraph {
    let costs = &graph.cities;
    let known = graph.edges.iter().copied().zip(graph.is_core.iter().copied());
    let new = more.iter().filter(|&&[a, b]| costs.real(a, b).is_finite()).map(|&edge| (edge, true));
    let mut graph = CandidateGraph::of(costs.clone(), known.chain(new), threads);
    graph.costs = graph.edges.iter().map(|&[a, b]| costs.whole(a, b) as f64 / costs.scale()).collect();
    graph
}
