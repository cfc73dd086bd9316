//! Random instances and constraints of every kind, and their optima by brute force.

use rand::RngExt;
use rand_pcg::Pcg64;
use tourstart::unstable::instance::Constraints;
use tourstart::unstable::tour::edges_of;
use tourstart::{Instance, Metric, Options};

pub const METRICS: [Metric; 15] = {
    use Metric::*;
    [
        Euclidean, Haversine, Euc2d, Euc3d, Man2d, Man3d, Max2d, Max3d, Ceil2d, Att, Geo, Geom, Explicit, Explicit,
        Explicit,
    ]
};

pub fn random_instance(metric: Metric, cities: usize, random: &mut Pcg64) -> Instance {
    if metric == Metric::Explicit {
        let (low, unit) = [(0, 1.0), (-50, 1.0), (-100, 0.1), (97, 1e-9), (-100, 1e13)][random.random_range(0..5)];
        let drawn: Vec<f64> = (0..cities * cities).map(|_| f64::from(random.random_range(low..100)) * unit).collect();
        let is_directed: bool = random.random();
        let cell = |a: usize, b: usize| if is_directed { a * cities + b } else { a.min(b) * cities + a.max(b) };
        let row = |a: usize| (0..cities).map(|b| drawn[cell(a, b)]).collect();
        return Instance::from_matrix(&(0..cities).map(row).collect::<Vec<Vec<f64>>>()).unwrap();
    }
    let dimensions = if metric.name().ends_with("3D") { 3 } else { 2 };
    // Whole coordinates in a small square give ties, and cities on one line or one point.
    let (side, unit) = [(9, 10.0), (8000, 0.01), (80, 1.0)][random.random_range(0..3)];
    let unit = if metric.is_spherical() { unit } else { unit * [1e3, 1e13][random.random_range(0..2)] };
    let city = |_| (0..dimensions).map(|_| f64::from(random.random_range(-side..=side)) * unit).collect();
    Instance::from_coordinates(&(0..cities).map(city).collect::<Vec<Vec<f64>>>(), metric).unwrap()
}

/// Some constraints that this tour keeps.
pub fn constrain(options: &mut Options, tour: &[usize], random: &mut Pcg64) {
    options.closed = random.random();
    let share = [0.0, 0.0, 0.2, 0.8, 1.0][random.random_range(0..5)];
    options.fixed_edges = edges_of(tour, false).filter(|_| random.random_bool(share)).collect();
    if !options.closed {
        options.start = tour.first().copied().filter(|_| random.random());
        options.end = tour.last().copied().filter(|_| random.random());
    }
}

/// The least that counts as a difference between two sums of these distances.
pub fn tolerance(instance: &Instance, tour: &[usize]) -> f64 {
    1e-12 * edges_of(tour, true).map(|[a, b]| instance.distance(a, b).abs()).sum::<f64>()
}

pub fn constraints(instance: &Instance, options: &Options) -> Constraints {
    Constraints::new(instance, &options.fixed_edges, [options.start, options.end], options.closed).unwrap()
}

/// The shortest length of all that keep the constraints.
pub fn optimum(instance: &Instance, options: &Options) -> f64 {
    shortest(
        instance,
        &constraints(instance, options),
        &mut Vec::from_iter(0..instance.cities()),
        usize::from(options.closed),
    )
}

/// Of those that start with the first `settled` cities of `tour`.
fn shortest(instance: &Instance, constraints: &Constraints, tour: &mut [usize], settled: usize) -> f64 {
    if settled == tour.len() {
        return constraints.check(tour).map_or(f64::MAX, |()| instance.length(tour, constraints.closed).unwrap());
    }
    (settled..tour.len()).fold(f64::MAX, |best, next| {
        tour.swap(settled, next);
        let length = shortest(instance, constraints, tour, settled + 1);
        tour.swap(settled, next);
        best.min(length)
    })
}
