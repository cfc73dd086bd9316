//! Directed costs and missing edges.

use tourstart::{Control, ErrorKind, Improve, Instance, Options, Problem, Solution};

use super::shapes::{noise, scatter, table};
use super::{options, shuffled, solve, solver};

const NO: f64 = f64::INFINITY;

fn attempt(instance: Instance, options: &Options) -> Result<Solution, (ErrorKind, String)> {
    solver(1)
        .solve(&Problem::new(instance), options, &Control::default())
        .map_err(|error| (error.kind(), error.to_string()))
}

#[test]
fn a_one_way_ring_is_written_in_its_direction_of_travel() {
    for cities in [3, 9, 40] {
        let ring = table(&scatter(cities, 1), |a, b, cost| if (b + 1) % cities == a { 1.0 } else { 100.0 + cost });
        let found = attempt(ring, &Options::default()).unwrap();
        assert!(found.report.directed && found.tour[1..].iter().rev().copied().eq(1..cities), "{found:?}");
    }
}

#[test]
fn a_tour_is_found_in_a_sparse_graph_that_has_one() {
    for (seed, is_directed) in (0..6).zip([true, false].into_iter().cycle()) {
        let (cities, order) = (120, shuffled(120, seed));
        let has_road =
            |a: usize, b: usize| (order[a] + 1) % cities == order[b] || noise(a + 1000 * seed as usize, b) < 0.03;
        let sparse =
            table(
                &scatter(cities, seed),
                |a, b, cost| if has_road(a, b) || (!is_directed && has_road(b, a)) { cost } else { NO },
            );
        assert!(attempt(sparse, &Options::default()).unwrap().length.is_finite());
    }
}

#[test]
fn a_city_that_cannot_be_reached_or_left_is_named() {
    let without = |is_missing: fn(usize, usize) -> bool| {
        table(&scatter(20, 1), move |a, b, cost| if is_missing(a, b) { NO } else { cost })
    };
    let errors = [without(|_, b| b == 4), without(|a, _| a == 4), without(|a, b| a < 10 && b >= 10)];
    let errors = errors.map(|instance| attempt(instance, &Options::default()).unwrap_err());
    insta::assert_debug_snapshot!(errors);
    let mut path = Options::default();
    path.closed = false;
    assert_eq!(attempt(without(|_, b| b == 4), &path).unwrap().tour[0], 4);
}

#[test]
fn a_leg_that_cannot_be_avoided_is_named_without_a_claim_that_no_tour_exists() {
    // Two halves that meet in one city.
    let bow_tie =
        |huge: f64| table(&scatter(15, 1), move |a, b, cost| if a.min(b) < 7 && a.max(b) > 7 { huge } else { cost });
    let (kind, message) = attempt(bow_tie(NO), &Options::default()).unwrap_err();
    assert!(
        kind == ErrorKind::NoTour && message.contains("one may exist") && message.contains("the leg from city"),
        "{message}"
    );
    let warnings = attempt(bow_tie(999_999_999.0), &Options::default()).unwrap().report.warnings;
    assert!(
        warnings.len() == 1 && warnings[0].contains("the leg from city") && warnings[0].contains("999999999"),
        "{warnings:?}"
    );
}

#[test]
fn fixed_edges_have_a_direction_and_2opt_names_what_ran_in_its_place() {
    let instance = table(&scatter(30, 1), |a, b, cost| cost * (1.0 + noise(a, b)));
    let mut options = options(Improve::TwoOpt, 0);
    options.fixed_edges = vec![[5, 0], [0, 9]];
    let found = solve(&Problem::new(instance.clone()), &options);
    assert_eq!((found.tour[29], found.tour[1], found.report.improve), (5, 9, Improve::OrOpt));
    assert!(found.report.warnings[0].contains("oropt ran in its place"));
    options.fixed_edges = vec![[0, 5], [0, 9]];
    assert_eq!(
        attempt(instance, &options).unwrap_err(),
        (ErrorKind::BadConstraints, "two fixed edges lead from city 0".into())
    );
}

/// Rings of cheap edges, which can be left at every other city alone. A tour that keeps a ring whole takes a closed road.
#[test]
fn edges_that_are_only_somewhat_cheaper_than_the_open_roads_are_not_forced() {
    let cost = |a: usize, b: usize| match (a / 6 == b / 6, a.abs_diff(b)) {
        (true, 1 | 5) => 20.0,
        (true, _) => 30.0,
        (false, _) => [30.0, 9000.0][(a | b) % 2],
    };
    let rows = Vec::from_iter((0..36).map(|a| Vec::from_iter((0..36).map(|b| cost(a, b)))));
    let found = solve(&Problem::new(Instance::from_matrix(&rows).unwrap()), &Options::default());
    assert!(found.length <= 36.0 * 30.0, "{}", found.length);
}
