//! Improves a tour until no chain from an active city gains.

use std::collections::VecDeque;

use super::chain::Chain;
use super::costs::Cost;
use super::field::Field;
use super::tour::Tour;
use super::watch::Watch;

/// Searches between two looks at the clock.
const PULSE: u64 = 32;

/// A tour under search.
pub struct Descent<'a> {
    pub field: &'a Field<'a>,
    /// With net costs.
    pub tour: Tour,
    pub chain: Chain,
    /// The kicks and searches since the last look at the clock.
    pub kicks: u64,
    searches: u64,
    edges: VecDeque<[u32; 2]>,
    watch: &'a Watch<'a>,
    is_stopped: bool,
}

impl<'a> Descent<'a> {
    pub fn new(field: &'a Field<'a>, tour: Tour, watch: &'a Watch<'a>) -> Self {
        let (chain, edges) = Default::default();
        Self { field, tour, chain, kicks: 0, searches: 0, edges, watch, is_stopped: false }
    }

    /// Counts a search, and says whether to leave it.
    #[inline]
    pub fn must_stop(&mut self) -> bool {
        self.searches += 1;
        if self.searches == PULSE {
            self.is_stopped = self.watch.is_spent_after(self.searches, self.kicks);
            (self.searches, self.kicks) = (0, 0);
        }
        self.is_stopped
    }

    pub fn finish(self) -> Tour {
        self.watch.count(self.searches, self.kicks);
        self.tour
    }

    /// Searches from these cities in turn, and again from each city whose edges change.
    pub fn run(&mut self, active: &[u32]) {
        let mut is_queued = vec![false; self.tour.cities()];
        let mut is_new = |city: &u32| !std::mem::replace(&mut is_queued[*city as usize], true);
        let mut queue: VecDeque<u32> = active.iter().copied().filter(&mut is_new).collect();
        while let Some(city) = queue.pop_front().filter(|_| !self.must_stop()) {
            is_queued[city as usize] = false;
            let node = *self.tour.node(city);
            let longer = usize::from(node.costs[1] > node.costs[0]);
            let mut gains = |side: usize| self.chain.improve(self.field, &mut self.tour, [node.links[side], city]) > 0;
            if gains(longer) || gains(longer ^ 1) {
                let changed = self.chain.added().flatten();
                queue.extend(changed.filter(|&city| !std::mem::replace(&mut is_queued[city as usize], true)));
            }
        }
    }

    /// Searches from new edges that made the tour longer by `excess`, and from those that replace them. Gives the
    /// excess that is left.
    pub fn repair(&mut self, new: [[u32; 2]; 4], mut excess: Cost) -> Cost {
        self.edges.clear();
        self.edges.extend(new);
        // At no excess, the search has most likely come back to the tour that it left, which holds nothing new.
        while let Some([a, b]) = self.edges.pop_front().filter(|_| excess != 0) {
            if !self.tour.node(a).links.contains(&b) {
                continue;
            }
            if self.must_stop() {
                break;
            }
            for edge in [[a, b], [b, a]] {
                let gain = self.chain.improve(self.field, &mut self.tour, edge);
                if gain > 0 {
                    excess = excess.saturating_sub(gain);
                    self.edges.extend(self.chain.added());
                    break;
                }
            }
        }
        excess
    }
}
