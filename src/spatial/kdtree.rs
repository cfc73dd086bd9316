//! A k-d tree over cities.
//!
//! It follows Bentley, "K-d Trees for Semidynamic Point Sets" (Symposium on Computational Geometry, 1990): the leaves
//! are buckets of a few cities, each node is cut at the median of its widest axis, and a search for a city's neighbours
//! starts at that city's own leaf. The entries of a node are consecutive, and lie within its box. So the distance to
//! the box bounds the distance to each of them, which lets a search pass the node by.
//!
//! The k-d tree crates answer neighbour queries, but hide their nodes. The lazy savings search needs a bound in each
//! node, and repeatable tours need ties broken by city number, under four norms and with any number of equal points.

use std::ops::Range;

use super::nearest::Nearest;
use super::norm::{Norm, Point, bounding_box, gaps};
use crate::base::city::City;
use crate::base::threads;

/// The most cities in a leaf.
const LEAF_SIZE: usize = 10;
/// The two halves of a node are built side by side if each has more cities than this.
const SHARED_HALF: usize = 4096;
const ROOT: usize = 1;

/// A city of the tree.
#[derive(Clone, Copy)]
pub struct KdEntry {
    pub point: Point,
    pub city: City,
}

/// A box around some entries.
#[derive(Clone, Copy, Default)]
pub struct KdNode {
    low: Point,
    high: Point,
    /// The range of its entries.
    first: u32,
    end: u32,
    /// Settles whether a node at the same distance as the best city so far can still hold a better one.
    pub lowest_city: City,
}

impl KdNode {
    /// The gap along each axis between a point and this node's box.
    #[inline]
    pub fn gaps(&self, point: &Point) -> Point {
        // One instruction, where `f64::max` takes several to deal with NaN.
        let larger = |a: f64, b: f64| if a > b { a } else { b };
        std::array::from_fn(|axis| larger(larger(self.low[axis] - point[axis], point[axis] - self.high[axis]), 0.0))
    }

    /// The places of its entries.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.first as usize..self.end as usize
    }
}

/// A balanced tree: the root is node 1, and the children of node `i` are `2i` and `2i + 1`.
pub struct KdTree {
    /// Leaf after leaf.
    pub entries: Vec<KdEntry>,
    /// By number.
    pub nodes: Vec<KdNode>,
    /// How distances are measured.
    pub norm: Norm,
}

impl KdTree {
    /// A tree over some cities, each with its point.
    pub fn new(norm: Norm, cities: impl Iterator<Item = (City, Point)>, threads: usize) -> Self {
        let (entries, leaves) = sorted_into_leaves(cities, threads);
        let mut tree = Self { nodes: vec![KdNode::default(); 2 * leaves], entries, norm };
        tree.describe(ROOT, 0, tree.entries.len());
        tree
    }

    /// Some cities in the [order](Self::order) of their tree, which is quicker to get than the tree.
    pub fn order_of(cities: impl Iterator<Item = (City, Point)>, threads: usize) -> impl Iterator<Item = City> {
        sorted_into_leaves(cities, threads).0.into_iter().map(|entry| entry.city)
    }

    /// Fills in a node and all below it, over entries that [`split`] has put in order.
    fn describe(&mut self, index: usize, first: usize, end: usize) {
        let ([low, high], lowest_city) = if self.is_leaf(index) {
            let entries = &self.entries[first..end];
            let lowest_city = entries.first().map_or(City::NONE, |entry| entry.city);
            (bounding_box(entries.iter().map(|entry| &entry.point)), lowest_city)
        } else {
            self.describe(2 * index, first, first.midpoint(end));
            self.describe(2 * index + 1, first.midpoint(end), end);
            let (left, right) = (&self.nodes[2 * index], &self.nodes[2 * index + 1]);
            (bounding_box([&left.low, &left.high, &right.low, &right.high]), left.lowest_city.min(right.lowest_city))
        };
        self.nodes[index] = KdNode { low, high, first: first as u32, end: end as u32, lowest_city };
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
        let mut here = self.centre(ROOT);
        let mut waiting = vec![ROOT];
        while let Some(index) = waiting.pop() {
            if self.is_leaf(index) {
                here = self.walk_through_leaf(index, here, &mut walk);
                continue;
            }
            let next = waiting.last().map_or(here, |&next| self.centre(next));
            let lateness = |child: usize| {
                let centre = self.centre(child);
                self.norm.cost(gaps(&here, &centre)) - self.norm.cost(gaps(&centre, &next))
            };
            let (left, right) = (2 * index, 2 * index + 1);
            // The half that is pushed last is walked first.
            waiting.extend(if lateness(left) <= lateness(right) { [right, left] } else { [left, right] });
        }
        walk
    }

