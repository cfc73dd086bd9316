//! The AB-cycles of two parents: cycles whose edges belong to parent A and to parent B in turn.
//!
//! Each city has as many edges of A alone as of B alone. So a walk that takes those in turn, and none twice, can always
//! go on until it is back at its start. Whenever it comes to a city that it passed an even number of edges ago, those
//! edges are an AB-cycle, and are cut off the walk. Edges of both parents are left out, since exchanging them changes
//! nothing. Where a city has two edges to choose from, the choice is random, so the same parents give other cycles.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::member::Links;
use crate::base::city::City;
use crate::base::lists::Lists;
use crate::plain::reduce::Costs;
use crate::plain::search::{added_edges, removed_edges};

/// The index of parent A. The walk leaves its even places by an edge of A, and its odd places by one of B.
const A: usize = 0;

/// Up to two edges at a city, as their other ends. The first slot is filled first.
#[derive(Clone, Copy, Default)]
struct UnusedEdges([City; 2]);

impl UnusedEdges {
    /// Those of one parent's edges at a city that the other parent lacks.
    #[inline]
    fn new([a, b]: [City; 2], other_parent: [City; 2]) -> Self {
        Self(match (other_parent.contains(&a), other_parent.contains(&b)) {
            (false, false) => [a, b],
            (true, true) => [City::NONE; 2],
            (has_a, _) => [if has_a { b } else { a }, City::NONE],
        })
    }

    #[inline]
    fn is_empty(self) -> bool {
        self.0[0] == City::NONE
    }

    /// Uses up the second edge if that is preferred and there is one, and else the first. It selects by an index, since
    /// a branch on a random bit would be mispredicted half of the time.
    #[inline]
    fn take(&mut self, prefers_second: bool) -> City {
        let slot = usize::from((self.0[1] != City::NONE) & prefers_second);
        let taken = self.0[slot];
        self.0 = [self.0[slot ^ 1], City::NONE];
        taken
    }

    /// Uses up the edge to this city.
    #[inline]
    fn remove(&mut self, other: City) {
        self.0 = [self.0[usize::from(self.0[0] == other)], City::NONE];
    }
}

/// What the tracing knows of a city.
#[derive(Clone, Copy, Default)]
struct TracedCity {
    /// The number of the pair of parents for which the rest holds.
    pair: u32,
    /// For each parent, its edges here that the other lacks and the walk has not taken.
    unused: [UnusedEdges; 2],
    /// Where the walk has the city at an even place, and at an odd one: one more than that place, or 0 if nowhere.
    places: [u32; 2],
}

/// Room to trace AB-cycles in. It is never cleared, so a pair costs what its cycles cost.
pub struct AbCycles {
    /// The cities of each cycle, from an edge of parent A.
    pub found: Lists<City>,
    /// For each cycle, the costs of its edges in A less those in B.
    pub gains: Vec<i128>,
    cities: Vec<TracedCity>,
    /// The number of the present pair of parents.
    pair: u32,
    walk: Vec<City>,
}

impl AbCycles {
    pub fn new(cities: usize) -> Self {
        Self {
            found: Lists::default(),
            gains: Vec::new(),
            cities: vec![TracedCity::default(); cities],
            pair: 0,
            walk: Vec::new(),
        }
    }

    /// Traces the AB-cycles through these cities, in place of the last ones.
    pub fn trace(
        &mut self,
        costs: &Costs,
        parents: [&Links; 2],
        starts: impl Iterator<Item = City>,
        random: &mut Pcg64Mcg,
    ) {
        if self.pair == u32::MAX {
            self.cities.fill(TracedCity::default());
            self.pair = 0;
        }
        self.pair += 1;
        self.found.clear();
        for start in starts {
            // At most cities the parents agree, which is seen without touching the city's record.
            let [[first, second], of_b] = parents.map(|links| links[start]);
            let parents_differ = (of_b != [first, second]) & (of_b != [second, first]);
            while parents_differ && !self.city(parents, start).unused[A].is_empty() {
                self.walk_from(parents, start, random);
            }
        }
        let gain = |cycle: &[City]| costs.gain(removed_edges(cycle), added_edges(cycle));
        self.gains.clear();
        self.gains.extend((0..self.found.cities()).map(|number| gain(self.found.of(number))));
    }

    /// What exchanging some of the cycles gains, before any subtours are merged.
    pub fn gain(&self, numbers: &[usize]) -> i128 {
        numbers.iter().map(|&number| self.gains[number]).sum()
    }

    /// A city's record, which is filled in when this pair first comes to it.
    #[inline]
    fn city(&mut self, parents: [&Links; 2], city: City) -> &mut TracedCity {
        let traced = &mut self.cities[city];
        if traced.pair != self.pair {
            let [of_a, of_b] = parents.map(|links| links[city]);
            let unused = [UnusedEdges::new(of_a, of_b), UnusedEdges::new(of_b, of_a)];
            *traced = TracedCity { pair: self.pair, unused, places: [0; 2] };
        }
        traced
    }

    /// Walks at random until it is back at the start, and keeps each cycle that it closes on the way.
    fn walk_from(&mut self, parents: [&Links; 2], start: City, random: &mut Pcg64Mcg) {
        self.walk.clear();
        self.walk.push(start);
        self.cities[start].places[0] = 1;
        let mut here = start;
        // The bits of one draw serve for all choices in turn.
        let mut choices = random.random::<u64>();
        loop {
            let place = self.walk.len();
            let parent = (place - 1) % 2;
            choices = choices.rotate_right(1);
            let next = self.cities[here].unused[parent].take(choices & 1 == 1);
            let reached = self.city(parents, next);
            reached.unused[parent].remove(here);
            here = next;
            let known_place = &mut reached.places[place % 2];
            if *known_place == 0 {
                *known_place = place as u32 + 1;
                self.walk.push(next);
                continue;
            }
            let first = *known_place as usize - 1;
            self.cut_off_cycle(first);
            if first == 0 {
                self.cities[start].places[0] = 0;
                return;
            }
        }
    }

    /// Keeps the walk from this place on as a cycle, and shortens the walk to end at that place.
    #[inline]
    fn cut_off_cycle(&mut self, first: usize) {
        // From an odd place it begins with an edge of B, so there it is turned by one city.
        let (moved_to_end, rest) = self.walk[first..].split_at(first % 2);
        self.found.push(rest.iter().chain(moved_to_end).copied());
        for (place, city) in (first + 1..).zip(self.walk.drain(first + 1..)) {
            self.cities[city].places[place % 2] = 0;
        }
    }
}
