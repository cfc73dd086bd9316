//! The order of a tour, kept so that a path is reversed in about √n steps, and neighbours and order are read in one.
//!
//! It serves the purpose of the two-level tree that is usual in Lin-Kernighan codes, on an array. The cities lie in the
//! slots of that array, and the tour is a ring of stretches of it, each read forwards or backwards. A reversal splits
//! at most two stretches, and turns those between without moving a city. Once there are too many stretches, the array
//! is written afresh.
//!
//! Each city has a key, which grows by the same step from one city of the tour to the next, and wraps round once. So
//! "b lies between a and c" is a comparison of two wrapping differences.

use super::edges::{Cost, edges_of};
use crate::base::city::City;

/// The most stretches, in units of √n, which is how many there are at first. Each reversal adds up to two, so the n
/// steps of a rewrite are shared by at least 1.5 √n reversals.
const MOST_STRETCHES: usize = 4;

/// Up to this many cities within one stretch are reversed in the array itself.
const SHORT_REVERSAL: u32 = 24;

/// A city and its two edges. Side 0 leads down the array and side 1 up, whichever way the tour runs there, so turning
/// a stretch touches none of its nodes. A node is 32 bytes, and holds all that a search asks of a city.
#[derive(Debug, Clone, Copy)]
pub struct TourNode {
    /// The city on each side.
    pub links: [City; 2],
    /// The cost on record of the edge on each side.
    pub costs: [Cost; 2],
    slot: u32,
    stretch: u32,
}

/// An edge of a tour, as seen from one of its ends.
#[derive(Debug, Clone, Copy)]
pub struct TourEdge {
    /// The other end.
    pub to: City,
    /// The cost on record.
    pub cost: Cost,
}

impl TourNode {
    /// The edge on side 0 or 1.
    #[inline]
    pub fn edge(&self, side: usize) -> TourEdge {
        // The mask spares a check of bounds.
        TourEdge { to: self.links[side & 1], cost: self.costs[side & 1] }
    }

    /// The edge on each side.
    #[inline]
    pub fn edges(&self) -> [TourEdge; 2] {
        [self.edge(0), self.edge(1)]
    }

    /// The side of the edge that has the higher cost on record.
    #[inline]
    pub fn dearer_side(&self) -> usize {
        usize::from(self.costs[1] > self.costs[0])
    }

    /// The side on which a neighbour lies.
    #[inline]
    pub(super) fn side_of(&self, neighbour: City) -> usize {
        usize::from(self.links[1] == neighbour)
    }

    #[inline]
    fn swap_sides(&mut self) {
        self.links.swap(0, 1);
        self.costs.swap(0, 1);
    }
}

/// Where a city is in the tour.
#[derive(Debug, Clone, Copy)]
pub struct Location {
    /// Grows along the tour, and wraps round once.
    pub key: u32,
    /// The side of the city on which the tour goes on.
    pub onward: usize,
}

/// Consecutive slots of the array, whose cities are consecutive in the tour.
#[derive(Debug, Clone, Copy)]
struct ArrayStretch {
    /// A city's key is `offset + slot * stride`, wrapping. The stride is negative where the tour runs down the array.
    offset: u32,
    stride: i32,
    /// Its last slot on each side: the lowest and the highest.
    ends: [u32; 2],
    /// The stretch that the tour reaches beyond each of those ends.
    beside: [u32; 2],
}

impl ArrayStretch {
    /// The side on which the tour goes on.
    #[inline]
    fn onward(&self) -> usize {
        usize::from(self.stride > 0)
    }

    fn next(&self) -> u32 {
        self.beside[self.onward()]
    }

    fn previous(&self) -> u32 {
        self.beside[self.onward() ^ 1]
    }

    fn slots(&self) -> std::ops::RangeInclusive<usize> {
        self.ends[0] as usize..=self.ends[1] as usize
    }
}

/// The cities of a tour with their links, and the stretches that order them.
pub(super) struct TwoLevelArray {
    /// By city.
    pub nodes: Vec<TourNode>,
    /// The difference between the keys of one city and the next.
    pub key_step: u32,
    slots: Vec<City>,
    /// Room for the next rewrite.
    spare_slots: Vec<City>,
    stretches: Vec<ArrayStretch>,
    most_stretches: usize,
}

impl TwoLevelArray {
    /// The tour in this order, with each edge's cost on record.
    pub fn new(order: &[City], mut cost: impl FnMut(City, City) -> Cost) -> Self {
        let count = order.len() as u32;
        let mut nodes = vec![TourNode { links: [City::NONE; 2], costs: [0; 2], slot: 0, stretch: 0 }; order.len()];
        for [a, b] in edges_of(order, true) {
            let cost = cost(a, b);
            nodes[a].links[1] = b;
            nodes[a].costs[1] = cost;
            nodes[b].links[0] = a;
            nodes[b].costs[0] = cost;
        }
        let mut array = Self {
            nodes,
            key_step: (u32::MAX / count).min(i32::MAX as u32),
            slots: order.to_vec(),
            spare_slots: Vec::new(),
            stretches: Vec::new(),
            most_stretches: count.isqrt() as usize * MOST_STRETCHES,
        };
        array.cut_into_stretches();
        array
    }

