//! The engine for tours of any size without rules.
//!
//! ```text
//! reduce → graph → bound → learn → construct → search → evolve
//! └──── the prepared problem ────┘
//! ```
//!
//! `reduce` turns any instance and its constraints into a closed tour of cities with symmetric costs. All later steps
//! see only that, and `engine` offers their tours to the verifier as tours of the instance.

pub mod bound;
pub mod construct;
mod engine;
pub mod evolve;
pub mod graph;
mod haste;
mod incumbents;
pub mod inspect;
pub mod learn;
mod networks;
mod nudge;
pub mod prepared;
mod proof;
pub mod reduce;
pub mod search;
mod table;

pub use engine::Plain;
pub use networks::{Networks, Role};
pub use nudge::nudged;
pub use table::{tabulated, with_shortest_paths};
