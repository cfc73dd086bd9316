//! The candidate graph: the few edges at each city among which the ascent, the network and the searches choose.
//!
//! Nearest neighbours alone fall apart into clusters, so edges across the gaps at every scale are added: Delaunay edges
//! among points, the skeleton of a matrix, or the bridges of approximate neighbours. The core is thus connected
//! wherever open roads connect the cities, as a 1-tree needs.

use std::sync::Arc;

use super::neighbours::{Neighbours, Ties, by_tree, neighbours};
use super::{geometry, skeleton, unstored};
use crate::base::city::{City, Vertex};
use crate::base::clock::Clock;
use crate::base::lists::Lists;
use crate::base::threads;
use crate::engine::plan;
use crate::plain::reduce::Costs;

/// Chosen on generated instances.
struct Parameters {
    /// On a plane or a sphere.
    on_surface: Counts,
    /// In three dimensions, and for a table.
    elsewhere: Counts,
    /// The neighbours whose mean cost is a city's unit. A city keeps so many edges even if they are closed roads.
    unit: usize,
    /// Ties are counted among about so many cities.
    tie_sample: usize,
    /// On a board, more than this share of the cities have two cheapest edges of one cost.
    board_ties: f64,
}

/// The nearest neighbours of a city that are candidates.
#[derive(Clone, Copy)]
struct Counts {
    in_core: usize,
    in_all: usize,
}

const TUNED: Parameters = Parameters {
    on_surface: Counts { in_core: 4, in_all: 8 },
    elsewhere: Counts { in_core: 8, in_all: 16 },
    unit: 3,
    tie_sample: 4000,
    board_ties: 0.15,
};

/// The edges that one kind of costs puts forward.
struct Proposal {
    near: Neighbours,
    /// These join the clusters, and belong to the core.
    joining: Vec<[City; 2]>,
    /// These stay outside the core.
    further: Vec<[City; 2]>,
    /// Whether there was time to look for them all.
    is_whole: bool,
}

impl Proposal {
    fn new(costs: &Costs, counts: Counts, clock: &Clock) -> Option<Self> {
        if costs.is_surface() && !costs.points().is_empty() {
            let (near, [joining, further]) = by_tree(costs, counts.in_all, clock, || geometry::on_surface(costs));
            return Some(Self { near: near?, joining, further, is_whole: true });
        }
        if !costs.points().is_empty() {
            let near = neighbours(costs, counts.in_all, Ties::Spread, clock)?;
            let joining = geometry::in_space(costs, &near);
            return Some(Self { near, joining, further: Vec::new(), is_whole: true });
        }
        if let Some(entries) = unstored::entries_of(costs) {
            let stage = plan::neighbours(clock);
            let near = unstored::neighbours(costs, entries, counts.in_all, &stage)?;
            let bridging = plan::skeleton(clock);
            let joining = unstored::joining_edges(costs, entries, &near, counts.in_core, &bridging)?;
            let is_whole = !stage.has_struck() && !bridging.has_struck();
            return Some(Self { near, joining, further: Vec::new(), is_whole });
        }
        let near = neighbours(costs, counts.in_all, Ties::Spread, &clock.until_cancelled())?;
        let stage = plan::skeleton(clock);
        let joining = skeleton::edges(costs, &near, counts.in_core, &stage);
        Some(Self { near, joining, further: Vec::new(), is_whole: !stage.has_struck() })
    }
}

/// The edges that a good tour may have. Edges go by their numbers.
#[derive(Debug)]
pub struct CandidateGraph {
    /// The cities, and the cost of any edge.
    pub cities: Arc<Costs>,
    /// The lower-numbered city first, and sorted by that. No edge joins a locked pair.
    pub edges: Vec<[City; 2]>,
    /// The cost of each edge, never negative.
    pub costs: Vec<f64>,
    /// Whether the ascent works on an edge. The others are priced once, at its end.
    pub is_core: Vec<bool>,
    /// Each city's unit of length, above 0.
    pub units: Vec<f64>,
    /// Whether there was time to look for all its kinds of edges.
    pub is_whole: bool,
    incident: Lists<u32>,
}

