//! Dijkstra's search for the cheapest alternating path from one free end.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::Terrain;
use super::chains::{Chains, State};
use super::layout::{Layout, NONE};
use crate::instance::{Candidate, Fragments};
use crate::scoring::graph::sortable;

/// A step can gain, so the search goes on this far past its best path, in the source's unit of length.
const SLACK: f64 = 0.15;
/// An edge that the network rules out costs this much more, in its city's unit of length.
const DISTRUST: f64 = 0.1;
/// An edge less probable than this is left out, unless it is so many units long that it may lead to another cluster.
const HOPELESS: f32 = 0.001;
const FAR: f64 = 3.0;
/// With so few fragments left, a path may also end with a straight edge to any of them.
const FEW_FRAGMENTS: usize = 8;
/// Bounds the memory of one search.
const MOST_PIECES: usize = 2_000_000;

/// A step that a search may take: to `joined`, cutting that from `freed`.
#[derive(Clone, Copy)]
struct Step {
    /// The edges added less the edges cut, along the whole path, plus the price of `freed`.
    rank: f64,
    joined: u32,
    freed: u32,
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
    terrain: &'a Terrain<'a>,
    chains: Chains,
    steps: Vec<Step>,
    visits: Vec<Visit>,
    /// The edges that a path may add, city after city, with their costs, and where each city's begin.
    arcs: Vec<(u32, f64)>,
    starts: Vec<u32>,
    /// For each of a city's links, the price of the city across it less its cost; infinite where it cannot be cut.
    cuts: Vec<[f64; 2]>,
    queue: BinaryHeap<Reverse<u64>>,
    /// The cheapest whole path so far.
    best: Option<(f64, State)>,
    /// The number of the last search that made each city the loose one.
    reached: Vec<u32>,
    number: u32,
    /// The free ends, and until there are few, also cities that were.
    ends: Vec<u32>,
}

impl<'a> Search<'a> {
    pub fn new(terrain: &'a Terrain, trusted: &Fragments, ends: &[u32]) -> Self {
        let (mut arcs, mut starts) = (Vec::new(), vec![0]);
        for (city, &unit) in terrain.scales.iter().enumerate() {
            for &Candidate { to, probability } in terrain.candidates.of(city) {
                let cost = terrain.instance.cost(city, to as usize);
                if probability >= HOPELESS || cost > FAR * unit.min(terrain.scales[to as usize]) {
                    arcs.push((to, cost + DISTRUST * unit * f64::from(1.0 - probability)));
                }
            }
            starts.push(arcs.len() as u32);
        }
        let mut search = Self {
            layout: Layout::new(trusted),
            visited: 0,
            terrain,
            chains: Chains::default(),
            steps: Vec::new(),
            visits: Vec::new(),
            arcs,
            starts,
            cuts: Vec::new(),
            queue: BinaryHeap::new(),
            best: None,
            reached: vec![0; trusted.cities()],
            number: 0,
            ends: ends.to_vec(),
        };
        search.cuts = (0..trusted.cities() as u32).map(|city| search.cuts_at(city)).collect();
        search
    }

    fn cuts_at(&self, city: u32) -> [f64; 2] {
        self.layout.links(city).map(|other| match other == NONE || other == self.terrain.mates[city as usize] {
            true => f64::INFINITY,
            false => self.terrain.prices[other as usize] - self.cost(city, other),
        })
    }

