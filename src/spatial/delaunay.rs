//! Delaunay edges, which join clusters where nearest neighbours do not.
//!
//! A Delaunay triangulation has fewer than 3n edges, is connected, and holds the minimum spanning tree and nearly all
//! edges of an optimal tour. The `delaunator` crate makes it. This file only puts the points in a plane, at a scale
//! that suits the crate, and reads the edges from its mesh. That mesh is a list of half-edges, three for each triangle:
//! `triangles[half]` is the point at which one starts, and `halfedges[half]` its twin in the triangle beside.

use delaunator::{EMPTY, next_halfedge, prev_halfedge};

use super::kdtree::boxes;
use super::norm::{Norm, Point, bounding_box};
use crate::base::city::{City, Vertex};
use crate::base::threads;

/// The crate takes points within a fixed small distance for one. So they are spread over about two to this power,
/// whatever their unit, and that distance is then less than their own rounding.
const PLANE_BITS: i32 = 20;
/// The radius of the sphere that is projected, which is as large for the same reason.
const SPHERE_RADIUS: f64 = 1e6;

/// A box that is triangulated by itself has at least half of so many points, and there are at most so many boxes.
const BOX_POINTS: usize = 8192;
const MOST_BOXES: usize = 16;

/// Points as the crate takes them.
pub struct Plane(Vec<delaunator::Point>);

/// A Delaunay triangulation. Of cities on one point, only one gets edges.
pub struct Triangulation {
    mesh: delaunator::Triangulation,
}

impl Plane {
    /// Of points on the unit sphere, or in the plane of the first two axes.
    pub fn of_surface(norm: Norm, points: &[Point]) -> Self {
        if matches!(norm, Norm::Arc { .. }) { Self(stereographic(points)) } else { Self::along(points, [0, 1]) }
    }

    /// Of the points as they are seen along the axis that is not among these two.
    pub fn along(points: &[Point], [x, y]: [usize; 2]) -> Self {
        let [low, high] = bounding_box(points);
        // The floor keeps the scale finite where all points are one.
        let extent = (high[x] - low[x]).max(high[y] - low[y]).max(1e-200);
        // Scaling by a power of two rounds nothing, and so keeps lines straight.
        let scale = 2_f64.powi(PLANE_BITS - extent.log2() as i32);
        let flat = |point: &Point| delaunator::Point { x: (point[x] - low[x]) * scale, y: (point[y] - low[y]) * scale };
        Self(points.iter().map(flat).collect())
    }

    /// All points at once.
    pub fn triangulate(&self) -> Triangulation {
        Triangulation::of(&self.0)
    }

    /// All Delaunay edges, the short diagonals and a few more edges, of points that are in the order of a k-d tree.
    ///
    /// Each box of that tree is triangulated by itself, which finds all Delaunay edges within it. A triangle whose
    /// circle meets no other box is one of the whole triangulation too. So an edge between two boxes ends at corners of
    /// the other triangles, or on a hull, and one more triangulation of those few points finds it.
    pub fn edges_in_boxes(&self, threads: usize) -> Vec<Vec<[City; 2]>> {
        let ranges = boxes(self.0.len(), BOX_POINTS.max(self.0.len().div_ceil(MOST_BOXES)));
        if ranges.len() == 1 {
            return vec![self.triangulate().edges_and_short_diagonals(&self.0)];
        }
        let bounds = threads::map(ranges.clone(), threads, |range| Bounds::of(&self.0[range]));
        let parts = threads::map(ranges.iter().enumerate().collect(), threads, |(number, range)| {
            let points = &self.0[range.clone()];
            let others = [&bounds[..number], &bounds[number + 1..]].concat();
            let triangulation = Triangulation::of(points);
            let in_whole = |city: City| City::at(range.start + city.index());
            let edges = Vec::from_iter(
                triangulation.edges_and_short_diagonals(points).into_iter().map(|ends| ends.map(in_whole)),
            );
            (edges, Vec::from_iter(triangulation.seam(points, &others).map(in_whole)))
        });
        let (mut edges, seams): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
        let seam = seams.concat();
        let across = Triangulation::of(&Vec::from_iter(seam.iter().map(|&city| self.0[city].clone()))).edges();
        let box_of = |city: City| ranges.partition_point(|range| range.end <= city.index());
        let across = across.into_iter().map(|ends| ends.map(|end| seam[end]));
        edges.push(across.filter(|&[a, b]| box_of(a) != box_of(b)).collect());
        edges
    }
}

/// The lowest and the highest coordinates of some points.
#[derive(Clone, Copy)]
struct Bounds {
    low: [f64; 2],
    high: [f64; 2],
}

impl Bounds {
    fn of(points: &[delaunator::Point]) -> Self {
        let empty = Self { low: [f64::INFINITY; 2], high: [f64::NEG_INFINITY; 2] };
        points.iter().fold(empty, |Self { low, high }, &delaunator::Point { x, y }| Self {
            low: [low[0].min(x), low[1].min(y)],
            high: [high[0].max(x), high[1].max(y)],
        })
    }

    /// The square of its distance from a point.
    #[inline]
    fn squared_gap(&self, point: [f64; 2]) -> f64 {
        let gap = |axis: usize| (self.low[axis] - point[axis]).max(point[axis] - self.high[axis]).max(0.0);
        gap(0) * gap(0) + gap(1) * gap(1)
    }
}

