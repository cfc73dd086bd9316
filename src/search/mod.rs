//! Local search: 2-opt, Or-opt and chained Lin-Kernighan, as one search for chains of exchanges at three breadths.

mod annealing;
mod chain;
mod descent;
mod gauge;
mod graph;
mod kicks;
mod meter;
mod outline;
mod parameters;
mod pass;
mod pieces;
mod rounds;

pub use gauge::Gauge;
pub use graph::{Arc as SearchArc, SearchGraph};
pub use rounds::Search;
