//! A partial tour: paths that share no city.
//!
//! This is the structure of the multiple fragment heuristic in Bentley, "Fast Algorithms for Geometric Traveling
//! Salesman Problems" (ORSA Journal on Computing 4(4), 1992). Each end of a fragment knows the other end, so one look
//! tells whether an edge would close a cycle. An edge that would, or that would be a city's third, is never taken.

use std::marker::PhantomData;

use crate::base::city::{City, Vertex};

const NONE: u32 = u32::MAX;

/// Paths that share no city. A city without edges is a fragment of its own.
#[derive(Debug, Clone)]
pub struct Fragments<V = usize> {
    /// For each city, those joined to it. The first slot is filled first.
    links: Vec<[u32; 2]>,
    /// For a city at the end of a fragment, the other end. Stale for the others.
    far_end: Vec<u32>,
    edges: usize,
    numbering: PhantomData<V>,
}

impl<V: Vertex> Fragments<V> {
    /// No edges yet.
    pub fn new(cities: usize) -> Self {
        Self { links: vec![[NONE; 2]; cities], far_end: (0..cities as u32).collect(), edges: 0, numbering: PhantomData }
    }

    /// Those of the edges that are feasible in their turn.
    pub fn of(cities: usize, edges: impl IntoIterator<Item = [V; 2]>) -> Self {
        let mut fragments = Self::new(cities);
        for [a, b] in edges {
            fragments.join(a, b);
        }
        fragments
    }

    /// The number of cities.
    pub fn cities(&self) -> usize {
        self.links.len()
    }

    /// The number of edges.
    pub fn edges(&self) -> usize {
        self.edges
    }

    /// The number of fragments.
    pub fn count(&self) -> usize {
        self.cities() - self.edges
    }

    /// Whether one path holds all cities, so that only the closing edge is missing.
    pub fn is_complete(&self) -> bool {
        self.count() <= 1
    }

    /// Whether the city can take another edge.
    #[inline]
    pub fn is_end(&self, city: V) -> bool {
        self.links[city.index()][1] == NONE
    }

    /// The cities that can take another edge, in order.
    pub fn ends(&self) -> Vec<V> {
        (0..self.cities()).map(V::at).filter(|&city| self.is_end(city)).collect()
    }

    /// The lower-numbered end of each fragment, in order.
    pub fn starts(&self) -> impl Iterator<Item = V> + '_ {
        (0..self.cities()).map(V::at).filter(|&city| self.is_end(city) && city <= self.far_end(city))
    }

    /// The other end of the fragment that ends at `end`.
    #[inline]
    pub fn far_end(&self, end: V) -> V {
        V::at(self.far_end[end.index()] as usize)
    }

    /// The cities joined to this one.
    #[inline]
    pub fn linked(&self, city: V) -> impl Iterator<Item = V> + '_ {
        self.links[city.index()].iter().take_while(|&&other| other != NONE).map(|&other| V::at(other as usize))
    }

    /// The cities joined to this one, with [`City::NONE`] for each edge that it lacks.
    #[inline]
    pub fn links(&self, city: V) -> [City; 2] {
        self.links[city.index()].map(City)
    }

    /// Each edge once.
    pub fn pairs(&self) -> impl Iterator<Item = [V; 2]> + '_ {
        (0..self.cities()).map(V::at).flat_map(|a| self.linked(a).filter(move |&b| a < b).map(move |b| [a, b]))
    }

    /// Whether the edge is there.
    #[inline]
    pub fn has(&self, a: V, b: V) -> bool {
        self.links[a.index()].contains(&(b.index() as u32))
    }

    /// Whether the edge would join the ends of two different fragments.
    #[inline]
    pub fn can_join(&self, a: V, b: V) -> bool {
        a != b && self.is_end(a) && self.is_end(b) && self.far_end(a) != b
    }

    /// Adds the edge if it is feasible, and says whether it was.
    pub fn join(&mut self, a: V, b: V) -> bool {
        if !self.can_join(a, b) {
            return false;
        }
        let (a, b) = (a.index(), b.index());
        // The ends that are not joined become the two ends of the new fragment.
        let (far_a, far_b) = (self.far_end[a], self.far_end[b]);
        self.far_end[far_a as usize] = far_b;
        self.far_end[far_b as usize] = far_a;
        for (from, to) in [(a, b), (b, a)] {
            let slot = usize::from(self.links[from][0] != NONE);
            self.links[from][slot] = to as u32;
        }
        self.edges += 1;
        true
    }

    /// The cities of the fragment that ends at `end`, from there.
    pub fn walk(&self, end: V) -> impl Iterator<Item = V> + '_ {
        let mut previous = end;
        std::iter::successors(Some(end), move |&city| {
            let next = self.linked(city).find(|&other| other != previous);
            previous = city;
            next
        })
    }

    /// The tour, once [`is_complete`](Self::is_complete).
    pub fn tour(&self) -> Vec<V> {
        self.starts().next().map_or(Vec::new(), |end| self.walk(end).collect())
    }
}
