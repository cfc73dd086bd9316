//! The nearest neighbours of each city.

use crate::base::city::City;
use crate::base::control::Budget;
use crate::base::lists::Lists;
use crate::base::threads;
use crate::reduce::Costs;
use crate::spatial::{KdTree, Nearest};

/// The leaves of a k-d tree that a thread takes at a time.
const LEAVES: usize = 256;

/// For each city its neighbours, nearest first.
pub type Neighbours = Lists<City>;

/// A k-d tree over those of the cities that lie somewhere.
pub fn tree_of(costs: &Costs, cities: impl Iterator<Item = City>, threads: usize) -> KdTree {
    let placed = cities.filter(|&city| !costs.is_free(city));
    KdTree::new(costs.norm(), placed.map(|city| (city, costs.points()[city])), threads)
}

/// Which of equally near cities in a matrix come first.
#[derive(Clone, Copy, PartialEq)]
pub enum Ties {
    /// The lower numbers, as in the paper.
    ByNumber,
    /// Other ones for each city. Where many costs are equal, all cities would else choose the same few.
    Spread,
}

/// The `count` nearest of each city, or all that there are. Free cities are left out. Nothing, if the budget runs out.
pub fn neighbours(costs: &Costs, count: usize, ties: Ties, budget: &Budget) -> Option<Neighbours> {
    let found =
        if costs.points().is_empty() { by_rows(costs, count, ties, budget) } else { by_tree(costs, count, budget) };
    budget.stopped().is_none().then(|| Lists::grouped(costs.cities(), found.iter().flatten().copied()))
}

fn by_tree(costs: &Costs, count: usize, budget: &Budget) -> Vec<Vec<(City, City)>> {
    // Searching in the tree's own order keeps the nodes in the cache.
    let tree = tree_of(costs, City::all(costs.cities()), budget.threads());
    threads::map(tree.leaves().step_by(LEAVES).collect(), budget.threads(), |first| {
        let leaves = first..tree.leaves().end.min(first + LEAVES);
        let entries = tree.nodes[leaves.clone()].iter().map(|leaf| leaf.range().len()).sum::<usize>();
        let (mut nearest, mut found) = (Nearest::new(count), Vec::with_capacity(entries * count));
        for leaf in if budget.is_spent() { 0..0 } else { leaves } {
            for entry in &tree.entries[tree.nodes[leaf].range()] {
                tree.search_around(leaf, entry, &mut nearest);
                found.extend(nearest.drain().map(|(_, other)| (entry.city, other)));
            }
        }
        found
    })
}

fn by_rows(costs: &Costs, count: usize, ties: Ties, budget: &Budget) -> Vec<Vec<(City, City)>> {
    // The two factors undo each other.
    let [scramble, restore, turn] =
        if ties == Ties::Spread { [0x9E37_79B9_u32, 0x144C_BC89, 0x6A09_E667] } else { [1, 1, 0] };
    let (mut nearest, mut found) = (Nearest::new(count), Vec::new());
    costs.visit_rows(false, |row| {
        if costs.is_free(row.city) || (row.city.0 % 64 == 0 && budget.is_spent()) {
            return;
        }
        let shift = row.city.0.wrapping_mul(turn);
        for &other in row.others {
            let key = City(other.0.wrapping_mul(scramble).wrapping_add(shift));
            let is_other = || other != row.city && other != costs.mate(row.city) && !costs.is_free(other);
            if nearest.admits(row.costs[other], key) && is_other() {
                nearest.offer(row.costs[other], key);
            }
        }
        found.extend(nearest.drain().map(|(_, key)| (row.city, City(key.0.wrapping_sub(shift).wrapping_mul(restore)))));
    });
    vec![found]
}
