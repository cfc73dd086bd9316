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
    /// In herding, the probabilities count as so many tours besides those that were built.
    pub prior_tours: f32,
    /// They are revised after each wave of tours, which has at least so many.
    pub least_wave: usize,
    pub with_single_cycles: StrategyParameters,
    pub with_blocks: StrategyParameters,
    /// So many of the most promising AB-cycles of a batch make a child each.
    pub children: usize,
    /// And so many blocks, where those are used.
    pub blocks: usize,
    /// The search for a block ends after so many steps in a row that leave it no better.
    pub block_patience: usize,
    /// There, an AB-cycle of the usual gain makes up for so many cities on the border.
    pub gain_weight: f64,
    /// An E-set is completed from the AB-cycles of its batch, and so many on either side.
    pub spare_cycles: usize,
    /// That tries at most so many of them.
    pub completion_trials: usize,
    /// And takes at most so many that leave the number of subtours as it is.
    pub level_steps: usize,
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
    /// The backbone of a population is shrunk if its first tours dispute at most this share of the edges.
    pub most_disputed: f64,
    /// That is settled once they have taken this share of the time.
    pub trial_share: f64,
    /// Fewer tours than this agree on too many wrong edges.
    pub fewest_witnesses: usize,
    /// The shrunk problem gets this share of the time that is then left.
    pub shrunk_share: f64,

    // The brood of the graph method.
    /// The tours besides the first: with directed costs, and with any others.
    pub directed_brood: usize,
    pub usual_brood: usize,
    /// The noise on their probabilities, likewise.
    pub directed_temperature: f64,
    pub brood_temperature: f64,
    /// A smaller problem has few long cycles.
    pub fewest_brood_cities: usize,
}

pub const TUNED: Parameters = Parameters {
    temperature: 1.0,
    prior_tours: 2.0,
    least_wave: 4,
    with_single_cycles: StrategyParameters { batch_cycles: 6, quiet_share: 0.25, patience: 2 },
    with_blocks: StrategyParameters { batch_cycles: 30, quiet_share: 0.06, patience: 4 },
    children: 3,
    blocks: 3,
    block_patience: 12,
    gain_weight: 0.6,
    spare_cycles: 100,
    completion_trials: 10,
    level_steps: 2,
    merge_reach: 1000,
    least_loss: 3.0,
    shared_from: 4000,
    many_ties: 8,
    largest_size: 600,
    steps_per_tour: 80,
    sampling_share: 0.6,
    kicks_per_city: 0.1,
    effort: 0.09,
    cached_cities: 5000.0,
    thinning: 0.7,
    most_disputed: 0.22,
    trial_share: 0.62,
    shrunk_share: 0.85,
    fewest_witnesses: 6,

    directed_brood: 13,
    usual_brood: 3,
    directed_temperature: 1.5,
    brood_temperature: 0.6,
    fewest_brood_cities: 300,
};
