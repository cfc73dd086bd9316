//! Merges the subtours that the alternating paths have closed, by the cheapest 2-opt moves.
//!
//! This is the patching of Karp, "A Patching Algorithm for the Nonsymmetric Traveling-Salesman Problem" (SIAM Journal
//! on Computing 8(2), 1979), with all moves priced in one pass and then made in the order of Kruskal's algorithm. A
//! move joins a subtour to another, or to a fragment, so no city's number of edges changes and no new subtour arises.

use crate::base::city::{City, Vertex};
use crate::base::threads;
use crate::base::union_find::UnionFind;
use crate::plain::search::SearchGraph;
use crate::tour::{Cost, Fragments, relink};

/// The label that all fragments share, since a move between two of them merges nothing.
const OPEN: usize = 0;

/// Removes both edges, and joins their first ends, and their second ends.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Patch {
    loss: Cost,
    edges: [[City; 2]; 2],
}

/// The fragments that these edges make, of which no city has more than two. No patch cuts a `held` edge. A subtour that
/// has no patch loses its last edge instead.
pub fn patched(
    graph: &SearchGraph,
    held: &Fragments<City>,
    edges: impl Iterator<Item = [City; 2]>,
    threads: usize,
) -> Fragments<City> {
    let mut fragments = held.clone();
    let closing = Vec::from_iter(edges.filter(|&[a, b]| !held.has(a, b) && !fragments.join(a, b)));
    if closing.is_empty() || fragments.is_complete() {
        return fragments;
    }
    let mut links = Vec::from_iter(City::all(graph.cities()).map(|city| fragments.links(city)));
    let mut labels = vec![OPEN as u32; graph.cities()];
    for (label, &[a, b]) in (1..).zip(&closing) {
        fragments.walk(a).for_each(|city| labels[city] = label);
        relink(&mut links[a], City::NONE, b);
        relink(&mut links[b], City::NONE, a);
    }

    let mut merged = UnionFind::<usize>::new(closing.len() + 1);
    for Patch { edges: edges @ [[a, b], [c, d]], .. } in list_patches(graph, held, &links, &labels, threads) {
        let is_possible = edges.iter().all(|&[from, to]| links[from].contains(&to));
        if is_possible && merged.connect(labels[a] as usize, labels[c] as usize) {
            for [city, old, new] in [[a, b, c], [b, a, d], [c, d, a], [d, c, b]] {
                relink(&mut links[city], old, new);
            }
        }
    }
    let mut fragments = held.clone();
    for a in City::all(graph.cities()) {
        links[a].into_iter().filter(|&b| a < b && b != City::NONE).for_each(|b| _ = fragments.join(a, b));
    }
    fragments
}

/// For each candidate edge between two labels, the cheapest patch that adds it. The cheapest of all comes first.
fn list_patches(
    graph: &SearchGraph,
    held: &Fragments<City>,
    links: &[[City; 2]],
    labels: &[u32],
    threads: usize,
) -> Vec<Patch> {
    let cuts_at = |city: City| links[city].into_iter().filter(move |&to| to != City::NONE && !held.has(city, to));
    let blocks = threads::blocks(graph.cities(), threads, |block| {
        let mut patches = Vec::new();
        for a in block.map(City::at).filter(|&a| labels[a] as usize != OPEN) {
            for candidate in graph.candidates(a).iter().filter(|candidate| labels[candidate.to] != labels[a]) {
                let c = candidate.to;
                let patch = |(b, d): (City, City)| {
                    let removed = graph.reduced_cost(a, b) + graph.reduced_cost(c, d);
                    Patch { loss: candidate.cost + graph.reduced_cost(b, d) - removed, edges: [[a, b], [c, d]] }
                };
                patches.extend(cuts_at(a).flat_map(|b| cuts_at(c).map(move |d| (b, d))).map(patch).min());
            }
        }
        patches
    });
    let mut patches = Vec::from_iter(blocks.flatten());
    patches.sort_unstable();
    patches
}
