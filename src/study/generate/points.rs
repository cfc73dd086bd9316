//! Random points in a plane.

use std::collections::HashSet;

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_distr::StandardNormal;
use rand_pcg::Pcg64;

/// The side of the square. Rounding hardly matters at this size, and LKH's integers still hold every cost.
pub const SIDE: f64 = 1_000_000.0;

pub fn uniform(cities: usize, random: &mut Pcg64) -> Vec<[f64; 2]> {
    (0..cities).map(|_| anywhere(random)).collect()
}

fn anywhere(random: &mut Pcg64) -> [f64; 2] {
    [random.random_range(0.0..SIDE), random.random_range(0.0..SIDE)]
}

/// Evenly spread over the orders of magnitude between the bounds.
pub fn any_scale(low: f64, high: f64, random: &mut Pcg64) -> f64 {
    low * (high / low).powf(random.random())
}

pub fn clustered(cities: usize, random: &mut Pcg64) -> Vec<[f64; 2]> {
    let count = (cities as f64 / any_scale(10.0, 200.0, random)).max(2.0) as usize;
    let typical = SIDE / (count as f64).sqrt() * any_scale(0.04, 0.3, random);
    let background = if random.random() { random.random_range(0.0..0.3) } else { 0.0 };
    let cloud = |_| {
        let width = typical * any_scale(0.4, 2.0, random);
        (anywhere(random), [width, width * any_scale(0.2, 1.0, random)], random.random_range(0.0..3.2_f64).sin_cos())
    };
    let clouds: Vec<_> = (0..count).map(cloud).collect();
    let city = |_| {
        if random.random_bool(background) {
            return anywhere(random);
        }
        // Squaring makes some clouds much fuller than others.
        let ([x, y], widths, (sine, cosine)) = clouds[(random.random::<f64>().powi(2) * count as f64) as usize];
        let [along, across] = widths.map(|width| width * random.sample::<f64, _>(StandardNormal));
        [x + along * cosine - across * sine, y + along * sine + across * cosine]
    };
    (0..cities).map(city).collect()
}

pub fn grid(cities: usize, random: &mut Pcg64) -> Vec<[f64; 2]> {
    let sites = cities as f64 / random.random_range(0.25..1.1_f64).min(1.0);
    let columns = (sites * any_scale(0.5, 2.0, random)).sqrt().ceil() as usize;
    let stretch = if random.random() { 1.0 } else { any_scale(1.0, 3.0, random) };
    let pitch = (SIDE / sites.sqrt() / stretch / 2.0).floor().max(2.0);
    let stagger = if random.random_bool(0.2) { pitch / 2.0 } else { 0.0 };
    let jitter = if random.random_bool(0.3) { pitch * any_scale(0.02, 0.4, random) } else { 0.0 };
    let site = |site: usize| {
        let (column, row) = (site % columns, site / columns);
        let exact = [column as f64 * pitch + (row % 2) as f64 * stagger, row as f64 * (pitch * stretch).round()];
        exact.map(|value| value + jitter * random.random_range(-1.0..1.0))
    };
    (0..sites.ceil() as usize).map(site).collect()
}

/// Holes on a lattice of this pitch, or of one that fills the square.
pub fn board(cities: usize, pitch: Option<f64>, random: &mut Pcg64) -> Vec<[f64; 2]> {
    let side = ((cities as f64).sqrt() * any_scale(3.0, 16.0, random)).ceil() as i64 + 8;
    let pitch = pitch.unwrap_or((SIDE / side as f64).floor().max(1.0));
    let (lone, upright) = (random.random_range(0.0..0.8), random.random::<f64>());
    let longest = any_scale(6.0, 40.0, random).min(cities as f64 / 4.0).max(2.0) as i64;
    let (mut holes, mut points) = (HashSet::new(), Vec::new());
    while points.len() < cities {
        let (length, step) = (random.random_range(2..=longest), random.random_range(1..=3));
        // A part is rows of holes: one hole, a connector, a chip's two rows, or a block.
        let (length, rows, gap) = match random.random_range(0..5) {
            _ if random.random_bool(lone) => (1, 1, 0),
            0 | 1 => (length, 1, 0),
            2 | 3 => (length, 2, step * random.random_range(1..=6)),
            _ => (length.min(12), random.random_range(2..=8), step * random.random_range(1..=2)),
        };
        let turned = random.random_bool(upright);
        let mut corner = [random.random_range(0..side), random.random_range(0..side)];
        for _ in 0..if random.random_bool(0.3) { random.random_range(2..=5) } else { 1 } {
            for (along, across) in (0..rows).flat_map(|row| (0..length).map(move |k| (k * step, row * gap))) {
                let hole = [corner[0] + along, corner[1] + across];
                let hole = if turned { [hole[1], hole[0]] } else { hole };
                if points.len() < cities && holes.insert(hole) {
                    points.push(hole.map(|cell| cell as f64 * pitch));
                }
            }
            corner[1] += rows * gap + 4 * step;
        }
    }
    points
}

/// Clusters of clusters: each city settles near an earlier one, at a distance of any scale.
pub fn nested(cities: usize, random: &mut Pcg64) -> Vec<[f64; 2]> {
    let (exponent, mut points) = (random.random_range(0.5..0.95), vec![[0.0; 2]]);
    let lone = any_scale(0.01, 0.3, random);
    while points.len() < cities {
        let parent = points[random.random_range(0..points.len())];
        let rank = if random.random_bool(lone) { random.random_range(1..=points.len()) } else { points.len() };
        let reach = SIDE / 4.0 / (rank as f64).powf(exponent);
        points.push(parent.map(|value| value + reach * random.sample::<f64, _>(StandardNormal)));
    }
    points
}

/// Addresses, of which some have several stops, on one point or a few steps apart.
pub fn repeated(cities: usize, random: &mut Pcg64) -> Vec<[f64; 2]> {
    let addresses = (cities as f64 * random.random_range(0.3..0.9)).ceil() as usize;
    let mut points = if random.random() { uniform(addresses, random) } else { clustered(addresses, random) };
    let (busy, steps) = (any_scale(0.1, 1.0, random), SIDE / (cities as f64).sqrt() * any_scale(0.001, 0.05, random));
    while points.len() < cities {
        let (address, steps) =
            (random.random::<f64>() * busy * addresses as f64, steps * f64::from(random.random::<bool>()));
        points.push(points[address as usize].map(|value| value + steps * random.random_range(-1.0..1.0)));
    }
    points.shuffle(random);
    points
}
