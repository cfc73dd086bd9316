//! The graph method's second look at its own longest and last joins, where its blunders are.

use super::parameters::TUNED;
use crate::base::city::City;
use crate::base::control::Budget;
use crate::base::knob;
use crate::reduce::Costs;
use crate::search::{Search, SearchGraph};
use crate::tour::edges_of;

/// Looks for exchanges that start at the longest edges, at the last of the `joins`, and at those that the
/// probabilities rule out. No other city starts one. Then settles the order of the stretches between the longest edges,
/// which is the order of the clusters.
///
/// A tour that is meant to differ from others has a `seed`, and keeps all but its truly long edges.
pub fn revisit(graph: &SearchGraph, tour: Vec<City>, joins: &[City], seed: Option<u64>, budget: &Budget) -> Vec<City> {
    let fewest = if seed.is_some() { 0 } else { knob("FLONG", TUNED.fewest_long as f64) as usize };
    let mut active: Vec<City> = longest(&graph.costs, &tour, fewest).into_iter().flatten().collect();
    if seed.is_none() {
        let share = (knob("LS", TUNED.last_share) * graph.cities() as f64) as usize;
        active.extend(joins.iter().rev().take(share.max(knob("FL", TUNED.fewest_last as f64) as usize)));
        let doubted = knob("DOUBTED", TUNED.doubted.into()) as f32;
        let is_likely = |[a, b]: [City; 2]| {
            graph.costs.mate(a) == b || graph.arcs(a).iter().any(|arc| arc.to == b && arc.probability > doubted)
        };
        active.extend(
            edges_of(&tour, true).filter(|&edge| !is_likely(edge)).take(share.max(TUNED.fewest_last)).flatten(),
        );
    }
    let mut search = Search::new(graph, tour, seed.unwrap_or(0), budget);
    search.descend_from(&active, &[]);
    if !budget.is_spent() {
        let count = longest(&graph.costs, &search.tour, fewest).len();
        let changed = search.reorder(count, (count as f64 * knob("KPL", TUNED.kicks_per_long as f64)) as usize);
        search.descend_from(&changed, &[]);
    }
    avoid_closed_roads(&graph.costs, &mut search, budget);
    search.tour
}

/// The edges that are much longer than the mean, or the `fewest` longest.
fn longest(costs: &Costs, tour: &[City], fewest: usize) -> Vec<[City; 2]> {
    let free = edges_of(tour, true).filter(|&[a, b]| costs.mate(a) != b);
    let mut edges: Vec<_> = free.map(|[a, b]| (costs.real(a, b), [a, b])).collect();
    let long = knob("LONG", TUNED.long) * edges.iter().map(|(cost, _)| cost).sum::<f64>() / edges.len() as f64;
    let count = edges.iter().filter(|(cost, _)| *cost > long).count();
    let count = count.min((TUNED.long_share * edges.len() as f64) as usize).max(fewest);
    if count < edges.len() {
        edges.select_nth_unstable_by(count, |p, q| q.0.total_cmp(&p.0).then(p.1.cmp(&q.1)));
    }
    edges.into_iter().take(count).map(|(_, edge)| edge).collect()
}

fn avoid_closed_roads(costs: &Costs, search: &mut Search, budget: &Budget) {
    let (mut fewest, mut futile) = (usize::MAX, 0);
    while futile < TUNED.futile_rounds && costs.closed().is_finite() {
        let ends: Vec<City> = edges_of(&search.tour, true).filter(|&edge| costs.is_closed(edge)).flatten().collect();
        if ends.is_empty() || budget.is_spent() {
            break;
        }
        (fewest, futile) = if ends.len() < fewest { (ends.len(), 0) } else { (fewest, futile + 1) };
        search.descend_from(&ends, &ends.repeat(TUNED.kicks_per_closed.min(costs.cities() / ends.len() + 1)));
    }
}
