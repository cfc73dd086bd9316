//! What one construction works out about an instance and the next can use.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::graph::Scores;
use super::savings;
use crate::control::Budget;
use crate::error::Result;
use crate::instance::{Instance, Neighbours};

/// Results that depend on the instance alone, each computed when first needed.
#[derive(Debug, Default)]
pub struct Memo {
    hub: OnceLock<usize>,
    neighbours: Mutex<Option<Arc<Neighbours>>>,
    /// With the id of the network that scored it.
    scores: Mutex<Option<(u64, Arc<Scores>)>>,
}

impl Memo {
    /// The most that a memo holds for each city, in bytes: 30 neighbours, and the graph network's scores.
    pub const BYTES_PER_CITY: usize = 400;

    /// The hub of savings.
    pub fn hub(&self, instance: &Instance) -> usize {
        *self.hub.get_or_init(|| savings::hub(instance))
    }

    /// A network's scores for the whole instance. `score` gives nothing if it was cut short.
    pub fn scores(&self, network: u64, score: impl FnOnce() -> Result<Option<Scores>>) -> Result<Option<Arc<Scores>>> {
        let slot = || self.scores.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = slot().clone().filter(|(id, _)| *id == network);
        match kept {
            Some((_, scores)) => Ok(Some(scores)),
            None => Ok(score()?.map(|scores| slot().insert((network, Arc::new(scores))).1.clone())),
        }
    }

    /// Lists of at least `count` neighbours, or nothing if the budget runs out.
    pub fn neighbours(&self, instance: &Instance, count: usize, budget: &Budget) -> Option<Arc<Neighbours>> {
        // The lock is not held while searching, so that a cancelled run never waits for another.
        let slot = || self.neighbours.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = slot().clone().filter(|kept| kept.width() >= count.min(instance.cities() - 1));
        kept.or_else(|| {
            let fresh = Arc::new(Neighbours::within(instance, count, budget)?);
            Some(slot().insert(fresh).clone())
        })
    }
}
