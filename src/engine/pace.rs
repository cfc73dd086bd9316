//! How fast this machine gets through this instance just now. A run under a time limit plans by that.

use std::hint::black_box;
use std::time::Duration;

use crate::base::city::City;
use crate::base::clock::{Clock, Stopwatch};
use crate::instance::Instance;
use crate::spatial::KdTree;

/// The cities, or the rows of a matrix, that are timed.
const POINTS: usize = 2048;
const ROWS: usize = 16;

/// The time of a simple pass over an instance, for each city: sorting it into a k-d tree, or reading its row.
#[derive(Debug, Clone, Copy, Default)]
pub struct Pace(Duration);

impl Pace {
    /// Times a sample, twice, since a thread can lose its core for a while. Without a time limit nothing is planned,
    /// and so nothing is timed.
    pub fn of(instance: &Instance, clock: &Clock) -> Self {
        if clock.remaining().is_none() || (instance.points().is_empty() && instance.matrix().is_none()) {
            return Self::default();
        }
        let sample = instance.cities().min(if instance.matrix().is_some() { ROWS } else { POINTS });
        let time = |round: usize| {
            let first = (instance.cities() - sample) * (round + 1) / 3;
            let stopwatch = Stopwatch::start();
            match instance.matrix() {
                Some(matrix) => matrix.visit_rows(&Vec::from_iter(first..first + sample), true, |_, row| {
                    black_box(row.iter().copied().fold(f64::MAX, f64::min));
                }),
                None => {
                    let points = City::all(sample).zip(instance.points()[first..].iter().copied());
                    black_box(KdTree::new(instance.metric().norm(), points, 1));
                }
            }
            stopwatch.elapsed() / sample as u32
        };
        Self(time(0).min(time(1)))
    }

    /// The time of so many passes over so many cities.
    pub fn passes(self, passes: u32, cities: usize) -> Duration {
        self.0.saturating_mul(passes).saturating_mul(cities as u32)
    }
}
