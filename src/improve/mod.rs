//! Local search.

use crate::control::Budget;
use crate::instance::{Candidates, Constraints, Instance};
use crate::options::Options;

/// What a local search works on.
pub struct Search<'a> {
    /// The cities. No two free ones share a point.
    pub instance: &'a Instance,
    /// The fixed edges and path ends to keep.
    pub constraints: &'a Constraints,
    /// The graph network's opinion, where it was asked.
    pub candidates: Option<&'a Candidates>,
    /// The kind of search, its kicks and its seed.
    pub options: &'a Options,
    /// The time and threads.
    pub budget: &'a Budget,
}

/// A tour that is no longer, and keeps the same constraints.
pub fn improve(_search: &Search, tour: Vec<usize>) -> Vec<usize> {
    tour
}
