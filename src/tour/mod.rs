//! Tours in the making and under search. Knows nothing of where costs come from.
//!
//! [`Fragments`] is a partial tour, to which a construction adds edges. [`Tour`] is a whole one, which a local search
//! changes by 2-opt moves. [`Segments`] tells what a [`Change`] of any edges would make of a tour, before it is made.

mod edges;
mod flips;
mod fragments;
mod segments;
mod two_level;

pub use edges::{Cost, LOCKED, edges_of, in_tour, is_same_edge, other_link, relink};
pub use flips::{Flip, Tour};
pub use fragments::Fragments;
pub use segments::{Change, OrderedTour, Passage, Segments};
pub use two_level::{Location, TourEdge, TourNode};
