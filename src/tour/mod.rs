//! Tours in the making and under search. Knows nothing of where costs come from.

mod edges;
mod flips;
mod fragments;

pub use edges::{Cost, LOCKED, edges_of, in_tour};
pub use flips::{Flip, Tour};
pub use fragments::Fragments;
