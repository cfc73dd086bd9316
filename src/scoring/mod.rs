//! What a network is shown: an image of an edge's surroundings, or a graph with features.

pub mod graph;
pub mod raster;
