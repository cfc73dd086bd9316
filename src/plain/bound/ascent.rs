//! A short Held-Karp ascent: penalties on the cities push the minimum 1-tree towards a tour.
//!
//! It follows Held and Karp, "The Traveling-Salesman Problem and Minimum Spanning Trees: Part II" (Mathematical
//! Programming 1, 1971), but is not run for a bound. A few dozen steps on the candidate graph tell which edges are in
//! most 1-trees, and what an edge at each city is worth. Those are the network's features, and the search's prices.

use std::time::Duration;

use super::one_tree::{OneTree, penalised};
use super::subgradient::{Adaptation, Subgradient};
use crate::base::city::{City, Vertex};
use crate::base::clock::{Clock, Stopwatch};
use crate::base::threads;
use crate::engine::plan;
use crate::plain::graph::CandidateGraph;
use crate::plain::haste::haste;

/// The 1-trees of an ascent for which no model names a number. More give a better bound, but hardly better tours.
pub const STEPS: usize = 24;

/// Chosen on generated instances: uniform, clustered, grids and boards.
struct Parameters {
    /// The size of the first step, in each node's own unit. It falls by the same factor from step to step.
    first_step: f64,
    /// The size that it falls to.
    last_step: f64,
    adaptation: Adaptation,
}

const TUNED: Parameters =
    Parameters { first_step: 0.25, last_step: 0.03, adaptation: Adaptation { shrinkage: 0.85, growth: 1.25 } };

/// An edge's share of the 1-trees of an ascent, from 0 to 1.
#[derive(Debug, Clone, Copy, Default)]
pub struct TreeShares {
    /// Of all, with each counting in proportion to the number of its step.
    pub weighted: f32,
    /// Of the last quarter alone.
    pub late: f32,
}

impl TreeShares {
    /// What the 1-tree of one step counts for, from step 1 to `steps`. Those numbers add up to steps (steps + 1) / 2.
    fn of_step(step: usize, steps: usize) -> Self {
        let late_steps = steps.div_ceil(4);
        Self {
            weighted: 2.0 * step as f32 / (steps * (steps + 1)) as f32,
            late: f32::from(step > steps - late_steps) / late_steps as f32,
        }
    }

    fn add_to(self, shares: &mut [Self], edges: &[u32]) {
        for &edge in edges {
            let share = &mut shares[edge as usize];
            share.weighted += self.weighted;
            share.late += self.late;
        }
    }
}

/// What the ascent found out.
#[derive(Debug, Clone)]
pub struct Ascent {
    /// For each city.
    pub penalties: Vec<f64>,
    /// For each city, halfway between the dearest of the cheapest edges that it needs and the next, with penalties.
    pub cutoffs: Vec<f64>,
    /// For each edge.
    pub shares: Vec<TreeShares>,
    /// For each edge, in the last 1-tree.
    pub alphas: Vec<f32>,
    /// The time of one step, by which the rest of a run is planned.
    pub step_time: Duration,
    /// Whether there was time for all steps.
    pub is_whole: bool,
}

