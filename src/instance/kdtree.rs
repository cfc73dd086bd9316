//! A k-d tree over cities.
//!
//! The k-d tree crates answer neighbour queries, but hide their nodes. The lazy savings search needs a bound in each
//! node, and repeatable tours need ties broken by city number, under four norms and with any number of equal points.

use super::metric::{Norm, gaps};
use super::{Instance, Point};

const LEAF_SIZE: usize = 10;

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub point: Point,
    pub city: u32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    low: Point,
    high: Point,
    first: u32,
    end: u32,
    pub lowest_city: u32,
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
pub(crate) struct KdTree {
    pub(super) entries: Vec<Entry>,
    pub(super) nodes: Vec<Node>,
    pub(super) norm: Norm,
}

impl KdTree {
    /// A tree over some cities of an instance with coordinates.
    pub fn new(instance: &Instance, cities: impl Iterator<Item = u32>) -> Self {
        let entries: Vec<_> = cities.map(|city| Entry { point: instance.points()[city as usize], city }).collect();
        let leaves = entries.len().div_ceil(LEAF_SIZE).next_power_of_two();
        let mut tree = Self { nodes: vec![Node::default(); 2 * leaves], entries, norm: instance.norm };
        tree.split(1, 0, tree.entries.len());
        tree
    }

    fn split(&mut self, index: usize, first: usize, end: usize) {
        let (mut low, mut high, mut lowest_city) = ([f64::MAX; 3], [f64::MIN; 3], u32::MAX);
        for entry in &self.entries[first..end] {
            for (axis, &value) in entry.point.iter().enumerate() {
                low[axis] = if value < low[axis] { value } else { low[axis] };
                high[axis] = if value > high[axis] { value } else { high[axis] };
            }
            lowest_city = lowest_city.min(entry.city);
        }
        self.nodes[index] = Node { low, high, first: first as u32, end: end as u32, lowest_city };
        if self.is_leaf(index) {
            // The order in a leaf must not depend on how the standard library selects.
            self.entries[first..end].sort_unstable_by_key(|entry| entry.city);
            return;
        }
        let width = |axis: usize| high[axis] - low[axis];
        let axis = (1..3).fold(0, |widest, axis| if width(axis) > width(widest) { axis } else { widest });
        let half = (end - first) / 2;
        self.entries[first..end]
            .select_nth_unstable_by(half, |a, b| a.point[axis].total_cmp(&b.point[axis]).then(a.city.cmp(&b.city)));
        self.split(2 * index, first, first + half);
        self.split(2 * index + 1, first + half, end);
    }

    #[inline]
    pub(super) fn is_leaf(&self, index: usize) -> bool {
        index >= self.nodes.len() / 2
    }

    /// The cities in an order that keeps near ones together.
    pub fn order(&self) -> impl Iterator<Item = u32> + '_ {
        self.entries.iter().map(|entry| entry.city)
    }

    /// The cities along a fair tour. Of a node's two halves, the walk takes first the one that lies more towards the
    /// last city and less towards the next node. In a leaf it goes on to the nearest city.
    pub fn walk(mut self) -> Vec<u32> {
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

    /// Offers `nearest` every city that may be among those nearest to `from`.
    pub(super) fn search(&self, index: usize, from: &Entry, nearest: &mut Nearest) {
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

/// The nearest cities seen so far, nearest first, and the lower number first among equals.
pub(super) struct Nearest(Vec<(f64, u32)>);

impl Nearest {
    /// Room for `count` cities, at least 1.
    pub fn new(count: usize) -> Self {
        Self(vec![(f64::INFINITY, u32::MAX); count])
    }

    #[inline]
    fn admits(&self, rank: f64, city: u32) -> bool {
        (rank, city) < self.0[self.0.len() - 1]
    }

    #[inline]
    pub fn offer(&mut self, rank: f64, city: u32) {
        if self.admits(rank, city) {
            let mut slot = self.0.len() - 1;
            while slot > 0 && (rank, city) < self.0[slot - 1] {
                self.0[slot] = self.0[slot - 1];
                slot -= 1;
            }
            self.0[slot] = (rank, city);
        }
    }

    /// Writes the cities out, and starts afresh.
    pub fn drain_into(&mut self, list: &mut [u32]) {
        for (slot, found) in list.iter_mut().zip(&mut self.0) {
            *slot = std::mem::replace(found, (f64::INFINITY, u32::MAX)).1;
        }
    }
}
