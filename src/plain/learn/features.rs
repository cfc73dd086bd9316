//! What the graph network is shown: each city's candidate edges, with scale-free features from a Held-Karp ascent.
//!
//! A city has a fixed number of slots, which its likeliest edges fill. Lengths are in the units of an edge's own ends,
//! and no feature is a coordinate, so one network serves every density, metric and matrix.
//!
//! The features are part of the model format. Users' models were trained on them, so a change needs a new version.

use std::collections::HashMap;
use std::ops::Range;

use super::assignment::{self, WEIGHTINGS};
use crate::base::city::{City, Vertex};
use crate::base::threads;
use crate::inference::{Batch, Contract};
use crate::plain::bound::Ascent;
use crate::plain::graph::CandidateGraph;

const SLOTS: usize = Contract::SLOTS;
const FEATURES: usize = Contract::FEATURES;
const FURTHER_FEATURES: usize = Contract::DIRECTED_FEATURES - FEATURES;
/// A slot without an edge.
const EMPTY: u32 = u32::MAX;

/// How the cities are shared out between calls of the network.
#[derive(Debug, Clone, Copy)]
pub struct Tiling {
    /// The most cities that one call answers for.
    pub cities: usize,
    /// How many edges deep a tile shows its surroundings.
    pub margin: usize,
}

impl Default for Tiling {
    fn default() -> Self {
        Self { cities: 2048, margin: 2 }
    }
}

/// A city as the network sees it.
#[derive(Clone, Copy)]
struct SlottedCity {
    /// Its candidate edges, the likeliest first.
    slots: [u32; SLOTS],
    /// Its edges in an average 1-tree, less those that it needs, which is the mean of its subgradient.
    excess: f32,
}

impl SlottedCity {
    /// `ranked` is room to work in.
    #[inline]
    fn new(graph: &CandidateGraph, ascent: &Ascent, city: City, ranked: &mut Vec<u64>) -> Self {
        let mut excess = -(graph.needs(city) as f32);
        ranked.clear();
        for &edge in graph.at(city) {
            let share = ascent.shares[edge as usize].weighted;
            let alpha = ascent.alphas[edge as usize];
            // The 2 keeps the rank positive, and the bits of positive floats sort as they do.
            let rank = 2.0 + squash((f64::from(alpha.max(0.0)) / graph.units[city]) as f32) - share;
            ranked.push(u64::from(rank.to_bits()) << 32 | u64::from(edge));
            excess += share;
        }
        ranked.sort_unstable();
        Self { slots: std::array::from_fn(|slot| ranked.get(slot).map_or(EMPTY, |&key| key as u32)), excess }
    }
}

/// What the directed network is shown besides.
struct Assignment {
    /// The ascent's, for each city.
    prices: Vec<f64>,
    /// For each edge.
    odds: Vec<[f32; WEIGHTINGS]>,
}

/// The network's input for a candidate graph.
pub struct Features<'a> {
    graph: &'a CandidateGraph,
    ascent: &'a Ascent,
    by_city: Vec<SlottedCity>,
    /// For the directed network alone.
    assignment: Option<Assignment>,
    tiling: Tiling,
}

impl<'a> Features<'a> {
    /// Gives each city's likeliest edges their slots.
    pub fn new(graph: &'a CandidateGraph, ascent: &'a Ascent, tiling: Tiling, threads: usize) -> Self {
        let blocks = threads::blocks(graph.cities(), threads, |block| {
            let mut ranked = Vec::new();
            Vec::from_iter(block.map(|city| SlottedCity::new(graph, ascent, City::at(city), &mut ranked)))
        });
        let mut by_city = Vec::with_capacity(graph.cities());
        for block in blocks {
            by_city.extend(block);
        }
        Self { graph, ascent, by_city, assignment: None, tiling }
    }

    /// The same with all that a model of this contract is shown.
    pub fn under(mut self, contract: Contract) -> Self {
        if contract == Contract::Directed {
            let mut is_shown = vec![false; self.graph.edges.len()];
            for edge in self.by_city.iter().flat_map(|city| city.slots).filter(|&edge| edge != EMPTY) {
                is_shown[edge as usize] = true;
            }
            let shown = Vec::from_iter((0..is_shown.len() as u32).filter(|&edge| is_shown[edge as usize]));
            let prices = self.ascent.prices(self.graph);
            let odds = assignment::odds(self.graph, self.ascent, &prices, &shown);
            self.assignment = Some(Assignment { prices, odds });
        }
        self
    }

    /// The number of cities.
    pub fn cities(&self) -> usize {
        self.by_city.len()
    }

    /// Runs of cities that lie together. Cities that lie nowhere have no such order, and are few enough for one tile.
    pub fn tiles(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let cities = self.cities();
        // A power of two, so that each tile is a box of the k-d tree that ordered the cities.
        let count = self.graph.cities.points().len().div_ceil(self.tiling.cities).next_power_of_two();
        (0..count).map(move |tile| tile * cities / count..(tile + 1) * cities / count)
    }

