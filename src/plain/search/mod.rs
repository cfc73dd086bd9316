//! Local search: 2-opt, Or-opt and chained Lin-Kernighan, as one search for chains of exchanges at three breadths.
//!
//! From the top: `rounds` orders the work into passes, and `pieces` shares a `pass` between threads. A pass is a
//! `descent` and some `kicks`, both of which look for one improving `chain` at a time. An `outline` is the same search
//! at the scale of the clusters. `guided` is a search of another kind, for cycles along the probabilities. It shares
//! `exchange` with the crossover of `evolve`.

mod annealing;
mod chain;
mod descent;
mod exchange;
mod graph;
mod guided;
mod kicks;
mod meter;
mod outline;
mod parameters;
mod pass;
mod pieces;
mod rounds;
mod steps;

pub use exchange::{Exchange, added_edges, fits, removed_edges, write_change};
pub use graph::{CandidateEdge, SearchGraph};
pub use rounds::{LocalSearch, OnTour, OutlineKicks};
