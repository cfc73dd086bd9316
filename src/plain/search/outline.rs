//! The tour seen from afar: a few of its edges, mostly long ones, are free, and each path between them is a locked
//! pair. The order in which clusters are visited is settled here, since among all cities the ends of two long edges
//! are too many candidates apart for a chain or a kick to reach both.
//!
//! Every tour of the outline stands for a tour of all cities, whose cost differs from its own by a constant.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::graph::SearchGraph;
use super::meter::Meter;
use super::pass::{PassWork, SearchPass};
use super::{kicks, pieces};
use crate::base::city::City;
use crate::base::clock::Clock;
use crate::plain::reduce::{Costs, Shrinking};
use crate::tour::{Fragments, edges_of, in_tour};

/// The ends of the free edges, as a problem of their own.
pub struct Outline {
    graph: SearchGraph,
    shrinking: Shrinking<City>,
    tour: Vec<City>,
}

struct WeighedEdge {
    weight: f64,
    ends: [City; 2],
}

impl Outline {
    /// Frees the `count` edges of the highest weight, and those that end an open path. Nothing, if that leaves no
    /// choice, or the clock runs out.
    pub fn new(
        costs: &Costs,
        tour: &[City],
        count: usize,
        mut weight: impl FnMut(f64) -> f64,
        clock: &Clock,
    ) -> Option<Self> {
        if count < 2 {
            return None;
        }
        let mut weigh = |[a, b]: [City; 2]| {
            if costs.mate(a) == b {
                f64::NEG_INFINITY
            } else if costs.is_free_edge([a, b]) {
                f64::INFINITY
            } else {
                weight(costs.real(a, b))
            }
        };
        let mut edges = Vec::from_iter(edges_of(tour, true).map(|ends| WeighedEdge { weight: weigh(ends), ends }));
        let unlocked = edges.iter().filter(|edge| edge.weight > f64::NEG_INFINITY).count();
        let count = count.min(unlocked);
        if count < 2 {
            return None;
        }
        edges.select_nth_unstable_by(count - 1, |a, b| b.weight.total_cmp(&a.weight).then(a.ends.cmp(&b.ends)));
        let held = Fragments::of(tour.len(), edges[count..].iter().map(|edge| edge.ends));
        let (shrinking, costs) = costs.shrink(&held);
        let tour = shrinking.shrink(tour.iter().copied());
        let graph = SearchGraph::prepare(costs, clock)?;
        // Three cities have one tour.
        (tour.len() > 3).then_some(Self { graph, shrinking, tour })
    }

    /// The cities of double bridges for the whole tour, whose edges are near each other only at this scale.
    pub fn bridges(&self, count: usize, random: &mut Pcg64Mcg) -> Vec<[City; 4]> {
        let targets = kicks::aim(&self.graph, &self.tour, count, random);
        let bridges = targets.into_iter().map(|city| kicks::spread(&self.graph, city, random));
        bridges.map(|bridge| bridge.map(|city| self.shrinking.member(city))).collect()
    }

    /// Improves the outline by a descent and so many kicks, and with it the whole tour. Gives the cities whose edges
    /// changed.
    pub fn improve(mut self, meter: &Meter, whole: &mut Vec<City>, kicks: usize, random: &mut Pcg64Mcg) -> Vec<City> {
        let active = self.tour.clone();
        let was_there = in_tour(&self.tour);
        let targets = kicks::aim(&self.graph, &self.tour, kicks, random);
        let breadth = self.graph.breadths().descent;
        let work = PassWork { breadth, active: &active, targets: &targets, ..PassWork::default() };
        pieces::run(&SearchPass { work, seed: random.random(), meter }, &self.graph, &mut self.tour);
        *whole = self.shrinking.expand(&self.tour);
        let new_edges = edges_of(&self.tour, true).filter(|&edge| !was_there(edge));
        new_edges.flatten().map(|city| self.shrinking.member(city)).collect()
    }
}
