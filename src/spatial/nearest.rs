//! The few best of many.

use crate::base::city::Vertex;

/// The nearest cities seen so far, nearest first, and the lower number first among equals.
pub struct Nearest<V>(Vec<(f64, V)>);

impl<V: Vertex> Nearest<V> {
    /// Room for `count` cities, at least 1.
    pub fn new(count: usize) -> Self {
        Self(vec![(f64::INFINITY, V::at(0)); count.max(1)])
    }

    /// Whether this would be among them. Nothing at an infinite distance is.
    #[inline]
    pub fn admits(&self, rank: f64, city: V) -> bool {
        let (worst, last) = self.0[self.0.len() - 1];
        rank < worst || (rank == worst && city < last)
    }

    /// Keeps the city if it is among the nearest.
    #[inline]
    pub fn offer(&mut self, rank: f64, city: V) {
        if self.admits(rank, city) {
            let mut slot = self.0.len() - 1;
            while slot > 0 && (rank, city) < self.0[slot - 1] {
                self.0[slot] = self.0[slot - 1];
                slot -= 1;
            }
            self.0[slot] = (rank, city);
        }
    }

    /// Hands the cities out with their ranks. Once all are taken, it is empty again.
    pub fn drain(&mut self) -> impl Iterator<Item = (f64, V)> + '_ {
        let taken = self.0.iter_mut().map(|found| std::mem::replace(found, (f64::INFINITY, V::at(0))));
        taken.filter(|(rank, _)| *rank < f64::INFINITY)
    }
}
