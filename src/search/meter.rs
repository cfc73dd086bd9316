//! Counts the work of all threads, reports it, and tells them when to stop.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread::{self, ThreadId};

use crate::base::control::Budget;

/// Looks at the clock for each report.
const LOOKS_PER_REPORT: u64 = 16;

pub struct Meter<'a> {
    pub budget: &'a Budget,
    /// The kicks in all. Without any, progress is the count of searches, whose total is not known.
    total: u64,
    done: AtomicU64,
    looks: AtomicU64,
    /// Only this thread reports, so that the count never goes back.
    reporter: Option<ThreadId>,
    /// The true length and the whole cost of the best tour, and the whole costs in a unit of length.
    best: (f64, i128),
    scale: f64,
}

impl<'a> Meter<'a> {
    pub fn silent(budget: &'a Budget) -> Self {
        let (done, looks) = Default::default();
        Self { budget, total: 0, done, looks, reporter: None, best: (0.0, 0), scale: 1.0 }
    }

    /// Reports from now on, for a tour of this length and cost.
    pub fn start(&mut self, kicks: u64, length: f64, cost: i128, scale: f64) {
        (self.total, self.reporter, self.best, self.scale) =
            (kicks, Some(thread::current().id()), (length, cost), scale);
        self.report();
    }

    pub fn note_best(&mut self, cost: i128) {
        self.best = (self.best.0 + (cost - self.best.1) as f64 / self.scale, cost);
    }

    /// Takes the work done since the last call, and says whether to stop.
    pub fn is_spent_after(&self, searches: u64, kicks: u64) -> bool {
        self.count(searches, kicks);
        let is_reporter = self.reporter.is_some_and(|reporter| reporter == thread::current().id());
        if is_reporter && self.looks.fetch_add(1, Relaxed).is_multiple_of(LOOKS_PER_REPORT) {
            self.report();
        }
        self.budget.is_spent()
    }

    pub fn count(&self, searches: u64, kicks: u64) {
        self.done.fetch_add(if self.total == 0 { searches } else { kicks }, Relaxed);
    }

    pub fn report(&self) {
        self.budget.report_best("improve", self.done.load(Relaxed) as usize, self.total as usize, self.best.0);
    }
}
