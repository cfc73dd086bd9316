//! Cities that lie awkwardly.

use tourstart::unstable::study::generate::{Kind, generate};
use tourstart::{Control, Instance, Method, Metric, Options, Problem, Solution};

use crate::properties::SOLVER;

const METHODS: [Method; 6] = [
    Method::Graph,
    Method::Raster,
    Method::NearestNeighbor,
    Method::Greedy,
    Method::Savings,
    Method::FarthestInsertion,
];

fn solve(points: &[[f64; 2]], metric: Metric, method: Method) -> Solution {
    let mut options = Options::default();
    options.method = Some(method);
    let problem = Problem::new(Instance::from_coordinates(points, metric).unwrap());
    SOLVER.solve(&problem, &options, &Control::default()).unwrap()
}

fn scattered(scale: f64) -> Vec<[f64; 2]> {
    generate(Kind::Uniform, 60, 1).unwrap().coordinates().iter().map(|[x, y, _]| [x * scale, y * scale]).collect()
}

#[test]
fn tours_of_degenerate_shapes_are_near_their_known_optimum() {
    let corners = [[0.0, 0.0], [30.0, 40.0], [30.0, 0.0], [0.0, 40.0]];
    let shapes: [(&str, Vec<[f64; 2]>, f64); 8] = [
        ("one city", corners[..1].to_vec(), 0.0),
        ("two cities", corners[..2].to_vec(), 100.0),
        ("three cities", corners[..3].to_vec(), 120.0),
        ("one point", vec![[7.0, 7.0]; 5000], 0.0),
        ("duplicates", corners.repeat(2000), 140.0),
        ("a line", (0..101).map(|k| [f64::from(k * 37 % 101) * 10.0, 5.0]).collect(), 2000.0),
        ("a grid", (0..144).map(|k| [f64::from(k % 12) * 10.0, f64::from(k / 12) * 10.0]).collect(), 1440.0),
        ("a wide square", vec![[-1e9, -1e9], [1e9, 1e9], [1e9, -1e9], [-1e9, 1e9]], 8e9),
    ];
    for (shape, points, optimum) in shapes {
        for method in METHODS {
            let length = solve(&points, Metric::Euc2d, method).length;
            assert!((optimum..=1.3 * optimum).contains(&length), "{shape}, {method}: {length}");
        }
    }
}

#[test]
fn the_unit_square_gets_a_warning_and_as_good_a_tour_as_a_large_one() {
    let large = Instance::from_coordinates(&scattered(1.0), Metric::Euc2d).unwrap();
    for method in METHODS {
        let small = solve(&scattered(0.5_f64.powi(20)), Metric::Euc2d, method);
        assert!(small.report.warnings.concat().contains("0 or 1"), "{method}");
        let usual = solve(&scattered(1.0), Metric::Euc2d, method).length;
        assert!(large.length(&small.tour, true).unwrap() <= 1.02 * usual, "{method}");
    }
}

#[test]
fn only_a_plane_that_is_called_geo_gets_a_warning() {
    let warnings = |scale| Instance::from_coordinates(&scattered(scale), Metric::Geo).unwrap().warnings().concat();
    assert!(warnings(1e-3).contains("EUC_2D"));
    assert_eq!(warnings(5e-5), "");
}
