//! Searches from each free end, with twice the reach in each pass, so that the ends with a cheap path get theirs before
//! a dear one can spoil it.
//!
//! In a large region, long searches start from a few ends at once, on the same fragments. Their paths are then made in
//! turn, and an end whose path no longer fits is searched from again. The ends of such a batch do not depend on the
//! threads, so neither does the tour. All searches together have a limit on their visits that is linear in the cities.

use super::region::Region;
use super::search::{PathLimits, PathOutcome, PathSearch};
use super::strands::Sketches;
use crate::base::city::City;
use crate::base::clock::Clock;
use crate::base::threads::{self, Pool};
use crate::plain::construct::parameters::TUNED;
use crate::plain::haste::haste;

/// From this reach, searches last long enough to be shared between threads.
const SHARED_REACH: usize = 80;
/// The most ends in a batch.
const BATCH: usize = 8;

/// What the passes in all regions have in common.
#[derive(Clone, Copy)]
pub struct Joining<'a> {
    /// How many times as greedy as usual the searches are, for lack of time.
    pub hurry: f64,
    /// Whether a path may close a subtour.
    pub may_close: bool,
    pub searches: &'a Pool<PathSearch>,
    pub clock: &'a Clock,
}

/// The searches in one region.
pub struct RegionPasses<'a> {
    pub region: Region<'a>,
    /// For each of its cities, the highest reach that has failed there.
    failed_reach: &'a mut [u16],
    joining: Joining<'a>,
    visits_left: usize,
    sketches: Sketches,
}

/// One search from a free end.
struct PathAttempt {
    outcome: PathOutcome,
    visits: usize,
}

impl<'a> RegionPasses<'a> {
    pub fn new(region: Region<'a>, failed_reach: &'a mut [u16], joining: Joining<'a>) -> Self {
        let cities = region.cities.len();
        let visits_left = TUNED.visits_per_city * cities + TUNED.spare_searches * TUNED.last_reach.min(cities);
        Self { region, failed_reach, joining, visits_left, sketches: Sketches::default() }
    }

    /// Makes the passes up to this reach. If the region has all cities, they also close the tour.
    pub fn run(&mut self, last_reach: usize, is_whole: bool) {
        let clock = self.joining.clock;
        let cities = self.region.cities.len();
        let mut waiting = self.region.ends.clone();
        let mut reach = TUNED.first_reach;
        while reach <= last_reach {
            let is_shared = is_whole && reach >= SHARED_REACH && cities >= 2 * TUNED.region;
            waiting = self.pass(waiting, reach, is_whole && 2 * reach > last_reach, is_shared);
            if is_whole {
                clock.report("join", cities - self.region.open_fragments(), cities);
            }
            reach *= 2;
        }
        // The edge between the last two ends may be long, and a path in its place shorter.
        if is_whole && self.region.open_fragments() == 1 && !clock.is_spent() {
            self.region.forget_old_ends();
            if let Some(&end) = self.region.ends.first()
                && let PathOutcome::Found(path) = self.search_from(end, self.limits(last_reach, true)).outcome
            {
                path.make(&mut self.region, &mut self.sketches);
            }
        }
    }

    fn limits(&self, reach: usize, is_last: bool) -> PathLimits {
        let lateness = reach as f64 / TUNED.hasty_reach * haste(self.region.guidance.graph.cities()).powi(4);
        let is_greedy = self.joining.hurry > TUNED.greedy_hurry;
        let least_subtour = match self.joining.may_close {
            true if is_greedy => TUNED.least_hurried_subtour,
            true if reach >= TUNED.closing_reach => TUNED.least_subtour,
            _ => usize::MAX,
        };
        let takes_any = is_last || is_greedy;
        PathLimits { reach, takes_any, least_subtour, pull: TUNED.pull * self.joining.hurry * lateness.sqrt().max(1.0) }
    }

    /// Searches from each of these ends, and gives those whose paths were out of reach.
    fn pass(&mut self, waiting: Vec<City>, reach: usize, is_last: bool, is_shared: bool) -> Vec<City> {
        let limits = self.limits(reach, is_last);
        let is_due = |&end: &City| is_last || usize::from(self.failed_reach[self.region.index(end)]) < reach;
        let (mut waiting, mut stuck): (Vec<City>, Vec<City>) = waiting.into_iter().partition(is_due);
        waiting.reverse();
        let clock = self.joining.clock;
        while !waiting.is_empty() && self.region.open_fragments() > 1 && self.visits_left > 0 && !clock.is_spent() {
            let batch = self.next_batch(&mut waiting, is_shared);
            let attempts = match batch[..] {
                [end] => vec![self.search_from(end, limits)],
                _ => threads::map(batch.clone(), clock.threads(), |end| self.search_from(end, limits)),
            };
            for (end, PathAttempt { outcome, visits }) in batch.into_iter().zip(attempts) {
                self.visits_left = self.visits_left.saturating_sub(visits);
                match outcome {
                    PathOutcome::Found(route) => {
                        if self.region.open_fragments() > 1 {
                            route.make(&mut self.region, &mut self.sketches);
                        }
                        // The path no longer fitted, or a city that was on its own needs a second edge.
                        if self.region.is_free_end(end) {
                            waiting.push(end);
                        }
                    }
                    PathOutcome::OutOfReach => {
                        let failed = &mut self.failed_reach[self.region.index(end)];
                        *failed = (*failed).max(reach as u16);
                        stuck.push(end);
                    }
                    PathOutcome::AtBorder => {}
                }
            }
        }
        self.region.forget_old_ends();
        stuck
    }

    /// Takes the last of the ends, or some that lie far apart, since two near ones would find the same path.
    fn next_batch(&self, waiting: &mut Vec<City>, is_shared: bool) -> Vec<City> {
        if !is_shared {
            return Vec::from_iter(waiting.pop().filter(|&end| self.region.is_free_end(end)));
        }
        waiting.retain(|&end| self.region.is_free_end(end));
        let (ends, count) = (waiting.len(), waiting.len().div_ceil(2).min(BATCH));
        Vec::from_iter((1..=count).rev().map(|part| waiting.remove(part * ends / count - 1)))
    }

    fn search_from(&self, end: City, limits: PathLimits) -> PathAttempt {
        self.joining.searches.lend(PathSearch::default, |search| {
            let outcome = search.find(&self.region, end, limits);
            PathAttempt { outcome, visits: search.visits() }
        })
    }
}
