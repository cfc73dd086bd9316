//! Minimum 1-trees, by Borůvka's algorithm. Its passes over flat arrays have next to no branches to mispredict, which
//! makes it several times as fast here as a heap or a sort.

use super::sparse::Sparse;

/// The city that stands outside the spanning tree, and closes its one cycle.
pub const SPECIAL: usize = 0;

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
    pub chosen: Vec<u32>,
}

impl Forest {
    /// Over all cities.
    pub fn plain(graph: &Sparse) -> Self {
        Self::new(graph, graph.cities(), graph.core.iter().map(|&edge| (edge, graph.edges[edge as usize])).collect())
    }

    /// Without the special city, and with the two ends of each fragment as one part.
    pub fn of_fragments(graph: &Sparse) -> Self {
        let (mut part_of, mut parts) = (vec![0; graph.cities()], 0);
        for (city, &mate) in graph.mates.iter().enumerate().filter(|&(city, &mate)| city <= mate as usize) {
            (part_of[city], part_of[mate as usize]) = (parts, parts);
            parts += 1;
        }
        let edges = graph
            .core
            .iter()
            .map(|&edge| (edge, graph.edges[edge as usize]))
            .filter(|(_, ends)| ends[0] as usize != SPECIAL);
        Self::new(
            graph,
            parts as usize,
            edges.map(|(edge, ends)| (edge, ends.map(|end| part_of[end as usize]))).collect(),
        )
    }

    fn new(graph: &Sparse, parts: usize, given: Vec<(u32, [u32; 2])>) -> Self {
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

    /// Finds the minimum spanning forest, and leaves it in `chosen`.
    pub fn span(&mut self, cost: impl Fn(usize) -> f64) {
        let (mask, mut parts, mut live) = (self.mask, self.parts, self.given.len());
        let mut numbers: Vec<u32> = self.given.iter().map(|&(edge, _)| edge).collect();
        self.cheapest.fill(u64::MAX);
        for (place, (link, &(edge, ends))) in self.links.iter_mut().zip(&self.given).enumerate() {
            *link = Link { key: sortable(cost(edge as usize)) & !mask | place as u64, parts: ends };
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
        self.chosen.truncate(taken);
    }

    /// Finds the minimum 1-tree: the forest, then the cheapest edges that the special city needs.
    pub fn one_tree(&mut self, graph: &Sparse, cost: impl Fn(usize) -> f64) {
        self.span(&cost);
        let mut edges = graph.at(SPECIAL).to_vec();
        edges.sort_by(|&a, &b| cost(a as usize).total_cmp(&cost(b as usize)));
        self.chosen.extend(edges.iter().take(graph.needs(SPECIAL)));
    }
}

#[inline]
fn offer(cheapest: &mut [u64], link: &Link) {
    for part in link.parts {
        cheapest[part as usize] = cheapest[part as usize].min(link.key);
    }
}

/// Bits that sort like the number.
#[inline]
pub fn sortable(value: f64) -> u64 {
    let bits = value.to_bits();
    bits ^ ((bits as i64 >> 63) as u64 | 1 << 63)
}

/// Disjoint sets that remember the order of their unions: without path compression, the highest link between two
/// cities is the dearest edge on the tree's path between them.
pub struct Unions {
    /// Each city's parent and the rank of the union that gave it one; a root has the rank `u32::MAX`.
    links: Vec<(u32, u32)>,
    sizes: Vec<u32>,
}

impl Unions {
    pub fn new(cities: usize) -> Self {
        Self { links: (0..cities as u32).map(|city| (city, u32::MAX)).collect(), sizes: vec![1; cities] }
    }

    pub fn root(&self, mut city: u32) -> u32 {
        while self.links[city as usize].1 != u32::MAX {
            city = self.links[city as usize].0;
        }
        city
    }

    /// Unites two roots, at a rank no lower than any before, and returns the one that is left.
    pub fn unite(&mut self, [a, b]: [u32; 2], rank: u32) -> u32 {
        let (small, large) = if self.sizes[a as usize] < self.sizes[b as usize] { (a, b) } else { (b, a) };
        self.links[small as usize] = (large, rank);
        self.sizes[large as usize] += self.sizes[small as usize];
        large
    }

    /// The rank of the union that first joined two cities.
    pub fn joined_at(&self, [mut a, mut b]: [u32; 2]) -> Option<u32> {
        let mut rank = 0;
        while a != b {
            let (above_a, above_b) = (self.links[a as usize], self.links[b as usize]);
            (a, b, rank) = if above_a.1 < above_b.1 { (above_a.0, b, above_a.1) } else { (a, above_b.0, above_b.1) };
            if rank == u32::MAX {
                return None;
            }
        }
        Some(rank)
    }
}
