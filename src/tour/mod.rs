//! Tours in the making and under search. Knows nothing of where costs come from.

mod edges;
mod flips;
mod fragments;
mod segments;

pub use edges::{Cost, LOCKED, edges_of, in_tour};
pub use flips::{Flip, Node, Tour};
pub use fragments::Fragments;
pub use segments::{Change, Ring, Segments};
