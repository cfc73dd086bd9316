//! The nearest neighbours of each city.

use super::kdtree::{KdTree, Nearest};
use super::{Instance, Metric};
use crate::base::control::Budget;

/// Cities that one thread searches between looks at the clock.
const BLOCK: usize = 512;

/// The same number of neighbours for each city, nearest first, and the lower number first among equals.
#[derive(Debug, Clone)]
pub struct Neighbours {
    width: usize,
    lists: Vec<u32>,
}

impl Neighbours {
    /// The `count` nearest of each city, or all the others where there are fewer.
    pub fn new(instance: &Instance, count: usize) -> Self {
        Self::within(instance, count, &Budget::unlimited()).unwrap_or(Self { width: 0, lists: Vec::new() })
    }

    /// The same on the budget's threads, or nothing if it runs out.
    pub fn within(instance: &Instance, count: usize, budget: &Budget) -> Option<Self> {
        let cities = instance.cities();
        let width = count.min(cities - 1);
        if width == 0 {
            return Some(Self { width, lists: Vec::new() });
        }
        if instance.metric() == Metric::Explicit {
            return Self::of_matrix(instance, width, budget);
        }
        // Searching in the tree's own order keeps the nodes in the cache.
        let tree = KdTree::new(instance, 0..cities as u32);
        let mut found = vec![0; cities * width];
        let search = |entries: &[_], lists: &mut [u32]| {
            let mut nearest = Nearest::new(width);
            for (index, (entry, list)) in entries.iter().zip(lists.chunks_mut(width)).enumerate() {
                if index % BLOCK == 0 && budget.is_spent() {
                    return;
                }
                tree.search(1, entry, &mut nearest);
                nearest.drain_into(list);
            }
        };
        let share = cities.div_ceil(budget.threads()).max(4 * BLOCK);
        std::thread::scope(|scope| {
            let mut shares = tree.entries.chunks(share).zip(found.chunks_mut(share * width));
            let own = shares.next();
            shares.for_each(|(entries, lists)| drop(scope.spawn(|| search(entries, lists))));
            own.into_iter().for_each(|(entries, lists)| search(entries, lists));
        });
        if budget.stopped().is_some() {
            return None;
        }
        let mut lists = vec![0; found.len()];
        for (city, list) in tree.order().zip(found.chunks(width)) {
            lists[city as usize * width..][..width].copy_from_slice(list);
        }
        Some(Self { width, lists })
    }

    /// One pass over the triangle, in the order that it is stored.
    fn of_matrix(instance: &Instance, width: usize, budget: &Budget) -> Option<Self> {
        let mut nearest: Vec<_> = (0..instance.cities()).map(|_| Nearest::new(width)).collect();
        for a in 0..instance.cities() {
            if budget.is_spent() {
                return None;
            }
            for b in 0..a {
                let cost = instance.cost(a, b);
                nearest[a].offer(cost, b as u32);
                nearest[b].offer(cost, a as u32);
            }
        }
        let mut lists = vec![0; instance.cities() * width];
        nearest.iter_mut().zip(lists.chunks_mut(width)).for_each(|(nearest, list)| nearest.drain_into(list));
        Some(Self { width, lists })
    }

    /// The neighbours of a city.
    #[inline]
    pub fn of(&self, city: usize) -> &[u32] {
        &self.lists[city * self.width..][..self.width]
    }

    /// Neighbours a city.
    pub fn width(&self) -> usize {
        self.width
    }
}