/// The centre of the circle through three points, and the square of its radius. They are no numbers on a line.
#[inline]
fn circle([a, b, c]: [&delaunator::Point; 3]) -> ([f64; 2], f64) {
    let ([bx, by], [cx, cy]) = ([b.x - a.x, b.y - a.y], [c.x - a.x, c.y - a.y]);
    let (to_b, to_c, factor) = (bx * bx + by * by, cx * cx + cy * cy, 0.5 / (bx * cy - by * cx));
    let [x, y] = [(cy * to_b - by * to_c) * factor, (bx * to_c - cx * to_b) * factor];
    ([a.x + x, a.y + y], x * x + y * y)
}

impl Triangulation {
    fn of(points: &[delaunator::Point]) -> Self {
        Self { mesh: delaunator::triangulate(points) }
    }

    /// Those of its points that may have a Delaunay edge into one of these other boxes, in order.
    fn seam(&self, points: &[delaunator::Point], others: &[Bounds]) -> impl Iterator<Item = City> + use<> {
        let mut is_on_seam = vec![false; points.len()];
        self.mesh.hull.iter().for_each(|&corner| is_on_seam[corner] = true);
        for corners in self.mesh.triangles.as_chunks::<3>().0 {
            let (centre, squared_radius) = circle(corners.map(|corner| &points[corner]));
            if !others.iter().all(|other| other.squared_gap(centre) > squared_radius) {
                corners.iter().for_each(|&corner| is_on_seam[corner] = true);
            }
        }
        City::all(points.len()).filter(move |&city| is_on_seam[city])
    }

    /// Each edge once.
    pub fn edges(&self) -> Vec<[City; 2]> {
        if self.mesh.triangles.is_empty() {
            // On one line, the hull lists the cities in order.
            return self.mesh.hull.windows(2).map(|pair| [pair[0], pair[1]].map(City::at)).collect();
        }
        self.one_half_of_each_edge().map(|half| [self.start_of(half), self.start_of(next_halfedge(half))]).collect()
    }

    /// For each two triangles that share an edge, the other diagonal. Most optimal edges outside the mesh are these.
    pub fn diagonals(&self) -> Vec<[City; 2]> {
        self.quadrilaterals().map(|[_, diagonal]| diagonal).collect()
    }

    /// Each edge once, and those diagonals that are shorter than the edge that they cross. Such a one passes over a
    /// city in a row, which a tour often does.
    fn edges_and_short_diagonals(&self, points: &[delaunator::Point]) -> Vec<[City; 2]> {
        let square = |[a, b]: [City; 2]| (points[a].x - points[b].x).powi(2) + (points[a].y - points[b].y).powi(2);
        let short = self.quadrilaterals().filter(|&[edge, diagonal]| square(diagonal) < square(edge));
        let mut edges = self.edges();
        edges.extend(short.map(|[_, diagonal]| diagonal));
        edges
    }

    /// For each two triangles that share an edge, that edge and the other diagonal.
    fn quadrilaterals(&self) -> impl Iterator<Item = [[City; 2]; 2]> + '_ {
        let opposite_corner = |half: usize| self.start_of(prev_halfedge(half));
        let inner = self
            .one_half_of_each_edge()
            .map(|half| [half, self.mesh.halfedges[half]])
            .filter(|&[_, twin]| twin != EMPTY);
        inner.map(move |halves| [halves.map(|half| self.start_of(half)), halves.map(opposite_corner)])
    }

    fn start_of(&self, half: usize) -> City {
        City::at(self.mesh.triangles[half])
    }

    /// The half with the lower number. The missing twin of an edge on the hull counts as the highest.
    fn one_half_of_each_edge(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.mesh.triangles.len()).filter(|&half| half < self.mesh.halfedges[half])
    }
}

/// One of the six points at which the axes meet the unit sphere.
#[derive(Clone, Copy)]
struct Pole {
    axis: usize,
    sign: f64,
}

impl Pole {
    /// The cosine of the angle to a point: 1 at the pole, and -1 opposite it.
    fn nearness(self, point: &Point) -> f64 {
        self.sign * point[self.axis]
    }

    /// The one whose nearest point is farthest.
    fn farthest_from(points: &[Point]) -> Self {
        let mut farthest = Self { axis: 0, sign: 1.0 };
        let mut least = f64::INFINITY;
        for axis in 0..3 {
            for sign in [1.0, -1.0] {
                let pole = Self { axis, sign };
                let nearness = points.iter().map(|point| pole.nearness(point)).fold(f64::MIN, f64::max);
                if nearness.total_cmp(&least).is_lt() {
                    farthest = pole;
                    least = nearness;
                }
            }
        }
        farthest
    }
}

/// This projection keeps circles, and so keeps Delaunay edges, which are those with an empty circle through their ends.
/// It sends its pole to infinity, so it takes the pole farthest from the cities.
fn stereographic(points: &[Point]) -> Vec<delaunator::Point> {
    let pole = Pole::farthest_from(points);
    let project = |point: &Point| {
        // There may be a city on each of the six poles, and the floor keeps its image finite.
        let scale = SPHERE_RADIUS / (1.0 - pole.nearness(point)).max(1e-12);
        delaunator::Point { x: point[(pole.axis + 1) % 3] * scale, y: point[(pole.axis + 2) % 3] * scale }
    };
    points.iter().map(project).collect()
}
