//! The last step of the graph method where one construction is a gamble: a few more tours, bred with the first.
//!
//! On a board, among clusters, and where most cities are in locked pairs, as with directed costs, a tour loses most by
//! a few long alternating cycles, which no search from one edge finds. Two tours seldom share such a blunder, and their
//! AB-cycles show it at once. On evenly spread cities the loss is many small cycles, and the same time would gain
//! little.

use super::epochs::Evolution;
use super::parameters::TUNED;
use crate::base::city::City;
use crate::base::clock::Clock;
use crate::engine::plan;
use crate::plain::construct::polish::{Look, polish};
use crate::plain::haste::LARGE_CITIES;
use crate::plain::prepared::{Guidance, Radius, Scale};

/// How many more tours to breed the first with, which may be none.
pub fn size(guidance: &Guidance, clock: &Clock) -> usize {
    let graph = &guidance.graph;
    if graph.cities() >= LARGE_CITIES {
        return 0;
    }
    if graph.cities.is_directed() {
        return TUNED.directed_brood;
    }
    let is_clustered = || matches!(guidance.coarse(Radius::Usual, clock), Scale::Clustered(_));
    let is_gamble = || graph.cities.is_mostly_paired() || graph.is_board() || is_clustered();
    if graph.cities() >= TUNED.fewest_brood_cities && is_gamble() { TUNED.usual_brood } else { 0 }
}

/// A tour that is no longer than the first.
pub fn breed(guidance: &Guidance, first: Vec<City>, size: usize, clock: &Clock) -> Vec<City> {
    let mut evolution = Evolution::new(guidance, first, &|_, _| (), 0);
    let temperature =
        if guidance.graph.cities.is_directed() { TUNED.directed_temperature } else { TUNED.brood_temperature };
    evolution.breed_with(size, temperature, &plan::brood(clock));
    polish(&guidance.search, evolution.best().to_vec(), Look::Last, clock)
}