    /// Gives `source` one more edge by the cheapest path, and says whether it did. A search that has not ended after
    /// `reach` cities takes the best path so far only if this is its `last_chance`.
    pub fn augment(&mut self, source: u32, reach: usize, last_chance: bool) -> bool {
        self.number += 1;
        self.steps.clear();
        self.visits.clear();
        self.queue.clear();
        self.best = None;
        if self.layout.count <= FEW_FRAGMENTS {
            self.ends.retain(|&end| self.layout.is_end(end));
        }
        let whole = self.layout.whole(source);
        let start = self.chains.restart(if whole.to.city == source { whole } else { whole.reversed() });
        let mut next = Some((source, 0.0, start));
        while let Some((loose, cost, state)) =
            next.take_if(|_| self.visits.len() < reach && self.chains.size() < MOST_PIECES)
        {
            self.reached[loose as usize] = self.number;
            let steps = self.look_around(source, loose, cost, &state);
            self.visits.push(Visit { state, steps });
            self.queue_cheapest(self.visits.len() - 1);
            next = self.cheapest_step(SLACK * self.terrain.scales[source as usize]);
        }
        self.visited += self.visits.len();
        let Some((_, state)) = self.best.take().filter(|_| next.is_none() || last_chance) else { return false };
        self.layout.adopt(self.chains.get(&state));
        for city in self.chains.get(&state).iter().flat_map(|piece| [piece.from.city, piece.to.city]) {
            self.cuts[city as usize] = self.cuts_at(city);
        }
        true
    }

    fn cost(&self, a: u32, b: u32) -> f64 {
        self.terrain.instance.cost(a as usize, b as usize)
    }

    /// Tries every edge from the loose city: as the end of the path, and as its next step.
    fn look_around(&mut self, source: u32, loose: u32, so_far: f64, state: &State) -> Range<usize> {
        let first = self.steps.len();
        for arc in self.starts[loose as usize]..self.starts[loose as usize + 1] {
            let (joined, cost) = self.arcs[arc as usize];
            let (links, cost) = (self.layout.links(joined), so_far + cost);
            if links.contains(&NONE) {
                self.offer_end(source, joined, cost, state);
            }
            if !links.contains(&loose) {
                let cuts = self.cuts[joined as usize];
                self.steps.extend([0, 1].map(|side| Step { rank: cost + cuts[side], joined, freed: links[side] }));
            }
        }
        let distrust = DISTRUST * self.terrain.scales[loose as usize];
        for place in 0..if self.layout.count <= FEW_FRAGMENTS { self.ends.len() } else { 0 } {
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
            let is_open = self.reached.get(step.freed as usize) != Some(&self.number);
            (least, cheapest) = if is_open & (step.rank < least) { (step.rank, place) } else { (least, cheapest) };
        }
        if least < f64::INFINITY {
            steps.swap(0, cheapest);
            self.queue.push(Reverse(sortable(least) & !VISIT_BITS | visit as u64));
        }
    }

    fn offer_end(&mut self, source: u32, end: u32, cost: f64, state: &State) {
        let total = cost - self.terrain.prices[end as usize];
        if self.best.as_ref().is_none_or(|(least, _)| total < *least) {
            // With one fragment left, the edge to its other end is the closing one, which fragments leave unsaid.
            let finished = match self.layout.count {
                1 => (end != source).then(|| state.clone()),
                _ => self.chains.finish(state, self.layout.whole(end), self.layout.spot(end)),
            };
            self.best = finished.map(|state| (total, state)).or(self.best.take());
        }
    }

    /// Takes the cheapest feasible step, unless none can lead to a better path. Gives the loose city after it.
    fn cheapest_step(&mut self, slack: f64) -> Option<(u32, f64, State)> {
        let limit = self.best.as_ref().map_or(f64::INFINITY, |(least, _)| least + slack);
        while let Some(Reverse(key)) = self.queue.pop() {
            let visit = (key & VISIT_BITS) as usize;
            let Step { rank, joined, freed } = self.steps[self.visits[visit].steps.next()?];
            if rank > limit {
                break;
            }
            self.queue_cheapest(visit);
            if self.reached[freed as usize] != self.number {
                let (whole, before) = (self.layout.whole(joined), &self.visits[visit].state);
                if let Some(state) = self.chains.step(before, whole, self.layout.spot(joined), self.layout.spot(freed))
                {
                    return Some((freed, rank - self.terrain.prices[freed as usize], state));
                }
            }
        }
        None
    }
}
