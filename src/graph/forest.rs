//! Minimum spanning forests, by Borůvka's algorithm. Its passes over flat arrays have next to no branches to
//! mispredict, which makes it several times as fast here as a heap or a sort.

use super::candidates::CandidateGraph;
use crate::base::city::City;
use crate::base::order::sortable;

#[derive(Clone, Copy, Default)]
struct Link {
    /// The cost in the high bits and the edge's number in the low ones, so that no two are equal.
    key: u64,
    parts: [u32; 2],
}

/// Finds spanning forests over one graph again and again, in the same buffers.
pub struct Forest {
    /// The edges that may be taken, between the parts that are joined from the start.
    given: Vec<(u32, [u32; 2])>,
    parts: usize,
    mask: u64,
    links: Vec<Link>,
    cheapest: Vec<u64>,
    parents: Vec<u32>,
    labels: Vec<u32>,
    /// The edges of the last forest.
    chosen: Vec<u32>,
}

impl Forest {
    /// Over some edges of a graph, with each locked pair joined from the start.
    pub fn new(graph: &CandidateGraph, edges: impl Iterator<Item = u32>) -> Self {
        let (mut part_of, mut parts) = (vec![0; graph.cities()], 0);
        for city in City::all(graph.cities()).filter(|&city| city <= graph.cities.mate(city)) {
            (part_of[city], part_of[graph.cities.mate(city)]) = (parts as u32, parts as u32);
            parts += 1;
        }
        let given: Vec<_> = edges.map(|edge| (edge, graph.edges[edge as usize].map(|end| part_of[end]))).collect();
        Self {
            links: vec![Link::default(); given.len()],
            given,
            parts,
            mask: (graph.edges.len() as u64 + 1).next_power_of_two() - 1,
            cheapest: vec![0; parts],
            parents: vec![0; parts],
            labels: vec![0; parts],
            chosen: Vec::new(),
        }
    }

    /// The edges of the minimum spanning forest.
    pub fn span(&mut self, cost: impl Fn(u32) -> f64) -> &[u32] {
        let (mask, mut parts, mut live) = (self.mask, self.parts, self.given.len());
        let mut numbers: Vec<u32> = self.given.iter().map(|&(edge, _)| edge).collect();
        self.cheapest.fill(u64::MAX);
        for (place, (link, &(edge, ends))) in self.links.iter_mut().zip(&self.given).enumerate() {
            *link = Link { key: sortable(cost(edge)) & !mask | place as u64, parts: ends };
            offer(&mut self.cheapest, link);
        }
        self.chosen.resize(self.parts + 1, 0);
        let mut taken = 0;
        while live > 0 {
            // Each part hangs itself on the one across its cheapest edge. Of two that choose each other, one is a root.
            let mut roots = 0;
            for part in 0..parts {
                let key = self.cheapest[part];
                let place = ((key & mask) as usize).min(live - 1);
                let [a, b] = self.links[place].parts;
                let other = if key == u64::MAX { part } else { (a ^ b) as usize ^ part };
                let is_root = (self.cheapest[other] == key) & (part <= other);
                self.parents[part] = if is_root { part } else { other } as u32;
                self.labels[part] = roots;
                self.chosen[taken] = numbers[place];
                roots += u32::from(is_root);
                taken += usize::from(!is_root);
            }
            for part in 0..parts {
                let up = |part: u32| self.parents[part as usize];
                let mut root = up(up(up(up(part as u32))));
                while up(root) != root {
                    root = up(root);
                }
                self.parents[part] = root;
            }
            for parent in &mut self.parents[..parts] {
                *parent = self.labels[*parent as usize];
            }
            parts = roots as usize;
            let mut kept = 0;
            for place in 0..live {
                let Link { key, parts: ends } = self.links[place];
                let ends = ends.map(|end| self.parents[end as usize]);
                self.links[kept] = Link { key: key & !mask | kept as u64, parts: ends };
                numbers[kept] = numbers[place];
                kept += usize::from(ends[0] != ends[1]);
            }
            live = kept;
            self.cheapest[..parts].fill(u64::MAX);
            self.links[..live].iter().for_each(|link| offer(&mut self.cheapest, link));
        }
        &self.chosen[..taken]
    }
}

#[inline]
fn offer(cheapest: &mut [u64], link: &Link) {
    for part in link.parts {
        cheapest[part as usize] = cheapest[part as usize].min(link.key);
    }
}
