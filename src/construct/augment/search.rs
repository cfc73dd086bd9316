//! Dijkstra's search for the cheapest alternating path from one free end.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::chains::{Chains, State};
use super::layout::Layout;
use crate::base::city::{City, Vertex};
use crate::base::knob;
use crate::base::lists::Lists;
use crate::base::order::sortable;
use crate::construct::parameters::TUNED;
use crate::prepared::Guidance;
use crate::search::SearchArc;
use crate::tour::Fragments;

const NONE: City = City::NONE;
/// Bounds the memory of one search.
const MOST_PIECES: usize = 2_000_000;

/// A step that a search may take: to `joined`, cutting that from `freed`.
#[derive(Clone, Copy)]
struct Step {
    /// The edges added less the edges cut, along the whole path, plus the price of `freed`.
    rank: f64,
    joined: City,
    freed: City,
}

/// A loose city that the search has reached.
struct Visit {
    state: State,
    /// Its steps that are not yet tried. Only the cheapest, which comes first, is in the queue: most never get a turn.
    steps: Range<usize>,
}

/// The bits of a key in the queue that hold the visit's number.
const VISIT_BITS: u64 = (1 << 20) - 1;

/// The fragments, and the buffers that all searches over them share.
pub struct Search<'a> {
    pub layout: Layout,
    /// The visits of all searches so far.
    pub visited: usize,
    /// The cities that the paths have passed, the latest last.
    pub joined: Vec<City>,
    guidance: &'a Guidance,
    chains: Chains,
    steps: Vec<Step>,
    visits: Vec<Visit>,
    /// The edges that a path may add, with their costs.
    arcs: Lists<(City, f64)>,
    /// For each of a city's links, the price of the city across it less its cost; infinite where it cannot be cut.
    cuts: Vec<[f64; 2]>,
    queue: BinaryHeap<Reverse<u64>>,
    /// The cheapest whole path so far.
    best: Option<(f64, State)>,
    /// The number of the last search that made each city the loose one.
    reached: Vec<u32>,
    number: u32,
    /// The free ends, and until there are few, also cities that were.
    ends: Vec<City>,
}

impl<'a> Search<'a> {
    pub fn new(guidance: &'a Guidance, trusted: &Fragments<City>, ends: &[City]) -> Self {
        let (graph, mut arcs) = (&guidance.graph, Lists::default());
        let (distrust, hopeless) = (knob("DISTRUST", TUNED.distrust), knob("HOPE", 0.0) as f32);
        for city in City::all(graph.cities()) {
            let doubt = |arc: &SearchArc| distrust * graph.units[city] * f64::from(1.0 - arc.probability);
            let usable = guidance.search.arcs(city).iter().filter(|arc| {
                arc.probability >= hopeless
                    || graph.cities.real(city, arc.to) > 3.0 * graph.units[city].min(graph.units[arc.to])
            });
            arcs.push(usable.map(|arc| (arc.to, graph.cities.blended(city, arc.to) + doubt(arc))));
        }
        let mut search = Self {
            layout: Layout::new(trusted),
            visited: 0,
            joined: Vec::new(),
            guidance,
            chains: Chains::default(),
            steps: Vec::new(),
            visits: Vec::new(),
            arcs,
            cuts: Vec::new(),
            queue: BinaryHeap::new(),
            best: None,
            reached: vec![0; trusted.cities()],
            number: 0,
            ends: ends.to_vec(),
        };
        search.cuts = City::all(trusted.cities()).map(|city| search.cuts_at(city)).collect();
        search
    }

    fn cuts_at(&self, city: City) -> [f64; 2] {
        self.layout.links(city).map(|other| match other == NONE || other == self.guidance.graph.cities.mate(city) {
            true => f64::INFINITY,
            false => self.guidance.prices[other] - self.cost(city, other),
        })
    }

