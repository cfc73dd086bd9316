//! A k-d tree over cities.
//!
//! The k-d tree crates answer neighbour queries, but hide their nodes. The lazy savings search needs a bound in each
//! node, and repeatable tours need ties broken by city number, under four norms and with any number of equal points.

use super::nearest::Nearest;
use super::norm::{Norm, Point, bounding_box, gaps};
use crate::base::city::City;
use crate::base::threads;

const LEAF_SIZE: usize = 10;

/// A city of the tree.
#[derive(Clone, Copy)]
pub struct Entry {
    pub point: Point,
    pub city: City,
}

/// A box around some entries.
#[derive(Clone, Copy, Default)]
pub struct Node {
    low: Point,
    high: Point,
    first: u32,
    end: u32,
    pub lowest_city: City,
}

impl Node {
    /// The gap along each axis between a point and this node's box.
    #[inline]
    pub fn gaps(&self, point: &Point) -> Point {
        let larger = |a: f64, b: f64| if a > b { a } else { b };
        std::array::from_fn(|k| larger(larger(self.low[k] - point[k], point[k] - self.high[k]), 0.0))
    }

    #[inline]
    pub fn range(&self) -> std::ops::Range<usize> {
        self.first as usize..self.end as usize
    }
}

/// A balanced tree: the root is node 1, and the children of node `i` are `2i` and `2i + 1`.
pub struct KdTree {
    /// Leaf after leaf.
    pub entries: Vec<Entry>,
    /// By number.
    pub nodes: Vec<Node>,
    /// How distances are measured.
    pub norm: Norm,
}

impl KdTree {
    /// A tree over some cities, each with its point.
    pub fn new(norm: Norm, cities: impl Iterator<Item = (City, Point)>, threads: usize) -> Self {
        let mut entries: Vec<_> = cities.map(|(city, point)| Entry { point, city }).collect();
        let leaves = entries.len().div_ceil(LEAF_SIZE).next_power_of_two();
        split(&mut entries, leaves, threads);
        let mut tree = Self { nodes: vec![Node::default(); 2 * leaves], entries, norm };
        tree.describe(1, 0, tree.entries.len());
        tree
    }

    fn describe(&mut self, index: usize, first: usize, end: usize) {
        let ([low, high], lowest_city) = if self.is_leaf(index) {
            let entries = &self.entries[first..end];
            (bounding_box(entries.iter().map(|entry| &entry.point)), entries.first().map_or(City::NONE, |e| e.city))
        } else {
            self.describe(2 * index, first, first.midpoint(end));
            self.describe(2 * index + 1, first.midpoint(end), end);
            let [a, b] = [&self.nodes[2 * index], &self.nodes[2 * index + 1]];
            (bounding_box([&a.low, &a.high, &b.low, &b.high]), a.lowest_city.min(b.lowest_city))
        };
        self.nodes[index] = Node { low, high, first: first as u32, end: end as u32, lowest_city };
    }

    /// Whether a node has no children.
    #[inline]
    pub fn is_leaf(&self, index: usize) -> bool {
        index >= self.nodes.len() / 2
    }

    /// The cities in an order that keeps near ones together.
    pub fn order(&self) -> impl Iterator<Item = City> + '_ {
        self.entries.iter().map(|entry| entry.city)
    }

    /// The cities along a fair tour. Of a node's two halves, the walk takes first the one that lies more towards the
    /// last city and less towards the next node. In a leaf it goes on to the nearest city.
    pub fn walk(mut self) -> Vec<City> {
        let mut walk = Vec::with_capacity(self.entries.len());
        let mut here = self.centre(1);
        let mut waiting = vec![1];
        while let Some(index) = waiting.pop() {
            let next = waiting.last().map_or(here, |&next| self.centre(next));
            let norm = self.norm;
            let away = |a: &Point, b: &Point| norm.cost(gaps(a, b));
            let lateness = |point: &Point| away(&here, point) - away(point, &next);
            if !self.is_leaf(index) {
                let (left, right) = (2 * index, 2 * index + 1);
                let is_left_first = lateness(&self.centre(left)) <= lateness(&self.centre(right));
                waiting.extend(if is_left_first { [right, left] } else { [left, right] });
                continue;
            }
            let leaf = &mut self.entries[self.nodes[index].range()];
            for done in 0..leaf.len() {
                let ranks = (done..leaf.len()).map(|k| (norm.rank(gaps(&here, &leaf[k].point)), k));
                leaf.swap(done, ranks.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(done, |(_, k)| k));
                here = leaf[done].point;
                walk.push(leaf[done].city);
            }
        }
        walk
    }

    fn centre(&self, index: usize) -> Point {
        let Node { low, high, .. } = &self.nodes[index];
        std::array::from_fn(|axis| low[axis].midpoint(high[axis]))
    }

    /// The numbers of the leaves.
    pub fn leaves(&self) -> std::ops::Range<usize> {
        self.nodes.len() / 2..self.nodes.len()
    }

    /// Offers `nearest` every city that may be among those nearest to an entry of this leaf, from there outwards.
    pub fn search_around(&self, leaf: usize, from: &Entry, nearest: &mut Nearest<City>) {
        self.search(leaf, from, nearest);
        for sibling in (0..leaf.ilog2()).map(|height| leaf >> height ^ 1) {
            let node = &self.nodes[sibling];
            if nearest.admits(self.norm.rank(node.gaps(&from.point)), node.lowest_city) {
                self.search(sibling, from, nearest);
            }
        }
    }

    /// The same among the cities of one node.
    fn search(&self, index: usize, from: &Entry, nearest: &mut Nearest<City>) {
        if self.is_leaf(index) {
            for entry in self.entries[self.nodes[index].range()].iter().filter(|entry| entry.city != from.city) {
                nearest.offer(self.norm.rank(gaps(&entry.point, &from.point)), entry.city);
            }
            return;
        }
        let bound = |child: usize| (self.norm.rank(self.nodes[child].gaps(&from.point)), child);
        let (left, right) = (bound(2 * index), bound(2 * index + 1));
        for (rank, child) in if right.0 < left.0 { [right, left] } else { [left, right] } {
            if nearest.admits(rank, self.nodes[child].lowest_city) {
                self.search(child, from, nearest);
            }
        }
    }
}

/// Halves the entries across their widest axis, again and again, into so many leaves.
fn split(entries: &mut [Entry], leaves: usize, threads: usize) {
    if leaves == 1 {
        // The order in a leaf must not depend on how the standard library selects.
        return entries.sort_unstable_by_key(|entry| entry.city);
    }
    let [low, high] = bounding_box(entries.iter().map(|entry| &entry.point));
    let width = |axis: usize| high[axis] - low[axis];
    let axis = (1..3).fold(0, |widest, axis| if width(axis) > width(widest) { axis } else { widest });
    let half = entries.len() / 2;
    entries.select_nth_unstable_by(half, |a, b| a.point[axis].total_cmp(&b.point[axis]).then(a.city.cmp(&b.city)));
    let halves = <[_; 2]>::from(entries.split_at_mut(half));
    if threads > 1 && half > 4096 {
        threads::map(halves.into(), 2, |half| split(half, leaves / 2, threads / 2));
    } else {
        halves.into_iter().for_each(|half| split(half, leaves / 2, 1));
    }
}
