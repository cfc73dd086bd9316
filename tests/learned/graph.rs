use std::sync::Arc;

use proptest::prelude::*;
use tourstart::unstable::base::clock::Clock;
use tourstart::unstable::instance::Constraints;
use tourstart::unstable::plain::bound::Ascent;
use tourstart::unstable::plain::construct::Recipe;
use tourstart::unstable::plain::construct::graph::{build, varied};
use tourstart::unstable::plain::graph::CandidateGraph;
use tourstart::unstable::plain::learn::{Features, Tiling, score};
use tourstart::unstable::plain::prepared::Guidance;
use tourstart::unstable::plain::reduce::{Reduction, Simplifications};
use tourstart::unstable::plain::search::LocalSearch;
use tourstart::unstable::study::generate::Kind;
use tourstart::unstable::tour::edges_of;
use tourstart::{Control, Engine, Instance, Method, Metric, Problem, Sampling};

use crate::common::assert_is_tour;
use crate::{by, generated, solve, solver};

const KINDS: [Kind; 4] = [Kind::Uniform, Kind::Clustered, Kind::Grid, Kind::Board];

fn as_matrix(instance: &Instance) -> Instance {
    let row = |a: usize| (0..instance.cities()).map(|b| instance.distance(a, b)).collect::<Vec<_>>();
    Instance::from_matrix(&(0..instance.cities()).map(row).collect::<Vec<_>>()).unwrap()
}

/// With the ascent that the shipped model expects.
fn prepare(instance: &Instance, clock: &Clock) -> (Reduction, Arc<CandidateGraph>, Ascent) {
    let reduction =
        Reduction::new(instance, &Simplifications::of_equal_points(instance, None), &Constraints::none(instance), 1);
    let graph = Arc::new(CandidateGraph::new(reduction.costs.clone(), clock).unwrap());
    let steps = solver(Engine::Embedded, 1, None).model(Method::Graph).unwrap().ascent_steps.unwrap();
    let ascent = Ascent::run(&graph, steps, clock).unwrap();
    (reduction, graph, ascent)
}

#[test]
fn it_is_well_ahead_of_savings_in_any_kind_of_space() {
    let solver = solver(Engine::Embedded, 2, None);
    let plane = generated(Kind::Uniform, 700, 2);
    let points = plane.coordinates();
    let globe: Vec<_> = points.iter().map(|p| [p[0] * 1.8e-4 - 90.0, p[1] * 3.6e-4 - 180.0]).collect();
    let cube: Vec<_> = points.iter().map(|p| [p[0], p[1], (p[0] * 7919.0 + p[1] * 31.0) % 1e6]).collect();
    let others = [
        as_matrix(&plane),
        Instance::from_coordinates(&globe, Metric::Haversine).unwrap(),
        Instance::from_coordinates(&cube, Metric::Euc3d).unwrap(),
    ];
    for instance in KINDS.map(|kind| generated(kind, 700, 3)).into_iter().chain(others) {
        let [graph, savings] = [Method::Graph, Method::Savings].map(|method| solve(&solver, &instance, &by(method)));
        assert!(
            graph.length < 0.97 * savings.length,
            "{} {}: {} against {}",
            instance.name(),
            instance.metric(),
            graph.length,
            savings.length
        );
        assert!(graph.learned_edges > 200 && graph.length_before.is_none());
    }
}

#[test]
fn a_far_outlier_does_not_blur_the_rest() {
    let mut points: Vec<_> = generated(Kind::Uniform, 500, 9).coordinates().iter().map(|p| [p[0], p[1]]).collect();
    points.push([1e15, 1e15]);
    let instance = Instance::from_coordinates(&points, Metric::Euclidean).unwrap();
    assert!(solve(&solver(Engine::Embedded, 1, None), &instance, &by(Method::Graph)).learned_edges > 350);
}

/// With enough cities for blocks in the ascent, regions in phase two and pieces in the search.
#[test]
fn threads_do_not_change_the_tour() {
    let instance = generated(Kind::Clustered, 42_000, 4);
    let tours =
        [1, 3].map(|threads| solve(&solver(Engine::Embedded, threads, None), &instance, &by(Method::Graph)).tour);
    assert!(tours[0] == tours[1]);
}

