//! Counts the work of all threads, reports it, and tells them when to stop.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread::{self, ThreadId};

use crate::base::control::Budget;

/// Looks at the clock for each report.
const LOOKS_PER_REPORT: u64 = 16;

pub struct Watch<'a> {
    pub budget: &'a Budget,
    /// The kicks in all. Without any, progress is the count of searches, whose total is not known.
    total: u64,
    done: AtomicU64,
    looks: AtomicU64,
    /// Only this thread reports, so that the count never goes back.
    caller: ThreadId,
}

impl<'a> Watch<'a> {
    pub fn new(budget: &'a Budget, kicks: u64) -> Self {
        Self { budget, total: kicks, done: AtomicU64::new(0), looks: AtomicU64::new(0), caller: thread::current().id() }
    }

    /// Takes the work done since the last call, and says whether to stop.
    pub fn is_spent_after(&self, searches: u64, kicks: u64) -> bool {
        self.count(searches, kicks);
        if thread::current().id() == self.caller && self.looks.fetch_add(1, Relaxed).is_multiple_of(LOOKS_PER_REPORT) {
            self.report();
        }
        self.budget.is_spent()
    }

    pub fn count(&self, searches: u64, kicks: u64) {
        self.done.fetch_add(if self.total == 0 { searches } else { kicks }, Relaxed);
    }

    pub fn report(&self) {
        self.budget.report("improve", self.done.load(Relaxed) as usize, self.total as usize);
    }
}
