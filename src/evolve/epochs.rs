//! The whole search: populations that are sized to the time, each bred until it has converged.

use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::crossover::Stage;
use super::parameters::TUNED;
use super::population::Population;
use crate::base::city::City;
use crate::base::control::Budget;
use crate::base::knob;
use crate::base::options::{Improve, Method, Options};
use crate::base::threads;
use crate::construct::{Recipe, graph};
use crate::prepared::Guidance;
use crate::search::{Gauge, Search};

/// A population search.
pub struct Evolution<'a> {
    guidance: &'a Guidance,
    gauge: Gauge,
    budget: &'a Budget,
    random: Pcg64Mcg,
    generations: usize,
    /// The shortest tour so far, and its cost.
    best: Vec<City>,
    cost: i128,
}

impl<'a> Evolution<'a> {
    /// A search whose result is no longer than `start`.
    pub fn new(guidance: &'a Guidance, start: Vec<City>, gauge: Gauge, seed: u64, budget: &'a Budget) -> Self {
        let cost = guidance.graph.cities.total(&start);
        Self { guidance, gauge, budget, random: Pcg64Mcg::seed_from_u64(seed), generations: 0, best: start, cost }
    }

    /// Breeds one population of new tours, or under a time limit one after another. Each takes in the best tour so far.
    pub fn run(mut self, size: Option<usize>) -> Vec<City> {
        let (graph, mut pace) = (&self.guidance.search, None);
        while !self.gauge.is_over(self.cost, self.budget) && graph.costs.locked().count() > 3 {
            let began = Instant::now();
            let mut tours = self.samples(self.budget.threads().min(2));
            let each = pace.unwrap_or(
                began.elapsed().mul_f64(knob("EFFORT", TUNED.effort) / self.budget.threads().max(tours.len()) as f64),
            );
            let Some(size) = size.or_else(|| self.affordable(each)) else {
                self.kick();
                break;
            };
            tours.extend(self.samples(size.saturating_sub(tours.len())));
            log::debug!("size {size} sampled in {:?}", began.elapsed());
            self.converge(tours);
            pace = Some(began.elapsed() / size as u32);
            if self.budget.remaining().is_none() {
                break;
            }
        }
        self.best
    }

    /// Breeds the given tours, and as many new ones as they fall short of `size`.
    pub fn recombine(mut self, tours: Vec<Vec<City>>, size: Option<usize>) -> Vec<City> {
        let descend = |tour: Vec<City>| {
            let alone = self.budget.with_threads(1);
            let mut search = Search::new(&self.guidance.search, tour, 0, &alone);
            search.descend();
            search.tour
        };
        let mut tours = threads::map(tours, self.budget.threads(), descend);
        tours.extend(self.samples(size.unwrap_or(0).saturating_sub(tours.len())));
        if self.guidance.graph.cities() > 3 {
            self.converge(tours);
        }
        self.best
    }

    /// The size of a population whose tours take so long each. Nothing, if kicks make more of so little time.
    fn affordable(&self, each: Duration) -> Option<usize> {
        let Some(time) = self.budget.remaining() else { return Some(TUNED.usual_size) };
        let most = (TUNED.most_cities / self.guidance.graph.cities()).clamp(*TUNED.sizes.start(), *TUNED.sizes.end());
        Some((time.div_duration_f64(each) as usize).min(most))
            .filter(|size| *size >= knob("MINPOP", *TUNED.sizes.start() as f64) as usize)
    }

    fn kick(&mut self) {
        let search =
            Search::new(&self.guidance.search, std::mem::take(&mut self.best), self.random.random(), self.budget);
        self.best = search.run(Improve::Lk, u64::MAX, self.gauge);
    }

    /// So many good and varied tours, or as many as a share of the time allows.
    fn samples(&mut self, count: usize) -> Vec<Vec<City>> {
        let budget = self.budget.keeping(self.budget.remaining().unwrap_or_default().mul_f64(0.4)).with_threads(1);
        let seeds: Vec<u64> = (0..count).map(|_| self.random.random()).collect();
        let sample = |seed: u64| {
            self.gauge.report(self.budget, "evolve", [self.generations, 0], self.cost);
            let recipe = Recipe {
                seed,
                temperature: knob("TEMP", TUNED.temperature),
                ..Recipe::new(Method::Graph, &Options::default())
            };
            let tour = (!budget.is_spent()).then(|| graph::build(self.guidance, &recipe, &budget).tour)?;
            let mut search = Search::new(&self.guidance.search, tour, seed, &budget);
            if knob("DESC", 1.0) > 0.0 {
                search.descend();
            }
            Some(search.tour)
        };
        threads::map(seeds, self.budget.threads(), sample).into_iter().flatten().collect()
    }

    /// Breeds by single cycles, and then by blocks. The best tour so far joins late, so that it does not take over.
    fn converge(&mut self, tours: Vec<Vec<City>>) {
        let (size, time, began) = (tours.len() + 1, self.budget.remaining(), Instant::now());
        let mut population = Population::new(&self.guidance.search, size);
        tours.into_iter().for_each(|tour| population.add(tour));
        for (stage, is_joined) in [(Stage::Single, false), (Stage::Blocks, false), (Stage::Blocks, true)] {
            if is_joined {
                population.add(self.best.clone());
            }
            let mut quiet = 0;
            while population.size() > 1
                && quiet < knob("PAT", TUNED.patience as f64) as usize
                && population.spread() > 0.0
            {
                let cost = population.best().0.min(self.cost);
                self.gauge.report(self.budget, "evolve", [self.generations, 0], cost);
                if self.gauge.is_over(cost, self.budget) {
                    break;
                }
                let left = time.map_or(1.0, |time| {
                    (1.0 - began.elapsed().div_duration_f64(time)) / (1.0 - knob("THIN", TUNED.thinning))
                });
                while population.size() > 2 && population.size() as f64 > left * left * size as f64 {
                    population.thin();
                }
                let changed = population.breed(stage, &mut self.random, self.budget);
                quiet = if (changed as f64) < knob("QUIET", TUNED.quiet_share) * population.size() as f64 {
                    quiet + 1
                } else {
                    0
                };
                self.generations += 1;
                if self.generations.is_multiple_of(knob("LOG", 1e9) as usize) {
                    log::debug!(
                        "{stage:?} {} {:?} size {} changed {changed} best {} spread {:.0}",
                        self.generations,
                        began.elapsed(),
                        population.size(),
                        self.gauge.length(population.best().0),
                        population.spread() / self.guidance.graph.cities.scale()
                    );
                }
            }
            log::debug!(
                "{stage:?} ends {} {:?} best {}",
                self.generations,
                began.elapsed(),
                self.gauge.length(population.best().0)
            );
        }
        let (cost, tour) = population.best();
        if cost < self.cost {
            (self.cost, self.best) = (cost, tour.to_vec());
        }
    }
}
