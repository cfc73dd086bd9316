//! The ascent of a large problem, tile by tile.
//!
//! A few steps carry no news farther than some edges, so a tile with a margin finds nearly what the whole graph would.
//! Each tile fits in the cache, and needs nothing from another thread. The penalties of two tiles differ by some
//! constant, which prices, alphas and shares do not show. So the result serves a construction or a search, but no
//! network and no bound. The tiles depend on the cities alone, so it is the same on any number of threads.

use std::collections::BTreeSet;
use std::ops::Range;
use std::time::Duration;

use super::ascent::{Ascent, TreeShares};
use crate::base::city::{City, Vertex};
use crate::base::clock::Clock;
use crate::base::threads;
use crate::engine::plan;
use crate::plain::graph::CandidateGraph;
use crate::spatial::boxes;

/// The most cities of a tile, and how many edges deep its margin is.
const TILE_CITIES: usize = 8192;
const MARGIN: usize = 2;

impl Ascent {
    /// Makes so many steps in each tile, or as many as the clock has time for. Nothing, if it is cancelled. The edges
    /// of a free city are in no tile, and so in no 1-tree.
    pub fn in_tiles(graph: &CandidateGraph, steps: usize, clock: &Clock) -> Option<Self> {
        let placed = graph.cities.points().len();
        let tiles = boxes(placed, TILE_CITIES);
        if tiles.len() == 1 {
            return Self::run(graph, steps, clock);
        }
        let count = tiles.len();
        let mut whole = Self {
            penalties: vec![0.0; graph.cities()],
            cutoffs: vec![0.0; graph.cities()],
            shares: vec![TreeShares::default(); graph.edges.len()],
            alphas: vec![f32::INFINITY; graph.edges.len()],
            step_time: Duration::ZERO,
            is_whole: true,
        };
        let shared = std::sync::Mutex::new(&mut whole);
        let ended = threads::map(tiles, clock.threads(), |tile| {
            let cities = with_margin(graph, tile.clone());
            let (part, numbers) = graph.among(&cities, tile.len());
            let ascent = Self::run(&part, steps, &plan::region(clock, count))?;
            let mut whole = threads::lock(&shared);
            whole.penalties[tile.clone()].copy_from_slice(&ascent.penalties[..tile.len()]);
            whole.cutoffs[tile.clone()].copy_from_slice(&ascent.cutoffs[..tile.len()]);
            // An edge belongs to the tile of its lower end.
            for (edge, number) in numbers.into_iter().map(|number| number as usize).enumerate() {
                if tile.contains(&graph.edges[number][0].index()) {
                    (whole.shares[number], whole.alphas[number]) = (ascent.shares[edge], ascent.alphas[edge]);
                }
            }
            whole.step_time += ascent.step_time / clock.threads().min(count) as u32;
            whole.is_whole &= ascent.is_whole;
            Some(())
        });
        ended.iter().all(Option::is_some).then_some(whole)
    }
}

/// The cities of a tile, and then in order those around it, with their mates.
fn with_margin(graph: &CandidateGraph, tile: Range<usize>) -> Vec<City> {
    let costs = &graph.cities;
    let own = Vec::from_iter(tile.clone().map(City::at));
    let is_outside = |city: &City| !tile.contains(&city.index()) && !costs.is_free(*city);
    let mut margin = BTreeSet::from_iter(own.iter().map(|&city| costs.mate(city)).filter(is_outside));
    let mut layer = own.clone();
    for _ in 0..MARGIN {
        let beside = layer.iter().flat_map(|&city| graph.at(city).iter().map(move |&edge| graph.across(edge, city)));
        // The centre of a circle has an edge to every other city, and would bring them all into each margin.
        let beside = beside.filter(is_outside).take(tile.len()).flat_map(|city| [city, costs.mate(city)]);
        layer = Vec::from_iter(beside.filter(|city| is_outside(city) && margin.insert(*city)));
    }
    own.into_iter().chain(margin).collect()
}
