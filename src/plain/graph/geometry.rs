//! Candidate edges in every direction and at every scale, for cities that lie somewhere.
//!
//! Nearest neighbours all lie within a city's own cluster, but a tour must also get from one cluster to the next.
//! Delaunay edges do: they connect all cities, however uneven their density.

use super::neighbours::Neighbours;
use crate::base::city::City;
use crate::plain::reduce::Costs;
use crate::spatial::{Plane, bounding_box};

/// The most times that each end of an edge moves to a neighbour.
const MOST_MOVES: usize = 8;

/// On a plane or a sphere: the Delaunay edges, and the other diagonal of each two triangles.
pub fn on_surface(costs: &Costs) -> [Vec<[City; 2]>; 2] {
    let mesh = Plane::of_surface(costs.norm(), costs.points()).triangulate();
    [mesh.edges(), mesh.diagonals()]
}

/// On a plane or a sphere: the Delaunay edges and a few more, found on all threads.
pub fn edges_in_boxes(costs: &Costs, threads: usize) -> Vec<Vec<[City; 2]>> {
    Plane::of_surface(costs.norm(), costs.points()).edges_in_boxes(threads)
}

/// In three dimensions: the Delaunay edges as seen along each axis, with their ends moved as close as neighbours allow.
/// Within a cloud that leaves an edge between neighbours, and between two clouds the edge across their gap.
pub fn in_space(costs: &Costs, near: &Neighbours) -> Vec<[City; 2]> {
    let [low, high] = bounding_box(costs.points());
    let mut edges = Vec::new();
    for axes @ [x, y] in [[0, 1], [0, 2], [1, 2]] {
        let is_one_point = low[x] >= high[x] && low[y] >= high[y];
        if !is_one_point {
            let seen = Plane::along(costs.points(), axes).triangulate().edges();
            edges.extend(seen.into_iter().filter_map(|edge| shorten(costs, near, edge)));
        }
    }
    edges
}

/// Moves the ends of an edge in turn, each to its neighbour nearest the other. Nothing, if they meet.
fn shorten(costs: &Costs, near: &Neighbours, [mut a, mut b]: [City; 2]) -> Option<[City; 2]> {
    for _ in 0..MOST_MOVES {
        let before = [a, b];
        let mut least = costs.real(a, b);
        let mut step_towards = |goal: City, from: City| {
            let mut nearest = from;
            for &other in near.of(from) {
                let cost = costs.real(goal, other);
                if cost < least {
                    least = cost;
                    nearest = other;
                }
            }
            nearest
        };
        b = step_towards(a, b);
        a = step_towards(b, a);
        if a == b {
            return None;
        }
        if before == [a, b] {
            break;
        }
    }
    Some([a, b])
}
