//! The whole search: populations that are sized to the time, each bred until it has converged.
//!
//! An epoch builds as many tours as it can also breed in its time, breeds them, and kicks the best. Where its first
//! tours agree on most edges, the later ones are built with those edges shrunk. The best tour of all never gets longer,
//! and joins each later population late, so that it does not take over. Without a time limit there is one epoch, whose
//! size depends on the cities alone, so that the result repeats.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::backbone::{Backbone, ShrunkProblem};
use super::crossover::ESetStrategy;
use super::herding::Herded;
use super::parameters::TUNED;
use super::population::GenePool;
use crate::base::city::City;
use crate::base::clock::{Clock, Stopwatch};
use crate::base::options::Improve;
use crate::base::{memory, threads};
use crate::engine::needs::{LEAST_POPULATION, MEMBER_BYTES, POPULATION_CITIES, USUAL_POPULATION};
use crate::engine::plan;
use crate::plain::construct::graph::{self, Leaning};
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

    /// The most tours that were bred together. It is under 2 if all time went to kicks.
    pub fn largest_population(&self) -> usize {
        self.largest_population
    }

    /// Breeds one population of new tours, or under a time limit one after another.
    pub fn run(&mut self, size: Option<usize>, clock: &Clock) {
        if self.is_trivial() {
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
        let tours = threads::map(tours, clock.threads(), descend);
        let tours = self.filled(tours, size.unwrap_or(0), clock, |_| !sampling.is_spent());
        if self.guidance.graph.cities() > 3 {
            self.converge(tours, clock);
        }
    }

    /// Breeds the best tour with so many new ones, which have this much noise.
    pub fn breed_with(&mut self, size: usize, temperature: f64, clock: &Clock) {
        if self.is_trivial() {
            return;
        }
        self.temperature = temperature;
        let sampling = clock.share(TUNED.sampling_share);
        let tours = self.filled(vec![self.best.clone()], size + 1, clock, |_| !sampling.is_spent());
        self.converge(tours, clock);
    }

    /// One population, on a clock that begins now. Time that is too short for one goes to kicks.
    fn epoch(&mut self, size: Option<usize>, clock: &Clock) {
        let is_first = self.generations == 0;
        // Even one tour that is crossed with the start gains more than kicks do.
        let fewest = if is_first { 1 } else { LEAST_POPULATION };
        let least_time = self.building_time.mul_f64(fewest as f64 * effort(self.best.len(), fewest));
        if size.is_none() && !clock.has_time_for(least_time) {
            return self.kick(u64::MAX, clock);
        }
        let stopwatch = Stopwatch::start();
        let mut backbone = None;
        let tours = match size {
            Some(size) => self.filled(Vec::new(), size, clock, |_| clock.used() < TUNED.sampling_share),
            None => {
                // The tour that a search starts from is not much better than a new one.
                let start = Vec::from_iter(is_first.then(|| self.best.clone()));
                let mut tours = self.topped_up(start, TUNED.trial_share, clock);
                backbone = clock.remaining().and_then(|_| Backbone::of(&self.guidance.graph.cities, &tours));
                if backbone.is_none() {
                    tours = self.topped_up(tours, 1.0, clock);
                }
                tours
            }
        };
        self.building_time = stopwatch.elapsed() / tours.len().max(1) as u32;
        match backbone {
            Some(backbone) => {
                self.converge(tours.clone(), clock);
                self.breed_shrunk(backbone, tours, clock);
            }
            None => self.converge(tours, clock),
        }
        // A closer look finds cycles of edges that no tour had.
        self.best = polish(&self.guidance.search, std::mem::take(&mut self.best), Look::Last, clock);
        self.kick((TUNED.kicks_per_city * self.best.len() as f64) as u64, clock);
    }

    /// Whether a tour has so few edges to choose that a descent tries them all.
    fn is_trivial(&self) -> bool {
        self.guidance.graph.cities.unlocked_edges() <= 3
    }

    /// These tours, and as many new ones as there is time to breed with them. None is begun after this share of it.
    fn topped_up(&mut self, tours: Vec<Vec<City>>, share: f64, clock: &Clock) -> Vec<Vec<City>> {
        let cities = self.best.len();
        let wants = |count: usize| clock.used() <= share.min(1.0 / effort(cities, count));
        self.filled(tours, self.largest_size(clock), clock, wants)
    }

    /// Breeds the first tours again with their backbone shrunk, among new tours of that smaller problem.
    fn breed_shrunk(&mut self, backbone: Backbone, tours: Vec<Vec<City>>, clock: &Clock) {
        let costs = &self.guidance.graph.cities;
        let Some(ShrunkProblem { shrinking, guidance }) = backbone.shrink(costs, &self.best, clock) else { return };
        let clock = &clock.share(TUNED.shrunk_share);
        let on_tour = |_: i128, _: &[City]| (self.on_tour)(self.cost, &self.best);
        let start = shrinking.shrink(self.best.iter().copied());
        let mut small = Evolution {
            generations: self.generations,
            ..Evolution::new(&guidance, start, &on_tour, self.random.random())
        };
        let tours = small.topped_up(tours.into_iter().map(|tour| shrinking.shrink(tour)).collect(), 1.0, clock);
        small.converge(tours, clock);
        let Evolution { best, generations, .. } = small;
        self.generations = generations;
        self.best = shrinking.expand(&best);
        self.cost = costs.total(&self.best);
    }

    /// Under a time limit, the size follows the memory that is free.
    fn largest_size(&self, clock: &Clock) -> usize {
        let cities = self.guidance.graph.cities();
        let mut most = (POPULATION_CITIES / cities).clamp(LEAST_POPULATION, TUNED.largest_size);
        if clock.remaining().is_none() {
            return USUAL_POPULATION.min(most);
        }
        // Each tour may also be kept as it was built, for the shrunk problem.
        let bytes = MEMBER_BYTES + size_of::<City>() as u64;
        while most > LEAST_POPULATION && memory::check(bytes * (most * cities) as u64, "a population").is_err() {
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

    /// These tours, and good and varied new ones up to `size`, for as long as `wants` asks for one more than it has.
    fn filled(
        &mut self,
        mut tours: Vec<Vec<City>>,
        size: usize,
        clock: &Clock,
        wants: impl Fn(usize) -> bool + Sync,
    ) -> Vec<Vec<City>> {
        let alone = clock.with_threads(1).covering(0.0, 0.0);
        let count = AtomicUsize::new(tours.len());
        let goes_on = || !alone.is_spent() && wants(count.load(Relaxed));
        // Consecutive seeds take all ways to build a tour in turn.
        let first = u64::from(self.random.random::<u32>()) * graph::TURNS;
        let mut seeds = first..first + size.saturating_sub(tours.len()) as u64;
        let is_herded = Herded::suits(&self.guidance.graph.cities);
        while !seeds.is_empty() && goes_on() {
            // The tours of a wave are built side by side. Its size, and so each tour, is the same on any threads.
            let wave = if is_herded { TUNED.least_wave.max(tours.len() / 2) } else { size };
            let herded = is_herded.then(|| Herded::after(self.guidance, &tours));
            let leaning = herded.as_ref().map_or(Leaning::of(self.guidance), Herded::leaning);
            let sample = |seed: u64| {
                (self.on_tour)(self.cost, &self.best);
                clock.report("evolve", self.generations, 0);
                let tour = graph::parent(self.guidance, leaning, self.temperature, seed, &alone);
                count.fetch_add(1, Relaxed);
                tour
            };
            let jobs = seeds.by_ref().take(wave).collect();
            let built = threads::map(jobs, clock.threads(), |seed| goes_on().then(|| sample(seed)));
            tours.extend(built.into_iter().flatten());
        }
        tours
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

/// Building and breeding a population of this size takes so many times as long as building it.
fn effort(cities: usize, size: usize) -> f64 {
    let slowing = (cities as f64 / TUNED.cached_cities).max(1.0).powf(0.2);
    1.0 + TUNED.effort * slowing * (size as f64).sqrt()
}
