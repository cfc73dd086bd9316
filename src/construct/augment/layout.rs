//! Fragments that can be cut as well as joined, with each city's place in its own.

use super::chains::{Piece, Spot};
use crate::instance::Fragments;

pub const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct City {
    links: [u32; 2],
    fragment: u32,
    place: i32,
}

pub struct Layout {
    cities: Vec<City>,
    /// Each fragment that there is or was, whole.
    fragments: Vec<Piece>,
    /// The fragments that there are.
    pub count: usize,
}

impl Layout {
    pub fn new(given: &Fragments) -> Self {
        let mut cities = vec![City { links: [NONE; 2], fragment: 0, place: 0 }; given.cities()];
        let mut fragments = Vec::new();
        for end in given.ends().into_iter().filter(|&end| end as usize <= given.far_end(end as usize)) {
            let (fragment, from) = (fragments.len() as u32, Spot { city: end, place: 0 });
            let mut to = from;
            for (place, city) in (0..).zip(given.walk(end as usize)) {
                let mut linked = given.linked(city).map(|other| other as u32);
                cities[city] = City { links: [(); 2].map(|()| linked.next().unwrap_or(NONE)), fragment, place };
                to = Spot { city: city as u32, place };
            }
            fragments.push(Piece { fragment, from, to, ends_chain: true });
        }
        Self { cities, count: fragments.len(), fragments }
    }

    /// The cities joined to this one; either may be [`NONE`].
    #[inline]
    pub fn links(&self, city: u32) -> [u32; 2] {
        self.cities[city as usize].links
    }

    #[inline]
    pub fn is_end(&self, city: u32) -> bool {
        self.links(city).contains(&NONE)
    }

    #[inline]
    pub fn spot(&self, city: u32) -> Spot {
        Spot { city, place: self.cities[city as usize].place }
    }

    /// The fragment that holds a city.
    #[inline]
    pub fn whole(&self, city: u32) -> Piece {
        self.fragments[self.cities[city as usize].fragment as usize]
    }

    fn relink(&mut self, city: u32, old: u32, new: u32) {
        if let Some(link) = self.cities[city as usize].links.iter_mut().find(|link| **link == old) {
            *link = new;
        }
    }

    /// Makes the chains the fragments.
    pub fn adopt(&mut self, pieces: &[Piece]) {
        for piece in pieces {
            let (low, high) = (piece.from.place.min(piece.to.place), piece.from.place.max(piece.to.place));
            for end in [piece.from.city, piece.to.city] {
                for other in self.links(end).into_iter().filter(|&other| other != NONE) {
                    if !(low..=high).contains(&self.cities[other as usize].place) {
                        self.relink(end, other, NONE);
                    }
                }
            }
        }
        let mut chains: Vec<&[Piece]> = pieces.split_inclusive(|piece| piece.ends_chain).collect();
        for pair in chains.iter().flat_map(|chain| chain.windows(2)) {
            self.relink(pair[0].to.city, NONE, pair[1].from.city);
            self.relink(pair[1].from.city, NONE, pair[0].to.city);
        }
        // Renumbering is the cost here, so the longest piece of each chain keeps its numbers where it can.
        let mut unused: Vec<u32> = pieces.iter().map(|piece| piece.fragment).collect();
        unused.sort_unstable();
        unused.dedup();
        self.count -= unused.len() - chains.len();
        chains.sort_by_cached_key(|chain| std::cmp::Reverse(chain.iter().map(Piece::cities).max()));
        for chain in chains {
            let usable = (0..chain.len()).filter(|&k| unused.contains(&chain[k].fragment));
            let (fragment, ends) = match usable.max_by_key(|&k| chain[k].cities()) {
                Some(k) => {
                    let Piece { fragment, from, to, .. } = chain[k];
                    let forwards = if from.place <= to.place { 1 } else { -1 };
                    let before = k.checked_sub(1).map_or(NONE, |k| chain[k].to.city);
                    let after = chain.get(k + 1).map_or(NONE, |piece| piece.from.city);
                    (
                        fragment,
                        [self.number(fragment, from, before, -forwards), self.number(fragment, to, after, forwards)],
                    )
                }
                None => {
                    let (fragment, first) = (unused[0], chain[0].from.city);
                    let outside = Spot { city: NONE, place: -1 };
                    (fragment, [Spot { city: first, place: 0 }, self.number(fragment, outside, first, 1)])
                }
            };
            unused.retain(|&other| other != fragment);
            self.fragments[fragment as usize] = Piece { fragment, from: ends[0], to: ends[1], ends_chain: true };
        }
    }

    /// Numbers the cities from `next`, which follows `last`, to the end of their fragment, and returns that end.
    fn number(&mut self, fragment: u32, mut last: Spot, mut next: u32, stride: i32) -> Spot {
        while next != NONE {
            let city = &mut self.cities[next as usize];
            (city.fragment, city.place) = (fragment, last.place + stride);
            (last, next) = (Spot { city: next, place: city.place }, city.links[0] ^ city.links[1] ^ last.city);
        }
        last
    }

    /// Each edge once.
    pub fn edges(&self) -> impl Iterator<Item = [u32; 2]> + '_ {
        let both_ways = (0..).zip(&self.cities).flat_map(|(a, city)| city.links.map(|b| [a, b]));
        both_ways.filter(|&[a, b]| a < b && b != NONE)
    }
}
