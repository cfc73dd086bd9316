//! That the searches find what they should.

use std::f64::consts::TAU;

use tourstart::unstable::study::generate::Kind;
use tourstart::{Control, Improve, Instance, Metric, Options, Problem, Solution};

use super::{generated, options, shuffled, solve, solver};

fn from_shuffled(points: &[[f64; 2]], metric: Metric, options: &Options) -> Solution {
    let problem = Problem::new(Instance::from_coordinates(points, metric).unwrap());
    solver(1).improve(&problem, &shuffled(points.len(), 3), options, &Control::default()).unwrap()
}

#[test]
fn each_stronger_search_gives_a_shorter_tour() {
    for kind in [Kind::Uniform, Kind::Clustered, Kind::Board] {
        let problem = generated(kind, 1000);
        let searches =
            [(Improve::None, 0), (Improve::TwoOpt, 0), (Improve::OrOpt, 0), (Improve::Lk, 0), (Improve::Lk, 1000)];
        let lengths = searches.map(|(improve, kicks)| solve(&problem, &options(improve, kicks)).length);
        assert!(lengths.is_sorted_by(|a, b| a > b), "{kind}: {lengths:?}");
    }
}

#[test]
fn a_circle_is_untangled_even_where_every_distance_rounds_to_0() {
    for (radius, metric) in
        [(1e4, Metric::Euc2d), (0.2, Metric::Euc2d), (1e-30, Metric::Euclidean), (30.0, Metric::Geom)]
    {
        let point = |k: i32| (TAU * f64::from(k) / 60.0).sin_cos();
        let circle: Vec<_> = (0..60).map(point).map(|(x, y)| [radius * x, radius * y]).collect();
        let tour = from_shuffled(&circle, metric, &options(Improve::Lk, 0)).tour;
        assert!(tour.iter().copied().eq(0..60), "{metric}, radius {radius}: {tour:?}");
    }
}

#[test]
fn a_free_end_moves_to_the_end_of_a_line() {
    let line: Vec<_> = (0..200).map(|k| [f64::from(k), 0.0]).collect();
    let mut options = options(Improve::Lk, 50);
    options.closed = false;
    assert_eq!(from_shuffled(&line, Metric::Euclidean, &options).length, 199.0);
}

#[test]
fn kicks_solve_a_grid() {
    let grid: Vec<_> = (0..400).map(|k| [k % 20, k / 20].map(|cell| f64::from(100 * cell))).collect();
    assert_eq!(from_shuffled(&grid, Metric::Euc2d, &options(Improve::Lk, 2000)).length, 40_000.0);
}

#[test]
fn clusters_far_apart_are_each_visited_once() {
    let corner = |cluster: i32| [cluster % 4, cluster / 4].map(|cell| f64::from(cell) * 1e6);
    let city = |k: i32| [corner(k / 50)[0] + f64::from(k * 37 % 101), corner(k / 50)[1] + f64::from(k * 59 % 103)];
    let length =
        from_shuffled(&(0..800).map(city).collect::<Vec<_>>(), Metric::Euc2d, &options(Improve::Lk, 800)).length;
    assert!(length < 16.1e6, "{length}");
}
