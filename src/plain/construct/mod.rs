//! Builds a closed tour: phase one adds the edges that a decision-taker trusts, and phase two joins what is left.
//!
//! `graph` is the default method, with `augment` as its phase two and `polish` as its second look. `paper` has the
//! other methods, with `promising` as their phase one and `savings` as their phase two.

mod augment;
mod classic;
mod deadline;
pub mod graph;
pub mod paper;
mod parameters;
mod partners;
pub mod paths;
pub mod polish;
pub mod promising;
pub mod raster;
mod recipe;
mod savings;

pub use recipe::{Built, Recipe};
