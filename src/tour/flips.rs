//! The closed tour that a local search works on. Every change to it is made of flips, which are 2-opt moves.
//!
//! It is one cycle after each flip. It has a cost on record for each edge, so that a search never works out the cost of
//! an edge that it removes. A flip may reverse either of its two paths, so the direction of the tour means nothing from
//! one flip to the next: moves are given by their cities alone.

use super::edges::Cost;
use super::segments::{OrderedTour, Segments};
use super::two_level::{Location, TourNode, TwoLevelArray};
use crate::base::city::City;

/// Replaces the edges a-b and c-d by a-c and b-d, where the tour passes a, b, c, d in this order or its reverse.
pub type Flip = [City; 4];

/// What it takes to undo a flip.
struct JournalEntry {
    flip: Flip,
    /// Of a-b and of c-d.
    removed_costs: [Cost; 2],
}

/// A tour of three cities or more.
pub struct Tour {
    array: TwoLevelArray,
    /// The flips since `remember`.
    journal: Option<Vec<JournalEntry>>,
}

impl Tour {
    /// The tour in this order, with each edge's cost on record. It asks for them in that order.
    pub fn new(order: &[City], cost: impl FnMut(City, City) -> Cost) -> Self {
        Self { array: TwoLevelArray::new(order, cost), journal: None }
    }

    /// The number of cities.
    pub fn cities(&self) -> usize {
        self.array.nodes.len()
    }

    /// A city with its edges.
    #[inline]
    pub fn node(&self, city: City) -> &TourNode {
        &self.array.nodes[city]
    }

    /// Where a city is, until the next flip.
    #[inline]
    pub fn locate(&self, node: &TourNode) -> Location {
        self.array.locate(node)
    }

    /// The least difference between the keys of two cities.
    #[inline]
    pub fn key_step(&self) -> u32 {
        self.array.key_step
    }

    /// Writes the tour from city 0. If that lies next to the highest city, it ends there.
    pub fn write(&self, order: &mut [City]) {
        let mut previous = City(self.cities() as u32 - 1);
        let mut city = City(0);
        for slot in order {
            *slot = city;
            let links = self.node(city).links;
            let next = links[usize::from(links[1] != previous)];
            previous = city;
            city = next;
        }
    }

    /// The cost on record for an edge of the tour.
    #[inline]
    pub fn cost(&self, a: City, b: City) -> Cost {
        let node = self.node(a);
        node.costs[node.side_of(b)]
    }

    /// Puts the cost of an edge of the tour on record.
    #[inline]
    pub fn set_cost(&mut self, a: City, b: City, cost: Cost) {
        for (from, to) in [(a, b), (b, a)] {
            let node = &mut self.array.nodes[from];
            node.costs[node.side_of(to)] = cost;
        }
    }

    /// From now on, `revert` comes back to this tour.
    pub fn remember(&mut self) {
        self.journal.get_or_insert_default().clear();
    }

    /// Undoes the flips since `remember`.
    pub fn revert(&mut self) {
        // The journal is taken out meanwhile, so that it does not record the undoing.
        let Some(mut journal) = self.journal.take() else { return };
        while let Some(JournalEntry { flip: [a, b, c, d], removed_costs }) = journal.pop() {
            self.flip([a, c, b, d], removed_costs);
        }
        self.journal = Some(journal);
    }

    /// Makes the flip, and records these costs for its new edges.
    pub fn flip(&mut self, flip @ [a, b, c, d]: Flip, [cost_ac, cost_bd]: [Cost; 2]) {
        // Reversing a path of one city changes nothing.
        if b == c || a == d {
            return;
        }
        let removed_costs = [self.cost(a, b), self.cost(c, d)];
        if let Some(journal) = &mut self.journal {
            journal.push(JournalEntry { flip, removed_costs });
        }
        let [first, last] = self.shorter_path(flip);
        self.array.reverse(first, last);
        for (city, old, new, cost) in [(a, b, c, cost_ac), (c, d, a, cost_ac), (b, a, d, cost_bd), (d, c, b, cost_bd)] {
            // At the ends of the reversed path, the link that still points the old way is the one to mend.
            let node = &mut self.array.nodes[city];
            let side = node.side_of(old);
            node.links[side] = new;
            node.costs[side] = cost;
        }
        if self.array.has_too_many_stretches() {
            self.array.rewrite();
        }
    }

    /// Makes a flip that is one of several. The caller records the costs of the edges that are left at the end.
    #[inline]
    pub fn flip_without_costs(&mut self, flip: Flip) {
        self.flip(flip, [0; 2]);
    }

    /// Reversing the path between b and c gives the same cycle as reversing that between d and a. This is the shorter
    /// of the two, as its first city and its last in the direction of the tour.
    #[inline]
    fn shorter_path(&self, [a, b, c, d]: Flip) -> [City; 2] {
        let (inner @ [first, last], outer) = if self.next(a) == b { ([b, c], [d, a]) } else { ([c, b], [a, d]) };
        if self.key(last).wrapping_sub(self.key(first)) <= u32::MAX / 2 { inner } else { outer }
    }

    /// Makes the change that these segments were cut for, and records the costs of its new edges. The segments must
    /// form one tour.
    ///
    /// This is sorting by reversals: the segments are put in their new order one after another, with up to two flips
    /// for each. The path from `start` to `exit` is in order already, and no flip cuts into it.
    pub fn exchange(&mut self, segments: &Segments, cost: impl Fn(City, City) -> Cost) {
        let [start, mut exit] = segments.ends(0);
        // The city after `exit`, where the part that is not yet in order begins.
        let mut loose = self.next(exit);
        for passage in segments.follow(0).skip(1) {
            let [first, last] = segments.ends(passage.segment);
            let [entry, far] = if passage.is_forwards { [first, last] } else { [last, first] };
            if entry != loose {
                // The flip that brings the segment here turns it round. So if it faces the right way, it is turned now.
                let [to_entry, to_far] = [entry, far].map(|city| self.key(city).wrapping_sub(self.key(exit)));
                let is_entry_first = (to_entry < to_far) == (self.next(exit) == loose);
                if entry != far && is_entry_first {
                    let before = self.beyond([loose, exit], entry);
                    let after = self.beyond([exit, loose], far);
                    self.flip_without_costs([before, entry, far, after]);
                }
                self.flip_without_costs([exit, loose, entry, self.beyond([exit, loose], entry)]);
            }
            self.set_cost(exit, entry, cost(exit, entry));
            loose = self.beyond([exit, entry], far);
            exit = far;
        }
        self.set_cost(exit, start, cost(exit, start));
    }

    /// The city after this one, if the tour is read in the direction of its edge from `from` to `to`.
    fn beyond(&self, [from, to]: [City; 2], city: City) -> City {
        let node = self.node(city);
        let is_against = self.next(from) != to;
        node.links[self.locate(node).onward ^ usize::from(is_against)]
    }
}

impl OrderedTour for Tour {
    #[inline]
    fn links(&self, city: City) -> [City; 2] {
        self.node(city).links
    }

    #[inline]
    fn next(&self, city: City) -> City {
        let node = self.node(city);
        node.links[self.locate(node).onward]
    }

    #[inline]
    fn key(&self, city: City) -> u32 {
        self.locate(self.node(city)).key
    }
}
