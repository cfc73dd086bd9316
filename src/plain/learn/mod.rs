//! What a network is shown, and what it answers.
//!
//! The graph network reads features of each city's candidate edges, a tile of cities at a time. The raster network of
//! the paper reads an image of one edge. Either answers with the probability that an optimal tour has the edge.

mod assignment;
mod features;
pub mod raster;
mod scores;

pub use features::{Features, Tiling};
pub use scores::score;
