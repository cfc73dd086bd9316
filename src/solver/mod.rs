//! Options in, tour out: the one door for the command line, the protocol and library users.

mod door;
mod handoff;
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
