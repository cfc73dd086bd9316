//! The smaller problem that is left once the edges on which all first tours of a population agree are locked.
//!
//! On a board, nine edges in ten are in every tour, and yet take their share of the time to build one. With each path
//! of those edges shrunk to a locked pair, the same time gives several times as many tours. The small problem also gets
//! candidate edges of its own, between the ends that are left. Each of its tours stands for a tour of all cities, whose
//! cost differs from its own by a constant. This is the reduction of Lin and Kernighan, "An Effective Heuristic
//! Algorithm for the Traveling-Salesman Problem" (Operations Research 21(2), 1973).

use super::parameters::TUNED;
use crate::base::city::City;
use crate::base::clock::Clock;
use crate::base::memory;
use crate::engine::needs::PREPARED_BYTES;
use crate::plain::prepared::Guidance;
use crate::plain::reduce::{Costs, Shrinking};
use crate::tour::{Fragments, edges_of, in_tour};

/// Fewer paths leave no choice worth a population.
const FEWEST_PATHS: usize = 8;

/// The edges that some tours have in common.
pub struct Backbone(Vec<[City; 2]>);

/// The problem of joining the paths of a backbone.
pub struct ShrunkProblem {
    pub shrinking: Shrinking<City>,
    pub guidance: Guidance,
}

impl Backbone {
    /// Nothing, unless enough tours agree on most of the edges that are not locked.
    pub fn of(costs: &Costs, tours: &[Vec<City>]) -> Option<Self> {
        let (first, others) = tours.split_first().filter(|_| tours.len() >= TUNED.fewest_witnesses)?;
        let most_disputed = (TUNED.most_disputed * costs.unlocked_edges() as f64) as usize;
        // An open path may yet end anywhere.
        let is_fixable = |&[a, b]: &[City; 2]| costs.mate(a) == b || !costs.is_free_edge([a, b]);
        let mut common = Vec::from_iter(edges_of(first, true).filter(is_fixable));
        for tour in others {
            let has = in_tour(tour);
            common.retain(|&edge| has(edge));
            if first.len() - common.len() > most_disputed {
                return None;
            }
        }
        Some(Self(common))
    }

    /// Locks those of the edges that the best tour has too. Nothing, if that leaves no choice, or time or memory is
    /// short.
    pub fn shrink(self, costs: &Costs, best: &[City], clock: &Clock) -> Option<ShrunkProblem> {
        let has = in_tour(best);
        let paths = Fragments::of(best.len(), self.0.into_iter().filter(|&edge| has(edge)));
        let has_room = memory::check(PREPARED_BYTES * 2 * paths.count() as u64, "a shrunk problem").is_ok();
        if paths.count() < FEWEST_PATHS || !has_room || clock.is_spent() {
            return None;
        }
        let (shrinking, costs) = costs.shrink(&paths);
        Some(ShrunkProblem { shrinking, guidance: Guidance::by_ascent(costs.into(), clock)? })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instance::{Instance, Metric};
    use crate::plain::reduce::Reduction;

    /// 400 scattered cities, and eight tours that each reverse another path of the same tour in every `period` cities.
    fn tours(period: usize) -> (Reduction, Vec<Vec<City>>) {
        let points = Vec::from_iter((0..400).map(f64::from).map(|k| [(k * k).sin(), (k * k * k).cos()]));
        let varied = |number: usize| {
            let mut tour = Vec::from_iter(City::all(400));
            tour.chunks_mut(period).for_each(|part| part[number..number + 3].reverse());
            tour
        };
        let instance = Instance::from_coordinates(&points, Metric::Euclidean).unwrap();
        (Reduction::identity(&instance), (0..8).map(varied).collect())
    }

    #[test]
    fn each_tour_comes_back_whole_from_the_shrunk_problem() {
        let (Reduction { costs, .. }, tours) = tours(100);
        let backbone = Backbone::of(&costs, &tours).unwrap();
        let ShrunkProblem { shrinking, guidance } = backbone.shrink(&costs, &tours[3], &Clock::unlimited()).unwrap();
        assert!(guidance.graph.cities() < 60);
        for tour in tours {
            let expanded = shrinking.expand(&shrinking.shrink(tour.iter().copied()));
            assert!(expanded.len() == tour.len() && edges_of(&expanded, true).all(in_tour(&tour)));
        }
    }

    #[test]
    fn tours_that_are_few_or_often_differ_have_no_backbone() {
        let (Reduction { costs, .. }, differing) = tours(20);
        assert!(Backbone::of(&costs, &differing).is_none());
        assert!(Backbone::of(&costs, &tours(100).1[..2]).is_none());
    }
}
