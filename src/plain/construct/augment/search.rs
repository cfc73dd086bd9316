//! The search for the cheapest alternating path from one free end. It changes nothing.
//!
//! It is Dijkstra's search, whose nodes are the loose cities and whose arcs are steps: an edge added, and an edge cut.
//! On reduced costs few steps are negative, so the first path to a city is taken for the cheapest, and each city is
//! visited once. As some are negative, it goes on a little past its best path. A search that may go far is steered
//! towards the nearest other end, as in A*. So the path that it gives is cheap and always feasible, but not surely the
//! cheapest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::layout::FragmentLayout;
use super::region::Region;
use super::route::Route;
use super::strands::{Sketch, Sketches};
use crate::base::city::City;
use crate::base::order::{sortable, sortable_f32, unsorted_f32};
use crate::plain::construct::parameters::TUNED;

/// Bounds the memory of one search. Paths that need more are rare, and the second look mends their absence as well.
const MOST_SECTIONS: usize = 300_000;
/// The low bits of a key in the queue, which hold the visit's number. The others are those of a cost.
const VISIT_BITS: u64 = (1 << 20) - 1;

/// A step that a search may take: to a city, cutting one of its links. The high half holds its cost, which is the edge
/// added less the edge cut, and the low half the city and the side of the link. So steps are compared as integers.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct PathStep(u64);

impl PathStep {
    #[inline]
    fn new(cost: f32, joined: City, side: usize) -> Self {
        Self(u64::from(sortable_f32(cost)) << 32 | u64::from(joined.0) << 1 | side as u64)
    }

    #[inline]
    fn cost(self) -> f64 {
        unsorted_f32((self.0 >> 32) as u32).into()
    }

    /// The city that it adds an edge to.
    #[inline]
    fn joined(self) -> City {
        City(self.0 as u32 >> 1)
    }

    /// The city that it cuts off from that one.
    #[inline]
    fn freed(self, layout: &FragmentLayout) -> City {
        layout.links(self.joined())[self.0 as usize & 1]
    }
}

/// The last step of a path, and the visit that it went on from.
#[derive(Clone, Copy)]
struct Link {
    parent: u32,
    joined: City,
    /// The city that it has cut off from that one, which needs another edge.
    loose: City,
}

/// A path from the source, up to a city that needs another edge.
struct OpenPath {
    last: Link,
    cost: f64,
    sketch: Sketch,
}

/// A path that has reached another free end.
struct WholePath {
    cost: f64,
    /// The visit from which it got there.
    visit: usize,
    end: City,
}

/// An open path that the search has looked on from.
struct VisitedPath {
    last: Link,
    sketch: Sketch,
    cost: f64,
    /// That cost, and the guess at the rest of the path.
    estimate: f64,
    /// Its steps that are not yet tried. Only the cheapest, which comes first, is in the queue: most never get a turn.
    steps: Range<usize>,
}

/// How far a search goes.
#[derive(Clone, Copy)]
pub struct PathLimits {
    /// The most cities that it visits.
    pub reach: usize,
    /// Whether it then takes the best path so far, which may not be the cheapest.
    pub takes_any: bool,
    /// It guesses that the rest of a path costs this share of the distance to the nearest other end.
    pub pull: f64,
    /// It may close a subtour of at least so many cities.
    pub least_subtour: usize,
}

/// How a search ended.
pub enum PathOutcome {
    Found(Route),
    OutOfReach,
    /// At the edge of its region.
    AtBorder,
}

/// Room for searches, in any region.
#[derive(Default)]
pub struct PathSearch {
    /// As in [`PathLimits`].
    least_subtour: usize,
    sketches: Sketches,
    steps: Vec<PathStep>,
    visits: Vec<VisitedPath>,
    /// The visits that have a step left, by their estimate after it.
    queue: BinaryHeap<Reverse<u64>>,
    /// The cheapest so far.
    best: Option<WholePath>,
    /// By index in the region, the number of the last search that made that city the loose one. So it is never cleared.
    reached: Vec<u32>,
    number: u32,
}

