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
fn where_no_tour_can_exist_the_error_says_so_and_names_the_city() {
    for cities in [9, 90] {
        let proof = |is_missing: &dyn Fn(usize, usize) -> bool, closed: bool| {
            let cost = |a: usize, b: usize, cost| if is_missing(a.min(b), a.max(b)) { NO } else { cost };
            let mut options = Options::default();
            options.closed = closed;
            let error = tourstart::solve(table(&scatter(cities, 1), cost), &options).unwrap_err();
            assert!(error.is_proof() && error.kind() == ErrorKind::NoTour, "{error}");
            error.to_string()
        };
        let proofs = [
            proof(&|a, b| a == 0 && b != 5, true),
            proof(&|a, b| a < 3 && b != a + 3, false),
            proof(&|a, b| a < 4 && b > 4, true),
            proof(&|a, b| a < 3 && b != 3 && b != a + 4, true),
        ];
        insta::assert_debug_snapshot!("proofs", proofs);
    }
}

#[test]
fn a_search_that_fails_does_not_claim_that_no_tour_exists() {
    // Roads lead only between two kinds of city, of which one has two more.
    let instance = table(&scatter(300, 1), |a, b, cost| if (a < 149) == (b < 149) { NO } else { cost });
    let error = tourstart::solve(instance, &options(Improve::None, 0)).unwrap_err();
    let message = error.to_string();
    assert!(error.kind() == ErrorKind::NoTour && !error.is_proof(), "{message}");
    assert!(["one may exist", "from city", "--search"].iter().all(|words| message.contains(words)), "{message}");
}

#[test]
fn forced_edges_give_way_where_they_rule_out_every_tour() {
    for (seed, is_directed) in (0..8).zip([true, false].into_iter().cycle()) {
        let (cities, ring, forced) = (60, shuffled(60, seed), shuffled(60, seed + 100));
        let draw = |a: usize, b: usize, cost: f64| match () {
            () if forced[a] == b && !a.is_multiple_of(6) => -1e6,
            () if (ring[a] + 1) % cities == ring[b] || noise(a + 1000 * seed as usize, b) < 0.15 => cost,
            () => NO,
        };
        let cost = |a, b, cost| if is_directed { draw(a, b, cost) } else { draw(a, b, cost).min(draw(b, a, cost)) };
        let found = attempt(table(&scatter(cities, seed), cost), &Options::default()).unwrap();
        assert!(found.length < -2e7, "seed {seed}: {}", found.length);
    }
}

#[test]
fn a_given_tour_over_a_missing_edge_is_repaired_with_a_warning() {
    let problem = Problem::new(table(&scatter(30, 1), |a, b, cost| if [a, b] == [3, 4] { NO } else { cost }));
    let found = solver(1).improve(&problem, &Vec::from_iter(0..30), &Options::default(), &Control::default()).unwrap();
    assert_eq!(
        found.report.warnings,
        ["the given tour was repaired: there is no edge for the leg from city 3 to city 4"]
    );
    assert!(found.length.is_finite() && found.length_before.is_none());
}

#[test]
fn a_huge_leg_that_cannot_be_avoided_is_named() {
    // Two halves that meet in one city.
    let bow_tie =
        |huge: f64| table(&scatter(15, 1), move |a, b, cost| if a.min(b) < 7 && a.max(b) > 7 { huge } else { cost });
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

/// Rings of cheap edges, which can be left at every other city alone. A tour that keeps a ring whole takes a closed
/// road.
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

#[test]
fn a_longest_tour_is_as_good_as_a_shortest() {
    let problem = Problem::new(table(&scatter(120, 4), |_, _, cost| 20_000.0 - cost));
    let mut options = Options::default();
    options.bound = true;
    let found = solve(&problem, &options);
    assert!(found.length < 1.002 * found.lower_bound.unwrap(), "{} above {:?}", found.length, found.lower_bound);
}

#[test]
fn groups_behind_a_toll_get_the_tour_that_they_would_as_a_rule() {
    const TOLL: f64 = 1e6;
    let points = scatter(100, 5);
    let plane = table(&points, |_, _, cost| cost);
    let next = |city: usize| city - city % 4 + (city + 1) % 4;
    let cost = |a: usize, b: usize, _| match a / 4 == b / 4 {
        true if b == next(a) => 0.0,
        true => NO,
        false => TOLL + plane.distance(next(a), b),
    };
    let found = solve(&Problem::new(table(&points, cost)), &Options::default());
    let mut rules = tourstart::Rules::default();
    rules.groups = Some((0..25).map(|group| (4 * group..4 * group + 4).collect()).collect());
    let direct = solve(&Problem::new(plane.with_rules(rules).unwrap()), &Options::default());
    assert_eq!(found.report.method, Some(tourstart::Method::Ruled));
    assert!(found.length - 25.0 * TOLL < 1.01 * direct.length, "{} against {}", found.length, direct.length);
}
