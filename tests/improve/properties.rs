//! What holds for every instance, constraint and starting tour.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use tourstart::unstable::base::control::Budget;
use tourstart::unstable::improve::{Search, improve};
use tourstart::unstable::instance::{Candidates, Constraints, edges_of};
use tourstart::unstable::study::generate::Kind;
use tourstart::{Control, Improve, Instance, Metric, Options};

use super::{generated, options, shuffled, solve, solver};

const METRICS: [Metric; 13] = {
    use Metric::*;
    [Euclidean, Haversine, Euc2d, Euc3d, Man2d, Man3d, Max2d, Max3d, Ceil2d, Att, Geo, Geom, Explicit]
};

fn random_instance(metric: Metric, cities: usize, random: &mut Pcg64) -> Instance {
    if metric == Metric::Explicit {
        let (low, unit) = [(0, 1.0), (-50, 1.0), (-100, 0.1), (97, 1e-9), (-100, 1e13)][random.random_range(0..5)];
        let drawn: Vec<f64> = (0..cities * cities).map(|_| f64::from(random.random_range(low..100)) * unit).collect();
        let row = |a: usize| (0..cities).map(|b| drawn[a.min(b) * cities + a.max(b)]).collect();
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
fn constrain(options: &mut Options, tour: &[usize], random: &mut Pcg64) {
    options.closed = random.random();
    let share = [0.0, 0.0, 0.2, 0.8, 1.0][random.random_range(0..5)];
    options.fixed_edges = edges_of(tour, false).filter(|_| random.random_bool(share)).collect();
    if !options.closed {
        options.start = tour.first().copied().filter(|_| random.random());
        options.end = tour.last().copied().filter(|_| random.random());
    }
}

/// The search alone, without the solver's own guard against a longer tour.
fn search(instance: &Instance, options: &Options, learned: Option<&Candidates>, tour: &[usize]) -> Vec<usize> {
    let ends = [options.start, options.end];
    let constraints = &Constraints::new(instance, &options.fixed_edges, ends, options.closed).unwrap();
    let search = Search { instance, constraints, candidates: learned, options, budget: &Budget::unlimited() };
    let found = improve(&search, tour.to_vec());
    constraints.check(&found).unwrap();
    found
}

/// The least that counts as a difference between two sums of these distances.
fn tolerance(instance: &Instance, tour: &[usize]) -> f64 {
    1e-12 * edges_of(tour, true).map(|[a, b]| instance.distance(a, b).abs()).sum::<f64>()
}

#[test]
fn any_search_keeps_the_constraints_and_is_never_longer() {
    for seed in 0..1300 {
        let random = &mut Pcg64::seed_from_u64(seed);
        let cities = if seed % 2 == 0 { random.random_range(1..=9) } else { random.random_range(10..=120) };
        let instance = random_instance(METRICS[seed as usize % METRICS.len()], cities, random);
        let (kind, kicks) = [(Improve::TwoOpt, 0), (Improve::OrOpt, 0), (Improve::Lk, 0), (Improve::Lk, 130)]
            [random.random_range(0..4)];
        let (mut options, tour) = (options(kind, kicks), shuffled(cities, seed));
        constrain(&mut options, &tour, random);
        // A network that talks nonsense, and leaves some cities without any edge.
        let edges: Vec<_> =
            edges_of(&shuffled(cities, !seed), false).map(|e| (e.map(|c| c as u32), random.random())).collect();
        let learned = Candidates::from_edges(cities, edges.into_iter().step_by(3));
        let found = search(&instance, &options, Some(&learned).filter(|_| seed % 5 == 0), &tour);
        let [before, after] = [&tour, &found].map(|tour| instance.length(tour, options.closed).unwrap());
        assert!(after <= before + tolerance(&instance, &tour), "seed {seed}: from {before} to {after}");
    }
}

/// The shortest length of all that keep the constraints and start with the first `settled` cities of `tour`.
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

#[test]
fn kicks_find_the_optimum_of_a_few_cities() {
    for seed in 0..260 {
        let random = &mut Pcg64::seed_from_u64(seed);
        let cities = random.random_range(3..=7);
        let instance = random_instance(METRICS[seed as usize % METRICS.len()], cities, random);
        let (mut options, mut tour) = (options(Improve::Lk, 100), shuffled(cities, seed));
        constrain(&mut options, &tour, random);
        let found = instance.length(&search(&instance, &options, None, &tour), options.closed).unwrap();
        let ends = [options.start, options.end];
        let constraints = Constraints::new(&instance, &options.fixed_edges, ends, options.closed).unwrap();
        let best = shortest(&instance, &constraints, &mut tour, 0);
        assert!(found <= best + tolerance(&instance, &tour), "seed {seed}: {found}, where {best} is possible");
    }
}

#[test]
fn a_repair_does_not_look_at_the_cities_inside_its_fragments() {
    let tour: Vec<usize> = (0..2000).collect();
    let mut options = options(Improve::Lk, 50);
    options.fixed_edges = edges_of(&tour, false).filter(|[_, b]| b % 10 != 0).collect();
    let [first, second] = [1, 2].map(|seed| {
        let [mut ends, mut inside] = [0, seed].map(Pcg64::seed_from_u64);
        let place = |city: &usize| if matches!(city % 10, 0 | 9) { ends.random() } else { inside.random() };
        let places: Vec<[f64; 2]> = tour.iter().map(place).collect();
        search(&Instance::from_coordinates(&places, Metric::Euclidean).unwrap(), &options, None, &tour)
    });
    assert!(first != tour && first == second);
}

#[test]
fn a_seed_and_a_kick_count_repeat_and_another_seed_differs() {
    let problem = generated(Kind::Uniform, 1500);
    let mut options = options(Improve::Lk, 200);
    let first = solve(&problem, &options).tour;
    assert_eq!(solve(&problem, &options).tour, first);
    options.seed = 1;
    assert_ne!(solve(&problem, &options).tour, first);
}

#[test]
fn a_tour_searched_in_pieces_keeps_its_constraints_and_is_the_same_on_any_number_of_threads() {
    let problem = generated(Kind::Uniform, 70_000);
    let mut options = options(Improve::Lk, 1500);
    (options.closed, options.start) = (false, Some(7));
    options.fixed_edges = (0..20).map(|k| [100 + 2 * k, 101 + 2 * k]).collect();
    let [one, three] = [1, 3].map(|threads| solver(threads).solve(&problem, &options, &Control::default()).unwrap());
    assert!(one.tour == three.tour, "the tours differ");
    assert!(one.length < 0.95 * one.length_before.unwrap());
    let constraints = Constraints::new(problem.instance(), &options.fixed_edges, [Some(7), None], false).unwrap();
    constraints.check(&one.tour).unwrap();
}
