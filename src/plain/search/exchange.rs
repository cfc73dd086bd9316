//! Exchanges the edges of some alternating cycles in a tour, and merges the subtours that this leaves.
//!
//! An alternating cycle has edges of the tour and other edges in turn. Exchanging the one kind for the other leaves
//! each city with two edges, but may leave several subtours. As in Nagata and Kobayashi's edge assembly crossover, the
//! smallest is then merged with another by the cheapest 2-opt move between them, until one tour is left.
//!
//! All this is done on [`Segments`], and the tour stays as it is. So an attempt takes time for the edges that it
//! changes, and not for the number of cities. It is given up as soon as the merges have used up its gain.

use super::graph::{CandidateEdge, SearchGraph};
use super::parameters::TUNED;
use crate::base::city::City;
use crate::plain::reduce::BARRED;
use crate::tour::{Change, Cost, LOCKED, OrderedTour, Passage, Segments, TourEdge, is_same_edge, other_link};

/// The edges that an alternating cycle removes. It is a list of cities, of which the first two are such an edge.
#[inline]
pub fn removed_edges(cycle: &[City]) -> impl Iterator<Item = [City; 2]> + '_ {
    every_other_edge(cycle, 0)
}

/// The edges that an alternating cycle adds.
#[inline]
pub fn added_edges(cycle: &[City]) -> impl Iterator<Item = [City; 2]> + '_ {
    every_other_edge(cycle, 1)
}

#[inline]
fn every_other_edge(cycle: &[City], first: usize) -> impl Iterator<Item = [City; 2]> + '_ {
    (first..cycle.len()).step_by(2).map(|place| {
        let next = if place + 1 == cycle.len() { 0 } else { place + 1 };
        [cycle[place], cycle[next]]
    })
}

/// Whether the tour has all edges that a cycle removes, and none that it adds.
pub fn fits(tour: &impl OrderedTour, cycle: &[City]) -> bool {
    let is_in_tour = |[a, b]: [City; 2]| tour.links(a).contains(&b);
    removed_edges(cycle).all(is_in_tour) && !added_edges(cycle).any(is_in_tour)
}

/// Makes the edges of a change those of some cycles.
pub fn write_change<'a>(change: &mut Change, cycles: impl Iterator<Item = &'a [City]>) {
    change.removed.clear();
    change.added.clear();
    for cycle in cycles {
        change.removed.extend(removed_edges(cycle));
        change.added.extend(added_edges(cycle));
    }
}

/// Room to try exchanges in.
#[derive(Default)]
pub struct Exchange {
    /// The last one that was tried, with its merges.
    pub change: Change,
    /// What it makes of the tour.
    pub segments: Segments,
}

/// A 2-opt move between two subtours. It removes an edge of each, and joins their first ends, and their second ends.
/// Subtours have no direction that must be kept, so this gives one subtour whichever way round the edges are taken.
#[derive(Clone, Copy)]
struct Merge {
    /// The costs added less the costs removed.
    loss: Cost,
    own_edge: [City; 2],
    other_edge: [City; 2],
}

/// A city, and its two edges once the change is made.
#[derive(Clone, Copy)]
struct MergePoint {
    city: City,
    edges: [TourEdge; 2],
}

