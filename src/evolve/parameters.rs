//! The tuned numbers of the population search, chosen on generated instances: uniform, clustered, boards and roads.

use std::ops::RangeInclusive;

pub struct Parameters {
    /// The noise on the probabilities from which the first tours are built.
    pub temperature: f64,
    /// The cycles that are traced for one pair of parents, and how many of the most promising become children.
    pub cycles: usize,
    pub children: usize,
    /// The children of a pair once they are made of blocks of cycles.
    pub blocks: usize,
    /// The search for a block ends after so many steps in a row that leave it no better.
    pub block_patience: usize,
    /// A subtour is merged over so many candidates of each city, and at so many cities near each end of its segments.
    pub merge_arcs: usize,
    pub merge_reach: usize,
    /// A stage ends after so many generations in a row in which fewer than this share of the tours changed.
    pub patience: usize,
    pub quiet_share: f64,
    /// The size of a population without a time limit, and its bounds under one.
    pub usual_size: usize,
    pub sizes: RangeInclusive<usize>,
    /// The most cities in all tours together, beyond those of a population of the usual size.
    pub most_cities: usize,
    /// A whole search takes about so many times as long as building its first tours.
    pub effort: f64,
    /// The share of the time after which a population that has not converged is thinned out, down to two at the end.
    pub thinning: f64,
}

pub const TUNED: Parameters = Parameters {
    temperature: 1.0,
    cycles: 30,
    children: 10,
    blocks: 20,
    block_patience: 12,
    merge_arcs: 6,
    merge_reach: 1000,
    patience: 10,
    quiet_share: 0.03,
    usual_size: 60,
    sizes: 6..=600,
    most_cities: 60_000_000,
    effort: 4.0,
    thinning: 0.85,
};
