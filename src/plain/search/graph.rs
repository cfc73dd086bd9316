//! The candidate graph as a search reads it: each city's best edges with their reduced costs, the cheapest first.
//!
//! An edge's reduced cost is its cost less the prices of its two ends, which come from the Held-Karp ascent. Every tour
//! pays each price twice, so reduced costs rank tours as the costs do, and an exchange has the same gain in both. But
//! halfway through a chain they are a better guide: an edge that is long only because its city is remote no longer
//! looks like a gain. Costs and prices are whole numbers, so gains are exact, and no search can go round in circles.

use std::sync::Arc;

use super::parameters::{Breadths, TUNED};
use crate::base::city::{City, Vertex};
use crate::base::clock::Clock;
use crate::base::lists::Lists;
use crate::base::threads;
use crate::plain::bound::Ascent;
use crate::plain::graph::CandidateGraph;
use crate::plain::reduce::Costs;
use crate::tour::{Cost, LOCKED, Tour};

/// A candidate edge from some city.
#[derive(Debug, Clone, Copy)]
pub struct CandidateEdge {
    /// The reduced cost.
    pub cost: Cost,
    /// The other end.
    pub to: City,
    /// The probability that an optimal tour has the edge.
    pub probability: f32,
}

/// What a search reads and never changes.
#[derive(Debug, Clone)]
pub struct SearchGraph {
    /// The cities.
    pub costs: Arc<Costs>,
    prices: Vec<Cost>,
    candidates: Lists<CandidateEdge>,
    /// As in [`Costs`]. A piece keeps that of the whole.
    is_mostly_paired: bool,
}

impl SearchGraph {
    /// With the prices of an ascent, and a probability for each edge.
    pub fn new(graph: &CandidateGraph, prices: &[f64], probabilities: &[f32], threads: usize) -> Self {
        let costs = graph.cities.clone();
        let prices: Vec<Cost> = prices.iter().map(|&price| costs.to_whole(price)).collect();

        let blocks = threads::blocks(graph.cities(), threads, |block| {
            let mut lists = Lists::default();
            let mut list = Vec::new();
            for city in block.map(City::at) {
                for &edge in graph.at(city) {
                    let to = graph.across(edge, city);
                    let probability = probabilities[edge as usize];
                    if graph.is_core[edge as usize] || probability > TUNED.probable {
                        let cost = costs.whole(city, to) - prices[city] - prices[to];
                        list.push(CandidateEdge { cost, to, probability });
                    }
                }
                list.sort_unstable_by_key(|candidate| (candidate.cost, candidate.to));
                lists.push(list.drain(..).take(TUNED.candidates));
            }
            lists
        });
        let candidates = Lists::concat(blocks);
        Self { is_mostly_paired: costs.is_mostly_paired(), costs, prices, candidates }
    }

    /// For a part of a problem, without a network. Nothing, if the clock runs out.
    pub(super) fn prepare(costs: Costs, clock: &Clock) -> Option<Self> {
        let graph = CandidateGraph::new(costs.into(), clock)?;
        let ascent = Ascent::run(&graph, TUNED.outline_steps, clock)?;
        Some(Self::new(&graph, &ascent.prices(&graph), &ascent.probabilities(&graph, 1), 1))
    }

    /// These cities alone, with the candidates between them. `number` gives a city's new number, or one past all.
    pub(super) fn subset(&self, cities: &[City], number: impl Fn(City) -> City) -> Self {
        let is_inside = |city: City| city.index() < cities.len();
        let mut candidates = Lists::default();
        let mut mates = Vec::with_capacity(cities.len());
        for &city in cities {
            let renumbered = self.candidates(city).iter().map(|edge| CandidateEdge { to: number(edge.to), ..*edge });
            candidates.push(renumbered.filter(|edge| is_inside(edge.to)));
            // A city whose mate is outside becomes its own, like any city without one.
            let mate = number(self.costs.mate(city));
            mates.push(if is_inside(mate) { mate } else { number(city) });
        }
        Self {
            costs: self.costs.subset(cities, mates).into(),
            prices: cities.iter().map(|&city| self.prices[city]).collect(),
            candidates,
            is_mostly_paired: self.is_mostly_paired,
        }
    }

    /// The same, but each edge has the probability that `revised` makes of its present one.
    pub fn with_probabilities(&self, revised: impl Fn([City; 2], f32) -> f32) -> Self {
        let mut graph = self.clone();
        for city in City::all(self.cities()) {
            for candidate in graph.candidates.of_mut(city) {
                candidate.probability = revised([city, candidate.to], candidate.probability);
            }
        }
        graph
    }

    /// The number of cities.
    pub fn cities(&self) -> usize {
        self.prices.len()
    }

    /// The candidates of a city, the cheapest first.
    #[inline]
    pub fn candidates(&self, city: City) -> &[CandidateEdge] {
        self.candidates.of(city)
    }

    /// How unsure a city's edges are: 0 where they are certain, and about 1 where four are equally likely.
    pub fn doubt(&self, city: City) -> f32 {
        self.candidates(city).iter().map(|edge| edge.probability * (1.0 - edge.probability)).sum()
    }

    /// The breadths of Lin-Kernighan that suit these cities.
    pub(super) fn breadths(&self) -> Breadths {
        if self.is_mostly_paired { TUNED.paired } else { TUNED.lk }
    }

    /// A tour to search, with reduced costs on record.
    pub(super) fn tour(&self, order: &[City], threads: usize) -> Tour {
        let cost = |place: usize| self.cost_on_record(order[place], *order.get(place + 1).unwrap_or(&order[0]));
        let mut costs = threads::filled(order.len(), threads::worthwhile(order.len(), threads), cost).into_iter();
        Tour::new(order, |_, _| costs.next().unwrap_or(LOCKED))
    }

    /// The reduced cost of an edge of a tour, or [`LOCKED`].
    #[inline]
    pub(super) fn cost_on_record(&self, a: City, b: City) -> Cost {
        if self.costs.mate(a) == b { LOCKED } else { self.reduced_cost(a, b) }
    }

    /// The prices of an edge's two ends.
    #[inline]
    pub fn price(&self, a: City, b: City) -> Cost {
        self.prices[a] + self.prices[b]
    }

    /// The reduced cost of any edge.
    #[inline]
    pub fn reduced_cost(&self, a: City, b: City) -> Cost {
        self.costs.whole(a, b) - self.price(a, b)
    }

    /// Whether an edge is surely over `times` as long as it would be at this reduced cost. It takes no square root.
    #[inline(always)]
    pub fn exceeds(&self, a: City, b: City, reduced_cost: Cost, times: f64) -> bool {
        self.costs.exceeds(a, b, (reduced_cost + self.price(a, b)) as f64 * times)
    }

    /// The reduced cost of an edge, if it is less than `limit`. Most edges that a search asks about are far over it,
    /// and their costs are never worked out.
    #[inline]
    pub fn reduced_cost_below(&self, a: City, b: City, limit: Cost) -> Option<Cost> {
        if self.exceeds(a, b, limit, 1.0) {
            return None;
        }
        let cost = self.reduced_cost(a, b);
        (cost < limit).then_some(cost)
    }
}
