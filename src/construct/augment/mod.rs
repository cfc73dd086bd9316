//! Phase two of the graph method: joins fragments by the cheapest alternating paths.
//!
//! Trusted edges leave some free ends with no other nearby. An edge straight to the next one is long, and such edges
//! are most of what savings loses. An alternating path gets there in short steps, as in a matching algorithm: it adds
//! an edge, gives up one of phase one, adds another, and so on until it meets a free end. Each path leaves one edge
//! more than it found, and the last one closes the tour. Nothing is done to the finished tour.

mod chains;
mod layout;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use chains::{Chains, State};
use layout::{Layout, NONE};

use crate::control::Budget;
use crate::instance::{Candidates, Fragments, Instance};
use crate::scoring::graph::sortable;
use crate::scoring::tune;

/// Where the paths may run.
pub struct Terrain<'a> {
    pub instance: &'a Instance,
    /// The edges that a path may add.
    pub candidates: &'a Candidates,
    /// The city that each one's edge to must stay, or the city itself.
    pub mates: &'a [u32],
    /// What an edge at each city is worth, by the ascent. It makes paths that end at different cities comparable.
    pub prices: &'a [f64],
    pub scales: &'a [f64],
}

/// A step that a search may take: from the end of an earlier one to `joined`, cutting that from `freed`.
#[derive(Clone, Copy)]
struct Step {
    after: u32,
    joined: u32,
    freed: u32,
    /// The edges added less the edges cut, along the whole path.
    cost: f64,
}

struct Search<'a> {
    terrain: &'a Terrain<'a>,
    layout: Layout,
    chains: Chains,
    steps: Vec<Step>,
    states: Vec<State>,
    queue: BinaryHeap<Reverse<u64>>,
    /// The number of the last search that made each city the loose one.
    reached: Vec<u32>,
    number: u32,
    slack: f64,
    minp: f32,
    few: usize,
    settle: bool,
    pops: usize,
    lam: f64,
    ends: Vec<u32>,
}

/// The edges of the joined fragments. Some may be left unjoined, where no path was found or the budget ran out.
pub fn join(terrain: &Terrain, trusted: &Fragments, order: &[u32], budget: &Budget) -> Vec<[u32; 2]> {
    let mut search = Search {
        terrain,
        layout: Layout::new(trusted),
        chains: Chains::default(),
        steps: Vec::new(),
        states: Vec::new(),
        queue: BinaryHeap::new(),
        reached: vec![0; trusted.cities()],
        number: 0,
        slack: tune("SLACK", 0.3),
        minp: tune("MINP", 0.0) as f32,
        few: tune("FEW", 8.0) as usize,
        pops: 0,
        settle: tune("SETTLE", 1.0) > 0.0,
        lam: tune("LAM", 0.0),
        ends: order.to_vec(),
    };
    let mut reach = tune("R0", 20.0) as usize;
    let most = tune("RMAX", 20000.0) as usize;
    loop {
        for end in search.ends.clone() {
            while search.layout.count > 1
                && search.layout.is_end(end)
                && !budget.is_spent()
                && search.augment(end, reach)
            {}
        }
        search.ends.retain(|&end| search.layout.is_end(end));
        if search.layout.count == 1 {
            search.augment(search.ends[0], most);
            break;
        }
        if reach >= most {
            break;
        }
        reach = most.min(reach * tune("RG", 4.0) as usize);
    }
    if std::env::var("POPS").is_ok() {
        eprintln!("pops {} left {}", search.pops as f64 / trusted.cities() as f64, search.layout.count);
    }
    search.layout.edges().collect()
}

impl Search<'_> {
    fn cost(&self, a: u32, b: u32) -> f64 {
        self.terrain.instance.cost(a as usize, b as usize)
    }

    /// Dijkstra's search from a free end, over at most `reach` cities. Takes the best path, if it finds one.
    fn augment(&mut self, source: u32, reach: usize) -> bool {
        let Terrain { candidates, mates, prices, scales, .. } = *self.terrain;
        self.number += 1;
        self.steps.clear();
        self.states.clear();
        self.queue.clear();
        let whole = self.layout.whole(source);
        let whole = if whole.to.city == source { whole } else { whole.reversed() };
        let is_closing = self.layout.count == 1;
        let mut best: Option<(f64, State)> = None;
        let mut next = Some((source, 0.0, self.chains.restart(whole)));
        let mut settled = false;
        while let Some((loose, cost, state)) = next.take() {
            self.pops += 1;
            self.reached[loose as usize] = self.number;
            let after = self.states.len() as u32;
            self.states.push(state.clone());
            let few = if self.layout.count <= self.few { self.ends.len() } else { 0 };
            let near = candidates
                .of(loose as usize)
                .iter()
                .filter(|c| c.probability >= self.minp)
                .map(|c| (c.to, c.probability));
            for (k, (joined, p)) in self.ends[..few].iter().map(|&e| (e, 0.0)).chain(near).enumerate() {
                let links = self.layout.links(joined);
                if joined == loose || (links.contains(&loose) && !is_closing) {
                    continue;
                }
                let cost = cost + self.cost(loose, joined) + self.lam * scales[loose as usize] * f64::from(1.0 - p);
                let total = cost - prices[joined as usize];
                if links.contains(&NONE) && best.as_ref().is_none_or(|(least, _)| total < *least) {
                    let finished = match is_closing {
                        true => (joined == whole.from.city).then(|| state.clone()),
                        false => self.chains.finish(&state, self.layout.whole(joined), self.layout.spot(joined)),
                    };
                    best = finished.map(|state| (total, state)).or(best);
                }
                if k < few || links.contains(&loose) {
                    continue;
                }
                for freed in links {
                    if freed != NONE && freed != mates[joined as usize] && self.reached[freed as usize] != self.number {
                        let cost = cost - self.cost(joined, freed);
                        self.queue.push(Reverse(
                            sortable(cost + prices[freed as usize]) & !0xFF_FFFF | self.steps.len() as u64,
                        ));
                        self.steps.push(Step { after, joined, freed, cost });
                    }
                }
            }
            if self.states.len() >= reach || self.chains.size() > 2_000_000 {
                break;
            }
            settled = true;
            while let Some(Reverse(key)) = self.queue.pop() {
                let Step { after, joined, freed, cost } = self.steps[(key & 0xFF_FFFF) as usize];
                if best.as_ref().is_some_and(|(least, _)| {
                    cost + prices[freed as usize] > least + self.slack * scales[source as usize]
                }) {
                    break;
                }
                if self.reached[freed as usize] != self.number {
                    let (whole, spots) =
                        (self.layout.whole(joined), [joined, freed].map(|city| self.layout.spot(city)));
                    if let Some(state) = self.chains.step(&self.states[after as usize], whole, spots[0], spots[1]) {
                        next = Some((freed, cost, state));
                        settled = false;
                        break;
                    }
                }
            }
        }
        if !settled && reach < 20000 && self.settle {
            return false;
        }
        best.is_some_and(|(_, state)| {
            self.layout.adopt(self.chains.get(&state));
            true
        })
    }
}
