//! Instances as users' models make them.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use tourstart::Instance;

pub type Place = [f64; 2];

pub fn scatter(count: usize, seed: u64) -> Vec<Place> {
    let mut random = Pcg64::seed_from_u64(8_000_000 + seed);
    (0..count).map(|_| [(); 2].map(|()| f64::from(random.random_range(0..10_000)))).collect()
}

/// So many cities around each centre, within this share of the whole width.
pub fn around(centres: &[Place], each: usize, share: f64) -> Vec<Place> {
    let offsets = scatter(centres.len() * each, 99);
    offsets.iter().zip(centres.iter().cycle()).map(|([dx, dy], [x, y])| [x + share * dx, y + share * dy]).collect()
}

/// The matrix of the distances, each changed by a function of its two cities.
pub fn table(places: &[Place], change: impl Fn(usize, usize, f64) -> f64) -> Instance {
    let cost = |a: usize, b: usize| change(a, b, (places[a][0] - places[b][0]).hypot(places[a][1] - places[b][1]));
    let rows: Vec<Vec<f64>> = (0..places.len()).map(|a| (0..places.len()).map(|b| cost(a, b)).collect()).collect();
    Instance::from_matrix(&rows).unwrap()
}

/// A number from 0 to 1 that looks random, and depends on two others alone.
pub fn noise(a: usize, b: usize) -> f64 {
    Pcg64::seed_from_u64((a as u64) << 32 | b as u64).random()
}
