//! The lower bound is never above an optimum, and is close to it.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use tourstart::unstable::study::generate::Kind;
use tourstart::{Control, Improve, Instance, Method, Metric, Options, Problem, Stop};

use super::random::{METRICS, constrain, optimum, random_instance};
use super::{generated, options, shuffled, solve, solver};

fn bounded(improve: Improve) -> Options {
    let mut options = options(improve, 0);
    options.bound = true;
    options
}

#[test]
fn no_tour_of_any_metric_under_any_constraints_is_below_the_bound() {
    let (solver, mut tight) = (solver(1), 0);
    for seed in 0..450 {
        let random = &mut Pcg64::seed_from_u64(seed);
        let cities = if seed % 2 == 0 { random.random_range(1..=7) } else { random.random_range(8..=13) };
        let problem = Problem::new(random_instance(METRICS[seed as usize % METRICS.len()], cities, random));
        let mut options = bounded(Improve::None);
        constrain(&mut options, &shuffled(cities, seed), random);
        let run = |options: &Options| solver.solve(&problem, options, &Control::default()).unwrap();
        let bound = run(&options).lower_bound.unwrap();
        options.method = Some(Method::Exact);
        let best = if cities <= 7 { optimum(problem.instance(), &options) } else { run(&options).length };
        assert!(bound <= best, "seed {seed}: the bound is {bound}, and a tour {best}");
        tight += usize::from(best - bound <= 0.01 * best.abs());
    }
    assert!(tight > 400, "{tight}");
}

#[test]
fn the_bound_is_near_a_good_tour_and_only_weaker_without_time() {
    for kind in [Kind::Uniform, Kind::Clustered, Kind::Nested, Kind::Repeated, Kind::Roads, Kind::Jobs] {
        let (problem, mut options) = (generated(kind, 200), bounded(Improve::Lk));
        (options.method, options.kicks) = (None, 500);
        let found = solve(&problem, &options);
        let bound = found.lower_bound.unwrap();
        assert!(bound <= found.length && found.length < 1.04 * bound, "{kind}: {bound} and {}", found.length);
        options.time_limit = Some(0.0);
        let hasty = solve(&problem, &options);
        assert!(hasty.lower_bound.unwrap() <= bound, "{kind}");
        assert!(hasty.report.warnings.iter().any(|warning| warning.contains("lower bound")), "{kind}");
    }
}

#[test]
fn a_search_that_meets_the_bound_stops_and_says_so() {
    let lattice: Vec<[f64; 2]> = (0..144).map(|city| [city % 12, city / 12].map(|k| 10.0 * f64::from(k))).collect();
    let problem = Problem::new(Instance::from_coordinates(&lattice, Metric::Euc2d).unwrap());
    for (improve, kicks) in [(Improve::Lk, u64::MAX), (Improve::Eax, 0)] {
        let mut options = bounded(improve);
        (options.kicks, options.time_limit) = (kicks, Some(600.0));
        let found = solve(&problem, &options);
        assert_eq!(
            (found.length, found.lower_bound, found.report.stopped),
            (1440.0, Some(1440.0), Some(Stop::Optimal))
        );
    }
}
