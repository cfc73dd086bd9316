//! The edges of a tour that is a list of cities, and what an edge costs in a search.

use crate::base::city::{City, Vertex};

/// A cost or a reduced cost as a whole number, so that gains are exact. True lengths are `f64`.
pub type Cost = i64;

/// The cost on record for an edge that must not be removed. It is the lowest that there is, so that no search can
/// gain by removing the edge.
pub const LOCKED: Cost = Cost::MIN;

/// The edges of a tour in order, with the one back to the start if it is closed.
pub fn edges_of<T: Copy>(tour: &[T], closed: bool) -> impl Iterator<Item = [T; 2]> + Clone + '_ {
    let back = (closed && tour.len() > 1).then(|| [tour[tour.len() - 1], tour[0]]);
    tour.windows(2).map(|pair| [pair[0], pair[1]]).chain(back)
}

/// Says whether an edge is in a closed tour of all cities, either way round.
pub fn in_tour<V: Vertex>(tour: &[V]) -> impl Fn([V; 2]) -> bool + use<V> {
    let mut next = tour.to_vec();
    for [a, b] in edges_of(tour, true) {
        next[a.index()] = b;
    }
    move |[a, b]| next[a.index()] == b || next[b.index()] == a
}

/// Whether two edges have the same ends, either way round. It has no branch, since searches ask in their inner loops.
#[inline]
pub fn is_same_edge(edge: [City; 2], [a, b]: [City; 2]) -> bool {
    (edge == [a, b]) | (edge == [b, a])
}

/// Puts a new link in the place of an old one, which the city must have. Either may be [`City::NONE`].
#[inline]
pub fn relink(links: &mut [City; 2], old: City, new: City) {
    debug_assert!(links.contains(&old), "a link that is not there was replaced");
    links[usize::from(links[0] != old)] = new;
}

/// Of a city's two links, the one that is not `known`. The XOR cancels `known` out, without a branch.
#[inline]
pub fn other_link([a, b]: [City; 2], known: City) -> City {
    City(a.0 ^ b.0 ^ known.0)
}
