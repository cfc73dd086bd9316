//! All that the user asked for: cities and their costs, ends, fixed edges and rules. It knows no algorithm, and it
//! alone says whether a tour is valid and how long it is.

mod candidates;
mod cities;
mod constraints;
mod doubts;
mod labels;
mod legs;
mod matrix;
mod metric;
mod rules;
mod source;
mod subset;
mod vectors;
mod verify;

pub use candidates::{Candidate, Candidates};
pub use cities::Instance;
pub use constraints::Constraints;
pub use labels::{Ends, Labels, Rows, Texts, Timescale};
pub use legs::{HubLabels, Leg, Legs, Neighbour, PathCosts, ShortestPaths};
pub use matrix::Matrix;
pub use metric::Metric;
pub use rules::{Breach, Rank, Rules, Visit};
pub use vectors::{MOST_WIDTH, VectorMetric, Vectors};