impl PathSearch {
    /// Looks for the cheapest path that gives `source` one more edge.
    pub fn find(&mut self, region: &Region, source: City, limits: PathLimits) -> PathOutcome {
        let costs = &*region.guidance.graph.cities;
        let slack = TUNED.slack * region.unit(source);
        let goal = Goal::nearest(region, source, limits.reach);
        self.least_subtour = if region.open_fragments() == 1 { 3 } else { limits.least_subtour };
        let mut next = Some(self.restart(region, source));
        while self.visits.len() < limits.reach
            && self.sketches.size() < MOST_SECTIONS
            && let Some(path) = next.take()
        {
            let Some(steps) = self.look_around(region, &path) else { return PathOutcome::AtBorder };
            let to_goal =
                goal.map_or(0.0, |goal| costs.real(path.last.loose, goal.end).min(TUNED.widest_detour * goal.distance));
            let estimate = path.cost + limits.pull * to_goal * costs.scale();
            self.visits.push(VisitedPath { last: path.last, sketch: path.sketch, cost: path.cost, estimate, steps });
            self.queue_cheapest_step(region, self.visits.len() - 1);
            next = self.take_cheapest_step(region, slack);
        }
        let was_cut_short = next.is_some();
        match self.best.take() {
            Some(best) if limits.takes_any || !was_cut_short => PathOutcome::Found(self.route(&best)),
            _ => PathOutcome::OutOfReach,
        }
    }

    fn route(&self, best: &WholePath) -> Route {
        let (mut steps, mut visit) = (Vec::new(), best.visit);
        while visit > 0 {
            let Link { parent, joined, loose } = self.visits[visit].last;
            steps.push([joined, loose]);
            visit = parent as usize;
        }
        steps.reverse();
        Route { source: self.visits[0].last.loose, steps, end: best.end, least_subtour: self.least_subtour }
    }

    /// The cities that the last search visited.
    pub fn visits(&self) -> usize {
        self.visits.len()
    }

    /// Forgets the last search, and gives the path without any edges.
    fn restart(&mut self, region: &Region, source: City) -> OpenPath {
        self.number += 1;
        self.reached.resize(region.cut_costs.len() + 1, 0);
        self.steps.clear();
        self.visits.clear();
        self.queue.clear();
        self.best = None;
        let sketch = self.sketches.restart(region.layout.whole(source), source);
        OpenPath { last: Link { parent: 0, joined: City::NONE, loose: source }, cost: 0.0, sketch }
    }

    #[inline]
    fn has_reached(&self, region: &Region, city: City) -> bool {
        self.reached[region.index(city)] == self.number
    }

    /// Tries every edge from the loose city: as the end of the path, and as its next step. Gives the range of those
    /// steps, or nothing if the city or one of its candidates is outside the region.
    #[inline]
    fn look_around(&mut self, region: &Region, path: &OpenPath) -> Option<Range<usize>> {
        let loose = path.last.loose;
        let index = region.index(loose);
        if index == region.cut_costs.len() {
            return None;
        }
        self.reached[index] = self.number;
        let candidates = region.guidance.search.candidates(loose);
        let distrust = TUNED.distrust * region.unit(loose);
        let first = self.steps.len();
        self.steps.resize(first + 2 * candidates.len(), PathStep::default());
        let mut end = first;
        for candidate in candidates {
            let joined = candidate.to;
            let added_cost = candidate.cost as f32 + distrust as f32 * (1.0 - candidate.probability);
            let cut_costs = *region.cut_costs.get(region.index(joined))?;
            let links = region.layout.links(joined);
            if (links[0] == City::NONE) | (links[1] == City::NONE) {
                self.offer_end(region, path, joined, path.cost + f64::from(added_cost));
            }
            let is_new_edge = (links[0] != loose) & (links[1] != loose);
            for side in 0..2 {
                // Each step is written, and the next overwrites one that is of no use. That takes no branch.
                let cost = added_cost + cut_costs[side];
                self.steps[end] = PathStep::new(cost, joined, side);
                end += usize::from(is_new_edge & !self.has_reached(region, links[side]) & (cost < f32::INFINITY));
            }
        }
        self.steps.truncate(end);
        if region.has_few_fragments() {
            for &free_end in &region.ends {
                let cost = path.cost + region.guidance.search.reduced_cost(loose, free_end) as f64 + distrust;
                self.offer_end(region, path, free_end, cost);
            }
        }
        Some(first..end)
    }

