//! Changes to the costs that leave the best tour alone must leave the default tour as good.

use tourstart::unstable::tour::edges_of;
use tourstart::{Improve, Instance, Metric, Options, Problem};

use super::shapes::{Place, around, noise, scatter, table};
use super::{options, shuffled, solve};

const CITIES: usize = 150;

fn default_tour(instance: Instance) -> Vec<usize> {
    solve(&Problem::new(instance), &Options::default()).tour
}

fn plain(places: &[Place]) -> Instance {
    table(places, |_, _, cost| cost)
}

/// Holds that over some seeds, the tours that `tour_of` gives are on average within 1.5 % of a long search on `base`.
#[track_caller]
fn assert_good(base: impl Fn(&[Place]) -> Instance, tour_of: impl Fn(&[Place]) -> Vec<usize>) {
    let gap = |seed: u64| {
        let places = scatter(CITIES, seed);
        let best = solve(&Problem::new(base(&places)), &options(Improve::Lk, 400)).length;
        100.0 * (base(&places).length(&tour_of(&places), true).unwrap() / best - 1.0)
    };
    let gaps = [1, 2, 3, 4].map(gap);
    assert!(gaps.iter().sum::<f64>() / 4.0 < 1.5, "{gaps:?}");
}

#[test]
fn a_change_of_scale_changes_nothing() {
    let places = scatter(CITIES, 1);
    let as_points = |factor: f64| {
        Instance::from_coordinates(
            &Vec::from_iter(places.iter().map(|place| place.map(|value| value * factor))),
            Metric::Euclidean,
        )
    };
    for factor in [2_f64.powi(-40), 2_f64.powi(30)] {
        assert_eq!(default_tour(table(&places, |_, _, cost| cost * factor)), default_tour(plain(&places)));
        assert_eq!(default_tour(as_points(factor).unwrap()), default_tour(as_points(1.0).unwrap()));
    }
    assert_good(plain, |places| default_tour(table(places, |_, _, cost| cost * 1e-7)));
}

#[test]
fn a_constant_on_all_edges_or_on_those_of_a_city_makes_no_real_difference() {
    for constant in [1e5, -1e5, 1e11] {
        assert_good(plain, |places| default_tour(table(places, |_, _, cost| cost + constant)));
        let own = |city: usize| constant * noise(city, 0);
        assert_good(plain, |places| default_tour(table(places, |a, b, cost| cost + (own(a) + own(b)))));
    }
    assert_good(plain, |places| {
        default_tour(table(places, |a, b, cost| cost + if a == 7 || b == 7 { 1e9 } else { 0.0 }))
    });
}

#[test]
fn constants_come_off_costs_that_break_the_triangle_inequality_too() {
    let rough = |a: usize, b: usize, cost: f64| cost * (1.0 + noise(a.min(b), a.max(b)));
    let own = |city: usize| 1e5 + 2e4 * noise(city, 0);
    assert_good(
        |places| table(places, rough),
        |places| default_tour(table(places, |a, b, cost| rough(a, b, cost) + (own(a) + own(b)))),
    );
}

#[test]
fn constants_for_leaving_and_for_entering_make_no_real_difference() {
    let one_way = |a: usize, b: usize, cost: f64| cost + 1e4 * noise(a, 1) + 3e4 * noise(b, 2);
    let gaps = [1, 2, 3, 4].map(|seed| {
        let places = scatter(CITIES, seed);
        let best = solve(&Problem::new(plain(&places)), &options(Improve::Lk, 400)).length;
        100.0 * (plain(&places).length(&default_tour(table(&places, one_way)), true).unwrap() / best - 1.0)
    });
    assert!(gaps.iter().sum::<f64>() / 4.0 < 4.0, "{gaps:?}");
}

#[test]
fn the_order_of_the_cities_makes_no_real_difference() {
    let order = shuffled(CITIES, 5);
    let relabelled = |places: &[Place]| Vec::from_iter(order.iter().map(|&city| places[city]));
    let back = |tour: Vec<usize>| Vec::from_iter(tour.into_iter().map(|city| order[city]));
    assert_good(plain, |places| back(default_tour(plain(&relabelled(places)))));
    let as_points = |places: &[Place]| Instance::from_coordinates(places, Metric::Euclidean).unwrap();
    assert_good(plain, |places| back(default_tour(as_points(&relabelled(places)))));
}

#[test]
fn repeated_and_nearly_repeated_stops_are_visited_together() {
    for (share, stop_time) in [(0.0, 0.0), (0.0, 5e4), (1e-12, 0.0), (1e-4, 0.0)] {
        assert_good(
            |places| plain(&places[..30]),
            |places| {
                let copies = around(&places[..30], 20, share);
                let mut stops =
                    default_tour(table(&copies, |a, b, cost| cost + if a % 30 == b % 30 { 0.0 } else { stop_time }));
                stops.iter_mut().for_each(|stop| *stop %= 30);
                stops.dedup();
                stops.truncate(stops.len() - usize::from(stops.first() == stops.last()));
                stops
            },
        );
    }
}

#[test]
fn copies_stay_apart_where_the_tour_needs_them_so() {
    // Three ends of a star, and three copies of its centre: the only tours pass the centre between all ends.
    let is_centre = |city: usize| city >= 15;
    let cost = |a: usize, b: usize, _| match (is_centre(a), is_centre(b)) {
        (true, true) => 0.0,
        (false, false) if a / 5 != b / 5 => 500.0 + (a + b) as f64,
        _ => 10.0 + (a.min(b) % 5) as f64,
    };
    let tour = default_tour(table(&scatter(18, 1), cost));
    assert_eq!(edges_of(&tour, true).filter(|&[a, b]| is_centre(a) != is_centre(b)).count(), 6, "{tour:?}");
}

#[test]
fn costs_that_stand_for_no_road_distort_nothing() {
    for huge in [1e6, 2_147_483_647.0, 1e15, f64::INFINITY] {
        let closed =
            |huge: f64| move |a: usize, b: usize, cost: f64| if noise(a.min(b), a.max(b)) < 0.3 { huge } else { cost };
        assert_good(|places| table(places, closed(1e5)), |places| default_tour(table(places, closed(huge))));
    }
}

#[test]
fn a_large_negative_cost_forces_its_edge_and_distorts_nothing() {
    for reward in [3e4, 1e6, 1e14] {
        let rewarded = |reward: f64| move |a: usize, b: usize, cost: f64| cost - if a + b == 1 { reward } else { 0.0 };
        let (places, mut fixed) = (scatter(CITIES, 3), options(Improve::Lk, 400));
        fixed.fixed_edges = vec![[0, 1]];
        let (best, tour) =
            (solve(&Problem::new(plain(&places)), &fixed).length, default_tour(table(&places, rewarded(reward))));
        assert!(tour[1] == 1 && plain(&places).length(&tour, true).unwrap() < 1.025 * best, "{reward}");
    }
}

#[test]
fn clusters_at_several_scales_are_as_good_from_a_matrix_as_from_points() {
    let towns = |places: &[Place]| around(&around(&places[..8], 4, 0.02), 18, 2e-4);
    assert_good(|places| plain(&towns(places)), |places| default_tour(plain(&towns(places))));
    let lifted = |places: &[Place]| {
        let points = towns(places).into_iter().enumerate().map(|(city, [x, y])| [x, y, 1e4 * noise(city % 8, 3)]);
        Instance::from_coordinates(&Vec::from_iter(points), Metric::Euclidean).unwrap()
    };
    assert_good(lifted, |places| default_tour(lifted(places)));
}
