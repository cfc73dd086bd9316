//! The whole search: populations that are sized to the time, each bred until it has converged.
//!
//! An epoch builds as many tours as it can also breed in its time, breeds them, and kicks the best. The best tour of all
//! never gets longer, and joins each population late, so that it does not take over. Without a time limit there is one
//! epoch, whose size depends on the cities alone, so that the result repeats.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::crossover::ESetStrategy;
use super::parameters::TUNED;
use super::population::GenePool;
use crate::base::city::City;
use crate::base::clock::{Clock, Stopwatch};
use crate::base::options::Improve;
use crate::base::{memory, threads};
use crate::engine::needs::{LEAST_POPULATION, MEMBER_BYTES, POPULATION_CITIES, USUAL_POPULATION};
use crate::engine::plan;
use crate::plain::construct::graph;
use crate::plain::construct::polish::{Look, polish};
use crate::plain::prepared::Guidance;
use crate::plain::search::{LocalSearch, OnTour};

/// A population search.
pub struct Evolution<'a> {
    guidance: &'a Guidance,
    on_tour: OnTour<'a>,
    random: Pcg64Mcg,
    /// The noise on the probabilities of new tours.
    temperature: f64,
    generations: usize,
    largest_population: usize,
    /// What it takes to build one tour of a population.
    building_time: Duration,
    /// The shortest tour so far, and its cost.
    best: Vec<City>,
    cost: i128,
}

impl<'a> Evolution<'a> {
    /// A search whose result is no longer than `start`.
    pub fn new(guidance: &'a Guidance, start: Vec<City>, on_tour: OnTour<'a>, seed: u64) -> Self {
        Self {
            guidance,
            on_tour,
            random: Pcg64Mcg::seed_from_u64(seed),
            temperature: TUNED.temperature,
            generations: 0,
            largest_population: 0,
            building_time: guidance.step_time * TUNED.steps_per_tour,
            cost: guidance.graph.cities.total(&start),
            best: start,
        }
    }

    /// The shortest tour so far.
    pub fn best(&self) -> &[City] {
        &self.best
    }

    /// The most tours that were bred together. It is 0 if all time went to kicks.
    pub fn largest_population(&self) -> usize {
        self.largest_population
    }

    /// Breeds one population of new tours, or under a time limit one after another.
    pub fn run(&mut self, size: Option<usize>, clock: &Clock) {
        if self.guidance.graph.cities.locked().count() <= 3 {
            self.largest_population = size.unwrap_or(LEAST_POPULATION);
            return self.kick(0, clock);
        }
        if clock.remaining().is_none() {
            return self.epoch(size, clock);
        }
        if size.is_none() {
            // A child must be shorter, but kicks also drift among equal tours.
            if self.guidance.graph.tied_share(TUNED.many_ties) > 0.5 {
                return self.kick(u64::MAX, clock);
            }
            for share in plan::rehearsals(clock) {
                self.epoch(None, &clock.share(share));
            }
        }
        while !clock.is_spent() {
            self.epoch(size, &clock.share(1.0));
        }
    }

    /// Breeds the given tours, and as many new ones as they fall short of `size`.
    pub fn recombine(&mut self, tours: Vec<Vec<City>>, size: Option<usize>, clock: &Clock) {
        let sampling = clock.share(TUNED.sampling_share);
        let alone = sampling.with_threads(1);
        let descend = |tour: Vec<City>| LocalSearch::new(&self.guidance.search, tour, 0, &alone).descended();
        let mut tours = threads::map(tours, clock.threads(), descend);
        tours.extend(self.samples(size.unwrap_or(0).saturating_sub(tours.len()), clock, |_| !sampling.is_spent()));
        if self.guidance.graph.cities() > 3 {
            self.converge(tours, clock);
        }
    }

    /// Breeds the best tour with so many new ones, which have this much noise.
    pub fn breed_with(&mut self, size: usize, temperature: f64, clock: &Clock) {
        if self.guidance.graph.cities.locked().count() <= 3 {
            return;
        }
        self.temperature = temperature;
        let sampling = clock.share(TUNED.sampling_share);
        let mut tours = vec![self.best.clone()];
        tours.extend(self.samples(size, clock, |_| !sampling.is_spent()));
        self.converge(tours, clock);
    }

