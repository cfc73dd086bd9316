//! Cities, metrics, constraints and candidate edges.

mod candidates;
mod cities;
mod constraints;
mod doubts;
mod labels;
mod matrix;
mod metric;

pub use candidates::{Candidate, Candidates};
pub use cities::Instance;
pub use constraints::Constraints;
pub use labels::{Labels, Rows, Texts};
pub use matrix::Matrix;
pub use metric::Metric;