impl Exchange {
    /// Exchanges some cycles, which gains so much, and merges the subtours at so many cities from each end of their
    /// segments. Says whether a shorter tour came of it.
    pub fn attempt<'a>(
        &mut self,
        graph: &SearchGraph,
        tour: &impl OrderedTour,
        cycles: impl Iterator<Item = &'a [City]>,
        gain: i128,
        reach: usize,
    ) -> bool {
        write_change(&mut self.change, cycles);
        self.change.gain = gain;
        while self.change.gain > 0 {
            self.segments.cut(tour, &self.change);
            let Some(subtour) = self.segments.smallest_subtour() else {
                let Change { removed, added, gain } = &self.change;
                debug_assert_eq!(*gain, graph.costs.gain(removed.iter().copied(), added.iter().copied()));
                return true;
            };
            let Some(merge) = self.cheapest_merge(graph, tour, subtour, reach) else { break };
            self.add_merge(merge);
        }
        false
    }

    fn add_merge(&mut self, Merge { loss, own_edge, other_edge }: Merge) {
        let Change { removed, added, gain } = &mut self.change;
        add_or_cancel(own_edge, removed, added);
        add_or_cancel(other_edge, removed, added);
        add_or_cancel([own_edge[0], other_edge[0]], added, removed);
        add_or_cancel([own_edge[1], other_edge[1]], added, removed);
        *gain -= i128::from(loss);
    }

    /// The merge of a subtour with another at the least loss, if that leaves a gain. One of its new edges is a
    /// candidate.
    fn cheapest_merge(
        &self,
        graph: &SearchGraph,
        tour: &impl OrderedTour,
        subtour: usize,
        reach: usize,
    ) -> Option<Merge> {
        let segments = &self.segments;
        let merge_point = |segment: usize, city: City| {
            let links = segments.links(tour, segment, city);
            MergePoint { city, edges: links.map(|to| TourEdge { to, cost: graph.cost_on_record(city, to) }) }
        };
        let mut best = None;
        // An edge against the direction of travel costs `BARRED`, and is never worth a gain.
        let mut limit = self.change.gain.min(i128::from(BARRED / 4)) as Cost;
        for Passage { segment, .. } in segments.follow(subtour) {
            visit_from_both_ends(tour, segments.ends(segment), reach, |city| {
                // Most cities have no candidate in another subtour, so their own edges are looked up only when needed.
                let mut own = None;
                for candidate in graph.candidates(city).iter().take(TUNED.merge_candidates) {
                    let key = tour.key(candidate.to);
                    if segments.holds(segment, key) {
                        continue;
                    }
                    let other_segment = segments.holding(key);
                    if segments.subtour(other_segment) == subtour {
                        continue;
                    }
                    let own = *own.get_or_insert_with(|| merge_point(segment, city));
                    // A loss is the sum of two differences, each of a new edge and a removed one beside it. So in a
                    // merge that beats the limit, one of them is under half of it. The search looks for that one.
                    let dearest_own = own.edges[0].cost.max(own.edges[1].cost).max(0);
                    if candidate.cost - dearest_own > limit / 2 {
                        break;
                    }
                    let other = merge_point(other_segment, candidate.to);
                    if let Some(merge) = merge_by(graph, candidate, own, other, limit) {
                        limit = merge.loss;
                        best = Some(merge);
                    }
                }
            });
        }
        best
    }
}

/// Visits so many cities of a segment from each of its ends, from the two in turn.
#[inline]
fn visit_from_both_ends(tour: &impl OrderedTour, [first, last]: [City; 2], reach: usize, mut visit: impl FnMut(City)) {
    struct Front {
        behind: City,
        city: City,
    }
    let mut due = Front { behind: other_link(tour.links(first), tour.next(first)), city: first };
    let mut waiting = Front { behind: tour.next(last), city: last };
    for _ in 0..2 * reach {
        visit(due.city);
        if due.city == waiting.city {
            return;
        }
        let advanced = Front { behind: due.city, city: other_link(tour.links(due.city), due.behind) };
        due = std::mem::replace(&mut waiting, advanced);
    }
}

/// The cheapest of the four merges that add the candidate edge between two cities, if it loses less than `limit`.
#[inline]
fn merge_by(
    graph: &SearchGraph,
    candidate: &CandidateEdge,
    own: MergePoint,
    other: MergePoint,
    mut limit: Cost,
) -> Option<Merge> {
    let mut best = None;
    for own_edge in own.edges.into_iter().filter(|edge| edge.cost != LOCKED) {
        for other_edge in other.edges.into_iter().filter(|edge| edge.cost != LOCKED) {
            let so_far = candidate.cost - own_edge.cost - other_edge.cost;
            if let Some(closing_cost) = graph.reduced_cost_below(own_edge.to, other_edge.to, limit - so_far) {
                limit = so_far + closing_cost;
                best = Some(Merge {
                    loss: limit,
                    own_edge: [own.city, own_edge.to],
                    other_edge: [other.city, other_edge.to],
                });
            }
        }
    }
    best
}

/// Puts an edge on one list of a change. If it is on the opposite list, the two cancel.
fn add_or_cancel(edge: [City; 2], list: &mut Vec<[City; 2]>, opposite: &mut Vec<[City; 2]>) {
    if let Some(place) = opposite.iter().position(|&listed| is_same_edge(listed, edge)) {
        opposite.swap_remove(place);
    } else {
        list.push(edge);
    }
}