impl Ascent {
    /// Makes so many steps, or as many as the clock has time for. Nothing, if it is cancelled.
    ///
    /// A large graph gets down to half of them, since the hasty joins that follow there gain nothing from the rest.
    pub fn run(graph: &CandidateGraph, steps: usize, clock: &Clock) -> Option<Self> {
        let wanted = (steps as f64 / haste(graph.cities())).ceil() as usize;
        let threads = threads::worthwhile(graph.cities(), clock.threads());
        let (mut subgradient, mut tree) =
            threads::both(threads, || Subgradient::new(graph, threads), || OneTree::new(graph, threads));

        let stopwatch = Stopwatch::start();
        tree.find(|edge| penalised(graph, &subgradient.penalties, edge));
        let steps = plan::ascent_steps(clock, stopwatch.elapsed(), wanted);
        if steps < wanted {
            clock.cut_short();
        }
        let mut shares = vec![TreeShares::default(); graph.edges.len()];
        for step in 1..=steps {
            if clock.is_cancelled() {
                clock.cut_short();
                return None;
            }
            let mut count_tree = || TreeShares::of_step(step, steps).add_to(&mut shares, &tree.edges);
            if step == steps {
                count_tree();
                break;
            }
            let size = TUNED.first_step * (TUNED.last_step / TUNED.first_step).powf((step - 1) as f64 / steps as f64);
            threads::both(threads, || subgradient.step(graph, &tree.edges, size, TUNED.adaptation), count_tree);
            tree.find(|edge| penalised(graph, &subgradient.penalties, edge));
        }

        let step_time = stopwatch.elapsed() / steps as u32;
        let penalties = subgradient.penalties;
        let alphas = tree.alphas(|edge| penalised(graph, &penalties, edge));
        let cutoffs = threads::filled(graph.cities(), threads, |city| {
            cutoff(graph, City::at(city), |edge| penalised(graph, &penalties, edge))
        });
        Some(Self { cutoffs, penalties, shares, alphas, step_time, is_whole: steps == wanted })
    }

    /// What an edge at each city is worth. An edge's reduced cost is its cost less the prices of its ends.
    ///
    /// With half its cutoff less its penalty as a city's price, that is the edge's penalised cost less the mean of its
    /// ends' cutoffs. So it is about 0 for an edge that its ends only just want, and negative for a bargain. A free
    /// city gets the price that does the same for its own edges, which cost nothing.
    pub fn prices(&self, graph: &CandidateGraph) -> Vec<f64> {
        let mut prices: Vec<f64> =
            self.cutoffs.iter().zip(&self.penalties).map(|(cutoff, penalty)| cutoff / 2.0 - penalty).collect();
        for &city in graph.cities.free() {
            prices[city] = cutoff(graph, city, |edge| -prices[graph.across(edge, city)]);
        }
        prices
    }

    /// For each edge, a probability without a network: its share of the 1-trees, with ties broken by alpha.
    pub fn probabilities(&self, graph: &CandidateGraph, threads: usize) -> Vec<f32> {
        // Alpha is squashed into -1 to 1, and so adds from 0 to twice its weight. The sum stays just below 1.
        const SHARE_WEIGHT: f32 = 0.97;
        const ALPHA_WEIGHT: f32 = 0.012;
        threads::filled(graph.edges.len(), threads, |edge| {
            let ([a, b], share, alpha) = (graph.edges[edge], self.shares[edge], self.alphas[edge]);
            // In thirds of its ends' mean unit, and finite.
            let alpha = (6.0 * f64::from(alpha) / (graph.units[a] + graph.units[b])).clamp(-1e9, 1e9) as f32;
            (SHARE_WEIGHT * share.weighted + ALPHA_WEIGHT - ALPHA_WEIGHT * alpha / (1.0 + alpha.abs())).clamp(0.0, 1.0)
        })
    }
}

/// The cost halfway between the last edge that a city needs and the first that it does not, the cheapest first. A city
/// without an edge to spare has the cost of its cheapest, or else 0.
fn cutoff(graph: &CandidateGraph, city: City, cost: impl Fn(u32) -> f64) -> f64 {
    let mut cheapest = [f64::INFINITY; 3];
    for &edge in graph.at(city) {
        // An insertion into the sorted three, by minima and maxima in place of branches.
        let mut passed_on = cost(edge);
        for kept in &mut cheapest {
            let dearer = kept.max(passed_on);
            *kept = kept.min(passed_on);
            passed_on = dearer;
        }
    }
    let needed = graph.needs(city);
    let halfway = cheapest[needed - 1].midpoint(cheapest[needed]);
    if halfway.is_finite() {
        halfway
    } else if cheapest[0].is_finite() {
        cheapest[0]
    } else {
        0.0
    }
}
