//! The search for alternating cycles along the probabilities.
//!
//! A tour differs from a better one by cycles whose edges belong to them in turn. At a city that loses an edge, the
//! probabilities say which one it gets, and at that edge's other end, which one goes. So each path has a chance of
//! being part of such a cycle. Those chances multiply, which is why a little more accuracy in each pays so well here.
//! Unlike a chain of Lin and Kernighan, a cycle may leave subtours, which are merged afterwards. A cycle is made only
//! if the tour is shorter after those merges.
//!
//! Lanes of cities are searched side by side on one tour, and what they find is then made in turn. The lanes depend on
//! the cities alone, so the result is the same on any number of threads.

mod cycles;
mod odds;
mod parameters;
mod queue;

use std::collections::VecDeque;

use cycles::{CycleSearch, GainingCycle, GuidedTour, TriedCycles};
use odds::Odds;
use parameters::TUNED;

use super::exchange::{Exchange, fits};
use super::graph::SearchGraph;
use crate::base::city::{City, Vertex};
use crate::base::clock::Clock;
use crate::base::threads::{self, Pool};
use crate::tour::Tour;

/// The cities of a lane.
const LANE_CITIES: usize = 1024;
/// So many lanes with work pay for starting a thread.
const SHARED_LANES: usize = 3;
/// Cities between two looks at the clock.
const CITIES_PER_LOOK: usize = 64;

/// Makes cycles that gain, until a search with this effort finds none.
pub fn improve(graph: &SearchGraph, tour: &mut Tour, effort: f32, clock: &Clock) {
    let cities = tour.cities();
    let searches = Pool::default();
    let mut exchange = Exchange::default();
    let mut odds = Odds::new(graph, tour, threads::worthwhile(cities, clock.threads()));
    let mut lanes = Vec::from_iter((0..cities.div_ceil(LANE_CITIES)).map(|_| Lane::new()));
    for city in City::all(cities) {
        activate(&mut lanes, city);
    }
    loop {
        let busy = Vec::from_iter(lanes.iter_mut().filter(|lane| !lane.active.is_empty()));
        if busy.is_empty() || clock.is_spent() {
            break;
        }
        let guided = GuidedTour { graph, tour, odds: &odds };
        let threads = if busy.len() < SHARED_LANES { 1 } else { clock.threads() };
        let found = threads::map(busy, threads, |lane| {
            searches.lend(CycleSearch::default, |search| lane.find(search, &guided, effort, clock))
        });
        for GainingCycle { cities, gain } in found.into_iter().flatten() {
            // The cycles of the lanes before may have changed its edges, or its subtours.
            let cycles = std::iter::once(&cities[..]);
            if fits(tour, &cities) && exchange.attempt(graph, tour, cycles, gain.into(), TUNED.merge_reach) {
                tour.exchange(&exchange.segments, |a, b| graph.reduced_cost(a, b));
                for &city in exchange.change.added.iter().flatten() {
                    odds.renew(graph, tour, city);
                    activate(&mut lanes, city);
                }
            }
        }
    }
}

fn activate(lanes: &mut [Lane], city: City) {
    lanes[city.index() / LANE_CITIES].activate(city);
}

/// Consecutive cities, with their don't-look bits.
struct Lane {
    /// The cities that are yet to be searched from.
    active: VecDeque<City>,
    is_active: [bool; LANE_CITIES],
    tried: TriedCycles,
}

impl Lane {
    fn new() -> Self {
        Self { active: VecDeque::new(), is_active: [false; LANE_CITIES], tried: TriedCycles::default() }
    }

    fn activate(&mut self, city: City) {
        let is_active = &mut self.is_active[city.index() % LANE_CITIES];
        if !*is_active {
            *is_active = true;
            self.active.push_back(city);
        }
    }

    /// Searches from the active cities in turn, until one has a cycle.
    fn find(
        &mut self,
        search: &mut CycleSearch,
        guided: &GuidedTour,
        effort: f32,
        clock: &Clock,
    ) -> Option<GainingCycle> {
        loop {
            if self.active.len() % CITIES_PER_LOOK == 1 && clock.is_spent() {
                return None;
            }
            let city = self.active.pop_front()?;
            self.is_active[city.index() % LANE_CITIES] = false;
            for removal in &guided.odds.removals(guided.tour, city) {
                // The paths grow with the power 1.5 of the expected gain, so most edges get none.
                let expected_gain = guided.odds.expected_gain(guided.graph, city, removal);
                let paths = (effort * expected_gain * expected_gain.sqrt()) as usize;
                if paths > 0
                    && let Some(cycle) = search.find(guided, city, removal, paths, &mut self.tried)
                {
                    // The cycle may no longer fit when its turn comes.
                    self.activate(city);
                    return Some(cycle);
                }
            }
        }
    }
}
