//! Explicit costs: one triangle where they are symmetric, and the whole square where they are directed.

use crate::base::error::{Result, fail};
use crate::base::limits::LIMITS;

/// Two costs that differ by no more than this share are the same: four steps of a 32-bit float.
const NOISE: f64 = 4.0 * f32::EPSILON as f64;

/// Rows that are gathered at once. Across a triangle's rows, they then use whole cache lines.
const BAND: usize = 16;

/// Explicit costs between cities. Infinity stands for a missing edge.
#[derive(Debug, Clone, PartialEq)]
pub struct Matrix {
    cities: usize,
    is_directed: bool,
    /// Row by row: all of each row, or the part below the diagonal, as in (1,0), (2,0), (2,1), (3,0), ...
    costs: Vec<f64>,
}

impl Matrix {
    /// From the rows below the diagonal, as in TSPLIB's `LOWER_ROW`.
    pub fn from_lower_triangle(cities: usize, mut costs: Vec<f64>) -> Result<Self> {
        Self::check_size(cities)?;
        if costs.len() != cities * (cities - 1) / 2 {
            fail!(BadInstance, "{} distances are not a triangle of {cities} cities", costs.len());
        }
        mark_missing(&mut costs)?;
        Ok(Self { cities, is_directed: false, costs })
    }

    /// From all rows one after another, each with the costs from its city. The diagonal is ignored.
    pub fn from_square(cities: usize, mut costs: Vec<f64>) -> Result<Self> {
        Self::check_size(cities)?;
        if costs.len() != cities * cities {
            fail!(BadInstance, "{} distances are not a square of {cities} cities", costs.len());
        }
        costs.iter_mut().step_by(cities + 1).for_each(|cost| *cost = 0.0);
        mark_missing(&mut costs)?;
        let is_mirrored = |a: usize| (0..a).all(|b| Self::mirrors(costs[a * cities + b], costs[b * cities + a]));
        let is_directed = !(0..cities).all(is_mirrored);
        if !is_directed {
            (1..cities).for_each(|a| costs.copy_within(a * cities..a * cities + a, a * (a - 1) / 2));
            costs.truncate(cities * (cities - 1) / 2);
        }
        costs.shrink_to_fit();
        Ok(Self { cities, is_directed, costs })
    }

    /// The same from separate rows.
    pub fn from_rows(rows: &[impl AsRef<[f64]>]) -> Result<Self> {
        let cities = rows.len();
        Self::check_size(cities)?;
        if let Some((i, row)) = rows.iter().map(AsRef::as_ref).enumerate().find(|(_, row)| row.len() != cities) {
            fail!(BadInstance, "the matrix has {cities} rows, but row {i} has {} numbers", row.len());
        }
        let mut costs = Vec::with_capacity(cities * cities);
        rows.iter().for_each(|row| costs.extend_from_slice(row.as_ref()));
        Self::from_square(cities, costs)
    }

    /// Whether two costs are the same but for the noise of floating point. Whole numbers have none.
    pub(crate) fn mirrors(there: f64, back: f64) -> bool {
        let noise = || if there.fract() == 0.0 && back.fract() == 0.0 { 1e-12 } else { NOISE };
        there == back || (there.is_finite() && (there - back).abs() <= noise() * there.abs())
    }

    fn check_size(cities: usize) -> Result<()> {
        if cities == 0 {
            fail!(BadInstance, "the matrix has no cities");
        }
        if cities > LIMITS.matrix_cities {
            fail!(TooLarge, "the matrix has {cities} cities; the limit is {}", LIMITS.matrix_cities);
        }
        Ok(())
    }

    /// The number of cities.
    pub fn cities(&self) -> usize {
        self.cities
    }

    /// Whether some cost differs from that of the way back.
    pub fn is_directed(&self) -> bool {
        self.is_directed
    }

    /// The cost from one city to another.
    #[inline]
    pub fn get(&self, from: usize, to: usize) -> f64 {
        let (low, high) = (from.min(to), from.max(to));
        match self.is_directed {
            true => self.costs[from * self.cities + to],
            false if low == high => 0.0,
            false => self.costs[high * (high - 1) / 2 + low],
        }
    }

    /// Every cost that is stored, in no order to rely on.
    pub fn entries(&self) -> &[f64] {
        &self.costs
    }

    /// Calls `visit` with the place of each of `cities` in that list, and the costs from it to all cities, or with
    /// `inwards` from all cities to it. This is many times as fast as [`get`](Self::get).
    pub fn visit_rows(&self, cities: &[usize], inwards: bool, mut visit: impl FnMut(usize, &[f64])) {
        let count = self.cities;
        let mut rows = vec![0.0; BAND.min(cities.len()) * count];
        for (band, cities) in cities.chunks(BAND).enumerate() {
            if self.is_directed && !inwards {
                (band * BAND..)
                    .zip(cities)
                    .for_each(|(place, &city)| visit(place, &self.costs[city * count..][..count]));
                continue;
            }
            let first = if self.is_directed { 0 } else { cities.iter().copied().min().unwrap_or(0) };
            for other in first..count {
                for (row, &city) in cities.iter().enumerate() {
                    rows[row * count + other] = self.get(other, city);
                }
            }
            for (row, (&city, costs)) in cities.iter().zip(rows.chunks_mut(count)).enumerate() {
                costs[..first].copy_from_slice(&self.costs[city * city.saturating_sub(1) / 2..][..first]);
                visit(band * BAND + row, costs);
            }
        }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(self.costs.as_slice())
    }
}

/// Not a number, and all from the largest 64-bit integer up, mean that there is no edge.
fn mark_missing(costs: &mut [f64]) -> Result<()> {
    for cost in costs.iter_mut().filter(|cost| cost.is_nan() || cost.abs() > LIMITS.magnitude) {
        if *cost < 9.2e18 {
            fail!(BadInstance, "the distance {cost:e} is not a number within ±{:e}", LIMITS.magnitude);
        }
        *cost = f64::INFINITY;
    }
    Ok(())
}
