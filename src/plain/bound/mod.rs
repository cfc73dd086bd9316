//! The Held-Karp relaxation: 1-trees, the ascent that finds the penalties, alpha, and the lower bound.

mod ascent;
mod exact_tree;
mod lower;
mod one_tree;
mod subgradient;
mod tiles;

pub use ascent::{Ascent, STEPS};
pub use exact_tree::exact_one_tree;
pub use lower::long_ascent;
pub use one_tree::OneTree;