    /// One population, on a clock that begins now. Time that is too short for one goes to kicks.
    fn epoch(&mut self, size: Option<usize>, clock: &Clock) {
        let cities = self.guidance.graph.cities() as f64;
        // Building and breeding so many tours takes this many times as long as building them.
        let effort = TUNED.effort * (cities / TUNED.cached_cities).max(1.0).powf(0.2);
        let whole_effort = |size: usize| 1.0 + effort * (size as f64).sqrt();
        let least_time = self.building_time.mul_f64(LEAST_POPULATION as f64 * whole_effort(LEAST_POPULATION));
        if size.is_none() && !clock.has_time_for(least_time) {
            return self.kick(u64::MAX, clock);
        }
        let stopwatch = Stopwatch::start();
        let tours = match size {
            Some(size) => self.samples(size, clock, |_| clock.used() < TUNED.sampling_share),
            None => self.samples(self.largest_size(clock), clock, |count| clock.used() * whole_effort(count) <= 1.0),
        };
        self.building_time = stopwatch.elapsed() / tours.len().max(1) as u32;
        self.converge(tours, clock);
        // A closer look finds cycles of edges that no tour had.
        self.best = polish(&self.guidance.search, std::mem::take(&mut self.best), Look::Last, clock);
        self.kick((TUNED.kicks_per_city * cities) as u64, clock);
    }

    /// Under a time limit, the size follows the memory that is free.
    fn largest_size(&self, clock: &Clock) -> usize {
        let cities = self.guidance.graph.cities();
        let mut most = (POPULATION_CITIES / cities).clamp(LEAST_POPULATION, TUNED.largest_size);
        if clock.remaining().is_none() {
            return USUAL_POPULATION.min(most);
        }
        while most > LEAST_POPULATION && memory::check(MEMBER_BYTES * (most * cities) as u64, "a population").is_err() {
            most = LEAST_POPULATION.max(most * 3 / 4);
        }
        most
    }

    fn kick(&mut self, kicks: u64, clock: &Clock) {
        // The kicks are no measure of the whole search's progress.
        let clock = &clock.covering(0.0, 0.0);
        let tour = std::mem::take(&mut self.best);
        let search = LocalSearch::new(&self.guidance.search, tour, self.random.random(), clock);
        self.best = search.run(Improve::Lk, kicks, self.on_tour);
        self.cost = self.guidance.graph.cities.total(&self.best);
    }

    /// Up to so many good and varied tours, for as long as `wants` asks for one more than it has.
    fn samples(&mut self, most: usize, clock: &Clock, wants: impl Fn(usize) -> bool + Sync) -> Vec<Vec<City>> {
        let alone = clock.with_threads(1).covering(0.0, 0.0);
        let count = AtomicUsize::new(0);
        // Consecutive seeds take all ways to build a tour in turn.
        let first = u64::from(self.random.random::<u32>()) * graph::TURNS;
        let seeds = Vec::from_iter(first..first + most as u64);
        let sample = |seed: u64| {
            if alone.is_spent() || !wants(count.load(Relaxed)) {
                return None;
            }
            (self.on_tour)(self.cost, &self.best);
            clock.report("evolve", self.generations, 0);
            let tour = graph::parent(self.guidance, self.temperature, seed, &alone);
            count.fetch_add(1, Relaxed);
            Some(tour)
        };
        threads::map(seeds, clock.threads(), sample).into_iter().flatten().collect()
    }

    /// Breeds by single AB-cycles, then by E-sets, and by those again once the best tour so far has joined.
    fn converge(&mut self, tours: Vec<Vec<City>>, clock: &Clock) {
        self.largest_population = self.largest_population.max(tours.len());
        let (clock, size) = (&clock.share(1.0), tours.len() + 1);
        let mut pool = GenePool::new(&self.guidance.search, size);
        tours.into_iter().take_while(|_| !clock.is_spent()).for_each(|tour| pool.add(tour));
        self.breed(&mut pool, size, ESetStrategy::Single, clock);
        self.breed(&mut pool, size, ESetStrategy::Blocks, clock);
        if self.cost < pool.mean_cost() {
            pool.add(self.best.clone());
            self.breed(&mut pool, size, ESetStrategy::Blocks, clock);
        }
        let (cost, tour) = pool.best();
        if cost < self.cost {
            (self.cost, self.best) = (cost, tour.to_vec());
        }
    }

    /// Makes generations until few of their crossings gain. A population of `size` that is late is thinned out.
    fn breed(&mut self, pool: &mut GenePool, size: usize, strategy: ESetStrategy, clock: &Clock) {
        let mut quiet = 0;
        while quiet < strategy.tuned().patience && !pool.is_level() {
            let (cost, tour) = pool.best();
            if cost < self.cost {
                (self.on_tour)(cost, tour)
            } else {
                (self.on_tour)(self.cost, &self.best)
            }
            clock.report("evolve", self.generations, 0);
            if clock.is_spent() {
                break;
            }
            let left = (1.0 - clock.used()) / (1.0 - TUNED.thinning);
            while pool.size() > 2 && pool.size() as f64 > left * left * size as f64 {
                pool.thin();
            }
            let gained = pool.breed(strategy, &mut self.random, clock);
            quiet = if gained < strategy.tuned().quiet_share { quiet + 1 } else { 0 };
            self.generations += 1;
        }
    }
}
