//! Delaunay edges, which join clusters where nearest neighbours do not.

use delaunator::{EMPTY, next_halfedge, prev_halfedge};

use super::norm::{Point, bounding_box};
use crate::base::city::{City, Vertex};

/// A Delaunay triangulation. Of cities on one point, only one gets edges.
pub struct Triangulation(delaunator::Triangulation);

impl Triangulation {
    /// Of points on the unit sphere.
    pub fn on_sphere(points: &[Point]) -> Self {
        Self(delaunator::triangulate(&stereographic(points)))
    }

    /// Of the points as they are seen along the axis that is not among these two.
    pub fn in_plane(points: &[Point], [x, y]: [usize; 2]) -> Self {
        let [low, high] = bounding_box(points);
        // The triangulation takes points within a fixed small distance for one. A power of two keeps lines straight.
        let scale = 2_f64.powi(20 - (high[x] - low[x]).max(high[y] - low[y]).max(1e-200).log2() as i32);
        let flat = |p: &Point| delaunator::Point { x: (p[x] - low[x]) * scale, y: (p[y] - low[y]) * scale };
        Self(delaunator::triangulate(&points.iter().map(flat).collect::<Vec<_>>()))
    }

    /// Each edge once.
    pub fn edges(&self) -> Vec<[City; 2]> {
        let Self(mesh) = self;
        if mesh.triangles.is_empty() {
            // On one line, the hull lists the cities in order.
            return mesh.hull.windows(2).map(|pair| [pair[0], pair[1]].map(City::at)).collect();
        }
        self.halves().map(|half| [half, next_halfedge(half)].map(|end| City::at(mesh.triangles[end]))).collect()
    }

    /// For each two triangles that share an edge, the other diagonal. Most optimal edges outside the mesh are these.
    pub fn diagonals(&self) -> Vec<[City; 2]> {
        let Self(mesh) = self;
        let inner = self.halves().map(|half| [half, mesh.halfedges[half]]).filter(|&[_, twin]| twin != EMPTY);
        inner.map(|halves| halves.map(|half| City::at(mesh.triangles[prev_halfedge(half)]))).collect()
    }

    /// An inner edge has two halves, and the missing twin of an outer one counts as the highest number.
    fn halves(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.0.triangles.len()).filter(|&half| half < self.0.halfedges[half])
    }
}

/// This projection keeps circles, and so keeps Delaunay edges. It looks from the axis farthest from the cities.
fn stereographic(points: &[Point]) -> Vec<delaunator::Point> {
    let views = [0, 1, 2].into_iter().flat_map(|axis| [(axis, 1.0), (axis, -1.0)]);
    let nearness = |&(axis, sign): &(usize, f64)| points.iter().map(|p| sign * p[axis]).fold(f64::MIN, f64::max);
    let views = views.map(|view| (nearness(&view), view));
    let (axis, sign) = views.min_by(|a, b| a.0.total_cmp(&b.0)).map_or((2, 1.0), |(_, view)| view);
    let project = |p: &Point| {
        let scale = 1e6 / (1.0 - sign * p[axis]).max(1e-12);
        delaunator::Point { x: p[(axis + 1) % 3] * scale, y: p[(axis + 2) % 3] * scale }
    };
    points.iter().map(project).collect()
}
