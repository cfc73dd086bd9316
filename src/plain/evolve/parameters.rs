//! The tuned numbers of the population search, chosen on generated instances: uniform, clustered, boards and roads.

/// Those that differ with the way that E-sets are chosen.
#[derive(Clone, Copy)]
pub struct StrategyParameters {
    /// The AB-cycles in a batch.
    pub batch_cycles: usize,
    /// A generation is quiet if fewer than this share of its batches gave a shorter tour.
    pub quiet_share: f64,
    /// The strategy ends after so many quiet generations in a row.
    pub patience: usize,
}

pub struct Parameters {
    /// The noise on the probabilities from which the first tours are built.
    pub temperature: f64,
    pub with_single_cycles: StrategyParameters,
    pub with_blocks: StrategyParameters,
    /// So many of the most promising AB-cycles of a batch make a child each.
    pub children: usize,
    /// And so many blocks, where those are used.
    pub blocks: usize,
    /// The search for a block ends after so many steps in a row that leave it no better.
    pub block_patience: usize,
    /// A subtour is merged at so many cities near each end of its segments.
    pub merge_reach: usize,
    /// A child is judged by its gain for the entropy that it loses, which counts as at least this.
    pub least_loss: f64,
    /// From so many disputed cities in all tours, a generation is worth sharing between threads.
    pub shared_from: usize,
    /// Where most cities have so many cheapest edges, a time limit goes to kicks.
    pub many_ties: usize,
    /// The largest population under a time limit.
    pub largest_size: usize,
    /// Until one is timed, a new tour is taken to last so many steps of the ascent.
    pub steps_per_tour: u32,
    /// A population of a given size is cut short if building its tours takes this share of the time.
    pub sampling_share: f64,
    /// The kicks on the best tour of a population. They find a better order of clusters, which all its tours may lack.
    pub kicks_per_city: f64,
    /// Breeding takes about as long as building the tours, times this and the square root of their number.
    pub effort: f64,
    /// Past so many cities that grows, with the fifth root of their number.
    pub cached_cities: f64,
    /// The share of the time after which a population that has not converged is thinned out, down to two at the end.
    pub thinning: f64,

    // The brood of the graph method.
    /// The tours besides the first: with directed costs, and with any others.
    pub directed_brood: usize,
    pub usual_brood: usize,
    /// The noise on their probabilities, likewise.
    pub directed_temperature: f64,
    pub brood_temperature: f64,
    /// A smaller problem has few long cycles, and in a larger one time matters more.
    pub fewest_brood_cities: usize,
    pub most_brood_cities: usize,
}

pub const TUNED: Parameters = Parameters {
    temperature: 1.0,
    with_single_cycles: StrategyParameters { batch_cycles: 6, quiet_share: 0.25, patience: 2 },
    with_blocks: StrategyParameters { batch_cycles: 40, quiet_share: 0.06, patience: 4 },
    children: 3,
    blocks: 8,
    block_patience: 12,
    merge_reach: 1000,
    least_loss: 1.0,
    shared_from: 4000,
    many_ties: 8,
    largest_size: 600,
    steps_per_tour: 80,
    sampling_share: 0.6,
    kicks_per_city: 0.1,
    effort: 0.09,
    cached_cities: 5000.0,
    thinning: 0.85,
    directed_brood: 9,
    usual_brood: 3,
    directed_temperature: 1.5,
    brood_temperature: 0.6,

    fewest_brood_cities: 300,
    most_brood_cities: 49_999,
};
