//! The sparse graph that candidates are chosen from.

use crate::base::control::Budget;
use crate::instance::{Instance, Neighbours, Triangulation};

/// Nearest neighbours in the core and in all: on a plane or a sphere, and where no triangulation helps.
const FLAT_NEIGHBOURS: [usize; 2] = [4, 8];
const OTHER_NEIGHBOURS: [usize; 2] = [8, 16];

/// The neighbours whose mean distance is a city's unit of length.
const SCALE_NEIGHBOURS: usize = 3;

/// The free ends of a partial tour, and the edges that may join them.
pub struct Sparse {
    /// The other end of each city's fragment, or the city itself.
    pub mates: Vec<u32>,
    /// The lower-numbered city first, sorted.
    pub edges: Vec<[u32; 2]>,
    /// The numbers of the edges that the ascent works on. The others are priced once, at its end.
    pub core: Vec<u32>,
    /// The cost of each edge, never negative.
    pub costs: Vec<f64>,
    /// Each city's unit of length, above 0.
    pub scales: Vec<f64>,
    starts: Vec<u32>,
    incident: Vec<u32>,
}

impl Sparse {
    /// Nearest neighbours, and Delaunay edges or a spanning tree so that clusters are joined.
    pub fn new(instance: &Instance, mates: Vec<u32>, budget: &Budget) -> Option<Self> {
        let cities = instance.cities();
        let [in_core, count] = if instance.dimensions() == 2 { FLAT_NEIGHBOURS } else { OTHER_NEIGHBOURS };
        let neighbours = Neighbours::within(instance, count, budget)?;
        let (joining, diagonals) = if instance.dimensions() == 0 {
            (spanning_tree(instance, budget)?, Vec::new())
        } else {
            let mesh = Triangulation::new(instance);
            (mesh.edges(), if instance.dimensions() == 2 { mesh.diagonals() } else { Vec::new() })
        };
        if budget.is_spent() {
            return None;
        }
        let nearest = (0..cities as u32).flat_map(|a| {
            neighbours.of(a as usize).iter().enumerate().map(move |(rank, &b)| ([a, b], rank >= in_core))
        });
        let all =
            nearest.chain(joining.iter().map(|&ends| (ends, false))).chain(diagonals.iter().map(|&ends| (ends, true)));
        // The lowest bit marks an edge outside the core, so that of two copies the one inside sorts first.
        let all = all.filter(|&([a, b], _)| mates[a as usize] != b);
        let (starts, mut others) =
            grouped(cities, all.map(|([a, b], outside)| (a.min(b), a.max(b) << 1 | u32::from(outside))));
        let (mut edges, mut core) = (Vec::with_capacity(others.len() / 2), Vec::with_capacity(4 * cities));
        for a in 0..cities {
            let others = &mut others[starts[a] as usize..starts[a + 1] as usize];
            others.sort_unstable();
            for other in others.chunk_by(|x, y| x >> 1 == y >> 1).map(|copies| copies[0]) {
                if other & 1 == 0 {
                    core.push(edges.len() as u32);
                }
                edges.push([a as u32, other >> 1]);
            }
        }
        drop((others, joining, diagonals));
        // Adding the same to every cost changes no tour's rank.
        let mut costs: Vec<f64> = edges.iter().map(|&[a, b]| instance.cost(a as usize, b as usize)).collect();
        let lowest = costs.iter().copied().fold(0.0, f64::min);
        costs.iter_mut().for_each(|cost| *cost -= lowest);

        // A city whose neighbours all lie on its own point has no unit of its own.
        let least = costs.iter().copied().filter(|&cost| cost > 0.0).reduce(f64::min).unwrap_or(1.0).max(1e-150);
        let scale = |a: usize| {
            let near = neighbours.of(a).iter().filter(|&&b| b != mates[a]).take(SCALE_NEIGHBOURS);
            let sum: f64 = near.map(|&b| instance.cost(a, b as usize) - lowest).sum();
            (sum / SCALE_NEIGHBOURS as f64).max(least / SCALE_NEIGHBOURS as f64)
        };
        let scales = (0..cities).map(scale).collect();
        let (starts, incident) = grouped(cities, (0..).zip(&edges).flat_map(|(edge, &[a, b])| [(a, edge), (b, edge)]));
        Some(Self { mates, edges, core, costs, scales, starts, incident })
    }

    pub fn cities(&self) -> usize {
        self.mates.len()
    }

    /// The numbers of the edges at a city.
    #[inline]
    pub fn at(&self, city: usize) -> &[u32] {
        &self.incident[self.starts[city] as usize..self.starts[city + 1] as usize]
    }

    /// The end of an edge that is not `city`.
    #[inline]
    pub fn across(&self, edge: u32, city: usize) -> usize {
        let [a, b] = self.edges[edge as usize];
        (a ^ b) as usize ^ city
    }

    /// How many more edges a city needs.
    #[inline]
    pub fn needs(&self, city: usize) -> usize {
        1 + usize::from(self.mates[city] as usize == city)
    }
}

/// A counting sort: the values by key, and where each key's values start.
fn grouped(keys: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> (Vec<u32>, Vec<u32>) {
    let mut starts = vec![0_u32; keys + 2];
    pairs.clone().for_each(|(key, _)| starts[key as usize + 2] += 1);
    (2..keys + 2).for_each(|key| starts[key] += starts[key - 1]);
    let mut values = vec![0; starts[keys + 1] as usize];
    pairs.for_each(|(key, value)| {
        values[starts[key as usize + 1] as usize] = value;
        starts[key as usize + 1] += 1;
    });
    (starts, values)
}

/// Prim's algorithm over all pairs.
fn spanning_tree(instance: &Instance, budget: &Budget) -> Option<Vec<[u32; 2]>> {
    let mut outside: Vec<_> = (1..instance.cities() as u32).map(|city| (f64::INFINITY, [0, city])).collect();
    let (mut tree, mut newest) = (Vec::new(), 0);
    while !outside.is_empty() && !budget.is_spent() {
        let mut nearest = 0;
        for place in 0..outside.len() {
            let [_, city] = outside[place].1;
            let cost = instance.cost(newest as usize, city as usize);
            if cost < outside[place].0 {
                outside[place] = (cost, [newest, city]);
            }
            if outside[place].0 < outside[nearest].0 {
                nearest = place;
            }
        }
        let (_, edge) = outside.remove(nearest);
        newest = edge[1];
        tree.push(edge);
    }
    outside.is_empty().then_some(tree)
}
