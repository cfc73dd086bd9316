//! What one construction works out about an instance and the next can use.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::graph::Scores;
use super::raster::Decision;
use super::savings;
use crate::base::control::Budget;
use crate::base::error::Result;
use crate::instance::{Instance, Neighbours};

/// All that the raster network's decisions depend on: the network's id, the threshold and the depth.
type Question = (u64, f64, usize);

/// Results that depend on the instance alone, each computed when first needed.
#[derive(Debug, Default)]
pub struct Memo {
    hub: OnceLock<usize>,
    neighbours: Mutex<Option<Arc<Neighbours>>>,
    /// With the id of the network that scored it.
    scores: Mutex<Option<(u64, Arc<Scores>)>>,
    decisions: Mutex<Option<(Question, Arc<Vec<Decision>>)>>,
}

impl Memo {
    /// The most that a memo holds for each city, in bytes: 30 neighbours, and both networks' answers.
    pub const BYTES_PER_CITY: usize = 500;

    /// The hub of savings.
    pub fn hub(&self, instance: &Instance) -> usize {
        *self.hub.get_or_init(|| savings::hub(instance))
    }

    /// A network's scores for the whole instance. `score` gives nothing if it was cut short.
    pub fn scores(&self, network: u64, score: impl FnOnce() -> Result<Option<Scores>>) -> Result<Option<Arc<Scores>>> {
        if let Some((_, scores)) = lock(&self.scores).as_ref().filter(|(kept, _)| *kept == network) {
            return Ok(Some(scores.clone()));
        }
        Ok(score()?.map(|scores| lock(&self.scores).insert((network, Arc::new(scores))).1.clone()))
    }

    /// Whether this network's [`scores`](Self::scores) are at hand.
    pub fn is_scored(&self, network: u64) -> bool {
        lock(&self.scores).as_ref().is_some_and(|(kept, _)| *kept == network)
    }

    /// The raster network's decisions on the whole instance. They are kept unless the budget cut them short.
    pub fn decisions(
        &self,
        question: Question,
        budget: &Budget,
        ask: impl FnOnce() -> Result<Vec<Decision>>,
    ) -> Result<Arc<Vec<Decision>>> {
        if let Some((_, decisions)) = lock(&self.decisions).as_ref().filter(|(kept, _)| *kept == question) {
            return Ok(decisions.clone());
        }
        let decisions = Arc::new(ask()?);
        if budget.stopped().is_none() {
            *lock(&self.decisions) = Some((question, decisions.clone()));
        }
        Ok(decisions)
    }

    /// Lists of at least `count` neighbours, or nothing if the budget runs out.
    pub fn neighbours(&self, instance: &Instance, count: usize, budget: &Budget) -> Option<Arc<Neighbours>> {
        let kept = lock(&self.neighbours).clone().filter(|kept| kept.width() >= count.min(instance.cities() - 1));
        kept.or_else(|| {
            let fresh = Arc::new(Neighbours::within(instance, count, budget)?);
            Some(lock(&self.neighbours).insert(fresh).clone())
        })
    }
}

/// No lock is held while computing, so that a cancelled run never waits for another.
fn lock<T>(slot: &Mutex<T>) -> MutexGuard<'_, T> {
    slot.lock().unwrap_or_else(PoisonError::into_inner)
}
