//! Fragments that can be cut as well as joined, with each city's place in its own.
//!
//! Places rise or fall by one from city to city along a fragment, so a section of it is known by the places of its two
//! ends. They may begin anywhere, and be negative. So a fragment can grow at either end without being renumbered.

use std::cmp::Reverse;
use std::ops::Range;

use super::strands::{PlacedCity, Section};
use crate::base::city::City;
use crate::tour::{Fragments, other_link, relink};

#[derive(Clone, Copy)]
struct NumberedCity {
    links: [City; 2],
    fragment: u32,
    place: i32,
}

#[derive(Clone)]
pub struct FragmentLayout {
    cities: Vec<NumberedCity>,
    /// Each fragment that there is or was, whole.
    fragments: Vec<Section>,
    /// The fragments that there are.
    pub count: usize,
}

impl FragmentLayout {
    pub fn new(given: &Fragments<City>) -> Self {
        let mut cities = vec![NumberedCity { links: [City::NONE; 2], fragment: 0, place: 0 }; given.cities()];
        let mut fragments = Vec::new();
        for end in given.starts() {
            let fragment = fragments.len() as u32;
            let from = PlacedCity { city: end, place: 0 };
            let mut to = from;
            for (place, city) in (0..).zip(given.walk(end)) {
                cities[city] = NumberedCity { links: given.links(city), fragment, place };
                to = PlacedCity { city, place };
            }
            fragments.push(Section { fragment, from, to, ends_strand: true });
        }
        Self { cities, count: fragments.len(), fragments }
    }

    /// The cities joined to this one; either may be [`City::NONE`].
    #[inline]
    pub fn links(&self, city: City) -> [City; 2] {
        self.cities[city].links
    }

    /// Whether the city can take another edge.
    #[inline]
    pub fn is_end(&self, city: City) -> bool {
        self.links(city).contains(&City::NONE)
    }

    #[inline]
    pub fn placed(&self, city: City) -> PlacedCity {
        PlacedCity { city, place: self.cities[city].place }
    }

    /// The fragment that holds a city.
    #[inline]
    pub fn whole(&self, city: City) -> Section {
        self.fragments[self.cities[city].fragment as usize]
    }

    /// Each edge whose lower end is among these cities.
    pub fn edges(&self, cities: Range<u32>) -> impl Iterator<Item = [City; 2]> + '_ {
        let both_ways = cities.map(City).flat_map(|a| self.links(a).map(|b| [a, b]));
        both_ways.filter(|&[a, b]| a < b && b != City::NONE)
    }

    /// Makes the strands of a sketch the fragments, in place of those that its sections are cut from.
    pub fn adopt(&mut self, sections: &[Section]) {
        for section in sections {
            self.cut_out(section);
        }
        let mut strands: Vec<&[Section]> = sections.split_inclusive(|section| section.ends_strand).collect();
        for pair in strands.iter().flat_map(|strand| strand.windows(2)) {
            let (a, b) = (pair[0].to.city, pair[1].from.city);
            relink(&mut self.cities[a].links, City::NONE, b);
            relink(&mut self.cities[b].links, City::NONE, a);
        }

        let mut unused: Vec<u32> = sections.iter().map(|section| section.fragment).collect();
        unused.sort_unstable();
        unused.dedup();
        self.count -= unused.len() - strands.len();
        // Renumbering is the cost here, so the longest sections have the first claim to the numbers that they have.
        strands.sort_by_cached_key(|strand| Reverse(strand.iter().map(Section::cities).max()));
        for strand in strands {
            let whole = self.renumber(strand, &unused);
            unused.retain(|&fragment| fragment != whole.fragment);
            self.fragments[whole.fragment as usize] = whole;
        }
    }

    /// Drops the links that lead out of a section.
    fn cut_out(&mut self, section: &Section) {
        for end in [section.from.city, section.to.city] {
            for other in self.links(end) {
                if other != City::NONE && !section.places().contains(&self.cities[other].place) {
                    relink(&mut self.cities[end].links, other, City::NONE);
                }
            }
        }
    }

    /// Numbers a strand that is linked already as one of the `unused` fragments, and gives that. Its longest section
    /// from such a fragment stays as it is, and the numbers go on from there to both sides.
    fn renumber(&mut self, strand: &[Section], unused: &[u32]) -> Section {
        let keepable = (0..strand.len()).filter(|&index| unused.contains(&strand[index].fragment));
        let Some(kept) = keepable.max_by_key(|&index| strand[index].cities()) else {
            let fragment = unused[0];
            let from = PlacedCity { city: strand[0].from.city, place: 0 };
            let to = self.number_onwards(fragment, PlacedCity { city: City::NONE, place: -1 }, from.city, 1);
            return Section { fragment, from, to, ends_strand: true };
        };
        let Section { fragment, from, to, .. } = strand[kept];
        let stride = if from.place <= to.place { 1 } else { -1 };
        let before = if kept == 0 { City::NONE } else { strand[kept - 1].to.city };
        let after = strand.get(kept + 1).map_or(City::NONE, |section| section.from.city);
        Section {
            fragment,
            from: self.number_onwards(fragment, from, before, -stride),
            to: self.number_onwards(fragment, to, after, stride),
            ends_strand: true,
        }
    }

    /// Numbers the cities from `next`, which follows `last`, to the end of their fragment, and returns that end.
    fn number_onwards(&mut self, fragment: u32, mut last: PlacedCity, mut next: City, stride: i32) -> PlacedCity {
        while next != City::NONE {
            let numbered = &mut self.cities[next];
            numbered.fragment = fragment;
            numbered.place = last.place + stride;
            let after = other_link(numbered.links, last.city);
            last = PlacedCity { city: next, place: numbered.place };
            next = after;
        }
        last
    }
}
