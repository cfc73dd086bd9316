//! The instance: cities with their metric, or a matrix.

use super::labels::Labels;
use super::matrix::Matrix;
use super::metric::Metric;
use crate::base::error::{Result, fail};
use crate::base::limits::LIMITS;
use crate::spatial::{Norm, Point, gaps};
use crate::tour::edges_of;

/// A travelling salesman problem. Cities are 0-based positions in input order.
#[derive(Debug, Clone, PartialEq)]
pub struct Instance {
    name: String,
    metric: Metric,
    norm: Norm,
    /// As given. Empty for a matrix.
    coordinates: Vec<Point>,
    /// The coordinates on the unit sphere, for the metrics that have one.
    sphere: Vec<Point>,
    dimensions: usize,
    matrix: Option<std::sync::Arc<Matrix>>,
    ids: Option<Vec<i64>>,
    labels: std::sync::Arc<Labels>,
    display: Option<Vec<[f64; 2]>>,
    pub(super) fixed_edges: Vec<[usize; 2]>,
    warnings: Vec<String>,
}

impl Instance {
    /// Cities with two or three coordinates each. Spherical metrics take latitude, then longitude.
    pub fn from_coordinates(coordinates: &[impl AsRef<[f64]>], metric: Metric) -> Result<Self> {
        let dimensions = coordinates.first().map_or(2, |first| first.as_ref().len());
        let point = |(city, given): (usize, &[f64])| match *given {
            _ if given.len() != dimensions => {
                fail!(BadInstance, "city {city} has {} coordinates, but city 0 has {dimensions}", given.len())
            }
            [x, y] => Ok([x, y, 0.0]),
            [x, y, z] => Ok([x, y, z]),
            _ => fail!(BadInstance, "city {city} has {dimensions} coordinates, but needs 2 or 3"),
        };
        let points = coordinates.iter().map(AsRef::as_ref).enumerate().map(point).collect::<Result<_>>()?;
        Self::from_points(points, dimensions, metric)
    }

    /// Cities with a full matrix, whose row `i` holds the costs from city `i`. The diagonal is ignored. Infinity and
    /// NaN mean that there is no such edge.
    pub fn from_matrix(rows: &[impl AsRef<[f64]>]) -> Result<Self> {
        Matrix::from_rows(rows).map(Self::from_costs)
    }

    /// Cities with a user's own matrix, and warnings about values that hardly mean what they say.
    #[doc(hidden)]
    pub fn from_costs(matrix: Matrix) -> Self {
        Self { warnings: super::doubts::about_costs(&matrix), ..Self::explicit(matrix) }
    }

    #[doc(hidden)]
    pub fn from_points(coordinates: Vec<Point>, dimensions: usize, metric: Metric) -> Result<Self> {
        if coordinates.is_empty() {
            fail!(BadInstance, "there are no cities");
        }
        if coordinates.len() > LIMITS.cities {
            fail!(TooLarge, "there are {} cities; the limit is {}", coordinates.len(), LIMITS.cities);
        }
        if metric == Metric::Explicit {
            fail!(BadInstance, "the metric EXPLICIT needs a matrix, not coordinates");
        }
        if !metric.dimensions().contains(&dimensions) {
            fail!(BadInstance, "{metric} needs {} coordinates a city, not {dimensions}", metric.dimensions().start());
        }
        let is_wild = |value: &f64| value.is_nan() || value.abs() > LIMITS.magnitude;
        if let Some(city) = coordinates.iter().position(|point| point.iter().any(is_wild)) {
            fail!(BadInstance, "a coordinate of city {city} is not a number within ±{:e}", LIMITS.magnitude);
        }
        let warnings = super::doubts::about(&coordinates, metric)?;
        let sphere = coordinates.iter().take_while(|_| metric.is_spherical()).map(|p| metric.on_sphere(p)).collect();
        Ok(Self { coordinates, sphere, dimensions, warnings, ..Self::empty(metric) })
    }

    #[doc(hidden)]
    pub fn explicit(matrix: Matrix) -> Self {
        Self { matrix: Some(matrix.into()), ..Self::empty(Metric::Explicit) }
    }

