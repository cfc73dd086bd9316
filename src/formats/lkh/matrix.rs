//! A matrix as LKH can take it: no cost negative or missing, and none so large that scaling rounds the others away.

use crate::instance::{Instance, Matrix};
use crate::tour::edges_of;

/// How the costs of a matrix are changed. No change makes a tour better than the start that was not.
#[derive(Clone, Copy)]
pub struct Range {
    /// Added to each cost, so that none is negative.
    pub shift: f64,
    /// What a cost above it, after the shift, counts as.
    cap: f64,
    /// What a missing edge counts as.
    missing: f64,
    /// The highest cost after these changes.
    pub width: f64,
    /// Whether all costs are whole numbers.
    pub is_whole: bool,
    is_capped: bool,
    has_missing: bool,
}

impl Range {
    /// Whole costs up to `most` stay as they are. `start` is a closed tour, whose legs count unless they are fixed.
    pub fn new(
        instance: &Instance,
        matrix: &Matrix,
        start: &[usize],
        is_fixed: impl Fn(usize) -> bool,
        most: f64,
    ) -> Self {
        let finite = || matrix.entries().iter().copied().filter(|cost| cost.is_finite());
        let shift = 0.0 - finite().fold(0.0, f64::min);
        let highest_below =
            |bound: f64| finite().map(|cost| cost + shift).filter(|&cost| cost < bound).fold(0.0, f64::max);
        let is_whole = finite().all(|cost| cost.fract() == 0.0);
        let above = |cost: f64| if is_whole || cost == 0.0 { cost + 1.0 } else { cost * 1.01 };
        let above_any_tour = |leg: f64| above(leg * start.len() as f64);
        let (top, has_missing) = (highest_below(f64::INFINITY), matrix.entries().contains(&f64::INFINITY));
        let is_kept = is_whole && top <= most;

        // A stand-in for a closed road need only outweigh any tour without one.
        let cap = if is_kept { top } else { top.min(above_any_tour(highest_below(top))) };
        let mut range =
            Self { shift, cap, missing: above_any_tour(cap), width: 0.0, is_whole, is_capped: false, has_missing };
        // And a leg that is longer than the whole start is in no better tour.
        let legs = edges_of(start, true).filter(|&[from, _]| !is_fixed(from));
        let useless = above(legs.map(|[from, to]| range.cost(instance.distance(from, to))).sum());
        if !is_kept {
            range.cap = cap.min(useless);
        }
        range.missing = range.missing.min(useless).max(range.cap);
        range.width = if has_missing { range.missing } else { range.cap };
        range.is_capped = range.cap < top;
        range
    }

    /// A cost after the changes.
    pub fn cost(&self, cost: f64) -> f64 {
        if cost.is_finite() { (cost + self.shift).min(self.cap) } else { self.missing }
    }

    /// What the user should know of them, other than the shift.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let (cap, missing) = (self.cap - self.shift, self.missing - self.shift);
        let capped = self.is_capped.then(|| format!("for LKH, each cost above {cap} counts as {cap}"));
        capped.into_iter().chain(self.has_missing.then(|| format!("for LKH, a missing edge costs {missing}")))
    }
}
