//! What an engine is asked, and its only way to answer.

use std::sync::{Arc, MutexGuard};

use crate::base::clock::Clock;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::options::Options;
use crate::base::record::{Account, Incumbent, Record, Score};
use crate::instance::{Constraints, Instance};

/// A tour counts as meeting a bound if it is longer by at most this share, and by less than a whole unit. So with whole
/// costs it must meet it exactly. With real ones, the share is some thousands of last bits, which is what a bound gives
/// away to be safe from rounding.
pub const OPTIMAL_WITHIN: f64 = 5e-13;

/// An instance under its constraints, with the time to solve it in.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    /// The true costs and the rules. A subset is already cut out.
    pub instance: &'a Instance,
    /// The ends and the fixed edges, as cities of that instance.
    pub constraints: &'a Constraints,
    /// The settings. Their positions are the user's, so take ends and fixed edges from `constraints`.
    pub options: &'a Options,
    /// The time, the threads and the record.
    pub clock: &'a Clock,
}

impl<'a> Task<'a> {
    /// The same task for one stage of the run.
    pub fn on(self, clock: &'a Clock) -> Self {
        Self { clock, ..self }
    }

    /// What the run has found.
    pub fn record(self) -> &'a Record {
        self.clock.record()
    }

    /// Verifies and measures a tour, and keeps it unless a better one is known. It may take missing edges or break
    /// rules, but is then no result.
    pub fn offer(self, tour: Vec<usize>) -> Result<()> {
        let incumbent = self.instance.verify(self.constraints, tour).map_err(|error| {
            Error::new(ErrorKind::Internal, format!("a bug in tourstart: an engine gave an invalid tour: {error}"))
        })?;
        self.keep(incumbent);
        Ok(())
    }

    /// The same for a tour that is verified already.
    pub fn keep(self, incumbent: Incumbent) {
        if self.record().keep_tour(incumbent) {
            self.close_gap();
            self.clock.report_incumbent();
        }
    }

    /// The best tour so far, which may still have faults.
    pub fn best(self) -> Option<Arc<Incumbent>> {
        self.record().best()
    }

    /// Notes that no tour is shorter than this on the true costs, with every margin for rounding taken off.
    pub fn raise_bound(self, bound: f64) {
        self.record().keep_bound(bound);
        self.close_gap();
    }

    /// Notes that an exhaustive search has found no tour better than the record's best, which must have no faults.
    pub fn prove_optimal(self) {
        if let Some(length) = self.record().length() {
            self.record().note_optimal();
            // With prizes, a worse tour may well be shorter. And an engine that has a tolerance gives its own bound.
            if self.instance.rules().prizes.is_none() && self.record().lower_bound().is_none() {
                self.record().keep_bound(length);
            }
        }
    }

    /// Ends the run if its tour meets its bound.
    fn close_gap(self) {
        let Some(bound) = self.record().lower_bound().filter(|_| self.instance.rules().prizes.is_none()) else {
            return;
        };
        if self.best().is_some_and(|best| best.score.faults == 0 && meets(best.score, bound)) {
            self.record().note_optimal();
        }
    }

    /// What really ran, for the engine to fill in.
    pub fn account(self) -> MutexGuard<'a, Account> {
        self.record().account()
    }

    /// Tells the caller something about the run.
    pub fn warn(self, warning: impl Into<String>) {
        self.record().warn(warning);
    }
}

/// A bound that is well above the tour is no proof, but a fault, which the exit then reports.
fn meets(score: Score, bound: f64) -> bool {
    ((score.length - bound) + score.remainder).abs() <= (OPTIMAL_WITHIN * bound.abs()).min(0.25)
}
