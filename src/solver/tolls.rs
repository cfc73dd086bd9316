//! A matrix that asks for one city of each group, in the form of Noon and Bean, "An Efficient Transformation of the
//! Generalized Traveling Salesman Problem" (INFOR 31(1), 1993).
//!
//! There the cities of a group lie on a cycle of cheap edges, and every other edge costs a toll besides. A good tour
//! thus goes round each cycle once, and all that it chooses is where it enters each, and in what order. The toll hides
//! those choices from the plain engine, whose steps are on the scale of a city's cheapest edges. So the groups are
//! recovered, and the ruled engine chooses. Its tour is verified on the matrix as any other, and nothing is proven from
//! the groups.

use std::sync::OnceLock;

use crate::base::error::{ErrorKind, Result};
use crate::base::options::{Improve, Method, Options};
use crate::engine::{Task, TourEngine};
use crate::instance::{Constraints, Instance, Matrix, Rules};
use crate::plain::Plain;
use crate::ruled::Ruled;

/// The rows that are read first. They rule out nearly every other matrix.
const SAMPLED_ROWS: usize = 16;
/// The most cities, since the costs between groups take a second matrix.
const MOST_CITIES: usize = 5000;

/// The cycles of a matrix that has this form.
#[derive(Debug)]
pub struct Cycles {
    /// For each city, the next on its cycle. A city that is a group of its own is its own next.
    next: Vec<usize>,
    /// The same cities, of which a tour visits one of each cycle: the one at which the matrix's tour enters it.
    entries: Instance,
}

/// What a row says of its city.
struct Row {
    cheapest: f64,
    nearest: usize,
    second: f64,
    median: f64,
}

impl Row {
    fn of(matrix: &Matrix, city: usize) -> Option<Self> {
        let others = (0..matrix.cities()).filter(|&other| other != city).map(|other| (matrix.get(city, other), other));
        let mut edges = Vec::from_iter(others.filter(|(cost, _)| cost.is_finite()));
        let middle = Some(edges.len() / 2).filter(|&middle| middle > 1)?;
        let (cheaper, &mut (median, _), _) = edges.select_nth_unstable_by(middle, |a, b| a.0.total_cmp(&b.0));
        cheaper.select_nth_unstable_by(1, |a, b| a.0.total_cmp(&b.0));
        Some(Self { cheapest: cheaper[0].0, nearest: cheaper[0].1, second: cheaper[1].0, median })
    }

    /// Whether all edges but one cost a toll, which outweighs the differences among them.
    fn has_toll(&self) -> bool {
        self.second - self.cheapest > self.median - self.second
    }
}

impl Cycles {
    /// Nothing, unless most cities have one edge without a toll, and those edges form three cycles or more.
    pub fn find(instance: &Instance) -> Option<Self> {
        let count = instance.cities();
        let matrix = instance.matrix().filter(|matrix| matrix.is_directed() && count <= MOST_CITIES)?;
        let sample = (0..count).step_by(count.div_ceil(SAMPLED_ROWS));
        if 2 * sample.clone().filter(|&city| Row::of(matrix, city).is_some_and(|row| row.has_toll())).count()
            < sample.len()
        {
            return None;
        }
        let next_of = |city: usize| Row::of(matrix, city).map(|row| if row.has_toll() { row.nearest } else { city });
        let next: Vec<usize> = (0..count).map(next_of).collect::<Option<_>>()?;
        let mut before = vec![None; count];
        for city in 0..count {
            if before[next[city]].replace(city).is_some() {
                return None;
            }
        }
        let before: Vec<usize> = before.into_iter().collect::<Option<_>>()?;

        let mut groups = Vec::new();
        let mut is_grouped = vec![false; count];
        for first in 0..count {
            if !is_grouped[first] {
                let group = Vec::from_iter(round_from(&next, first));
                group.iter().for_each(|&city| is_grouped[city] = true);
                groups.push(group);
            }
        }
        if groups.len() < 3 {
            return None;
        }
        // A tour that enters at `from` leaves from the city before it, and saves the edge between the two.
        let cost = |from: usize, to: usize| matrix.get(before[from], to) - matrix.get(before[from], from);
        // Every tour pays the toll as often, so it comes off.
        let toll =
            (0..count).filter_map(|from| Some(Row::of(matrix, before[from])?.second - matrix.get(before[from], from)));
        let toll = toll.fold(f64::INFINITY, f64::min);
        let costs = (0..count).flat_map(|from| (0..count).map(move |to| cost(from, to) - toll));
        let rules = Rules { groups: Some(groups), ..Rules::default() };
        let entries = Instance::explicit(Matrix::from_square(count, costs.collect()).ok()?).with_rules(rules).ok()?;
        Some(Self { next, entries })
    }
}

/// The cities of a cycle, from one of them.
fn round_from(next: &[usize], first: usize) -> impl Iterator<Item = usize> + '_ {
    std::iter::successors(Some(first), move |&city| Some(next[city]).filter(|&after| after != first))
}

/// The engine for such a matrix. What the groups do not settle is left to the plain one.
pub struct Tolls<'a> {
    cycles: &'a Cycles,
    plain: &'a Plain<'a>,
    /// The entries of the construction's tour.
    first: OnceLock<Vec<usize>>,
}

impl<'a> Tolls<'a> {
    pub fn new(cycles: &'a Cycles, plain: &'a Plain<'a>) -> Self {
        Self { cycles, plain, first: OnceLock::new() }
    }

    /// Lends `work` the task of choosing the entries, and offers the tour through its best ones. Says whether that is a
    /// tour without a missing edge.
    fn choose_entries(&self, task: Task, work: impl FnOnce(&Ruled, Task) -> Result<()>) -> Result<bool> {
        let instance = &self.cycles.entries;
        let options = &Options { improve: Improve::Ruled, seed: task.options.seed, ..Options::default() };
        let clock = &task.clock.for_inner_run();
        let inner = Task { instance, constraints: &Constraints::none(instance), options, clock };
        match work(&Ruled::new(self.plain), inner) {
            Err(error) if error.kind() == ErrorKind::NoTour || error.is_proof() => return Ok(false),
            outcome => outcome?,
        }
        let Some(best) = inner.best().filter(|best| best.score.faults == 0) else { return Ok(false) };
        self.first.get_or_init(|| best.tour.clone());
        task.offer(best.tour.iter().flat_map(|&entry| round_from(&self.cycles.next, entry)).collect())?;
        Ok(true)
    }
}

impl TourEngine for Tolls<'_> {
    fn construct(&self, task: Task) -> Result<()> {
        if !self.choose_entries(task, |ruled, inner| ruled.construct(inner))? {
            return self.plain.construct(task);
        }
        task.account().method = Some(Method::Ruled);
        task.warn("the matrix asks for one city of each group, by cheap cycles and a toll, and was solved as that");
        Ok(())
    }

    fn search(&self, task: Task, seed: u64, parents: &[Vec<usize>]) -> Result<()> {
        let Some(first) = self.first.get().filter(|_| task.options.improvement() == Improve::Best) else {
            return self.plain.search(task, seed, parents);
        };
        task.account().improve = Improve::Ruled;
        let search =
            |ruled: &Ruled, inner: Task| inner.offer(first.clone()).and_then(|()| ruled.search(inner, seed, &[]));
        self.choose_entries(task, search).map(drop)
    }

    fn bound(&self, task: Task) -> Result<()> {
        self.plain.bound(task)
    }
}
