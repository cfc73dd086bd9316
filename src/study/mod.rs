//! Generated instances, training samples, benchmark tables and statistics.

pub mod bench;
pub mod cases;
pub mod dataset;
pub mod entrants;
pub mod generate;
pub mod rates;
pub mod statistics;
pub mod table;