    #[inline]
    pub fn locate(&self, node: &TourNode) -> Location {
        let stretch = &self.stretches[node.stretch as usize];
        let key = stretch.offset.wrapping_add(node.slot.wrapping_mul(stretch.stride as u32));
        Location { key, onward: stretch.onward() }
    }

    /// Reverses the path that runs forwards from `first` to `last`. The caller mends the four links across its ends.
    pub fn reverse(&mut self, first: City, last: City) {
        let (from, to) = (self.nodes[first], self.nodes[last]);
        let stretch = self.stretches[from.stretch as usize];
        // With its ends in the other order, the path leaves the stretch and comes back round the tour.
        let is_within = from.stretch == to.stretch && (from.slot < to.slot) == (stretch.stride > 0);
        if is_within && from.slot.abs_diff(to.slot) < SHORT_REVERSAL {
            self.reverse_slots(from.slot.min(to.slot), from.slot.max(to.slot));
            return;
        }
        let key_sum = self.locate(&from).key.wrapping_add(self.locate(&to).key);
        self.split(first, stretch.onward() ^ 1);
        self.split(last, self.locate(&self.nodes[last]).onward);
        self.reverse_stretches(self.nodes[first].stretch, self.nodes[last].stretch, key_sum);
    }

    fn reverse_slots(&mut self, low: u32, high: u32) {
        let path = &mut self.slots[low as usize..=high as usize];
        path.reverse();
        for (slot, &city) in (low..).zip(&*path) {
            let node = &mut self.nodes[city];
            node.swap_sides();
            node.slot = slot;
        }
    }

    /// Reverses the stretches from `first` to `last`, whose outermost cities have keys that add up to `key_sum`. Each
    /// key k between those becomes `key_sum - k`, which takes a new offset and stride for each stretch.
    fn reverse_stretches(&mut self, first: u32, last: u32, key_sum: u32) {
        let before = self.stretches[first as usize].previous();
        let after = self.stretches[last as usize].next();
        let mut current = first;
        loop {
            let stretch = &mut self.stretches[current as usize];
            let next = stretch.next();
            stretch.offset = key_sum.wrapping_sub(stretch.offset);
            stretch.stride = -stretch.stride;
            if current == last {
                break;
            }
            current = next;
        }
        self.connect(before, last);
        self.connect(first, after);
    }

    /// Lets one stretch follow another.
    fn connect(&mut self, earlier: u32, later: u32) {
        let stretch = &mut self.stretches[earlier as usize];
        stretch.beside[stretch.onward()] = later;
        let stretch = &mut self.stretches[later as usize];
        stretch.beside[stretch.onward() ^ 1] = earlier;
    }

    /// Makes a city the end of its stretch on one side. The smaller part becomes a new stretch, since its nodes must
    /// all be told. No key changes.
    fn split(&mut self, city: City, side: usize) {
        let TourNode { slot, stretch: old, .. } = self.nodes[city];
        let whole = self.stretches[old as usize];
        if whole.ends[side] == slot {
            return;
        }
        let [low, high] = whole.ends;
        let cut = slot + side as u32;
        let ends_by_side = [[low, cut - 1], [cut, high]];
        let moved_side = usize::from(high - cut < cut - low);
        let moved = ArrayStretch { ends: ends_by_side[moved_side], ..whole };
        let new = self.stretches.len() as u32;
        self.stretches.push(moved);
        self.stretches[old as usize].ends = ends_by_side[moved_side ^ 1];
        for &city in &self.slots[moved.slots()] {
            self.nodes[city].stretch = new;
        }
        let outer = whole.beside[moved_side];
        let [before, after] = if moved_side == whole.onward() { [old, outer] } else { [outer, old] };
        self.connect(before, new);
        self.connect(new, after);
    }

    /// Whether it is time for a [`rewrite`](Self::rewrite).
    #[inline]
    pub fn has_too_many_stretches(&self) -> bool {
        self.stretches.len() > self.most_stretches
    }

    /// Writes the array in the order of the tour. This changes the keys, and the sides of some nodes.
    pub fn rewrite(&mut self) {
        let mut slots = std::mem::take(&mut self.spare_slots);
        slots.clear();
        let mut stretch = self.stretches[0];
        while slots.len() < self.nodes.len() {
            let cities = &self.slots[stretch.slots()];
            if stretch.stride > 0 {
                slots.extend(cities);
            } else {
                slots.extend(cities.iter().rev());
                for &city in cities {
                    self.nodes[city].swap_sides();
                }
            }
            stretch = self.stretches[stretch.next() as usize];
        }
        self.spare_slots = std::mem::replace(&mut self.slots, slots);
        self.cut_into_stretches();
    }

    /// Makes about √n equal stretches of an array that is in the order of the tour.
    fn cut_into_stretches(&mut self) {
        let size = self.slots.len().isqrt() as u32;
        let count = (self.slots.len() as u32).div_ceil(size);
        self.stretches.clear();
        for (stretch, cities) in (0..).zip(self.slots.chunks(size as usize)) {
            let low = stretch * size;
            self.stretches.push(ArrayStretch {
                offset: 0,
                stride: self.key_step as i32,
                ends: [low, low + cities.len() as u32 - 1],
                beside: [(stretch + count - 1) % count, (stretch + 1) % count],
            });
            for (slot, &city) in (low..).zip(cities) {
                let node = &mut self.nodes[city];
                node.slot = slot;
                node.stretch = stretch;
            }
        }
    }
}
