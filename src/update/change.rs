//! What is left of an old tour, and which of its edges are set free.

use super::nearby;
use crate::base::clock::Clock;
use crate::instance::{Constraints, Instance};
use crate::tour::{Fragments, edges_of};

/// The fewest and the most cities near each change that lose their edges. Chosen on generated points, with one of 500
/// coming and one going at each of 500 steps: 10 leave the tour 2.2 % above a new one, 22 leave 1.2 % and 28 leave 0.7
/// %.
const FEWEST_NEARBY: usize = 8;
const MOST_NEARBY: usize = 28;
/// Between those, no more than one city in so many is set free.
const KEPT_PER_FREE: usize = 4;

/// An old tour among the cities of a new instance.
pub struct Change {
    /// The old tour without the cities that went.
    pub kept: Vec<usize>,
    /// The cities that came, that were beside one that went, or at which the old tour breaks a constraint.
    pub changed: Vec<usize>,
    /// The old tour's edges that still exist.
    edges: Vec<[usize; 2]>,
    /// For each city, whether its edges are free to change.
    is_free: Vec<bool>,
}

impl Change {
    /// `old` has the old tour's distinct cities in order, and nothing for one that went.
    pub fn new(instance: &Instance, constraints: &Constraints, old: &[Option<usize>]) -> Self {
        let kept: Vec<usize> = old.iter().flatten().copied().collect();
        let mut is_changed = vec![true; instance.cities()];
        kept.iter().for_each(|&city| is_changed[city] = false);
        let mut edges = Vec::with_capacity(kept.len());
        for ends in edges_of(old, constraints.closed) {
            match ends {
                [Some(from), Some(to)] if instance.distance(from, to).is_finite() => edges.push([from, to]),
                _ => ends.into_iter().flatten().for_each(|city| is_changed[city] = true),
            }
        }
        let honoured = Fragments::of(instance.cities(), edges.iter().copied().filter(|&[a, b]| constraints.has(a, b)));
        for city in constraints.fixed.pairs().filter(|&[a, b]| !honoured.has(a, b)).flatten() {
            is_changed[city] = true;
        }
        if let (false, Some(&first), Some(&last)) = (constraints.closed, kept.first(), kept.last()) {
            let has_ends = |start: usize, end: usize| {
                constraints.start.is_none_or(|given| given == start) && constraints.end.is_none_or(|given| given == end)
            };
            if !has_ends(first, last) && (instance.is_directed() || !has_ends(last, first)) {
                let ends = [Some(first), Some(last), constraints.start, constraints.end];
                ends.into_iter().flatten().for_each(|city| is_changed[city] = true);
            }
        }
        let changed = (0..instance.cities()).filter(|&city| is_changed[city]).collect();
        Self { kept, changed, edges, is_free: is_changed }
    }

    /// Frees the cities near those that are free. Each call reaches farther.
    pub fn widen(&mut self, instance: &Instance, clock: &Clock) {
        let centres: Vec<usize> = (0..instance.cities()).filter(|&city| self.is_free[city]).collect();
        // Around so many, hardly an edge would stay.
        if KEPT_PER_FREE * centres.len() >= instance.cities() {
            return self.free_all();
        }
        let count = (instance.cities() / (KEPT_PER_FREE * centres.len().max(1))).clamp(FEWEST_NEARBY, MOST_NEARBY);
        for city in nearby::cities_near(instance, &centres, &self.edges, count, clock) {
            self.is_free[city] = true;
        }
    }

    /// Gives up the old tour.
    pub fn free_all(&mut self) {
        self.is_free.fill(true);
    }

    /// Whether any edge of the old tour is still held.
    pub fn holds_edges(&self) -> bool {
        self.held_edges().next().is_some()
    }

    /// The user's constraints, with all held edges fixed too that these allow.
    pub fn constraints(&self, given: &Constraints) -> Constraints {
        let mut constraints = given.clone();
        self.held_edges().for_each(|[from, to]| constraints.try_fix(from, to));
        constraints
    }

    fn held_edges(&self) -> impl Iterator<Item = [usize; 2]> + '_ {
        self.edges.iter().copied().filter(|&[from, to]| !self.is_free[from] && !self.is_free[to])
    }
}
