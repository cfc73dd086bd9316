//! Which of a search's tours reach the record while it runs.
//!
//! Verifying a tour takes a pass over all cities, and a search improves its tour far more often than that pays. So only
//! a few are offered each second, and at once any that may meet the lower bound, since that ends the run.

use std::sync::Mutex;
use std::time::Duration;

use super::reduce::Reduction;
use crate::base::city::City;
use crate::base::clock::Throttle;
use crate::base::threads::lock;
use crate::engine::{OPTIMAL_WITHIN, Task};

/// The least time between two offers.
const GAP: Duration = Duration::from_millis(50);

/// The way from a search to the record.
pub struct Incumbents<'a> {
    task: Task<'a>,
    reduction: &'a Reduction,
    /// The whole cost up to which a tour may meet the bound.
    target: f64,
    /// The whole cost of the last tour that was offered.
    offered: Mutex<i128>,
    throttle: Throttle,
}

impl<'a> Incumbents<'a> {
    pub fn new(task: Task<'a>, reduction: &'a Reduction) -> Self {
        let costs = &reduction.costs;
        // Each whole cost is rounded by less than a unit.
        let target = task.record().lower_bound().map_or(f64::NEG_INFINITY, |bound| {
            let highest = bound + OPTIMAL_WITHIN * bound.abs() - reduction.fixed_length(task.instance).value();
            highest * costs.scale() + costs.cities() as f64
        });
        let throttle = Throttle::default();
        throttle.at_most_every(GAP, || ());
        Self { task, reduction, target, offered: Mutex::new(i128::MAX), throttle }
    }

    /// Takes the best tour of the search, and its whole cost. It may be the same as the last.
    pub fn note(&self, cost: i128, tour: &[City]) {
        // Where the search goes by unrounded distances, a tour on its way may beat its last. The result would then
        // depend on the time.
        if cost >= *lock(&self.offered) || self.task.instance.is_cramped() {
            return;
        }
        let offer = || {
            *lock(&self.offered) = cost;
            // If it is invalid, so is the search's last tour, whose offer reports that.
            drop(self.task.offer(self.reduction.expand(tour)));
        };
        if cost as f64 <= self.target { offer() } else { self.throttle.at_most_every(GAP, offer) }
    }
}