    /// Gives `source` one more edge by the cheapest path, and says whether it did. A search that has not ended after
    /// `reach` cities takes the best path so far only if this is its `last_chance`.
    pub fn augment(&mut self, source: City, reach: usize, last_chance: bool) -> bool {
        self.number += 1;
        self.steps.clear();
        self.visits.clear();
        self.queue.clear();
        self.best = None;
        if self.layout.count <= TUNED.few_fragments {
            self.ends.retain(|&end| self.layout.is_end(end));
        }
        let whole = self.layout.whole(source);
        let start = self.chains.restart(if whole.to.city == source { whole } else { whole.reversed() });
        let mut next = Some((source, 0.0, start));
        while let Some((loose, cost, state)) =
            next.take_if(|_| self.visits.len() < reach && self.chains.size() < MOST_PIECES)
        {
            self.reached[loose] = self.number;
            let steps = self.look_around(source, loose, cost, &state);
            self.visits.push(Visit { state, steps });
            self.queue_cheapest(self.visits.len() - 1);
            next = self.cheapest_step(knob("SLACK", TUNED.slack) * self.guidance.graph.units[source]);
        }
        self.visited += self.visits.len();
        let Some((_, state)) = self.best.take().filter(|_| next.is_none() || last_chance) else { return false };
        let before = self.layout.count;
        self.layout.adopt(self.chains.get(&state));
        debug_assert_eq!(self.layout.count, (before - 1).max(1), "a path must join two fragments, or close the tour");
        for city in self.chains.get(&state).iter().flat_map(|piece| [piece.from.city, piece.to.city]) {
            self.cuts[city] = self.cuts_at(city);
            self.joined.push(city);
        }
        true
    }

    fn cost(&self, a: City, b: City) -> f64 {
        self.guidance.graph.cities.blended(a, b)
    }

    /// Tries every edge from the loose city: as the end of the path, and as its next step.
    fn look_around(&mut self, source: City, loose: City, so_far: f64, state: &State) -> Range<usize> {
        let first = self.steps.len();
        for arc in 0..self.arcs.of(loose).len() {
            let (joined, cost) = self.arcs.of(loose)[arc];
            let (links, cost) = (self.layout.links(joined), so_far + cost);
            if links.contains(&NONE) {
                self.offer_end(source, joined, cost, state);
            }
            if !links.contains(&loose) {
                let cuts = self.cuts[joined];
                self.steps.extend([0, 1].map(|side| Step { rank: cost + cuts[side], joined, freed: links[side] }));
            }
        }
        let distrust = TUNED.distrust * self.guidance.graph.units[loose];
        for place in 0..if self.layout.count <= TUNED.few_fragments { self.ends.len() } else { 0 } {
            let end = self.ends[place];
            self.offer_end(source, end, so_far + self.cost(loose, end) + distrust, state);
        }
        first..self.steps.len()
    }

    /// Moves a visit's cheapest step to a city not yet reached to the front of its own, and into the queue.
    fn queue_cheapest(&mut self, visit: usize) {
        let steps = &mut self.steps[self.visits[visit].steps.clone()];
        let (mut least, mut cheapest) = (f64::INFINITY, 0);
        for (place, step) in steps.iter().enumerate() {
            let is_open = self.reached.get(step.freed.index()) != Some(&self.number);
            (least, cheapest) = if is_open & (step.rank < least) { (step.rank, place) } else { (least, cheapest) };
        }
        if least < f64::INFINITY {
            steps.swap(0, cheapest);
            self.queue.push(Reverse(sortable(least) & !VISIT_BITS | visit as u64));
        }
    }

    fn offer_end(&mut self, source: City, end: City, cost: f64, state: &State) {
        let total = cost - self.guidance.prices[end];
        if total < self.best.as_ref().map_or(f64::INFINITY, |(least, _)| *least) {
            // With one fragment left, the edge to its other end is the closing one, which fragments leave unsaid.
            let finished = match self.layout.count {
                1 => (end != source).then(|| state.clone()),
                _ => self.chains.finish(state, self.layout.whole(end), self.layout.spot(end)),
            };
            self.best = finished.map(|state| (total, state)).or(self.best.take());
        }
    }

    /// Takes the cheapest feasible step, unless none can lead to a better path. Gives the loose city after it.
    fn cheapest_step(&mut self, slack: f64) -> Option<(City, f64, State)> {
        let limit = self.best.as_ref().map_or(f64::INFINITY, |(least, _)| least + slack);
        while let Some(Reverse(key)) = self.queue.pop() {
            let visit = (key & VISIT_BITS) as usize;
            let Step { rank, joined, freed } = self.steps[self.visits[visit].steps.next()?];
            if rank > limit {
                break;
            }
            self.queue_cheapest(visit);
            if self.reached[freed] != self.number {
                let (whole, before) = (self.layout.whole(joined), &self.visits[visit].state);
                if let Some(state) = self.chains.step(before, whole, self.layout.spot(joined), self.layout.spot(freed))
                {
                    return Some((freed, rank - self.guidance.prices[freed], state));
                }
            }
        }
        None
    }
}
