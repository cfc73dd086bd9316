//! What runs under a time limit.

use tourstart::unstable::study::generate::Kind;
use tourstart::{Control, Improve, Method, Options, Problem, Solver, Stop};

use super::{generated, options, solve, solver};

#[test]
fn only_a_method_that_was_not_named_gives_way_to_savings_and_the_reply_says_so() {
    let problem = generated(Kind::Uniform, 300);
    for (named, improve, seconds, ran) in [
        (None, Improve::None, 0.0, Method::Savings),
        (None, Improve::Lk, 0.0, Method::Savings),
        (None, Improve::Lk, 1e6, Method::Graph),
        (None, Improve::None, f64::INFINITY, Method::Graph),
        (Some(Method::Graph), Improve::Lk, 0.0, Method::Graph),
    ] {
        let mut options = options(improve, 0);
        (options.method, options.time_limit) = (named, Some(seconds));
        let report = solve(&problem, &options).report;
        assert_eq!((report.method, report.improve), (Some(ran), improve));
        assert_eq!(report.stopped, (seconds == 0.0).then_some(Stop::TimeLimit));
        assert_eq!(report.warnings.iter().any(|warning| warning.contains("savings ran")), ran == Method::Savings);
        assert_eq!(report.engine == "none", ran == Method::Savings);
    }
}

/// The method that runs, where none is named, under a limit just too short for `graph` on the whole instance.
fn chosen(solver: &Solver, problem: &Problem, fixed_edges: Vec<[usize; 2]>) -> Option<Method> {
    let mut options = Options::default();
    (options.time_limit, options.fixed_edges) = (Some(29e-6 * problem.instance().cities() as f64), fixed_edges);
    solver.solve(problem, &options, &Control::default()).unwrap().report.method
}

#[test]
fn a_repair_needs_time_for_its_free_part_only() {
    let (solver, problem) = (solver(1), generated(Kind::Uniform, 200_000));
    let most_of_a_tour = (100..199_999).map(|city| [city, city + 1]).collect();
    assert_eq!(chosen(&solver, &problem, most_of_a_tour), Some(Method::Graph));
}

#[test]
fn a_scored_problem_needs_no_time_for_the_network() {
    let (solver, problem) = (solver(1), generated(Kind::Uniform, 60_000));
    assert_eq!(chosen(&solver, &problem, vec![]), Some(Method::Savings));
    solver.edges(&problem, 1, &Options::default(), &Control::default()).unwrap();
    assert_eq!(chosen(&solver, &problem, vec![]), Some(Method::Graph));
    // With a fixed edge it has to be scored again.
    assert_eq!(chosen(&solver, &problem, vec![[0, 1]]), Some(Method::Savings));
}
