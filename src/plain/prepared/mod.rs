//! The one prepared problem: a reduction, and all that is worked out from it once and then only read.

mod as_given;
mod cache;
mod coarse;
mod guidance;
mod preparation;
mod problem;

pub use as_given::AsGiven;
pub use cache::Cache;
pub use coarse::{Net, Radius, Scale};
pub use guidance::{Averaged, Coarse, Guidance, Source};
pub use preparation::Preparation;
pub use problem::Prepared;
