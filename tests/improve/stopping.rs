//! Progress, cancels and time limits.

use std::sync::{Arc, Mutex};

use tourstart::unstable::study::generate::Kind;
use tourstart::{Control, Improve, Method, Stop};

use super::{generated, options, shuffled, solve, solver};

#[test]
fn progress_counts_the_kicks_up_to_their_number() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let record = seen.clone();
    let control = Control::default().on_progress(move |step| {
        if step.stage == "improve" {
            record.lock().unwrap().push((step.done, step.total));
        }
    });
    let solution = solver(1).solve(&generated(Kind::Uniform, 600), &options(Improve::Lk, 1000), &control).unwrap();
    let seen = seen.lock().unwrap();
    assert!(seen.len() > 5 && seen.is_sorted());
    assert_eq!((seen[0], seen[seen.len() - 1], solution.report.stopped), ((0, 1000), (1000, 1000), None));
}

#[test]
fn a_cancel_ends_endless_kicks_with_the_best_tour_so_far() {
    let problem = generated(Kind::Clustered, 800);
    let switch = Control::default();
    let control = switch.clone().on_progress(move |step| {
        if step.stage == "improve" && step.done >= 500 {
            switch.cancel();
        }
    });
    let solution = solver(1).solve(&problem, &options(Improve::Lk, u64::MAX), &control).unwrap();
    assert_eq!(solution.report.stopped, Some(Stop::Cancelled));
    assert!(solution.length < solve(&problem, &options(Improve::Lk, 0)).length);
}

#[test]
fn a_time_limit_ends_endless_kicks() {
    for cities in [5, 6, 500] {
        let mut options = options(Improve::Lk, u64::MAX);
        options.time_limit = Some(0.05);
        assert_eq!(solve(&generated(Kind::Uniform, cities), &options).report.stopped, Some(Stop::TimeLimit));
    }
}

#[test]
fn without_any_time_the_given_tour_comes_back() {
    let mut options = options(Improve::Lk, 0);
    options.time_limit = Some(0.0);
    let problem = generated(Kind::Uniform, 500);
    let solution = solver(1).improve(&problem, &shuffled(500, 1), &options, &Control::default()).unwrap();
    assert_eq!((Some(solution.length), solution.report.stopped), (solution.length_before, Some(Stop::TimeLimit)));
}

#[test]
fn a_large_instance_without_any_time_gets_a_fair_tour_that_keeps_its_fixed_edges() {
    let problem = generated(Kind::Clustered, 110_000);
    let mut options = options(Improve::None, 0);
    options.fixed_edges = vec![[0, 1], [1, 70_000]];
    let savings = solve(&problem, &options).length;
    for method in [Method::Savings, Method::NearestNeighbor, Method::Graph] {
        (options.method, options.time_limit) = (Some(method), Some(0.0));
        let rushed = solve(&problem, &options);
        assert_eq!(problem.instance().length(&rushed.tour, true).unwrap(), rushed.length);
        assert!(rushed.length < 1.7 * savings, "{method:?}: {}", rushed.length / savings);
        assert_eq!((&rushed.tour[..3], rushed.report.stopped), (&[0, 1, 70_000][..], Some(Stop::TimeLimit)));
        assert!(rushed.report.warnings.iter().any(|warning| warning.contains("in haste")));
    }
}

#[test]
fn a_farthest_insertion_that_is_cut_short_leaves_no_long_edges_behind() {
    let problem = generated(Kind::Uniform, 2000);
    let mut options = options(Improve::None, 0);
    let savings = solve(&problem, &options);
    options.method = Some(Method::FarthestInsertion);
    let switch = Control::default();
    let control = switch.clone().on_progress(move |step| {
        if step.done >= 500 {
            switch.cancel();
        }
    });
    let solution = solver(1).solve(&problem, &options, &control).unwrap();
    assert_eq!((solution.tour, solution.report.stopped), (savings.tour, Some(Stop::Cancelled)));
}
