//! The copy of a problem that LKH reads: cities numbered from 1, and whole distances that fit its 32 bits.

use std::io::{self, Write};

use crate::instance::{Instance, Metric, Point};

/// LKH multiplies each distance by `PRECISION`, adds penalties, and keeps half of the range for its own use.
const MOST_COST: f64 = 5e8;
/// What the widest distance becomes where it has to be scaled: fine steps, and room for a `PRECISION` of 10.
const SCALED_WIDTH: f64 = MOST_COST / 10.0;
/// Below this many metres across, whole metres are too coarse, and chords are as good as arcs.
const SMALL_REGION: f64 = 100_000.0;

/// How an instance is put to LKH.
pub struct ProblemCopy<'a> {
    instance: &'a Instance,
    metric: Metric,
    /// LKH's distances are about this many times the instance's.
    pub scale: f64,
    /// Added to each distance of a matrix, so that none is negative.
    shift: f64,
    /// LKH's `PRECISION`.
    pub precision: u32,
}

impl<'a> ProblemCopy<'a> {
    /// Keeps the distances as they are where LKH can take them so.
    pub fn new(instance: &'a Instance) -> Self {
        let (lowest, highest, is_whole) = range(instance);
        let (shift, width) = (-lowest, highest - lowest);
        let metric = match instance.metric() {
            Metric::Euclidean if instance.dimensions() == 2 => Metric::Euc2d,
            Metric::Haversine if width >= SMALL_REGION => Metric::Geom,
            Metric::Euclidean | Metric::Haversine => Metric::Euc3d,
            metric => metric,
        };
        let is_kept = metric.is_spherical() || width == 0.0 || (is_whole && width <= MOST_COST);
        let scale = if is_kept { 1.0 } else { 10_f64.powi((SCALED_WIDTH / width).log10().floor().min(290.0) as i32) };
        let precision = [100, 10].into_iter().find(|&p| f64::from(p) * width * scale <= MOST_COST).unwrap_or(1);
        Self { instance, metric, scale, shift, precision }
    }

    /// Why LKH's costs will not be the instance's lengths, if so.
    pub fn difference(&self) -> Option<String> {
        let (scale, shift) = (self.scale, self.shift);
        let shifted = if shift > 0.0 { format!(" plus {shift}") } else { String::new() };
        let (own, metric) = (self.instance.metric(), self.metric);
        match scale != 1.0 || shift > 0.0 {
            true => Some(format!("LKH's costs are the distances{shifted} times {scale:e}, rounded")),
            false => (metric == Metric::Geom && own != metric).then(|| format!("LKH measures by {metric}, not {own}")),
        }
    }

    fn point(&self, city: usize) -> Point {
        if self.instance.metric() == Metric::Haversine && self.metric == Metric::Euc3d {
            return self.instance.points()[city].map(|value| value * Metric::MEAN_RADIUS_M * self.scale);
        }
        self.instance.coordinates()[city].map(|value| value * self.scale)
    }

    /// The distance as LKH will compute it.
    pub fn distance(&self, a: usize, b: usize) -> i64 {
        match self.metric {
            Metric::Explicit => ((self.instance.distance(a, b) + self.shift) * self.scale).round() as i64,
            metric => metric.distance(&self.point(a), &self.point(b)) as i64,
        }
    }

    /// Writes a TSPLIB file that holds nothing of the user's own text.
    pub fn write(&self, out: &mut dyn Write, fixed_edges: &[[usize; 2]]) -> io::Result<()> {
        let cities = self.instance.cities();
        writeln!(out, "NAME : problem\nTYPE : TSP\nDIMENSION : {cities}\nEDGE_WEIGHT_TYPE : {}", self.metric)?;
        if self.metric == Metric::Explicit {
            writeln!(out, "EDGE_WEIGHT_FORMAT : LOWER_DIAG_ROW\nEDGE_WEIGHT_SECTION")?;
            for a in 0..cities {
                (0..a).try_for_each(|b| write!(out, "{} ", self.distance(a, b)))?;
                writeln!(out, "0")?;
            }
        } else {
            writeln!(out, "NODE_COORD_SECTION")?;
            for city in 0..cities {
                match (self.point(city), *self.metric.dimensions().start()) {
                    ([x, y, _], 2) => writeln!(out, "{} {x} {y}", city + 1)?,
                    ([x, y, z], _) => writeln!(out, "{} {x} {y} {z}", city + 1)?,
                }
            }
        }
        if !fixed_edges.is_empty() {
            writeln!(out, "FIXED_EDGES_SECTION")?;
            fixed_edges.iter().try_for_each(|[a, b]| writeln!(out, "{} {}", a + 1, b + 1))?;
            writeln!(out, "-1")?;
        }
        writeln!(out, "EOF")
    }
}

/// The lowest distance if it is negative, a bound on the highest, and whether whole numbers serve as they are.
fn range(instance: &Instance) -> (f64, f64, bool) {
    let cities = instance.cities();
    if instance.metric() == Metric::Explicit {
        let distances = (0..cities).flat_map(|a| (0..a).map(move |b| instance.distance(a, b)));
        return distances
            .fold((0.0, 0.0, true), |(low, high, whole), d| (d.min(low), d.max(high), whole && d.fract() == 0.0));
    }
    // By the triangle inequality.
    let width = 2.0 * (0..cities).map(|city| instance.cost(0, city)).fold(0.0, f64::max);
    // Where a whole step is more than the usual edge, rounding would leave LKH nothing to go by.
    let has_fractions = || instance.coordinates().iter().flatten().any(|value| value.fract() != 0.0);
    (0.0, width, instance.metric().rounds() && !(width * width < 4.0 * cities as f64 && has_fractions()))
}