    fn empty(metric: Metric) -> Self {
        Self {
            name: String::new(),
            metric,
            norm: metric.norm(),
            coordinates: Vec::new(),
            sphere: Vec::new(),
            dimensions: 0,
            matrix: None,
            ids: None,
            labels: Default::default(),
            display: None,
            fixed_edges: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// The number of cities, at least 1.
    #[inline]
    pub fn cities(&self) -> usize {
        self.matrix.as_deref().map_or(self.coordinates.len(), Matrix::cities)
    }

    /// Whether some cost differs from that of the way back. Tours and fixed edges then have a direction.
    pub fn is_directed(&self) -> bool {
        self.matrix.as_deref().is_some_and(Matrix::is_directed)
    }

    /// The name in the file, or an empty one.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How distances are measured.
    pub fn metric(&self) -> Metric {
        self.metric
    }

    /// What the file calls a city. Without ids of its own, it is the position plus 1.
    pub fn id(&self, city: usize) -> i64 {
        self.ids.as_ref().and_then(|ids| ids.get(city).copied()).unwrap_or((city as i64).saturating_add(1))
    }

    /// The edges that the file says every tour must have.
    pub fn fixed_edges(&self) -> &[[usize; 2]] {
        &self.fixed_edges
    }

    /// What looked wrong about the input, though it could be read.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The distance as the metric defines it, rounding included.
    ///
    /// # Panics
    /// Like indexing, if a city is not below [`cities`](Self::cities).
    #[inline]
    pub fn distance(&self, a: usize, b: usize) -> f64 {
        match &self.matrix {
            Some(matrix) => matrix.get(a, b),
            None if a == b => 0.0,
            // In one order, so that the last bit is the same both ways.
            None => self.metric.distance(&self.coordinates[a.min(b)], &self.coordinates[a.max(b)]),
        }
    }

    /// The length of a closed tour, or of an open path, that visits each city once. It is infinite if the tour takes
    /// a missing edge.
    pub fn length(&self, tour: &[usize], closed: bool) -> Result<f64> {
        self.check_tour(tour)?;
        Ok(edges_of(tour, closed).fold(0.0, |sum, [a, b]| sum + self.distance(a, b)))
    }

    pub(crate) fn check_tour(&self, tour: &[usize]) -> Result<()> {
        let mut seen = vec![false; self.cities()];
        for &city in tour {
            match seen.get_mut(city) {
                None => fail!(BadTour, "the tour has city {city}, but cities go from 0 to {}", self.cities() - 1),
                Some(true) => fail!(BadTour, "the tour visits city {city} twice"),
                Some(seen) => *seen = true,
            }
        }
        if let Some(city) = seen.iter().position(|seen| !seen) {
            fail!(BadTour, "the tour has {} of {} cities; city {city} is missing", tour.len(), self.cities());
        }
        Ok(())
    }
}

/// For the rest of the crate and its binary.
#[doc(hidden)]
impl Instance {
    pub fn set_name(&mut self, name: impl Into<String>) {
        self.name = name.into();
    }

    /// One distinct id a city.
    pub fn set_ids(&mut self, ids: Vec<i64>) {
        self.ids = (!ids.iter().copied().eq(1..=ids.len() as i64)).then_some(ids);
    }

    /// A city as a message names it.
    pub fn describe(&self, city: usize) -> String {
        match self.labels.of(city) {
            Some(label) => format!("{} (city {city})", label[..label.floor_char_boundary(80)].replace('\n', " ")),
            None if self.has_own_ids() && self.id(city) != city as i64 => format!("id {} (city {city})", self.id(city)),
            None => format!("city {city}"),
        }
    }

    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    pub fn set_labels(&mut self, labels: Labels) {
        self.labels = labels.into();
    }

    /// The length of a tour that a user gave, which must keep to the edges that exist.
    pub fn checked_length(&self, tour: &[usize], closed: bool) -> Result<f64> {
        let length = self.length(tour, closed)?;
        let mut missing =
            edges_of(tour, closed).filter(|&[a, b]| length.is_infinite() && self.distance(a, b).is_infinite());
        let Some([from, to]) = missing.next().map(|leg| leg.map(|city| self.describe(city))) else { return Ok(length) };
        let others = match missing.count() {
            0 => String::new(),
            count => format!(", and {count} more of its legs have none"),
        };
        fail!(BadTour, "the tour goes from {from} to {to}, where there is no edge{others}")
    }

    /// The costs, unless there are coordinates.
    pub fn matrix(&self) -> Option<&std::sync::Arc<Matrix>> {
        self.matrix.as_ref()
    }

    /// Whether the ids are other than 1, 2, 3 in input order.
    pub fn has_own_ids(&self) -> bool {
        self.ids.is_some()
    }

    /// Where to draw each city, which has no bearing on distances.
    pub fn set_display(&mut self, display: Vec<[f64; 2]>) {
        self.display = Some(display);
    }

    pub fn display(&self) -> Option<&[[f64; 2]]> {
        self.display.as_deref()
    }

    pub fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }

    /// The coordinates as given. Empty for a matrix.
    pub fn coordinates(&self) -> &[Point] {
        &self.coordinates
    }

    /// Coordinates a city: 2, 3, or 0 for a matrix.
    pub fn dimensions(&self) -> usize {
        self.dimensions
    }

    /// Where the cities lie in space: as given, or on the unit sphere. Empty for a matrix.
    #[inline]
    pub fn points(&self) -> &[Point] {
        if self.sphere.is_empty() { &self.coordinates } else { &self.sphere }
    }

    /// The distance before rounding. Constructions go by it, so that small coordinates keep their geometry.
    #[inline]
    pub fn cost(&self, a: usize, b: usize) -> f64 {
        match &self.matrix {
            Some(matrix) => matrix.get(a, b),
            None => self.norm.cost(gaps(&self.points()[a], &self.points()[b])),
        }
    }

    /// Whether the metric rounds most short edges to 0 or 1, though the coordinates have finer steps.
    pub fn is_cramped(&self) -> bool {
        super::doubts::cramped_span(self.points(), self.metric).is_some()
    }

    /// The same cities and costs, without ids of their own.
    pub fn without_ids(&self) -> Self {
        Self { ids: None, labels: Default::default(), ..self.clone() }
    }

    /// The memory that it holds.
    pub fn bytes(&self) -> usize {
        size_of::<Point>() * (self.coordinates.len() + self.sphere.len())
            + self.matrix.as_deref().map_or(0, Matrix::bytes)
            + self.ids.as_deref().map_or(0, size_of_val)
            + self.labels.bytes()
            + self.display.as_deref().map_or(0, size_of_val)
            + size_of_val(self.fixed_edges.as_slice())
    }
}
