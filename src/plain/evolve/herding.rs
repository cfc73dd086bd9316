//! Herding: each new tour of a population leans towards the edges that the tours so far have too seldom.
//!
//! Breeding hardly finds an edge that no parent has. But a search leads tours from different starts to the same edges,
//! so independent tours have a likely edge more often than its probability says, and an unlikely one less often. Here
//! an edge's odds are multiplied by their ratio to its odds among the tours so far. So they stay as they are where the
//! two agree. That trusts the small probabilities, and pays where they are calibrated, as a network's are. The idea is
//! that of Welling, "Herding Dynamical Weights to Learn" (International Conference on Machine Learning, 2009).

use super::counts::EdgeCounts;
use super::parameters::TUNED;
use crate::base::city::City;
use crate::plain::construct::graph::Leaning;
use crate::plain::haste::LARGE_CITIES;
use crate::plain::prepared::Guidance;
use crate::plain::reduce::Costs;
use crate::plain::search::SearchGraph;
use crate::tour::edges_of;

/// Keeps all odds finite.
const LEAST_DOUBT: f32 = 1e-5;

/// The probabilities for the next tours.
pub struct Herded {
    probabilities: Vec<f32>,
    search: SearchGraph,
}

impl Herded {
    /// Herding gains with directed costs, and nothing among points. A large problem has no room for a second graph.
    pub fn suits(costs: &Costs) -> bool {
        costs.is_directed() && costs.cities() < LARGE_CITIES
    }

    /// For tours that are to join these.
    pub fn after(guidance: &Guidance, tours: &[Vec<City>]) -> Self {
        let mut counts = EdgeCounts::new(guidance.graph.cities(), tours.len());
        for tour in tours {
            counts.change(edges_of(tour, true), 1);
        }
        let herd = |edge: [City; 2], probability: f32| herded(probability, counts.of(edge), tours.len());
        let edges = guidance.graph.edges.iter().zip(&guidance.probabilities);
        Self {
            probabilities: edges.map(|(&edge, &probability)| herd(edge, probability)).collect(),
            search: guidance.search.with_probabilities(herd),
        }
    }

    /// As a construction takes them.
    pub fn leaning(&self) -> Leaning<'_> {
        Leaning { probabilities: &self.probabilities, search: &self.search }
    }
}

/// The probability of an edge that `count` of the tours have.
fn herded(probability: f32, count: usize, tours: usize) -> f32 {
    if probability <= 0.0 {
        return 0.0;
    }
    let probability = probability.min(1.0 - LEAST_DOUBT);
    let odds = probability / (1.0 - probability);
    let with = count as f32 + TUNED.prior_tours * probability;
    let without = tours.saturating_sub(count) as f32 + TUNED.prior_tours * (1.0 - probability);
    let herded_odds = odds * (odds / with) * without;
    herded_odds / (1.0 + herded_odds)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64Mcg;

    use super::*;
    use crate::base::clock::Clock;
    use crate::instance::{Constraints, Instance, Matrix};
    use crate::plain::construct::graph::parent;
    use crate::plain::reduce::{CostRange, Reduction, Simplifications};

    #[test]
    fn herded_tours_bring_more_new_edges_than_independent_ones() {
        let (mut random, clock) = (Pcg64Mcg::seed_from_u64(1), &Clock::unlimited());
        let costs = Vec::from_iter((0..150 * 150).map(|_| random.random_range(1..10_000).into()));
        let instance = &Instance::explicit(Matrix::from_square(150, costs).unwrap());
        let simplifications = Simplifications::thorough(instance, CostRange::of(instance), clock);
        let Reduction { costs, .. } = Reduction::new(instance, &simplifications, &Constraints::none(instance), 1);
        assert!(Herded::suits(&costs));
        let guidance = &Guidance::by_ascent(costs, clock).unwrap();

        let build =
            |leaning, first| Vec::from_iter((first..first + 8).map(|seed| parent(guidance, leaning, 1.0, seed, clock)));
        let first = build(Leaning::of(guidance), 0);
        let edges_with = |more: Vec<Vec<City>>| {
            let edges = first.iter().chain(&more).flat_map(|tour| edges_of(tour, true));
            edges.map(|[a, b]| [a.min(b), a.max(b)]).collect::<HashSet<_>>().len()
        };
        let herded = Herded::after(guidance, &first);
        assert!(edges_with(build(herded.leaning(), 8)) > edges_with(build(Leaning::of(guidance), 8)));
    }

    #[test]
    fn an_edge_leans_away_from_its_share_of_the_tours() {
        assert!((herded(0.25, 2, 8) - 0.25).abs() < 1e-6);
        assert!(herded(0.25, 0, 8) > 0.5);
        assert!(herded(0.25, 8, 8) < 0.05);
    }

    #[test]
    fn any_probability_stays_one() {
        for probability in [0.0, f32::MIN_POSITIVE, 1e-9, 0.5, 1.0] {
            for (count, tours) in [(0, 0), (0, 600), (300, 600), (600, 600)] {
                assert!((0.0..=1.0).contains(&herded(probability, count, tours)));
            }
        }
    }
}
