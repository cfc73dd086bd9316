//! What every other module stands on: errors, limits, options, cancelling and progress, threads.

pub mod control;
pub mod error;
pub mod limits;
pub mod options;
pub mod threads;
