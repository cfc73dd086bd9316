//! What all engines share: the task that they are given, the interface that they offer, and the plan for time and
//! memory.
//!
//! An engine returns nothing. It offers tours and bounds to its [`Task`], which checks them on the true costs and keeps
//! the best in the run's record. So an engine may work on scaled, capped or merged costs, and may be left behind after
//! a cancel, without any harm to what is reported.

pub mod needs;
mod pace;
pub mod plan;
mod task;

pub use pace::Pace;
pub use task::{OPTIMAL_WITHIN, Task};

use crate::base::error::Result;

/// What makes one tour of a sample unlike the others.
#[derive(Debug, Clone, Copy)]
pub struct Variation {
    /// Seeds the noise.
    pub seed: u64,
    /// Higher gives more noise. At 1, tours differ in a few percent of their edges.
    pub temperature: f64,
}

/// A way to find tours. One value serves one run, and may keep what it has prepared from one call to the next.
pub trait TourEngine {
    /// Offers a first tour, and names its method in the account. It fails only if there is none to offer.
    fn construct(&self, task: Task) -> Result<()>;

    /// The same with noise. Says whether it did: an engine that has none of its own is given random fixed edges
    /// instead.
    fn vary(&self, _task: Task, _variation: Variation) -> Result<bool> {
        Ok(false)
    }

    /// Runs the search that the options ask for from the record's best tour, and names it in the account. `parents` are
    /// the caller's tours to recombine, if any.
    fn search(&self, task: Task, seed: u64, parents: &[Vec<usize>]) -> Result<()>;

    /// Raises the record's lower bound.
    fn bound(&self, task: Task) -> Result<()>;
}
