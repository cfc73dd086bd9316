//! Short tours for the travelling salesman problem.
//!
//! ```
//! let corners = [[0.0, 0.0], [3.0, 4.0], [3.0, 0.0], [0.0, 4.0]];
//! let solution = tourstart::solve_points(&corners)?;
//! assert_eq!((solution.tour, solution.length), (vec![0, 2, 1, 3], 14.0));
//! # Ok::<(), tourstart::Error>(())
//! ```
//!
//! [`solve_matrix`] takes costs, and [`solve`] any [`Instance`] under any [`Options`]. A [`Solver`] and a [`Problem`]
//! keep their work from one call to the next, and a [`Control`] watches and cancels a run:
//!
//! ```
//! use tourstart::{Control, Instance, Options, Problem, Settings, Solver};
//!
//! let problem = Problem::new(Instance::read("fixtures/uniform-100.tsp")?);
//! let solver = Solver::new(&Settings::default())?;
//! let routes = solver.batch(&problem, &[vec![0, 5, 9, 42], vec![0, 7, 8]], &Options::default(), &Control::default())?;
//! assert_eq!(routes.tours[1], [0, 7, 8]);
//! # Ok::<(), tourstart::Error>(())
//! ```
//!
//! The default feature `cli` adds the command line, its server and its pictures. A library user needs none of it, and
//! can write `default-features = false`.
//!
//! A program written against what these pages show keeps working in later releases.

mod base;
mod engine;
mod exact;
mod formats;
mod inference;
mod instance;
mod plain;
#[cfg(feature = "cli")]
mod plot;
#[cfg(feature = "cli")]
mod protocol;
mod ruled;
mod small;
mod solver;
mod spatial;
#[cfg(feature = "cli")]
mod study;
mod tour;
mod update;

pub use base::control::{Control, Progress, Stop};
pub use base::error::{Error, ErrorKind, Result};
pub use base::limits::{LIMITS, Limits};
pub use base::options::{Improve, Method, Options, Sampling};
pub use inference::{Device, Engine, Settings};
pub use instance::{Breach, Instance, Metric, Rules};
pub use solver::{
    Batch, Measured, Population, Problem, Report, ScoredEdges, Solution, Solver, solve, solve_matrix, solve_points,
};

/// The crate's insides, for its own binary, tests, benchmarks and fuzz targets. Any release may change them.
#[doc(hidden)]
pub mod unstable {
    macro_rules! expose {
        ($($module:ident),*) => {$(
            #[allow(unused_imports)]
            pub mod $module {
                pub use crate::$module::*;
            }
        )*};
    }
    expose!(base, engine, exact, formats, inference, instance, plain, ruled, small, solver, spatial, tour);
    #[cfg(feature = "cli")]
    expose!(plot, protocol, study);
}
