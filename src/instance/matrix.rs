//! A symmetric distance matrix, stored as one triangle.

use crate::LIMITS;
use crate::error::{Result, fail};

/// Explicit distances between cities.
#[derive(Debug, Clone, PartialEq)]
pub struct Matrix {
    cities: usize,
    /// Row by row below the diagonal: (1,0), (2,0), (2,1), (3,0), ...
    lower: Vec<f64>,
}

impl Matrix {
    /// From the rows below the diagonal, as in TSPLIB's `LOWER_ROW`.
    pub fn from_lower_triangle(cities: usize, lower: Vec<f64>) -> Result<Self> {
        Self::check_size(cities)?;
        if lower.len() != cities * (cities - 1) / 2 {
            fail!(BadInstance, "{} distances are not a triangle of {cities} cities", lower.len());
        }
        if let Some(value) = lower.iter().find(|value| value.is_nan() || value.abs() > LIMITS.magnitude) {
            fail!(BadInstance, "the distance {value:e} is not a number within ±{:e}", LIMITS.magnitude);
        }
        Ok(Self { cities, lower })
    }

    /// From a full square, which must be symmetric. The diagonal is ignored.
    pub fn from_rows(rows: &[impl AsRef<[f64]>]) -> Result<Self> {
        let cities = rows.len();
        Self::check_size(cities)?;
        if let Some((i, row)) = rows.iter().map(AsRef::as_ref).enumerate().find(|(_, row)| row.len() != cities) {
            fail!(BadInstance, "the matrix has {cities} rows, but row {i} has {} numbers", row.len());
        }
        let mut lower = Vec::with_capacity(cities * (cities - 1) / 2);
        for (i, row) in rows.iter().enumerate() {
            for (j, &there) in row.as_ref()[..i].iter().enumerate() {
                let back = rows[j].as_ref()[i];
                if !Self::mirrors(there, back) {
                    fail!(BadInstance, "the matrix is not symmetric: [{j}][{i}] is {back} but [{i}][{j}] is {there}");
                }
                lower.push(there);
            }
        }
        Self::from_lower_triangle(cities, lower)
    }

    /// Whether two distances are the same. A matrix that was computed in floating point may differ in its last bits.
    pub(crate) fn mirrors(there: f64, back: f64) -> bool {
        back.is_finite() && (there - back).abs() <= 1e-12 * there.abs()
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

    /// The distance between two cities.
    #[inline]
    pub fn get(&self, a: usize, b: usize) -> f64 {
        let (low, high) = (a.min(b), a.max(b));
        if low == high { 0.0 } else { self.lower[high * (high - 1) / 2 + low] }
    }

    pub(super) fn subset(&self, cities: &[u32]) -> Self {
        let rows = cities.iter().enumerate();
        let lower = rows.flat_map(|(i, &a)| cities[..i].iter().map(move |&b| self.get(a as usize, b as usize)));
        Self { cities: cities.len(), lower: lower.collect() }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(self.lower.as_slice())
    }
}