    /// Keeps the path that ends with an edge to this free end, if it is feasible and the cheapest so far.
    fn offer_end(&mut self, region: &Region, path: &OpenPath, end: City, cost: f64) {
        if cost >= self.best_cost() || !region.is_free_end(end) {
            return;
        }
        let is_feasible = match self.sketches.cycle_through(&path.sketch, end) {
            Some(cities) => cities >= self.least_subtour,
            None => self.sketches.finish(&path.sketch, region.layout.whole(end), region.layout.placed(end)).is_some(),
        };
        if is_feasible {
            self.best = Some(WholePath { cost, visit: self.visits.len(), end });
        }
    }

    #[inline]
    fn best_cost(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.cost)
    }

    /// Moves a visit's cheapest step to a city not yet reached to the front of its own, and into the queue.
    #[inline]
    fn queue_cheapest_step(&mut self, region: &Region, visit: usize) {
        let Range { mut start, end } = self.visits[visit].steps;
        while start < end {
            let step = move_least_to_front(&mut self.steps[start..end]);
            if !self.has_reached(region, step.freed(&region.layout)) {
                let estimate = self.visits[visit].estimate + step.cost();
                self.queue.push(Reverse(sortable(estimate) & !VISIT_BITS | visit as u64));
                break;
            }
            start += 1;
        }
        self.visits[visit].steps.start = start;
    }

    /// Takes the cheapest feasible step of any visit, unless that is more than `slack` dearer than the best path.
    #[inline]
    fn take_cheapest_step(&mut self, region: &Region, slack: f64) -> Option<OpenPath> {
        let layout = &region.layout;
        let limit = self.best_cost() + slack;
        while let Some(Reverse(key)) = self.queue.pop() {
            let visit = (key & VISIT_BITS) as usize;
            let step = self.steps[self.visits[visit].steps.next()?];
            if self.visits[visit].estimate + step.cost() > limit {
                break;
            }
            self.queue_cheapest_step(region, visit);
            let (joined, freed) = (step.joined(), step.freed(layout));
            // Another path may have got there since the step was queued.
            if self.has_reached(region, freed) {
                continue;
            }
            let VisitedPath { sketch, cost, .. } = &self.visits[visit];
            let stepped = self.sketches.step(sketch, layout.whole(joined), layout.placed(joined), layout.placed(freed));
            if let Some(sketch) = stepped {
                return Some(OpenPath {
                    last: Link { parent: visit as u32, joined, loose: freed },
                    cost: cost + step.cost(),
                    sketch,
                });
            }
        }
        None
    }
}

/// One round of a selection sort, by minima and maxima in place of branches. Gives the least step.
#[inline]
fn move_least_to_front(steps: &mut [PathStep]) -> PathStep {
    let mut least = steps[0].0;
    for PathStep(step) in &mut steps[1..] {
        let greater = least.max(*step);
        least = least.min(*step);
        *step = greater;
    }
    steps[0] = PathStep(least);
    steps[0]
}

/// The free end that a search heads for, which spares many of its visits.
#[derive(Clone, Copy)]
struct Goal {
    end: City,
    /// From the source.
    distance: f64,
}

impl Goal {
    /// The nearest other end. Finding it takes a look at each, which pays only in a search that may go far.
    fn nearest(region: &Region, source: City, reach: usize) -> Option<Self> {
        if reach < TUNED.aimed_reach || region.ends.len() > TUNED.ends_per_visit * reach {
            return None;
        }
        let costs = &region.guidance.graph.cities;
        let ends = region.ends.iter().filter(|&&end| end != source && region.is_free_end(end));
        let goals = ends.map(|&end| Self { end, distance: costs.real(source, end) });
        goals.min_by(|a, b| a.distance.total_cmp(&b.distance)).filter(|goal| goal.distance < costs.closed())
    }
}
