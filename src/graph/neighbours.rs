//! The nearest neighbours of each city.

use crate::base::city::City;
use crate::base::control::Budget;
use crate::base::lists::Lists;
use crate::base::threads;
use crate::reduce::Costs;
use crate::spatial::{KdTree, Nearest};

/// For each city its neighbours, nearest first, and the lower number first among equals.
pub type Neighbours = Lists<City>;

/// A k-d tree over those of the cities that lie somewhere.
pub fn tree_of(costs: &Costs, cities: impl Iterator<Item = City>, threads: usize) -> KdTree {
    let placed = cities.filter(|&city| !costs.is_free(city));
    KdTree::new(costs.norm(), placed.map(|city| (city, costs.points()[city])), threads)
}

/// The `count` nearest of each city, or all that there are. Free cities are left out. Nothing, if the budget runs out.
pub fn neighbours(costs: &Costs, count: usize, budget: &Budget) -> Option<Neighbours> {
    let found = if costs.points().is_empty() { by_rows(costs, count, budget) } else { by_tree(costs, count, budget) };
    budget.stopped().is_none().then(|| Lists::grouped(costs.cities(), found.iter().flatten().copied()))
}

fn by_tree(costs: &Costs, count: usize, budget: &Budget) -> Vec<Vec<(City, City)>> {
    // Searching in the tree's own order keeps the nodes in the cache.
    let tree = tree_of(costs, City::all(costs.cities()), budget.threads());
    threads::blocks(tree.entries.len(), budget.threads(), |block| {
        let (mut nearest, mut found) = (Nearest::new(count), Vec::with_capacity(block.len() * count));
        for entry in if budget.is_spent() { &[] } else { &tree.entries[block] } {
            tree.search(1, entry, &mut nearest);
            found.extend(nearest.drain().map(|(_, other)| (entry.city, other)));
        }
        found
    })
}

fn by_rows(costs: &Costs, count: usize, budget: &Budget) -> Vec<Vec<(City, City)>> {
    let (mut nearest, mut found) = (Nearest::new(count), Vec::new());
    costs.visit_rows(false, |row| {
        if costs.is_free(row.city) || (row.city.0 % 64 == 0 && budget.is_spent()) {
            return;
        }
        for &other in row.others {
            let is_other = || other != row.city && other != costs.mate(row.city) && !costs.is_free(other);
            if nearest.admits(row.costs[other], other) && is_other() {
                nearest.offer(row.costs[other], other);
            }
        }
        found.extend(nearest.drain().map(|(_, other)| (row.city, other)));
    });
    vec![found]
}
