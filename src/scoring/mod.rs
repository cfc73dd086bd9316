//! What a network is shown: an image of an edge's surroundings, or a graph with features.

pub mod graph;
pub mod raster;

/// A setting under trial.
pub fn tune(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}
