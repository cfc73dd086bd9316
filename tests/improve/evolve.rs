//! The population search, and the recombination of a caller's tours.

use std::sync::{Arc, Mutex};

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use tourstart::unstable::study::generate::Kind;
use tourstart::{Control, ErrorKind, Improve, Method, Options, Problem, Sampling, Stop};

use super::random::{METRICS, constrain, constraints, random_instance, tolerance};
use super::{generated, options, shuffled, solve, solver};

fn population(size: usize) -> Options {
    let mut options = Options::default();
    options.population = Some(size);
    options
}

#[test]
fn it_keeps_any_constraints_and_finds_the_optimum_of_a_few_cities() {
    let (solver, mut missed) = (solver(1), 0);
    for seed in 0..300 {
        let random = &mut Pcg64::seed_from_u64(seed);
        let cities = if seed % 2 == 0 { random.random_range(1..=12) } else { random.random_range(13..=90) };
        let problem = Problem::new(random_instance(METRICS[seed as usize % METRICS.len()], cities, random));
        let (mut options, tour) = (population(8), shuffled(cities, seed));
        constrain(&mut options, &tour, random);
        let found = solver.improve(&problem, &tour, &options, &Control::default()).unwrap();
        constraints(problem.instance(), &options).check(&found.tour).unwrap();
        assert!(found.length <= found.length_before.unwrap(), "seed {seed}");
        if cities <= 12 {
            (options.method, options.population) = (Some(Method::Exact), None);
            missed +=
                usize::from(found.length > solve(&problem, &options).length + tolerance(problem.instance(), &tour));
        }
    }
    assert!(missed <= 3, "{missed}");
}

#[test]
fn it_beats_a_descent_and_repeats_on_any_number_of_threads() {
    // With directed costs the descent starts from the best of 14 bred tours, so it takes more to beat it.
    for (kind, cities, size) in [(Kind::Uniform, 2500, 30), (Kind::Board, 1200, 30), (Kind::Jobs, 500, 60)] {
        let problem = generated(kind, cities);
        let [one, three] =
            [1, 3].map(|threads| solver(threads).solve(&problem, &population(size), &Control::default()).unwrap());
        assert!(one.tour == three.tour && one.report.stopped.is_none() && one.report.improve == Improve::Eax, "{kind}");
        let mut descent = Options::default();
        descent.improve = Improve::Lk;
        let descended = solve(&problem, &descent);
        let before = descended.length_before.unwrap();
        assert!(before - one.length > 3.0 * (before - descended.length) && one.length < before, "{kind}");
    }
}

#[test]
fn a_cancel_ends_it_with_a_tour_as_short_as_any_that_it_reported() {
    let (switch, seen) = (Control::default(), Arc::new(Mutex::new(Vec::new())));
    let record = seen.clone();
    let control = switch.clone().on_progress(move |step| {
        if step.stage == "evolve" {
            record.lock().unwrap().extend(step.length);
            if step.done == 12 {
                switch.cancel();
            }
        }
    });
    let found = solver(1).solve(&generated(Kind::Uniform, 1500), &population(20), &control).unwrap();
    let seen = seen.lock().unwrap();
    assert!(seen.is_sorted_by(|a, b| a >= b) && found.length < seen[0]);
    // Progress shows the verified tours, and one is verified only now and then.
    assert!(found.report.stopped == Some(Stop::Cancelled) && seen.iter().all(|&length| found.length <= length));
}

#[test]
fn any_time_limit_ends_it_with_a_tour_no_longer_than_its_start() {
    for (cities, seconds) in [(4, 0.02), (20, 0.02), (600, 0.0), (600, 0.03), (600, 0.3)] {
        let mut options = options(Improve::Eax, 0);
        options.time_limit = Some(seconds);
        let found = solve(&generated(Kind::Clustered, cities), &options);
        assert!(found.length <= found.length_before.unwrap() && found.report.stopped == Some(Stop::TimeLimit));
    }
}

#[test]
fn under_a_time_limit_it_keeps_constraints_where_its_tours_agree_on_most_edges() {
    for (seed, kind) in (0..12).zip([Kind::Board, Kind::Clustered, Kind::Roads].into_iter().cycle()) {
        let problem = generated(kind, 90);
        let (mut options, tour) = (options(Improve::Eax, 0), solve(&problem, &Options::default()).tour);
        constrain(&mut options, &tour, &mut Pcg64::seed_from_u64(seed));
        options.time_limit = Some(0.3);
        let found = solver(1).improve(&problem, &tour, &options, &Control::default()).unwrap();
        constraints(problem.instance(), &options).check(&found.tour).unwrap();
        assert!(found.length <= found.length_before.unwrap(), "seed {seed}");
    }
}

#[test]
fn recombined_tours_give_a_shorter_one_than_any_of_them_improved_alone() {
    let (solver, problem, control) = (solver(2), generated(Kind::Uniform, 1500), Control::default());
    let (plain, sampling) = (Options::default(), Sampling::default());
    let mut tours = solver.sample(&problem, &plain, &sampling, &control).unwrap().tours;
    let alone = tours.iter().map(|tour| solver.improve(&problem, tour, &plain, &control).unwrap().length);
    let (best, found) = (alone.fold(f64::MAX, f64::min), solver.recombine(&problem, &tours, &plain, &control).unwrap());
    assert!(found.length < 0.999 * best && found.report.improve == Improve::Eax, "{} against {best}", found.length);

    tours[3].pop();
    let refused = solver.recombine(&problem, &tours, &plain, &control).unwrap_err();
    assert!(refused.kind() == ErrorKind::BadTour && refused.to_string().starts_with("tour 3:"), "{refused}");
    assert_eq!(solver.recombine(&problem, &tours[..0], &plain, &control).unwrap_err().kind(), ErrorKind::BadTour);
}
