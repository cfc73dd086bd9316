//! Optimal edges by neighbour rank, and how well methods find them: the paper's Figure 2 and Tables 1, 2 and 5.

mod counts;
mod tables;
mod tally;

pub use tables::Results;
pub use tally::Study;
