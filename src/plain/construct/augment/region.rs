//! The fragments as the searches in one region read them.
//!
//! A region is a range of cities, which lie together since they are numbered along a k-d tree. Its paths add and cut
//! edges between its own cities alone, so regions can be joined side by side. All costs here are reduced costs.

use std::ops::Range;

use super::layout::FragmentLayout;
use super::strands::Section;
use crate::base::city::City;
use crate::base::threads;
use crate::plain::construct::parameters::TUNED;
use crate::plain::prepared::Guidance;
use crate::tour::Fragments;

/// All fragments, of which the edges between some cities may change.
pub struct Region<'a> {
    pub guidance: &'a Guidance,
    /// The edges that no path may cut.
    held: &'a Fragments<City>,
    pub cities: Range<u32>,
    pub layout: FragmentLayout,
    /// For each of its cities and each link there, what cutting that adds to a path: minus its reduced cost, or
    /// infinity where it cannot be cut.
    pub cut_costs: Vec<[f32; 2]>,
    /// The free ends, and until there are few, also cities that were.
    pub ends: Vec<City>,
    /// The edges that have closed subtours. The layout lacks them, but their ends are not free, and keep their edges.
    closing: Vec<[City; 2]>,
    /// By index, whether a city is the end of one of those.
    is_closing: Vec<bool>,
}

impl<'a> Region<'a> {
    /// Of the free ends, it keeps its own, in their order.
    pub fn new(
        guidance: &'a Guidance,
        held: &'a Fragments<City>,
        layout: FragmentLayout,
        cities: Range<u32>,
        ends: &[City],
        threads: usize,
    ) -> Self {
        let ends = ends.iter().copied().filter(|end| cities.contains(&end.0)).collect();
        let (count, first) = (cities.len(), cities.start);
        let (cut_costs, closing, is_closing) = (Vec::new(), Vec::new(), vec![false; count + 1]);
        let mut region = Self { guidance, held, cities, layout, cut_costs, ends, closing, is_closing };
        region.cut_costs = threads::filled(count, threads, |index| region.cut_costs_at(City(first + index as u32)));
        region
    }

    /// A city's index in the region's lists. Any other city, and [`City::NONE`], gets the one after the last.
    #[inline]
    pub fn index(&self, city: City) -> usize {
        (city.0.wrapping_sub(self.cities.start) as usize).min(self.is_closing.len() - 1)
    }

    /// A city's unit of length. Here all costs are on the scale of the whole ones, whose range a 32-bit float holds.
    #[inline]
    pub fn unit(&self, city: City) -> f64 {
        let graph = &self.guidance.graph;
        graph.units[city] * graph.cities.scale()
    }

    /// Whether a path may also end with a straight edge to any free end.
    #[inline]
    pub fn has_few_fragments(&self) -> bool {
        self.open_fragments() <= TUNED.few_fragments
    }

    /// Half the free ends of all regions.
    #[inline]
    pub fn open_fragments(&self) -> usize {
        self.layout.count - self.closing.len()
    }

    /// Whether a city still needs an edge.
    #[inline]
    pub fn is_free_end(&self, city: City) -> bool {
        self.layout.is_end(city) && !self.is_closing[self.index(city)]
    }

    /// Whether an edge is there, and a path may give it up.
    #[inline]
    pub fn can_cut(&self, a: City, b: City) -> bool {
        let is_closing = self.is_closing[self.index(a)] | self.is_closing[self.index(b)];
        b != City::NONE && self.layout.links(a).contains(&b) && !self.held.has(a, b) && !is_closing
    }

    /// Makes a path, which is given as the sections of its last sketch, and its last edge if that closes a cycle.
    pub fn adopt(&mut self, sections: &[Section], closing: Option<[City; 2]>) {
        let before = self.open_fragments();
        self.layout.adopt(sections);
        // Only the ends of sections have new links.
        let mut changed = Vec::from_iter(sections.iter().flat_map(|section| [section.from.city, section.to.city]));
        self.closing.extend(closing);
        for &end in closing.iter().flatten() {
            let index = self.index(end);
            self.is_closing[index] = true;
            changed.extend(self.layout.links(end));
        }
        debug_assert_eq!(self.open_fragments(), before - 1, "a path must join two fragments, or close one");
        for city in changed.into_iter().filter(|city| self.cities.contains(&city.0)) {
            let index = self.index(city);
            self.cut_costs[index] = self.cut_costs_at(city);
        }
        if self.has_few_fragments() {
            self.forget_old_ends();
        }
    }

    pub fn forget_old_ends(&mut self) {
        self.ends = self.ends.iter().copied().filter(|&end| self.is_free_end(end)).collect();
    }

    /// Each edge whose lower end is in the region, and then those that have closed subtours.
    pub fn edges(&self) -> impl Iterator<Item = [City; 2]> + '_ {
        self.layout.edges(self.cities.clone()).chain(self.closing.iter().copied())
    }

    fn cut_costs_at(&self, city: City) -> [f32; 2] {
        self.layout.links(city).map(|other| {
            if self.can_cut(city, other) {
                -self.guidance.search.reduced_cost(city, other) as f32
            } else {
                f32::INFINITY
            }
        })
    }
}
