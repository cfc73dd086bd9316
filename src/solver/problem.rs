//! An instance with what has been worked out about it, and its cities without their duplicates.

use std::sync::{Arc, OnceLock};

use crate::construct::Memo;
use crate::instance::{Constraints, Fragments, Instance};

/// An instance, with the neighbour lists and scores that runs on it have computed. Keep it to solve it again cheaply.
#[derive(Debug)]
pub struct Problem {
    pub(super) instance: Instance,
    pub(super) memo: Memo,
    /// The cities of each point that has several.
    twins: OnceLock<Vec<Vec<u32>>>,
    /// The merger for runs without constraints.
    merged: OnceLock<Option<Arc<Merged>>>,
}

impl Problem {
    /// Nothing is computed until a run needs it.
    pub fn new(instance: Instance) -> Self {
        Self { instance, memo: Memo::default(), twins: OnceLock::new(), merged: OnceLock::new() }
    }

    /// The instance.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The most memory that it holds, once all that can be kept has been computed.
    #[doc(hidden)]
    pub fn bytes_at_most(&self) -> usize {
        let copies = if self.instance.dimensions() == 0 { 1 } else { 2 };
        copies * self.instance.bytes() + self.instance.cities() * Memo::BYTES_PER_CITY
    }

    /// The problem with one free city left on each point, if any point has more.
    pub(super) fn merged(&self, constraints: &Constraints) -> Option<Arc<Merged>> {
        let twins = self.twins.get_or_init(|| twins(&self.instance));
        let merge = || Merged::new(&self.instance, twins, constraints).map(Arc::new);
        if constraints.is_free() { self.merged.get_or_init(merge).clone() } else { merge() }
    }
}

fn twins(instance: &Instance) -> Vec<Vec<u32>> {
    // Adding 0 turns -0 into 0.
    let key = |city: u32| instance.points()[city as usize].map(|value| (value + 0.0).to_bits());
    let hash =
        |city: u32| key(city).iter().fold(0_u64, |h, &k| (h.rotate_left(29) ^ k).wrapping_mul(0x9E37_79B9_7F4A_7C15));
    let mut hashed: Vec<u64> =
        (0..instance.points().len() as u32).map(|c| hash(c) >> 32 << 32 | u64::from(c)).collect();
    hashed.sort_unstable();
    let mut groups = Vec::new();
    for alike in hashed.chunk_by(|a, b| a >> 32 == b >> 32).filter(|alike| alike.len() > 1) {
        let mut cities: Vec<u32> = alike.iter().map(|&entry| entry as u32).collect();
        cities.sort_by_key(|&city| key(city));
        groups.extend(cities.chunk_by(|&a, &b| key(a) == key(b)).filter(|same| same.len() > 1).map(<[u32]>::to_vec));
    }
    groups
}

/// Cities on one point fill each other's neighbour lists and hide the rest. So one stands for all of them, and they
/// follow it in the tour.
#[derive(Debug)]
pub(super) struct Merged {
    pub instance: Instance,
    pub memo: Memo,
    /// The original number of each city that is left.
    pub kept: Vec<u32>,
    /// The new number of each original city that is left.
    numbers: Vec<Option<u32>>,
    /// Pairs of a city that is left and one that it stands for, in original numbers, sorted.
    pub followers: Vec<[u32; 2]>,
}

impl Merged {
    fn new(instance: &Instance, twins: &[Vec<u32>], constraints: &Constraints) -> Option<Self> {
        let is_free = |&&city: &&u32| {
            let is_path_end =
                !constraints.closed && [constraints.start, constraints.end].contains(&Some(city as usize));
            constraints.fixed.linked(city as usize).next().is_none() && !is_path_end
        };
        let mut followers = Vec::new();
        for group in twins {
            let mut free = group.iter().filter(is_free);
            if let Some(&leader) = free.next() {
                followers.extend(free.map(|&follower| [leader, follower]));
            }
        }
        if followers.is_empty() {
            return None;
        }
        followers.sort_unstable();
        let mut numbers = vec![Some(0); instance.cities()];
        followers.iter().for_each(|&[_, follower]| numbers[follower as usize] = None);
        let kept: Vec<u32> = (0..instance.cities() as u32).filter(|&city| numbers[city as usize].is_some()).collect();
        kept.iter().enumerate().for_each(|(number, &city)| numbers[city as usize] = Some(number as u32));
        Some(Self { instance: instance.subset(&kept), memo: Memo::default(), kept, numbers, followers })
    }

    /// The new number of a city, unless another stands for it.
    pub fn number(&self, city: usize) -> Option<usize> {
        self.numbers[city].map(|number| number as usize)
    }

    /// The same constraints in the new numbers.
    pub fn constraints(&self, original: &Constraints) -> Constraints {
        let mut fixed = Fragments::new(self.kept.len());
        for (a, &city) in self.kept.iter().enumerate() {
            for b in original.fixed.linked(city as usize).filter_map(|other| self.number(other)) {
                fixed.join(a, b);
            }
        }
        let [start, end] = [original.start, original.end].map(|city| self.number(city?));
        Constraints { fixed, start, end, closed: original.closed }
    }

    /// A tour of all cities, from one of those that are left.
    pub fn expand(&self, tour: &[usize]) -> Vec<usize> {
        let mut all = Vec::with_capacity(self.numbers.len());
        for leader in tour.iter().map(|&city| self.kept[city]) {
            let theirs = &self.followers[self.followers.partition_point(|pair| pair[0] < leader)..];
            all.push(leader as usize);
            all.extend(theirs.iter().take_while(|pair| pair[0] == leader).map(|pair| pair[1] as usize));
        }
        all
    }
}
