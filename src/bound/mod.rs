//! The Held-Karp relaxation: 1-trees, the ascent that finds the penalties, and what it says of each edge.

mod ascent;
mod one_tree;

pub use ascent::{Ascent, STEPS};
pub use one_tree::OneTree;
