//! What the graph network is shown: each city's candidate edges, with scale-free features from a Held-Karp ascent.
//!
//! The features are part of the model format. Users' models were trained on them, so a change needs a new version.

mod ascent;
mod ends;
mod sparse;
mod tree;

use std::collections::HashMap;
use std::ops::Range;

use ascent::{Ascent, penalised};
pub use ends::Ends;
use sparse::Sparse;
pub use tree::sortable;

use crate::base::control::Budget;
use crate::inference::{Batch, Contract};
use crate::instance::Instance;

const SLOTS: usize = Contract::SLOTS;
const FEATURES: usize = Contract::FEATURES;
const EMPTY: u32 = u32::MAX;

/// The most cities that one call of the network answers for.
const TILE: usize = 2048;
/// How many edges deep a tile shows its surroundings.
const HALO: usize = 2;

/// What the features say of one city.
#[derive(Clone, Copy)]
struct City {
    /// Its candidate edges, the likeliest first.
    slots: [u32; SLOTS],
    /// Halfway between the dearest of the cheapest edges that it needs and the next, with penalties.
    bar: f64,
    /// Its edges in an average 1-tree, less those that it needs.
    excess: f32,
}

/// The free ends of a partial tour, after the ascent.
pub struct Scene {
    graph: Sparse,
    ascent: Ascent,
    cities: Vec<City>,
    is_spatial: bool,
}

impl Scene {
    /// Runs the ascent on some free ends of an instance. Gives nothing if the budget runs out.
    pub fn new(instance: &Instance, ends: &Ends, budget: &Budget) -> Option<Self> {
        let graph = Sparse::new(ends.instance(instance), ends.mates.clone(), budget)?;
        let ascent = Ascent::run(&graph, budget).filter(|_| !budget.is_spent())?;
        let mut ranked = Vec::new();
        let city = |city: usize| {
            let (mut cheapest, mut excess) = ([f64::INFINITY; 3], -(graph.needs(city) as f32));
            ranked.clear();
            for &edge in graph.at(city) {
                let (share, alpha) = (ascent.shares[edge as usize][0], ascent.alphas[edge as usize]);
                let doubt = 2.0 + squash(alpha.max(0.0) / graph.scales[city]) - share;
                ranked.push(u64::from(doubt.to_bits()) << 32 | u64::from(edge));
                excess += share;
                let mut cost = penalised(&graph, &ascent.penalties, edge as usize);
                cheapest.iter_mut().for_each(|kept| (*kept, cost) = (kept.min(cost), kept.max(cost)));
            }
            ranked.sort_unstable();
            let slots = std::array::from_fn(|slot| ranked.get(slot).map_or(EMPTY, |&key| key as u32));
            City { slots, bar: (cheapest[graph.needs(city) - 1] + cheapest[graph.needs(city)]) / 2.0, excess }
        };
        let cities = (0..graph.cities()).map(city).collect();
        Some(Self { graph, ascent, cities, is_spatial: instance.dimensions() > 0 })
    }

    /// What an edge at each city is worth: an edge that costs less than its ends' prices together is a bargain.
    pub fn prices(&self) -> Vec<f64> {
        let price = |(city, penalty): (&City, &f64)| if city.bar.is_finite() { city.bar / 2.0 } else { 0.0 } - penalty;
        self.cities.iter().zip(&self.ascent.penalties).map(price).collect()
    }

    /// Each city's unit of length.
    pub fn scales(&self) -> &[f64] {
        &self.graph.scales
    }

    /// Runs of cities that lie together. A matrix has no such order, and is small enough to be one tile.
    pub fn tiles(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let cities = self.cities.len();
        // A power of two, so that each tile is a box of the k-d tree that ordered the cities.
        let count = if self.is_spatial { cities.div_ceil(TILE).next_power_of_two() } else { 1 };
        (0..count).map(move |tile| tile * cities / count..(tile + 1) * cities / count)
    }

