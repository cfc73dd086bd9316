//! The reduced costs of a softened assignment problem, as odds: what the directed network sees besides the ascent.
//!
//! With directed costs each city needs one edge, so a tour is an assignment of exits to entries. The ascent keeps that
//! rule only on average, and drops no other. The assignment problem keeps it exactly, and so sees a shortage of cheap
//! edges from far off. Its own reduced costs are 0 on too many edges to tell them apart. So here each assignment counts
//! by the product of its edges' weights, and belief propagation estimates the odds that it has an edge. As the
//! temperature of the weights falls, minus their logarithm becomes the reduced cost. See Bayati, Shah and Sharma,
//! "Max-Product for Maximum Weight Matching" (IEEE Transactions on Information Theory 54(3), 2008).
//!
//! These numbers are part of the model format, as the features are.

use crate::base::city::City;
use crate::base::lists::Lists;
use crate::plain::bound::Ascent;
use crate::plain::graph::CandidateGraph;

/// The ways to weigh an edge, which are worked out side by side.
pub const WEIGHTINGS: usize = 4;
/// The passes over all cities.
const SWEEPS: usize = 24;
/// The weight of leaving a city without an edge, which keeps all odds finite.
const UNASSIGNED: f32 = 1e-4;
/// No weight is beyond e to this power, either way.
const WIDEST_EXPONENT: f32 = 12.0;

type Lanes = [f32; WEIGHTINGS];

/// One end of an edge.
#[derive(Clone, Copy, Default)]
struct Incidence {
    edge: u32,
    /// 0 at its lower-numbered city, and else 1.
    side: u32,
}

/// For each edge, the odds that an assignment has it, by each weighting. Only the edges that are `shown` take part, and
/// the others have 0.
pub fn odds(graph: &CandidateGraph, ascent: &Ascent, prices: &[f64], shown: &[u32]) -> Vec<Lanes> {
    let weights = Vec::from_iter(shown.iter().map(|&edge| weights(graph, ascent, prices, edge as usize)));
    let ends = (0..).zip(shown).flat_map(|(edge, &number)| {
        [0, 1].map(|side| (graph.edges[number as usize][side as usize], Incidence { edge, side }))
    });
    let incident = Lists::grouped(graph.cities(), ends);
    // For each edge and each of its ends, the edge's weight times the odds that the other end would take it.
    let mut offers = Vec::from_iter(weights.iter().map(|&weight| [weight; 2]));
    for city in City::all(graph.cities()).cycle().take(SWEEPS * graph.cities()) {
        let mut total = [UNASSIGNED; WEIGHTINGS];
        for &Incidence { edge, side } in incident.of(city) {
            let offer = offers[edge as usize][side as usize];
            total = std::array::from_fn(|lane| total[lane] + offer[lane]);
        }
        for &Incidence { edge, side } in incident.of(city) {
            let (pair, weight) = (&mut offers[edge as usize], weights[edge as usize]);
            let own = pair[side as usize];
            // The second term covers what the subtraction loses to rounding.
            let others = |lane: usize| (total[lane] - own[lane]) + 1e-5 * total[lane];
            pair[side as usize ^ 1] = std::array::from_fn(|lane| weight[lane] / others(lane));
        }
    }
    let mut odds = vec![[0.0; WEIGHTINGS]; graph.edges.len()];
    for ((&edge, [lower, higher]), weight) in shown.iter().zip(offers).zip(weights) {
        odds[edge as usize] = std::array::from_fn(|lane| lower[lane] * higher[lane] / weight[lane]);
    }
    odds
}

/// By the edge's cost less the ascent's prices, warm and cold; by its alpha; and by its share of the 1-trees.
fn weights(graph: &CandidateGraph, ascent: &Ascent, prices: &[f64], edge: usize) -> Lanes {
    let [a, b] = graph.edges[edge];
    let per_unit = 2.0 / (graph.units[a] + graph.units[b]);
    let reduced = ((graph.costs[edge] - prices[a] - prices[b]) * per_unit) as f32;
    let alpha = (f64::from(ascent.alphas[edge].max(0.0)) * per_unit) as f32;
    let falling = |exponent: f32| (-exponent).clamp(-WIDEST_EXPONENT, WIDEST_EXPONENT).exp();
    let share = ascent.shares[edge].weighted;
    [falling(4.0 * reduced), falling(12.0 * reduced), falling(12.0 * alpha), (share + 0.05) * falling(5.0 * alpha)]
}
