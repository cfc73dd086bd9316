//! Options in, tour out: the one door for the command line, the protocol and library users.

mod bound;
mod door;
mod handoff;
mod improve;
mod inspect;
mod networks;
mod plan;
mod problem;
mod results;
mod roads;
mod run;
mod sample;

pub use door::Solver;
pub use handoff::LkhFiles;
pub use inspect::EdgeImage;
pub use problem::Problem;
pub use results::{Population, Report, ScoredEdges, Solution};
