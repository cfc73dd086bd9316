//! Generated instances, training samples, benchmark tables and statistics.

pub mod generate;
