//! What a construction is asked for, and what it gives.

use crate::base::city::City;
use crate::base::options::{Method, Options};
use crate::tour::Fragments;

/// How to construct a tour.
#[derive(Clone, Copy)]
pub struct Recipe {
    /// The method.
    pub method: Method,
    /// Overrides the model's threshold.
    pub threshold: Option<f64>,
    /// Overrides the depth of the promising list.
    pub depth: Option<usize>,
    /// Seeds `empirical` and the noise.
    pub seed: u64,
    /// Noise on the probabilities of `graph`.
    pub temperature: f64,
    /// Whether others will be bred with the tour, which changes how closely it is looked at.
    pub is_bred: bool,
}

impl Recipe {
    /// A method as the options set it, without noise.
    pub fn new(method: Method, options: &Options) -> Self {
        Self {
            method,
            threshold: options.threshold,
            depth: options.depth,
            seed: options.seed,
            temperature: 0.0,
            is_bred: false,
        }
    }
}

/// A closed tour, and how it came about.
pub struct Built {
    /// The cities in order.
    pub tour: Vec<City>,
    /// The partial tour after phase one, which may include the fixed edges.
    pub trusted: Fragments<City>,
    /// Whether the last fragments were joined in haste, without time even for savings.
    pub rushed: bool,
}
