//! An instance under its constraints, as cities, costs and locked pairs.
//!
//! Each path of fixed edges, with the copies of a repeated stop behind it, is one run of a [`Shrinking`]. Every tour of
//! the prepared cities that keeps the locked pairs then expands to a tour of the instance that keeps the constraints.
//! Directed costs are made symmetric as by Jonker and Volgenant (1983).

use std::sync::Arc;

use super::costs::Costs;
use super::range::CostRange;
use super::shrinking::Shrinking;
use super::simplifications::Simplifications;
use crate::base::city::City;
use crate::base::lists::Lists;
use crate::base::sum::Sum;
use crate::instance::{Candidate, Candidates, Constraints, Instance};
use crate::tour::{Fragments, edges_of};

/// The prepared cities, and the way between their tours and those of the instance.
#[derive(Debug)]
pub struct Reduction {
    /// The cities.
    pub costs: Arc<Costs>,
    shrinking: Shrinking<usize>,
    /// The position after the instance's last, where that closes an open path.
    closer: Option<usize>,
    is_directed: bool,
}

impl Reduction {
    /// Merges what the simplifications found, and shrinks all fixed edges.
    pub fn new(
        instance: &Instance,
        simplifications: &Simplifications,
        constraints: &Constraints,
        threads: usize,
    ) -> Self {
        let is_directed = instance.is_directed();
        let mut constraints = constraints.as_closed();
        simplifications.forced.iter().for_each(|&[a, b]| _ = constraints.fix(a, b));
        let fixed = &constraints.fixed;
        let (followers, mut shrinking) = (followers(simplifications, &constraints), Shrinking::default());
        for start in fixed.starts().filter(|&start| followers.of(start) != [start]) {
            let run = fixed.walk(constraints.first_of(start)).chain(followers.of(start).iter().copied());
            shrinking.add(run, is_directed || fixed.far_end(start) != start);
        }
        if let Some(vectors) = instance.vectors() {
            shrinking.sort_rows(vectors, threads);
        } else if !instance.points().is_empty() {
            shrinking.sort(|position| instance.points().get(position).copied(), threads);
        }
        let closer = (fixed.cities() > instance.cities()).then_some(instance.cities());
        Self {
            costs: Costs::new(instance, simplifications.matrix.as_ref(), &shrinking).into(),
            shrinking,
            closer,
            is_directed,
        }
    }

    /// For the paper's methods on symmetric costs. They break ties by the order of the input, and look at cities with
    /// fixed edges too. So this only merges, and leaves the constraints to [`fixed`](Self::fixed).
    pub fn in_input_order(instance: &Instance, simplifications: &Simplifications, constraints: &Constraints) -> Self {
        let (followers, mut shrinking) = (followers(simplifications, &constraints.as_closed()), Shrinking::default());
        for position in (0..instance.cities()).filter(|&position| followers.of(position) != [position]) {
            shrinking.add([position].into_iter().chain(followers.of(position).iter().copied()), false);
        }
        let costs = Costs::new(instance, simplifications.matrix.as_ref(), &shrinking).into();
        Self { costs, shrinking, closer: None, is_directed: false }
    }

    /// Every position as the city of the same number.
    pub fn identity(instance: &Instance) -> Self {
        Self::in_input_order(
            instance,
            &Simplifications::of_equal_points(instance, CostRange::of(instance)).lossless(),
            &Constraints::none(instance),
        )
    }

    /// The edges that a tour must have, and the cities that stand for its start and its end.
    pub fn fixed(&self, constraints: &Constraints) -> (Fragments<City>, [Option<City>; 2]) {
        let (cities, mut fixed) = (self.shrinking.cities_by_member(), self.costs.locked());
        let city = |position: usize| Some(cities[position]).filter(|&city| city != City::NONE);
        if !self.is_directed {
            let edges = constraints.fixed.pairs().filter_map(|[a, b]| city(a).zip(city(b)));
            edges.for_each(|(a, b)| _ = fixed.join(a, b));
        }
        (fixed, [constraints.start, constraints.end].map(|end| city(end?)))
    }

    /// The position that a city stands for, unless it closes an open path.
    pub fn position(&self, city: City) -> Option<usize> {
        Some(self.shrinking.member(city)).filter(|&position| Some(position) != self.closer)
    }

    /// The positions of an edge in its direction of travel, unless it closes an open path.
    pub fn leg(&self, [a, b]: [City; 2]) -> Option<[usize; 2]> {
        let [from, to] = if self.is_directed && self.shrinking.is_last(b) { [b, a] } else { [a, b] };
        Some([self.position(from)?, self.position(to)?])
    }

    /// The city that stands for a position, or at the end of whose run it lies.
    pub fn city_of(&self, position: usize) -> City {
        City::all(self.costs.cities())
            .find(|&city| self.shrinking.run(city).any(|member| member == position))
            .unwrap_or_default()
    }

