//! The cities that a reader has met so far, and their ids.

use std::collections::HashMap;

use super::memory::{self, out_of_memory, push};
use crate::LIMITS;
use crate::base::error::{Result, fail};
use crate::instance::{Instance, Metric};
use crate::spatial::Point;

/// Distinct ids in input order.
#[derive(Default)]
pub(super) struct Ids {
    list: Vec<i64>,
    /// Empty as long as the ids ascend, as they do in nearly every file.
    positions: HashMap<i64, u32>,
}

impl Ids {
    pub fn of(instance: &Instance) -> Result<Self> {
        let mut ids = Self::default();
        (0..instance.cities()).try_for_each(|city| ids.add(instance.id(city)))?;
        Ok(ids)
    }

    #[inline]
    pub fn add(&mut self, id: i64) -> Result<()> {
        if id < 0 {
            fail!(BadInstance, "the id {id} is negative, which a tour file cannot hold");
        }
        if !self.positions.is_empty() || self.list.last().is_some_and(|&last| last >= id) {
            let known = self.positions.len();
            self.positions.try_reserve(self.list.len() + 1 - known).map_err(out_of_memory)?;
            self.positions.extend(self.list[known..].iter().copied().zip(known as u32..));
            if self.positions.insert(id, self.list.len() as u32).is_some() {
                fail!(BadInstance, "the id {id} is repeated; each city needs its own");
            }
        }
        push(&mut self.list, id)
    }

    pub fn position(&self, id: i64) -> Option<usize> {
        if !self.positions.is_empty() {
            return self.positions.get(&id).map(|&position| position as usize);
        }
        let without_gaps = usize::try_from(id.checked_sub(*self.list.first()?)?).ok()?;
        if self.list.get(without_gaps) == Some(&id) { Some(without_gaps) } else { self.list.binary_search(&id).ok() }
    }

    pub fn list(&self) -> &[i64] {
        &self.list
    }

    pub fn into_list(self) -> Vec<i64> {
        self.list
    }
}

#[inline]
pub(super) fn add_point(points: &mut Vec<Point>, point: Point) -> Result<()> {
    if points.len() == LIMITS.cities {
        fail!(TooLarge, "there are more cities than the limit of {}", LIMITS.cities);
    }
    push(points, point)
}

pub(super) fn instance_of(mut points: Vec<Point>, dimensions: usize, metric: Metric) -> Result<Instance> {
    points.shrink_to_fit();
    if metric.is_spherical() {
        // The places on the sphere, in a list that grows by doubling.
        memory::make_sure_of(2 * size_of_val(points.as_slice()))?;
    }
    Instance::from_points(points, dimensions, metric)
}
