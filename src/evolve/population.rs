//! The tours of a population, and one generation after another.

use std::sync::Mutex;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::child::Change;
use super::counts::Counts;
use super::crossover::{Crossover, Generation, Stage};
use super::order::{Links, Order, links_of};
use crate::base::city::City;
use crate::base::control::Budget;
use crate::base::threads::{self, lock};
use crate::search::SearchGraph;
use crate::tour::edges_of;

/// The list of disputed cities is made afresh after one generation for each so many cities.
const CITIES_PER_REFRESH: usize = 500;

pub struct Population<'a> {
    graph: &'a SearchGraph,
    /// Each tour twice: all pairs read the links, and only its own changes the array.
    links: Vec<Links>,
    orders: Vec<Order>,
    totals: Vec<i128>,
    counts: Counts,
    disputed: Vec<City>,
    generations: usize,
    rooms: Mutex<Vec<Crossover>>,
}

impl<'a> Population<'a> {
    /// No tours yet, and room for so many.
    pub fn new(graph: &'a SearchGraph, size: usize) -> Self {
        let (links, orders, totals, disputed, generations, rooms) = Default::default();
        Self { graph, links, orders, totals, counts: Counts::new(graph.cities(), size), disputed, generations, rooms }
    }

    pub fn add(&mut self, tour: Vec<City>) {
        edges_of(&tour, true).for_each(|edge| self.counts.change(edge, 1));
        self.totals.push(self.graph.costs.total(&tour));
        self.links.push(links_of(&tour));
        self.orders.push(Order::new(tour));
        self.generations = 0;
    }

    /// Drops the longest tour.
    pub fn thin(&mut self) {
        let Some(worst) = (0..self.size()).max_by_key(|&tour| self.totals[tour]) else { return };
        edges_of(&self.orders.swap_remove(worst).cities, true).for_each(|edge| self.counts.change(edge, -1));
        self.links.swap_remove(worst);
        self.totals.swap_remove(worst);
    }

    pub fn size(&self) -> usize {
        self.totals.len()
    }

    /// The cost of the shortest tour, and that tour.
    pub fn best(&self) -> (i128, &[City]) {
        let best = (0..self.size()).min_by_key(|&tour| self.totals[tour]).unwrap_or(0);
        (self.totals[best], &self.orders[best].cities)
    }

    /// How much the mean cost lies above the least.
    pub fn spread(&self) -> f64 {
        let least = self.best().0;
        self.totals.iter().map(|total| (total - least) as f64).sum::<f64>() / self.size() as f64
    }

    /// Crosses each tour with the next in a random ring. Gives the number of tours that changed.
    pub fn breed(&mut self, stage: Stage, random: &mut Pcg64Mcg, budget: &Budget) -> usize {
        let cities = self.graph.cities();
        if self.generations.is_multiple_of(cities.div_ceil(CITIES_PER_REFRESH)) {
            let is_disputed =
                |&city: &City| self.links[0][city].iter().any(|&other| self.counts.of([city, other]) < self.size());
            self.disputed = City::all(cities).filter(is_disputed).collect();
        }
        self.generations += 1;
        let (mut ring, mut partners) = (Vec::from_iter(0..self.size()), vec![0; self.size()]);
        ring.shuffle(random);
        edges_of(&ring, true).for_each(|[tour, next]| partners[tour] = next);
        let (generation, seed) = (
            Generation { graph: self.graph, counts: &self.counts, disputed: &self.disputed, stage },
            random.random::<u64>(),
        );
        let pairs = self.orders.iter_mut().enumerate().collect();
        let changes = threads::map(pairs, budget.threads(), |(tour, order)| {
            let (room, random) =
                (lock(&self.rooms).pop(), &mut Pcg64Mcg::seed_from_u64(seed.wrapping_add(tour as u64)));
            let mut room = room.unwrap_or_else(|| Crossover::new(cities));
            let change = room.cross(generation, [&self.links[tour], &self.links[partners[tour]]], order, random);
            lock(&self.rooms).push(room);
            change
        });
        changes
            .into_iter()
            .enumerate()
            .filter_map(|(tour, change)| change.map(|change| self.adopt(tour, &change)))
            .count()
    }

    fn adopt(&mut self, tour: usize, change: &Change) {
        let (links, order) = (&mut self.links[tour], &self.orders[tour]);
        for &city in change.removed.iter().flatten() {
            let place = order.place(city);
            links[city] = [order.at(place + links.len() as u32 - 1), order.at(place + 1)];
        }
        change.removed.iter().for_each(|&edge| self.counts.change(edge, -1));
        change.added.iter().for_each(|&edge| self.counts.change(edge, 1));
        self.totals[tour] -= change.gain;
        debug_assert_eq!(
            self.totals[tour],
            self.graph.costs.total(&order.cities),
            "a child gained what it did not predict"
        );
    }
}
