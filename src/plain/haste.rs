//! How much less care each city gets in a large problem, where a blunder weighs little and time weighs much.

/// From so many cities a problem is large, and its one tour does without the network on a surface, and without a brood.
pub const LARGE_CITIES: usize = 50_000;

/// Haste grows between these numbers of cities.
const CITIES: [f64; 2] = [10_000.0, 60_000.0];

/// From 1 for a small problem to 2 for a large one.
pub fn haste(cities: usize) -> f64 {
    let [low, high] = CITIES;
    1.0 + ((cities as f64 - low) / (high - low)).clamp(0.0, 1.0)
}