/// A tile shows the network less than its layers can see. This is what that costs, against one tile for all.
#[test]
fn tiles_change_few_probabilities_and_hardly_the_length() {
    let (solver, clock) = (solver(Engine::Embedded, 1, None), Clock::unlimited());
    let instance = generated(Kind::Uniform, 8000, 6);
    let (reduction, graph, ascent) = prepare(&instance, &clock);
    let tiled = |tiling: Tiling| {
        let features = Features::new(&graph, &ascent, tiling, 1);
        let probabilities = score(solver.network(Method::Graph).unwrap(), &features, &clock).unwrap().unwrap();
        let guidance = Guidance::new(graph.clone(), ascent.clone(), Some(probabilities), 1);
        let tour = build(&guidance, &Recipe::new(Method::Graph, &by(Method::Graph)), &|_| (), &clock).tour;
        (guidance.probabilities, instance.length(&reduction.expand(&tour), true).unwrap())
    };
    let (whole, length) = tiled(Tiling { cities: 8000, margin: 0 });
    let changed = |probabilities: &[f32], by: f32| {
        probabilities.iter().zip(&whole).filter(|(a, b)| (*a - *b).abs() > by).count() as f64 / whole.len() as f64
    };
    let (usual, usual_length) = tiled(Tiling::default());
    assert!(changed(&usual, 0.05) < 0.002, "{}", changed(&usual, 0.05));
    assert!(usual_length < 1.002 * length, "{usual_length} against {length}");
    assert_eq!(changed(&tiled(Tiling { cities: 500, margin: 8 }).0, 1e-4), 0.0);
    assert!(changed(&tiled(Tiling { cities: 500, margin: 0 }).0, 0.05) > 0.005);
}

#[test]
fn the_search_for_cycles_gains_more_the_better_its_probabilities_are() {
    let (solver, clock) = (solver(Engine::Embedded, 1, None), Clock::unlimited());
    let instance = generated(Kind::Uniform, 5000, 7);
    let (reduction, graph, ascent) = prepare(&instance, &clock);
    let features = Features::new(&graph, &ascent, Tiling::default(), 1);
    let learned = score(solver.network(Method::Graph).unwrap(), &features, &clock).unwrap();
    let flat = Some(vec![0.2; graph.edges.len()]);
    let guides = [learned, None, flat].map(|given| Guidance::new(graph.clone(), ascent.clone(), given, 1));
    let poor = Vec::from_iter((1..=5).map(|seed| varied(&guides[1], 2.0, seed, &clock)));
    let length = |tour: &[_]| instance.length(&reduction.expand(tour), true).unwrap();
    let [learned, ascended, flat] = guides.map(|guidance| {
        let searched = |tour: &Vec<_>| {
            let mut search = LocalSearch::new(&guidance.search, tour.clone(), 0, &clock);
            search.follow_probabilities(10.0);
            length(&search.tour)
        };
        poor.iter().map(searched).sum::<f64>()
    });
    let lengths = [learned, ascended, flat, poor.iter().map(|tour| length(tour)).sum()];
    assert!(lengths.is_sorted_by(|a, b| a < b), "{lengths:?}");
}

#[test]
fn a_problem_is_scored_once() {
    let (solver, options, control) = (solver(Engine::Embedded, 1, None), by(Method::Graph), Control::default());
    let problem = Problem::new(generated(Kind::Uniform, 300, 5));
    let first = solver.solve(&problem, &options, &control).unwrap();
    let busy = solver.network(Method::Graph).unwrap().busy();
    assert_eq!(solver.solve(&problem, &options, &control).unwrap().tour, first.tour);
    assert_eq!(solver.sample(&problem, &options, &Sampling::default(), &control).unwrap().tours.len(), 10);
    assert!(solver.edges(&problem, 5, &options, &control).unwrap().edges.len() > 600);
    assert_eq!(solver.network(Method::Graph).unwrap().busy(), busy);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    /// High thresholds leave all the work to the alternating paths.
    #[test]
    fn alternating_paths_keep_fixed_edges_and_make_a_tour(
        kind in 0..4_usize, cities in 2..160_usize, seed in 0..1000_u64, matrix: bool,
        threshold in prop::sample::select(vec![0.0, 0.5, 0.99, 1.0]), freed in 1..6_usize,
    ) {
        let instance = generated(KINDS[kind], cities, seed);
        let instance = if matrix { as_matrix(&instance) } else { instance };
        let solver = solver(Engine::Embedded, 1, None);
        let poor = solve(&solver, &instance, &by(Method::NearestNeighbor)).tour;
        let mut options = by(Method::Graph);
        options.threshold = Some(threshold);
        options.fixed_edges = edges_of(&poor, false).enumerate().filter(|(k, _)| k % freed != 0).map(|(_, edge)| edge).collect();
        let tour = solve(&solver, &instance, &options).tour;
        assert_is_tour(&tour, cities);
        for [a, b] in options.fixed_edges {
            prop_assert!(edges_of(&tour, true).any(|edge| edge == [a, b] || edge == [b, a]));
        }
    }
}
