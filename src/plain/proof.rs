//! From a bound on the prepared problem to one that holds on the user's own costs.
//!
//! Any penalties give a valid Held-Karp bound, as long as the 1-tree is the cheapest over all pairs of all cities. So
//! the penalties may come from a problem in which repeated stops are merged, but the 1-tree that counts has them apart:
//! rounding, or a matrix without the triangle inequality, can make a tour gain by parting them.

use std::sync::Arc;

use super::bound::{exact_one_tree, long_ascent};
use super::graph::CandidateGraph;
use super::prepared::Prepared;
use super::reduce::{CostRange, Reduction};
use crate::base::city::City;
use crate::base::sum::Sum;
use crate::engine::{Task, plan};
use crate::tour::Cost;

/// Raises the record's bound as far as time allows. The problem that `prepare` gives must lock no edge for its cost.
pub fn prove(task: Task, range: Option<CostRange>, prepare: impl FnOnce() -> Arc<Prepared>) {
    let Task { instance, constraints, clock, .. } = task;
    let is_whole = instance.has_whole_costs();
    let raise = |bound: f64| task.raise_bound(if is_whole { bound.ceil() } else { bound });

    // No leg costs less than the cheapest. The product is rounded once.
    let legs = instance.cities() - usize::from(!constraints.closed || instance.cities() == 1);
    let lowest_leg = || instance.legs().map_or(0.0, |legs| legs.iter().map(|leg| leg.cost).fold(0.0, f64::min));
    let cheapest_legs = legs as f64 * range.map_or_else(lowest_leg, |range| range.lowest);
    raise(cheapest_legs - f64::EPSILON * cheapest_legs.abs());
    // Shortest paths without a table are known by estimates alone, which may be too high.
    if instance.paths().is_some() || clock.is_spent() {
        return;
    }

    let prepared = prepare();
    let Some(graph) = prepared.graph(clock) else { return };
    if prepared.simplifications.is_lossless() {
        let fixed = prepared.reduction.fixed_length(instance);
        long_ascent(&graph, None, clock, |proven| raise(on_true_costs(task, &prepared.reduction, fixed, proven)));
    } else {
        let apart = Reduction::new(instance, &prepared.simplifications.lossless(), constraints, clock.threads());
        let fixed = apart.fixed_length(instance);
        with_copies_apart(task, &graph, &prepared.reduction, &apart, |proven| {
            raise(on_true_costs(task, &apart, fixed, proven));
        });
    }
}

/// Runs the ascent on the merged problem, and gives each copy of a stop that stop's penalty.
///
/// The edges between copies then cost two penalties each, just what the copies are charged, so the 1-tree of all cities
/// weighs what the merged one does, as long as no copy has a cheaper edge to another stop. That leaves a loss only at
/// the special city, if it has copies itself: it takes an edge to one of them in place of a real one, unless they are
/// made as dear as its nearest other city.
fn with_copies_apart(task: Task, graph: &CandidateGraph, merged: &Reduction, apart: &Reduction, raise: impl Fn(i128)) {
    let (costs, all) = (&apart.costs, City::all(apart.costs.cities()));
    let stop_of = apart.cities_in(merged);
    let mut first_copy = vec![City::NONE; graph.cities()];
    let mut has_copies = vec![false; graph.cities()];
    for city in all.clone().rev() {
        has_copies[stop_of[city]] = first_copy[stop_of[city]] != City::NONE;
        first_copy[stop_of[city]] = city;
    }
    let single = City::all(graph.cities()).find(|&stop| !has_copies[stop]);
    let special = graph.cities.free().first().copied().or(single).unwrap_or_default();
    let mut penalties = long_ascent(graph, Some(special), &plan::merged_ascent(task.clock), drop);

    // Each copy would take such an edge, so it is far better to lower the penalty that makes its fellows dearer.
    for copy in all.clone().filter(|&city| first_copy[stop_of[city]] != city) {
        let (stop, fellow) = (stop_of[copy], stop_of[costs.mate(copy)]);
        let others = graph.at(stop).iter().map(|&edge| graph.across(edge, stop));
        let cheapest = others.map(|other| graph.cities.whole(stop, other) + penalties[other]).min();
        let highest = cheapest.map_or(Cost::MAX, |cheapest| cheapest - costs.whole(copy, first_copy[fellow]));
        penalties[fellow] = costs.to_whole(penalties[fellow].min(highest) as f64 / costs.scale());
    }

    let mut penalties: Vec<Cost> = all.clone().map(|city| penalties[stop_of[city]]).collect();
    let between_stops = graph.edges.iter().map(|ends| ends.map(|stop| first_copy[stop]));
    let to_copies = all.clone().map(|city| [city, first_copy[stop_of[costs.mate(city)]]]);
    let edges = between_stops.chain(to_copies).filter(|[a, b]| a != b).map(|edge| (edge, true));
    let known = CandidateGraph::of(costs.clone(), edges, task.clock.threads());
    let weigh = |penalties: &[Cost]| {
        if let Some(tree) = exact_one_tree(&known, first_copy[special], penalties, task.clock) {
            raise(tree.bound);
        }
    };
    weigh(&penalties);

    if has_copies[special] {
        let (own, joinable) = (first_copy[special], graph.cities.mate(special));
        let others = all.clone().filter(|&city| stop_of[city] != special && stop_of[city] != joinable);
        let Some(nearest) = others.map(|city| costs.whole(own, city) + penalties[city]).min() else { return };
        for copy in all.filter(|&city| stop_of[city] == joinable && city != own) {
            let inner = if copy == costs.mate(own) { 0 } else { costs.whole(own, copy) };
            penalties[copy] = costs.to_whole((nearest - inner) as f64 / costs.scale());
        }
        weigh(&penalties);
    }
}

/// The length that no tour is below, if none has a lower whole cost than `proven`.
///
/// A whole cost is the true one times a power of two, cut towards 0, less offsets that `fixed` gives back exactly. A
/// capped or missing edge only costs less than it truly does. So what remains to be taken off is:
///
/// - one unit of the whole costs for each edge, which cutting adds to a negative cost;
/// - half a unit of length for each edge, where the whole costs go by distances that the metric would round;
/// - on a sphere without rounding, the difference between the chord's formula and the haversine's: a micrometre an edge,
///   and near the antipodes, where the arc sine is steep, the square root of the last bit;
/// - the rounding of the three operations here, each at most half the last bit of the larger term.
fn on_true_costs(task: Task, reduction: &Reduction, fixed: Sum, proven: i128) -> f64 {
    let (instance, scale) = (task.instance, reduction.costs.scale());
    let (fixed, free) = (fixed.value(), proven as f64 / scale);
    let edges = instance.cities() as f64;
    let mut margin = 4.0 * f64::EPSILON * (fixed.abs() + free.abs());
    if instance.points().is_empty() {
        margin += edges / scale;
    }
    if instance.is_cramped() {
        margin += 0.5 * edges;
    }
    if instance.metric().is_spherical() && !instance.metric().rounds() {
        margin += 1e-6 * edges + 1e-8 * free.abs();
    }
    fixed + free - margin
}
