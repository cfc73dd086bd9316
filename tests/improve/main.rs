//! The solving core: reduction, the ascent, construction, search and the bound.

mod bound;
mod claims;
mod construction;
mod evolve;
mod flips;
mod invariance;
mod large;
mod library;
mod one_tree;
mod plan;
mod properties;
mod quality;
mod random;
mod roads;
mod shapes;
mod stopping;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64;
use tourstart::unstable::study::generate::{Kind, generate};
use tourstart::{Control, Improve, Method, Options, Problem, Settings, Solution, Solver};

fn solver(threads: usize) -> Solver {
    let mut settings = Settings::default();
    settings.threads = Some(threads);
    Solver::new(&settings).unwrap()
}

/// Savings, and then this search.
fn options(improve: Improve, kicks: u64) -> Options {
    let mut options = Options::default();
    (options.method, options.improve, options.kicks) = (Some(Method::Savings), improve, kicks);
    options
}

fn generated(kind: Kind, cities: usize) -> Problem {
    Problem::new(generate(kind, cities, 1).unwrap())
}

fn solve(problem: &Problem, options: &Options) -> Solution {
    solver(1).solve(problem, options, &Control::default()).unwrap()
}

fn shuffled(cities: usize, seed: u64) -> Vec<usize> {
    let mut tour: Vec<usize> = (0..cities).collect();
    tour.shuffle(&mut Pcg64::seed_from_u64(seed));
    tour
}
