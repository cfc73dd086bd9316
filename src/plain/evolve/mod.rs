//! Population search by edge assembly crossover, after Nagata and Kobayashi, "A Powerful Genetic Algorithm Using Edge
//! Assembly Crossover for the Traveling Salesman Problem" (INFORMS Journal on Computing 25(2), 2013).
//!
//! Two parents, A and B, differ by AB-cycles, whose edges belong to them in turn. A child is parent A with an E-set of
//! those cycles exchanged, and with the subtours that this leaves merged. It replaces parent A if it is shorter.

mod ab_cycles;
mod backbone;
pub mod brood;
mod completion;
mod counts;
mod crossover;
mod e_sets;
mod epochs;
mod herding;
mod member;
mod parameters;
mod population;

pub use epochs::Evolution;