impl CandidateGraph {
    /// Nearest neighbours, and edges that join the clusters at every scale. Nothing, if the clock runs out.
    pub fn new(cities: Arc<Costs>, clock: &Clock) -> Option<Self> {
        let counts = if cities.is_surface() { TUNED.on_surface } else { TUNED.elsewhere };
        // Without points, any other way to a tour takes at least as long as the neighbours.
        let patient = clock.until_cancelled();
        let essential = if cities.points().is_empty() { &patient } else { clock };
        let Proposal { near, joining, further, is_whole } = Proposal::new(&cities, counts, clock)?;
        let all = City::all(cities.cities());
        let is_open = |[a, b]: [City; 2]| cities.closed() == f64::INFINITY || cities.real(a, b) < cities.closed();
        let nearest = all.clone().flat_map(|a| near.of(a).iter().enumerate().map(move |(rank, &b)| ([a, b], rank)));
        let nearest = nearest.filter(|&(edge, rank)| rank < TUNED.unit || is_open(edge));
        let to_free = cities.free().iter().flat_map(|&a| all.clone().map(move |b| [a, b]));
        let core = joining.iter().copied().chain(to_free.filter(|&edge| edge[0] != edge[1] && is_open(edge)));
        let edges = nearest.map(|(edge, rank)| (edge, rank < counts.in_core)).chain(core.map(|edge| (edge, true)));
        let graph = Self::of(cities.clone(), edges.chain(further.iter().map(|&edge| (edge, false))), clock.threads());
        (!essential.is_spent()).then_some(Self { is_whole, ..graph })
    }

    /// On a plane or a sphere, the Delaunay edges alone. They take half as long, and so does all later work on them.
    /// Nothing, if they leave a city too few.
    pub fn of_delaunay_edges(cities: Arc<Costs>, threads: usize) -> Option<Self> {
        let mesh = geometry::edges_in_boxes(&cities, threads);
        let all = City::all(cities.cities());
        let to_free = cities.free().iter().flat_map(|&a| all.clone().filter(move |&b| b != a).map(move |b| [a, b]));
        let edges = mesh.iter().flatten().copied().chain(to_free);
        let graph = Self::of(cities.clone(), edges.map(|edge| (edge, true)), threads);
        all.clone().all(|city| graph.at(city).len() >= graph.needs(city)).then_some(graph)
    }

    /// The edges among some cities, and the number that each has here. The first `run` of the cities are consecutive,
    /// and the others are in order. A city whose mate is not among them becomes its own.
    pub fn among(&self, cities: &[City], run: usize) -> (Self, Vec<u32>) {
        let new_number = |city: City| match city.0.wrapping_sub(cities[0].0) {
            place if (place as usize) < run => Some(City(place)),
            _ => cities[run..].binary_search(&city).ok().map(|place| City::at(run + place)),
        };
        let (mut edges, mut numbers, mut mates) = (Vec::new(), Vec::new(), Vec::new());
        for (a, &city) in City::all(cities.len()).zip(cities) {
            mates.push(new_number(self.cities.mate(city)).unwrap_or(a));
            for &edge in self.at(city) {
                if let Some(b) = new_number(self.across(edge, city)).filter(|&b| a < b) {
                    edges.push([a, b]);
                    numbers.push(edge);
                }
            }
        }
        let part = Self {
            cities: self.cities.subset(cities, mates).into(),
            costs: numbers.iter().map(|&edge| self.costs[edge as usize]).collect(),
            is_core: numbers.iter().map(|&edge| self.is_core[edge as usize]).collect(),
            units: cities.iter().map(|&city| self.units[city]).collect(),
            is_whole: self.is_whole,
            incident: incident(cities.len(), &edges),
            edges,
        };
        (part, numbers)
    }

    /// The graph of these edges, each with whether it is in the core. They may repeat.
    pub fn of(cities: Arc<Costs>, edges: impl Iterator<Item = ([City; 2], bool)> + Clone, threads: usize) -> Self {
        // The lowest bit marks an edge outside the core, so that of two copies the one inside sorts first.
        let edges = edges.filter(|&([a, b], _)| cities.mate(a) != b);
        let higher = edges.map(|([a, b], is_core)| (a.min(b), a.max(b).0 << 1 | u32::from(!is_core)));
        let higher = Lists::grouped(cities.cities(), higher);
        let sorted = threads::blocks(cities.cities(), threads, |block| {
            let (mut found, mut list) = ((Vec::new(), Vec::new()), Vec::new());
            for a in block.map(City::at) {
                higher.of(a).clone_into(&mut list);
                list.sort_unstable();
                list.dedup_by_key(|other| *other >> 1);
                found.extend(list.iter().map(|other| ([a, City(other >> 1)], other & 1 == 0)));
            }
            found
        });
        let (mut edges, mut is_core): (Vec<[City; 2]>, Vec<bool>) = Default::default();
        for (block_edges, block_is_core) in sorted {
            edges.extend(block_edges);
            is_core.extend(block_is_core);
        }
        drop(higher);
        edges.shrink_to_fit();
        // Taking offsets from a matrix leaves rounding errors where the costs are 0.
        let noise = if cities.points().is_empty() { 256.0 / cities.scale() } else { 0.0 };
        let cost = |&[a, b]: &[City; 2]| Some(cities.blended(a, b)).filter(|&cost| cost > noise).unwrap_or(0.0);
        let (costs, incident) = threads::both(
            threads::worthwhile(cities.cities(), threads),
            || threads::filled(edges.len(), threads - 1, |edge| cost(&edges[edge])),
            || incident(cities.cities(), &edges),
        );
        let mut graph = Self { cities, edges, costs, is_core, units: Vec::new(), is_whole: true, incident };
        graph.units = graph.measure_units(threads);
        graph
    }