    /// Adds a leaf's cities to a walk that has come to `here`, always the nearest next. Gives the point where it ends.
    fn walk_through_leaf(&mut self, leaf: usize, mut here: Point, walk: &mut Vec<City>) -> Point {
        let entries = &mut self.entries[self.nodes[leaf].range()];
        for done in 0..entries.len() {
            let ranks = (done..entries.len()).map(|place| (self.norm.rank(gaps(&here, &entries[place].point)), place));
            let nearest = ranks.min_by(|(a, _), (b, _)| a.total_cmp(b)).map_or(done, |(_, place)| place);
            entries.swap(done, nearest);
            here = entries[done].point;
            walk.push(entries[done].city);
        }
        here
    }

    fn centre(&self, index: usize) -> Point {
        let KdNode { low, high, .. } = &self.nodes[index];
        std::array::from_fn(|axis| low[axis].midpoint(high[axis]))
    }

    /// The numbers of the leaves.
    pub fn leaves(&self) -> Range<usize> {
        self.nodes.len() / 2..self.nodes.len()
    }

    /// Offers `nearest` every city that may be among those nearest to an entry of this leaf, from there outwards.
    pub fn search_around(&self, leaf: usize, from: &KdEntry, nearest: &mut Nearest<City>) {
        self.search(leaf, from, nearest);
        // All other cities are under the siblings of the nodes on the way to the root.
        for height in 0..leaf.ilog2() {
            let sibling = (leaf >> height) ^ 1;
            let node = &self.nodes[sibling];
            if nearest.admits(self.norm.rank(node.gaps(&from.point)), node.lowest_city) {
                self.search(sibling, from, nearest);
            }
        }
    }

    /// The same among the cities of one node.
    fn search(&self, index: usize, from: &KdEntry, nearest: &mut Nearest<City>) {
        if self.is_leaf(index) {
            for entry in &self.entries[self.nodes[index].range()] {
                if entry.city != from.city {
                    nearest.offer(self.norm.rank(gaps(&entry.point, &from.point)), entry.city);
                }
            }
            return;
        }
        let (left, right) = (2 * index, 2 * index + 1);
        let left_rank = self.norm.rank(self.nodes[left].gaps(&from.point));
        let right_rank = self.norm.rank(self.nodes[right].gaps(&from.point));
        // What the nearer child holds often rules out the other.
        let nearer_first = if right_rank < left_rank {
            [(right_rank, right), (left_rank, left)]
        } else {
            [(left_rank, left), (right_rank, right)]
        };
        for (rank, child) in nearer_first {
            if nearest.admits(rank, self.nodes[child].lowest_city) {
                self.search(child, from, nearest);
            }
        }
    }
}

/// Of so many cities in the [order](KdTree::order) of a tree, the ranges of its largest boxes that hold at most `most`.
pub fn boxes(cities: usize, most: usize) -> Vec<Range<usize>> {
    let mut boxes = Vec::from_iter(std::iter::once(0..cities));
    while cities.div_ceil(boxes.len()) > most {
        let halves = |Range { start, end }: Range<usize>| [start..start.midpoint(end), start.midpoint(end)..end];
        boxes = boxes.into_iter().flat_map(halves).collect();
    }
    boxes
}

/// The entries of a tree, and the number of its leaves.
fn sorted_into_leaves(cities: impl Iterator<Item = (City, Point)>, threads: usize) -> (Vec<KdEntry>, usize) {
    let mut entries = Vec::with_capacity(cities.size_hint().1.unwrap_or(0));
    entries.extend(cities.map(|(city, point)| KdEntry { point, city }));
    let leaves = entries.len().div_ceil(LEAF_SIZE).next_power_of_two();
    split(&mut entries, leaves, threads);
    (entries, leaves)
}

/// Halves the entries across their widest axis, again and again, into so many leaves.
fn split(entries: &mut [KdEntry], leaves: usize, threads: usize) {
    if leaves == 1 {
        // The order in a leaf must not depend on how the standard library selects.
        entries.sort_unstable_by_key(|entry| entry.city);
        return;
    }
    let [low, high] = bounding_box(entries.iter().map(|entry| &entry.point));
    let width = |axis: usize| high[axis] - low[axis];
    let axis = (1..3).fold(0, |widest, axis| if width(axis) > width(widest) { axis } else { widest });
    let half = entries.len() / 2;
    entries.select_nth_unstable_by(half, |a, b| a.point[axis].total_cmp(&b.point[axis]).then(a.city.cmp(&b.city)));
    let (lower, upper) = entries.split_at_mut(half);
    if threads > 1 && half > SHARED_HALF {
        threads::map(vec![lower, upper], 2, |half| split(half, leaves / 2, threads / 2));
    } else {
        split(lower, leaves / 2, 1);
        split(upper, leaves / 2, 1);
    }
}
