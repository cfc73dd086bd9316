//! The parts of the default method that only clusters, directed costs or many cities call for.

use std::collections::BTreeSet;

use tourstart::unstable::base::city::City;
use tourstart::unstable::spatial::{KdTree, Plane};
use tourstart::unstable::study::generate::{Kind, generate};
use tourstart::{Control, Improve, Options};

use crate::{generated, solve, solver};

#[test]
fn boxes_have_all_edges_of_the_whole_triangulation() {
    for kind in [Kind::Uniform, Kind::Clustered] {
        let instance = generate(kind, 20_000, 2).unwrap();
        // Each point moves a little, so that no four lie on a circle and there is only one triangulation.
        let moved = |city: City| {
            let [x, y, z] = instance.points()[city];
            [x + f64::from(city.0).sin() / 3.0, y + f64::from(city.0).cos() / 3.0, z]
        };
        let order = KdTree::order_of(City::all(20_000).map(|city| (city, moved(city))), 1);
        let plane = Plane::along(&Vec::from_iter(order.map(moved)), [0, 1]);
        let set = |edges: Vec<[City; 2]>| BTreeSet::from_iter(edges.into_iter().map(|[a, b]| [a.min(b), a.max(b)]));
        let (whole, boxed) = (set(plane.triangulate().edges()), set(plane.edges_in_boxes(2).concat()));
        assert!(whole.is_subset(&boxed) && 2 * boxed.len() < 3 * whole.len(), "{kind}");
    }
}

#[test]
fn a_large_surface_needs_no_network_and_keeps_its_ends_and_fixed_edges_on_any_threads() {
    let problem = generated(Kind::Clustered, 52_000);
    let mut options = Options::default();
    (options.closed, options.start) = (false, Some(7));
    options.fixed_edges = (0..50).map(|edge| [100 + edge, 30_000 + edge]).collect();
    let [one, three] = [1, 3].map(|threads| solver(threads).solve(&problem, &options, &Control::default()).unwrap());
    assert!(one.tour == three.tour && one.tour[0] == 7);
    assert_eq!((one.report.engine.as_str(), one.learned_edges), ("none", 0));
    assert!(one.report.warnings.is_empty() && one.report.stopped.is_none());
    options.threshold = Some(0.5);
    let learned = solve(&problem, &options);
    assert!(learned.learned_edges > 0 && one.length < 1.01 * learned.length, "{} and {}", one.length, learned.length);
}

#[test]
fn on_boards_clusters_and_directed_costs_the_default_is_close_to_a_population() {
    let kinds = [(Kind::Board, 1500), (Kind::Nested, 1500), (Kind::Clustered, 1500), (Kind::Streets, 200)];
    let gaps = kinds.map(|(kind, cities)| {
        let (problem, mut search) = (generated(kind, cities), Options::default());
        (search.improve, search.population) = (Improve::Eax, Some(20));
        100.0 * (solve(&problem, &Options::default()).length / solve(&problem, &search).length - 1.0)
    });
    assert!(gaps.iter().sum::<f64>() / 4.0 < 0.2, "{gaps:?}");
}
