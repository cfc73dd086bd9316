//! Delaunay edges, which join clusters where nearest neighbours do not.

use delaunator::{EMPTY, next_halfedge, prev_halfedge};

use super::{Instance, Point};

/// The edges of a Delaunay triangulation, each once: in the plane, on the sphere, or for three dimensions in the plane
/// of the two widest. A matrix has none. Of cities on one point, only one gets edges.
pub fn delaunay_edges(instance: &Instance) -> Vec<[u32; 2]> {
    Triangulation::new(instance).edges()
}

/// A Delaunay triangulation of the cities.
pub struct Triangulation(delaunator::Triangulation);

impl Triangulation {
    /// Empty for a matrix.
    pub fn new(instance: &Instance) -> Self {
        let points = instance.points();
        let flat = if instance.metric().is_spherical() { stereographic(points) } else { widest_plane(points) };
        Self(delaunator::triangulate(&flat))
    }

    /// Each edge once.
    pub fn edges(&self) -> Vec<[u32; 2]> {
        let Self(mesh) = self;
        if mesh.triangles.is_empty() {
            // On one line, the hull lists the cities in order.
            return mesh.hull.windows(2).map(|pair| [pair[0] as u32, pair[1] as u32]).collect();
        }
        self.halves().map(|half| [half, next_halfedge(half)].map(|end| mesh.triangles[end] as u32)).collect()
    }

    /// For each two triangles that share an edge, the other diagonal. Most optimal edges outside the mesh are these.
    pub fn diagonals(&self) -> Vec<[u32; 2]> {
        let Self(mesh) = self;
        let inner = self.halves().map(|half| [half, mesh.halfedges[half]]).filter(|&[_, twin]| twin != EMPTY);
        inner.map(|halves| halves.map(|half| mesh.triangles[prev_halfedge(half)] as u32)).collect()
    }

    /// An inner edge has two halves, and the missing twin of an outer one counts as the highest number.
    fn halves(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.0.triangles.len()).filter(|&half| half < self.0.halfedges[half])
    }
}

/// Scaled to a fixed size, as the triangulation takes points within a fixed small distance for one.
fn widest_plane(points: &[Point]) -> Vec<delaunator::Point> {
    let mut spans = [0, 1, 2].map(|axis| {
        let (low, high) =
            points.iter().fold((f64::MAX, f64::MIN), |(low, high), p| (low.min(p[axis]), high.max(p[axis])));
        (axis, low, high - low)
    });
    spans.sort_by(|a, b| b.2.total_cmp(&a.2));
    let [(x, left, width), (y, bottom, _), _] = spans;
    // A power of two, which keeps collinear points collinear.
    let scale = 2_f64.powi(20 - width.max(1e-200).log2() as i32);
    points.iter().map(|p| delaunator::Point { x: (p[x] - left) * scale, y: (p[y] - bottom) * scale }).collect()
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