    /// The city across each slot, and then the mate. An empty slot leads to the city itself.
    fn links(&self, city: usize) -> impl Iterator<Item = usize> + '_ {
        let across = move |&edge: &u32| if edge == EMPTY { city } else { self.graph.across(edge, city) };
        self.cities[city].slots.iter().map(across).chain([self.graph.mates[city] as usize])
    }

    /// The two ends of the edge in each of a city's slots.
    pub fn slots(&self, city: usize) -> [Option<[u32; 2]>; SLOTS] {
        self.cities[city].slots.map(|edge| self.graph.edges.get(edge as usize).copied())
    }

    /// Writes the network's input: the tile's cities first, and then its surroundings.
    pub fn fill(&self, tile: Range<usize>, batch: &mut Batch) {
        batch.floats.clear();
        batch.integers.clear();
        let (mut shown, mut around): (Vec<usize>, HashMap<usize, usize>) = (tile.clone().collect(), HashMap::new());
        let mut done = 0;
        for depth in 0..=HALO {
            for row in std::mem::replace(&mut done, shown.len())..done {
                let city = shown[row];
                for other in self.links(city) {
                    let place = match other {
                        _ if tile.contains(&other) => other - tile.start,
                        _ if depth == HALO => around.get(&other).copied().unwrap_or(row),
                        _ => *around.entry(other).or_insert_with(|| {
                            shown.push(other);
                            shown.len() - 1
                        }),
                    };
                    batch.integers.push(place as i32);
                }
                self.cities[city].slots.iter().for_each(|&edge| batch.floats.extend(self.features(city, edge)));
            }
        }
    }

    /// docs/models.md lists these.
    fn features(&self, here: usize, edge: u32) -> [f32; FEATURES] {
        if edge == EMPTY {
            return [0.0; FEATURES];
        }
        let Self { graph, ascent, cities, .. } = self;
        let (there, edge) = (graph.across(edge, here), edge as usize);
        let (near, far) = (graph.scales[here], graph.scales[there]);
        let (unit, cost) = ((near + far) / 2.0, graph.costs[edge]);
        let priced = penalised(graph, &ascent.penalties, edge);
        [
            ascent.shares[edge][0],
            ascent.shares[edge][1],
            1.0,
            squash(30.0 * ascent.alphas[edge] / unit),
            squash(3.0 * ascent.alphas[edge] / unit),
            ((cost - near) / (cost + near)) as f32,
            ((cost - far) / (cost + far)) as f32,
            squash(3.0 * (priced - cities[here].bar) / unit),
            squash(3.0 * (priced - cities[there].bar) / unit),
            squash((ascent.penalties[here] - ascent.penalties[there]) / unit),
            squash(5.0 * f64::from(cities[here].excess)),
            squash(5.0 * f64::from(cities[there].excess)),
            graph.needs(here) as f32 - 1.0,
            graph.needs(there) as f32 - 1.0,
            f32::from(cities[there].slots.contains(&(edge as u32))),
            squash(30.0 / cities.len() as f64),
        ]
    }

    /// Each candidate edge once, with the mean of what its ends' slots were given, or 0 if it has none.
    pub fn edges(&self, probabilities: &[f32]) -> Vec<([u32; 2], f32)> {
        let mut sums = vec![(0.0_f32, 0_u8); self.graph.edges.len()];
        let slots = self.cities.iter().flat_map(|city| city.slots).zip(probabilities);
        for (edge, probability) in slots.filter(|&(edge, _)| edge != EMPTY) {
            let (sum, count) = &mut sums[edge as usize];
            (*sum, *count) = (*sum + probability, *count + 1);
        }
        // Phase two needs every way from one cluster to another, also those that won no slot.
        self.graph.core.iter().for_each(|&edge| sums[edge as usize].1 = sums[edge as usize].1.max(1));
        let listed = self.graph.edges.iter().zip(sums).filter(|(_, (_, count))| *count > 0);
        listed.map(|(&ends, (sum, count))| (ends, sum / f32::from(count))).collect()
    }
}

/// Maps any number, infinite ones too, into -1 to 1.
#[inline]
fn squash(value: f64) -> f32 {
    let value = value.clamp(-1e9, 1e9) as f32;
    value / (1.0 + value.abs())
}
