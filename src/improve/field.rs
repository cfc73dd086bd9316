//! What a search reads and never changes: the costs, and the edges that it may add.

use std::ops::Range;

use super::costs::{Cost, Costs};
use crate::base::control::Budget;

/// Sweeps over the cities to settle their prices, and the share of the result that is used, in percent.
const SWEEPS: usize = 6;
const DAMPING: i64 = 70;

/// A candidate edge from some city.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    pub cost: Cost,
    pub to: u32,
}

/// For each city its candidates, the cheapest first.
pub struct Lists {
    starts: Vec<u32>,
    entries: Vec<Entry>,
}

impl Default for Lists {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }
}

impl Lists {
    /// Adds the list of the next city.
    pub fn push(&mut self, list: impl Iterator<Item = Entry>) {
        self.entries.extend(list);
        self.starts.push(self.entries.len() as u32);
    }

    pub fn append(&mut self, more: &Self) {
        self.starts.extend(more.starts[1..].iter().map(|start| start + self.entries.len() as u32));
        self.entries.extend(&more.entries);
    }

    #[inline]
    fn range(&self, city: usize) -> Range<usize> {
        self.starts[city] as usize..self.starts[city + 1] as usize
    }
}

/// Cities, numbered along a tour so that near ones are near in memory, with their candidates.
pub struct Field<'a> {
    pub costs: Costs<'a>,
    /// With net costs.
    pub lists: Lists,
    /// How unsure the network is at each city. Empty if it was not asked.
    pub doubts: Vec<f32>,
}

impl<'a> Field<'a> {
    /// Gives each city a price, such that about two of its edges cost less than the prices at their ends. Every tour
    /// pays each price twice, so net costs rank tours alike. But an edge that is long only because its city is remote
    /// no longer looks like a gain. Nothing, if the budget runs out.
    pub fn priced(mut costs: Costs<'a>, mut lists: Lists, doubts: Vec<f32>, budget: &Budget) -> Option<Self> {
        let cities = costs.names.len();
        let mut prices = vec![0; cities];
        for city in (0..SWEEPS).flat_map(|_| 0..cities) {
            if city % 4096 == 0 && budget.is_spent() {
                return None;
            }
            let mut least = [Cost::MAX; 3];
            for entry in &lists.entries[lists.range(city)] {
                let cost = entry.cost - prices[entry.to as usize];
                least = [least[0].min(cost), least[1].min(least[0].max(cost)), least[2].min(least[1].max(cost))];
            }
            if least[2] < Cost::MAX {
                prices[city] = prices[city].midpoint(least[1].midpoint(least[2])).clamp(-1 << 53, 1 << 53);
            }
        }
        prices.iter_mut().for_each(|price| *price = *price / 100 * DAMPING);
        for city in 0..cities {
            if city % 4096 == 0 && budget.is_spent() {
                return None;
            }
            let range = lists.range(city);
            let list = &mut lists.entries[range];
            list.iter_mut().for_each(|entry| entry.cost -= prices[city] + prices[entry.to as usize]);
            list.sort_unstable();
        }
        costs.set_prices(prices);
        Some(Self { costs, lists, doubts })
    }

    pub fn cities(&self) -> usize {
        self.costs.names.len()
    }

    #[inline]
    pub fn candidates(&self, city: u32) -> &[Entry] {
        &self.lists.entries[self.lists.range(city as usize)]
    }
}
