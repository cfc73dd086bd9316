//! The learned methods, their models and engines, and the hand-off to LKH.

#[path = "../common/mod.rs"]
mod common;
#[cfg(target_os = "linux")]
mod discovery;
mod engines;
mod graph;
mod lkh;
mod lkh_matrices;
mod models;
mod raster;

use std::path::PathBuf;

use tourstart::unstable::study::generate::{Kind, generate};
use tourstart::{Control, Engine, Instance, Method, Options, Problem, Settings, Solution, Solver};

fn solver(engine: Engine, threads: usize, batch: Option<usize>) -> Solver {
    let mut settings = Settings::default();
    (settings.engine, settings.threads, settings.batch) = (engine, Some(threads), batch);
    settings.device = tourstart::Device::Cpu;
    Solver::new(&settings).unwrap()
}

fn by(method: Method) -> Options {
    let mut options = Options::default();
    options.method = Some(method);
    options
}

fn generated(kind: Kind, cities: usize, seed: u64) -> Instance {
    generate(kind, cities, 7_000_000 + seed).unwrap()
}

fn solve(solver: &Solver, instance: &Instance, options: &Options) -> Solution {
    solver.solve(&Problem::new(instance.clone()), options, &Control::default()).unwrap()
}

/// The path of an outside part, which an ignored test must be given.
fn outside(variable: &str) -> PathBuf {
    std::env::var_os(variable).unwrap_or_else(|| panic!("this test needs {variable}")).into()
}
