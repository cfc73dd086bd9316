//! The graph method's second look at its tour, where that goes against the probabilities or has long edges.
//!
//! A full descent would spend most of its time at edges that are right. This makes the alternating cycles that the
//! probabilities lead to. Between a quick search for them and a thorough one, it starts Lin-Kernighan chains at the
//! long and improbable edges, and settles the order of the paths between the longest edges, which is the order of the
//! clusters. No step makes the tour longer.

use std::cmp::Reverse;

use super::parameters::TUNED;
use crate::base::city::City;
use crate::base::clock::Clock;
use crate::base::order::sortable;
use crate::base::threads;
use crate::plain::haste::haste;
use crate::plain::reduce::Costs;
use crate::plain::search::{LocalSearch, OutlineKicks, SearchGraph};
use crate::tour::edges_of;

/// How much a second look does.
#[derive(Clone, Copy)]
pub enum Look {
    /// For a tour that is one of many: its truly long edges.
    Hasty {
        /// Of its kicks.
        seed: u64,
        /// Whether it also gets a short search for cycles.
        is_bred: bool,
    },
    /// For one that will be bred: a part of the thorough search.
    Brief,
    /// For the one that has come of that: the thorough search alone.
    Last,
    /// All that there is.
    Close,
    /// The same where a coarse tour has settled the order of the clusters.
    Framed,
}

/// Takes the second look.
pub fn polish(graph: &SearchGraph, tour: Vec<City>, look: Look, clock: &Clock) -> Vec<City> {
    let (mut search, patience) = match look {
        Look::Hasty { seed, .. } => (LocalSearch::new(graph, tour, seed, clock).hasty(), 1),
        _ => (LocalSearch::new(graph, tour, 0, clock), TUNED.futile_rounds),
    };
    let largeness = haste(graph.cities()) - 1.0;
    let effort = TUNED.thorough_effort * (TUNED.hasty_effort / TUNED.thorough_effort).powf(largeness);
    match look {
        Look::Hasty { is_bred, .. } => {
            look_hastily(graph, &mut search, clock);
            if is_bred {
                search.follow_probabilities(TUNED.varied_effort);
            }
        }
        Look::Brief => look_closely(graph, &mut search, TUNED.brief_share * effort, false, clock),
        Look::Last => search.follow_probabilities(effort as f32),
        Look::Close => look_closely(graph, &mut search, effort, false, clock),
        Look::Framed => look_closely(graph, &mut search, effort, true, clock),
    }
    avoid_closed_roads(&graph.costs, &mut search, patience, clock);
    search.tour
}

/// Short chains from the ends of the greedy joins that time has left no paths for, the longest joins first.
pub fn mend_joins(graph: &SearchGraph, tour: Vec<City>, ends: &[City], clock: &Clock) -> Vec<City> {
    if ends.is_empty() {
        return tour;
    }
    let mut is_end = vec![false; tour.len()];
    ends.iter().for_each(|&end| is_end[end] = true);
    let joins = edges_of(&tour, true).filter(|&[a, b]| is_end[a] && is_end[b]);
    let mut joins = Vec::from_iter(joins.map(|[a, b]| (Reverse(sortable(graph.costs.real(a, b))), [a, b])));
    joins.sort_unstable();
    let mut search = LocalSearch::new(graph, tour, 0, clock).hasty();
    search.descend_from(&Vec::from_iter(joins.into_iter().flat_map(|(_, ends)| ends)), &[]);
    search.tour
}

/// With directed costs the paths of an outline cannot be turned round, and it gains next to nothing.
fn look_hastily(graph: &SearchGraph, search: &mut LocalSearch, clock: &Clock) {
    let edges = rate_edges(graph, &search.tour, clock.threads());
    let long = count_long(&edges);
    search.descend_from(&ends_of_most_suspect(edges, long), &[]);
    if !graph.costs.is_directed() {
        search.reorder(long, OutlineKicks { within: (long as f64 * TUNED.kicks_per_long) as usize, wide: 0 });
    }
}