    /// What every tour pays besides its whole costs: the offsets, and the legs within runs.
    pub fn fixed_length(&self, instance: &Instance) -> Sum {
        let mut sum = Sum::default();
        for city in City::all(self.costs.cities()) {
            let edges = if self.costs.mate(city) == city { 2.0 } else { 1.0 };
            sum.add(edges * self.costs.offset(city));
            if !self.shrinking.is_last(city) {
                let legs = self.shrinking.run(city).zip(self.shrinking.run(city).skip(1));
                legs.filter(|&(a, b)| a.max(b) < instance.cities()).for_each(|(a, b)| sum.add(instance.distance(a, b)));
            }
        }
        sum
    }

    /// For each city, the one that stands for it in a reduction that also merges repeated stops.
    pub fn cities_in(&self, merged: &Self) -> Vec<City> {
        // By position: the city that stands for the first end of its run, and for the last.
        let mut ends = vec![[City::NONE; 2]; merged.shrinking.members()];
        for city in City::all(merged.costs.cities()) {
            let side = usize::from(merged.shrinking.is_last(city));
            merged.shrinking.run(city).for_each(|position| ends[position][side] = city);
        }
        let counterpart = |city| ends[self.shrinking.member(city)][usize::from(self.shrinking.is_last(city))];
        City::all(self.costs.cities()).map(counterpart).collect()
    }

    /// Whether its closed tours are the instance's open paths.
    pub fn closes_paths(&self) -> bool {
        self.closer.is_some()
    }

    /// The tour of the cities that is most like a tour of the instance, in its written form.
    pub fn shrink(&self, tour: &[usize]) -> Vec<City> {
        let mut shrunk = self.shrinking.shrink(tour.iter().copied().chain(self.closer));
        if self.is_directed {
            // The given tour may pass through a forced edge or a repeated stop in another order.
            shrunk.chunks_mut(2).filter(|pair| self.shrinking.is_last(pair[0])).for_each(<[City]>::reverse);
        }
        shrunk
    }

    /// The tour of the instance: in its direction of travel, and cut open if it is a path.
    pub fn expand(&self, tour: &[City]) -> Vec<usize> {
        let is_backwards = |[a, b]: [City; 2]| self.costs.mate(a) == b && self.shrinking.is_last(a);
        let mut whole = self.shrinking.expand(tour);
        if self.is_directed && edges_of(tour, false).take(2).any(is_backwards) {
            whole.reverse();
        }
        if let Some(place) = whole.iter().position(|&position| Some(position) == self.closer) {
            whole.rotate_left(place + 1);
            whole.pop();
        }
        whole
    }

    /// Edges with their probabilities, as candidates of the instance's own cities. The edges within a run are certain.
    pub fn candidates(&self, positions: usize, scored: impl Iterator<Item = ([City; 2], f32)>) -> Candidates {
        let mut edges = Vec::new();
        for city in City::all(self.costs.cities()).filter(|&city| !self.shrinking.is_last(city)) {
            let run: Vec<usize> = self.shrinking.run(city).collect();
            edges.extend(edges_of(&run, false).map(|edge| (edge, 1.0)));
        }
        // A tour enters a repeated stop at its first copy, and leaves it at its last.
        let exit = |city: City| match self.costs.mate(city) == city {
            true => self.shrinking.run(city).last().unwrap_or_default(),
            false => self.shrinking.member(city),
        };
        for ([a, b], probability) in scored {
            let ways =
                [[a, b], [b, a]].into_iter().filter(|&[from, _]| !self.is_directed || self.shrinking.is_last(from));
            edges.extend(ways.map(|[from, to]| ([exit(from), self.shrinking.member(to)], probability)));
        }
        edges.retain(|(ends, _)| ends.iter().all(|&end| end < positions));
        let back = |&([a, b], probability): &([usize; 2], f32)| ([b, a], probability);
        edges.extend(edges.iter().filter(|_| !self.is_directed).map(back).collect::<Vec<_>>());
        let candidate =
            |&([from, to], probability): &([usize; 2], f32)| (from, Candidate { to: to as u32, probability });
        let (mut all, mut lists) = (Lists::grouped(positions, edges.iter().map(candidate)), Lists::default());
        for position in 0..positions {
            let list = all.of_mut(position);
            list.sort_unstable_by(|p, q| q.probability.total_cmp(&p.probability).then(p.to.cmp(&q.to)));
            lists.push(list.chunk_by(|p, q| p.to == q.to).map(|copies| copies[0]));
        }
        lists
    }
}

/// For each position, the copies that follow it, or itself if it is one that follows. Only copies without a fixed edge
/// are merged.
fn followers(simplifications: &Simplifications, constraints: &Constraints) -> Lists<usize> {
    let mut pairs = Vec::new();
    for group in &simplifications.repeats {
        let mut free = group.iter().copied().filter(|&position| constraints.fixed.linked(position).next().is_none());
        if let Some(leader) = free.next() {
            pairs.extend(free.flat_map(|follower| [(leader, follower), (follower, follower)]));
        }
    }
    Lists::grouped(constraints.fixed.cities(), pairs.iter().copied())
}