    fn measure_units(&self, threads: usize) -> Vec<f64> {
        let unit = |city: usize| {
            let (mut cheapest, mut positive) = ([f64::INFINITY; TUNED.unit], f64::INFINITY);
            for &edge in self.at(City::at(city)).iter().filter(|&&edge| !self.is_free(edge)) {
                let mut cost = self.costs[edge as usize];
                positive = if cost > 0.0 { positive.min(cost) } else { positive };
                cheapest.iter_mut().for_each(|kept| (*kept, cost) = (kept.min(cost), kept.max(cost)));
            }
            let open = || cheapest.iter().filter(|&&cost| cost < self.cities.closed());
            // Among copies of itself, a city goes by the way out of them.
            (open().sum::<f64>() / open().count() as f64).max(positive / TUNED.unit as f64).max(1e-150)
        };
        let mut units = threads::filled(self.cities(), threads, unit);
        let known = || units.iter().copied().filter(|unit| unit.is_finite());
        let (least, most) = (known().reduce(f64::min).unwrap_or(1.0), known().reduce(f64::max).unwrap_or(1.0));
        units.iter_mut().filter(|unit| !unit.is_finite()).for_each(|unit| *unit = least);
        self.cities.free().iter().for_each(|&city| units[city] = most);
        units
    }

    /// The share of the cities whose cheapest edge has the same cost as others, so that they are at least so many.
    pub fn tied_share(&self, ties: usize) -> f64 {
        let is_tied = |&city: &City| {
            let costs =
                || self.at(city).iter().filter(|&&edge| !self.is_free(edge)).map(|&edge| self.costs[edge as usize]);
            let least = costs().fold(f64::MAX, f64::min);
            costs().filter(|&cost| cost <= least).count() >= ties
        };
        let sample = City::all(self.cities()).step_by(self.cities().div_ceil(TUNED.tie_sample).max(1));
        sample.clone().filter(is_tied).count() as f64 / sample.len() as f64
    }

    /// Whether many cities lie in rows at even steps, as the holes of a board do.
    pub fn is_board(&self) -> bool {
        !self.cities.is_mostly_paired() && self.tied_share(2) > TUNED.board_ties
    }

    /// The number of cities.
    pub fn cities(&self) -> usize {
        self.cities.cities()
    }

    /// The numbers of the edges at a city.
    #[inline]
    pub fn at(&self, city: City) -> &[u32] {
        self.incident.of(city)
    }

    /// The end of an edge that is not `city`.
    #[inline]
    pub fn across(&self, edge: u32, city: City) -> City {
        let [a, b] = self.edges[edge as usize];
        City(a.0 ^ b.0 ^ city.0)
    }

    /// Whether an edge leads to a free city.
    #[inline]
    pub fn is_free(&self, edge: u32) -> bool {
        self.cities.is_free_edge(self.edges[edge as usize])
    }

    /// The numbers of the edges in the core.
    pub fn core(&self) -> impl Iterator<Item = u32> + '_ {
        (0..).zip(&self.is_core).filter(|(_, is_core)| **is_core).map(|(edge, _)| edge)
    }

    /// How many more edges a city needs.
    #[inline]
    pub fn needs(&self, city: City) -> usize {
        1 + usize::from(self.cities.mate(city) == city)
    }
}

/// For each city, the numbers of its edges.
fn incident(cities: usize, edges: &[[City; 2]]) -> Lists<u32> {
    Lists::grouped(cities, (0..).zip(edges).flat_map(|(edge, &[a, b])| [(a, edge), (b, edge)]))
}
