//! A tour of a population, twice over: as links for tracing AB-cycles, and as an array for finding subtours.
//!
//! Both always hold the same cycle. The links have no direction, so a change touches only the cities whose edges it
//! changes. In the array it moves all segments but the longest.

use crate::base::city::City;
use crate::tour::{Change, OrderedTour, Passage, Segments, edges_of, relink};

/// For each city of a tour, the two beside it.
pub type Links = Vec<[City; 2]>;

pub struct Member {
    pub links: Links,
    /// The cities in order.
    pub cities: Vec<City>,
    /// The whole cost of the tour.
    pub total: i128,
    /// Each city's place in `cities`.
    places: Vec<u32>,
    /// From the key of one place to that of the next.
    key_step: u32,
}

impl Member {
    pub fn new(cities: Vec<City>, total: i128) -> Self {
        let mut links = vec![[City::NONE; 2]; cities.len()];
        for [a, b] in edges_of(&cities, true) {
            links[a][1] = b;
            links[b][0] = a;
        }
        let mut places = vec![0; cities.len()];
        for (place, &city) in (0..).zip(&cities) {
            places[city] = place;
        }
        Self { links, key_step: u32::MAX / cities.len() as u32, cities, total, places }
    }

    /// Makes a change that leaves one tour. `segments` and `moved` are room to work in.
    pub fn adopt(&mut self, change: &Change, segments: &mut Segments, moved: &mut Vec<City>) {
        segments.cut(self, change);
        debug_assert!(segments.smallest_subtour().is_none(), "a child has a subtour");
        let longest = (0..segments.count()).max_by_key(|&segment| segments.span(segment)).unwrap_or(0);
        moved.clear();
        for Passage { segment, is_forwards } in segments.follow(longest).skip(1) {
            let start = moved.len();
            self.copy_path(segments.ends(segment), moved);
            if !is_forwards {
                moved[start..].reverse();
            }
        }
        let [_, last_unmoved] = segments.ends(longest);
        self.write_after(last_unmoved, moved);

        for &edge in &change.removed {
            for [city, other] in both_ways(edge) {
                relink(&mut self.links[city], other, City::NONE);
            }
        }
        for &edge in &change.added {
            for [city, other] in both_ways(edge) {
                relink(&mut self.links[city], City::NONE, other);
            }
        }
        self.total -= change.gain;
    }

    /// Appends the cities from one to another, which may wrap round the end of the array.
    fn copy_path(&self, ends: [City; 2], path: &mut Vec<City>) {
        let [first, last] = ends.map(|end| self.places[end] as usize);
        if first <= last {
            path.extend_from_slice(&self.cities[first..=last]);
        } else {
            path.extend_from_slice(&self.cities[first..]);
            path.extend_from_slice(&self.cities[..=last]);
        }
    }

    /// Writes a path into the places after a city, round the end of the array if it must.
    fn write_after(&mut self, city: City, path: &[City]) {
        let start = self.places[city] + 1;
        let room_to_end = self.cities.len() - start as usize;
        let (head, wrapped) = path.split_at(path.len().min(room_to_end));
        for (start, cities) in [(start, head), (0, wrapped)] {
            self.cities[start as usize..][..cities.len()].copy_from_slice(cities);
            for (place, &city) in (start..).zip(cities) {
                self.places[city] = place;
            }
        }
    }
}

fn both_ways([a, b]: [City; 2]) -> [[City; 2]; 2] {
    [[a, b], [b, a]]
}

impl OrderedTour for Member {
    #[inline]
    fn links(&self, city: City) -> [City; 2] {
        self.links[city]
    }

    #[inline]
    fn next(&self, city: City) -> City {
        *self.cities.get(self.places[city] as usize + 1).unwrap_or(&self.cities[0])
    }

    #[inline]
    fn key(&self, city: City) -> u32 {
        self.places[city] * self.key_step
    }
}