    /// The city across each slot, and then the mate. An empty slot leads to the city itself.
    fn links(&self, city: City) -> impl Iterator<Item = City> + '_ {
        let across = move |&edge: &u32| if edge == EMPTY { city } else { self.graph.across(edge, city) };
        self.by_city[city].slots.iter().map(across).chain([self.graph.cities.mate(city)])
    }

    /// The two ends of the edge in each of a city's slots.
    pub fn slots(&self, city: City) -> [Option<[City; 2]>; SLOTS] {
        self.by_city[city].slots.map(|edge| self.graph.edges.get(edge as usize).copied())
    }

    /// Writes the network's input, a row for each city: the tile's cities first, and then its surroundings, breadth
    /// first. A row has the features of each slot, and the rows that the city's links lead to.
    pub fn fill(&self, tile: Range<usize>, batch: &mut Batch) {
        batch.floats.clear();
        batch.integers.clear();
        let mut shown = Vec::from_iter(tile.clone().map(City::at));
        let mut rows_around = HashMap::new();
        let mut written = 0;
        for depth in 0..=self.tiling.margin {
            let layer = written..shown.len();
            written = layer.end;
            for row in layer {
                let city = shown[row];
                for other in self.links(city) {
                    let other_row = if tile.contains(&other.index()) {
                        other.index() - tile.start
                    } else if depth == self.tiling.margin {
                        // From the last layer, a link to a city that is not shown leads to its own row.
                        rows_around.get(&other).copied().unwrap_or(row)
                    } else {
                        *rows_around.entry(other).or_insert_with(|| {
                            shown.push(other);
                            shown.len() - 1
                        })
                    };
                    batch.integers.push(other_row as i32);
                }
                for &edge in &self.by_city[city].slots {
                    batch.floats.extend_from_slice(&self.of_slot(city, edge));
                    if let Some(assignment) = &self.assignment {
                        batch.floats.extend_from_slice(&self.of_directed_slot(assignment, edge));
                    }
                }
            }
        }
    }

    /// docs/models.md lists these.
    #[inline]
    fn of_slot(&self, here: City, edge: u32) -> [f32; FEATURES] {
        if edge == EMPTY {
            return [0.0; FEATURES];
        }
        let Self { graph, ascent, by_city, .. } = self;
        let there = graph.across(edge, here);
        let (unit_here, unit_there) = (graph.units[here], graph.units[there]);
        let per_unit = 2.0 / (unit_here + unit_there);
        let cost = graph.costs[edge as usize];
        let penalised = cost + ascent.penalties[here] + ascent.penalties[there];
        let alpha = f64::from(ascent.alphas[edge as usize]);
        // All are squashed at once, which takes one vector division.
        let [
            fine_alpha,
            coarse_alpha,
            over_cutoff_here,
            over_cutoff_there,
            slope,
            excess_here,
            excess_there,
            smallness,
        ] = [
            (30.0 * alpha * per_unit) as f32,
            (3.0 * alpha * per_unit) as f32,
            (3.0 * (penalised - ascent.cutoffs[here]) * per_unit) as f32,
            (3.0 * (penalised - ascent.cutoffs[there]) * per_unit) as f32,
            ((ascent.penalties[here] - ascent.penalties[there]) * per_unit) as f32,
            5.0 * by_city[here].excess,
            5.0 * by_city[there].excess,
            30.0 / by_city.len() as f32,
        ]
        .map(squash);
        let shares = ascent.shares[edge as usize];
        let is_filled = 1.0;
        // Unlike `contains`, this has no branch.
        let has_slot_there = by_city[there].slots.iter().fold(false, |is_found, &slot| is_found | (slot == edge));
        [
            shares.weighted,
            shares.late,
            is_filled,
            fine_alpha,
            coarse_alpha,
            ((cost - unit_here) / (cost + unit_here)) as f32,
            ((cost - unit_there) / (cost + unit_there)) as f32,
            over_cutoff_here,
            over_cutoff_there,
            slope,
            excess_here,
            excess_there,
            graph.needs(here) as f32 - 1.0,
            graph.needs(there) as f32 - 1.0,
            f32::from(has_slot_there),
            smallness,
        ]
    }

    /// The further features of the directed network: the edge's odds in an assignment, and what is known of the way
    /// back between the same two stops, which a tour cannot have as well.
    fn of_directed_slot(&self, Assignment { prices, odds }: &Assignment, edge: u32) -> [f32; FURTHER_FEATURES] {
        if edge == EMPTY {
            return [0.0; FURTHER_FEATURES];
        }
        let Self { graph, ascent, .. } = self;
        let ends = graph.edges[edge as usize];
        let [a, b] = ends.map(|end| graph.cities.mate(end));
        let back = graph.at(a).iter().find(|&&back| graph.across(back, a) == b).map(|&back| back as usize);
        let back_cost = (graph.cities.real(a, b) - prices[a] - prices[b]) * 2.0 / (graph.units[a] + graph.units[b]);
        let probability = |edge: usize| 1.0 - 1.0 / (1.0 + odds[edge][1]);
        let [warm, cold, by_alpha, by_share] = odds[edge as usize].map(|odds| squash(odds.ln() / 3.0));
        [
            warm,
            cold,
            by_alpha,
            by_share,
            probability(edge as usize),
            back.map_or(0.0, probability),
            back.map_or(0.0, |back| ascent.shares[back].weighted),
            squash(2.0 * back_cost as f32),
        ]
    }

    /// For each edge, the mean of what its ends' slots were given, or 0 if it has none.
    pub fn by_edge(&self, by_slot: &[f32]) -> Vec<f32> {
        let mut means = vec![0.0_f32; self.graph.edges.len()];
        let mut is_given = vec![false; self.graph.edges.len()];
        let slots = self.by_city.iter().flat_map(|city| city.slots).zip(by_slot);
        for (edge, probability) in slots.filter(|&(edge, _)| edge != EMPTY) {
            let edge = edge as usize;
            // A branch here would often be mispredicted, so the factor is looked up.
            let per_answer = [1.0, 0.5][usize::from(is_given[edge])];
            means[edge] = (means[edge] + probability) * per_answer;
            is_given[edge] = true;
        }
        means
    }
}

/// Maps any number, infinite ones too, into -1 to 1.
#[inline]
fn squash(value: f32) -> f32 {
    // Infinity would give NaN. From 2²⁴ on, adding 1 changes nothing, so the clamp changes no other result.
    let value = value.clamp(-1e9, 1e9);
    value / (1.0 + value.abs())
}