/// Each amount of work here goes smoothly from that for a small problem to that for a large one, as the haste goes from
/// 1 to 2. A large problem does without the quick search, and leaves the order of its clusters to a coarse tour.
fn look_closely(graph: &SearchGraph, search: &mut LocalSearch, effort: f64, is_framed: bool, clock: &Clock) {
    let haste = haste(graph.cities());
    let smallness = 2.0 - haste;
    let largeness = haste - 1.0;
    if smallness > 0.0 {
        search.follow_probabilities(TUNED.quick_effort);
    }
    let edges = rate_edges(graph, &search.tour, clock.threads());
    let long = count_long(&edges).max(TUNED.fewest_long);
    let weight = if smallness > 0.0 || !is_framed { weight_of_longest(&edges, long) } else { 0.0 };
    let chains = long as f64 * TUNED.chains_per_long * smallness + TUNED.late_chains * largeness;
    search.descend_from(&ends_of_most_suspect(edges, chains as usize), &[]);
    if weight > TUNED.least_weight * largeness {
        let within = (long as f64 * TUNED.kicks_per_weight * weight * weight / haste) as usize;
        let wide = (TUNED.wide_kicks * weight / (haste * haste)) as usize;
        let most_wide = graph.cities() / TUNED.cities_per_wide_kick;
        search.reorder(long, OutlineKicks { within, wide: wide.min(most_wide) });
    }
    search.follow_probabilities(effort as f32);
}

/// An edge of the tour that is not locked.
#[derive(Clone, Copy, Default)]
struct RatedEdge {
    ends: [City; 2],
    cost: f64,
    /// Its cost, times how sure the probabilities are that it is wrong.
    suspicion: f64,
}

fn rate_edges(graph: &SearchGraph, tour: &[City], threads: usize) -> Vec<RatedEdge> {
    let mut edges = threads::filled(tour.len(), threads, |place| {
        let ends @ [a, b] = [tour[place], *tour.get(place + 1).unwrap_or(&tour[0])];
        let candidate = graph.candidates(a).iter().find(|candidate| candidate.to == b);
        let probability = candidate.map_or(0.0, |candidate| candidate.probability);
        let cost = graph.costs.real(a, b);
        RatedEdge { ends, cost, suspicion: cost * f64::from((1.0 - probability).powi(3) + TUNED.least_suspicion) }
    });
    edges.retain(|&RatedEdge { ends: [a, b], .. }| graph.costs.mate(a) != b);
    edges
}

/// The number of edges that are much longer than the mean, up to a share of all. Of a large instance that share is
/// less, since one blunder weighs less there.
fn count_long(edges: &[RatedEdge]) -> usize {
    let count = edges.len() as f64;
    let long = TUNED.long * edges.iter().map(|edge| edge.cost).sum::<f64>() / count;
    let most = TUNED.long_share * count.min((TUNED.full_share_cities * count).sqrt());
    edges.iter().filter(|edge| edge.cost > long).count().min(most as usize)
}

/// The share of the tour's length that so many of its longest edges make up. Their order matters as much.
fn weight_of_longest(edges: &[RatedEdge], count: usize) -> f64 {
    let mut costs = Vec::from_iter(edges.iter().map(|edge| edge.cost.abs()));
    let whole: f64 = costs.iter().sum();
    if count < costs.len() {
        costs.select_nth_unstable_by(count, |a, b| b.total_cmp(a));
    }
    (costs.iter().take(count).sum::<f64>() / whole).min(1.0)
}

/// The ends of so many edges, the most suspect first.
fn ends_of_most_suspect(mut edges: Vec<RatedEdge>, count: usize) -> Vec<City> {
    let key = |edge: &RatedEdge| (Reverse(sortable(edge.suspicion)), edge.ends);
    if count < edges.len() {
        edges.select_nth_unstable_by_key(count, key);
        edges.truncate(count);
    }
    edges.sort_unstable_by_key(key);
    edges.into_iter().flat_map(|edge| edge.ends).collect()
}

/// Searches and kicks at each closed road that the tour takes, until `patience` rounds in a row have avoided none.
fn avoid_closed_roads(costs: &Costs, search: &mut LocalSearch, patience: usize, clock: &Clock) {
    if !costs.closed().is_finite() {
        return;
    }
    let mut fewest_ends = usize::MAX;
    let mut futile_rounds = 0;
    while futile_rounds < patience {
        let ends: Vec<City> = edges_of(&search.tour, true).filter(|&edge| costs.is_closed(edge)).flatten().collect();
        if ends.is_empty() || clock.is_spent() {
            break;
        }
        if ends.len() < fewest_ends {
            fewest_ends = ends.len();
            futile_rounds = 0;
        } else {
            futile_rounds += 1;
        }
        // A round has at most about one kick for each city.
        let kicks_per_end = TUNED.kicks_per_closed.min(costs.cities() / ends.len() + 1);
        search.descend_from(&ends, &ends.repeat(kicks_per_end));
    }
}
