//! What every other module stands on: errors, limits, memory, options, cancelling and progress, threads.

pub mod city;
pub mod control;
pub mod error;
pub mod limits;
pub mod lists;
pub mod memory;
pub mod needs;
pub mod options;
pub mod order;
pub mod threads;
pub mod unions;

/// TEMPORARY
pub fn knob(name: &str, default: f64) -> f64 {
    static ALL: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| {
        std::env::vars().filter_map(|(k, v)| Some((k.strip_prefix("K_")?.to_owned(), v.parse().ok()?))).collect()
    });
    ALL.iter().find(|(k, _)| k == name).map_or(default, |(_, v)| *v)
}
