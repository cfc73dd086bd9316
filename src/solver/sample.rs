//! Distinct good tours: the same construction again and again, with noise.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::run::Run;
use super::{Population, Problem, Report};
use crate::LIMITS;
use crate::base::control::Budget;
use crate::base::error::{Result, fail};
use crate::base::options::{Improve, Method, Options, Sampling};
use crate::construct::Recipe;
use crate::instance::Constraints;

/// At temperature 1, the share of cities that get an edge to a random near neighbour before the method runs.
const NUDGED_SHARE: f64 = 0.04;
/// Without any noise, every tour would be the first again.
const COLDEST: f64 = 0.05;
/// Each repeat of a known tour raises the temperature by this factor, and each new tour lowers it by as much.
const HEATING: f64 = 1.3;
/// When the temperature has been raised so often, a supply has no more tours to give.
const MOST_HEATINGS: i32 = 40;
/// The most cities in all tours together.
const MOST_CITIES: usize = 500_000_000;

pub(super) fn check(sampling: &Sampling, cities: usize) -> Result<()> {
    let Sampling { count, temperature } = *sampling;
    if !(1..=LIMITS.samples).contains(&count) {
        fail!(BadOption, "count is {count}, but must be from 1 to {}", LIMITS.samples);
    }
    if count.saturating_mul(cities) > MOST_CITIES {
        fail!(TooLarge, "{count} tours of {cities} cities are more than the limit of {MOST_CITIES} cities in all");
    }
    if !(0.0..=100.0).contains(&temperature) {
        fail!(BadOption, "temperature is {temperature}, but must be from 0 to 100");
    }
    Ok(())
}

/// Where new tours come from, best first. Each is used until it gives only known ones.
#[derive(Clone, Copy, PartialEq)]
enum Supply {
    /// On a small instance, local search leads all constructions to the same few tours.
    Improved,
    Constructed,
    Random,
}

impl Supply {
    fn next(self) -> Self {
        if self == Self::Improved { Self::Constructed } else { Self::Random }
    }
}

pub(super) struct Sampler<'a> {
    pub problem: &'a Problem,
    pub constraints: &'a Constraints,
    pub recipe: Recipe<'a>,
    pub options: &'a Options,
    pub budget: &'a Budget,
}

impl Sampler<'_> {
    pub fn sample(&self, sampling: &Sampling, report: Report) -> Result<Population> {
        let run = Run::new(self.problem, self.constraints);
        let first = run.solve(&self.recipe, self.options, self.budget, report)?;
        let mut found = Population { tours: vec![first.tour], lengths: vec![first.length], report: first.report };
        let hasher = RandomState::new();
        let mut known = HashSet::from([hasher.hash_one(&found.tours[0])]);
        let wanted = sampling.count.min(possible_tours(self.constraints));
        let mut random = Pcg64::seed_from_u64(self.options.seed);
        let mut supply = if self.options.improve == Improve::None { Supply::Constructed } else { Supply::Improved };
        let (mut heatings, mut unimproved, mut shuffled) = (0, 0, 0);
        while found.tours.len() < wanted && found.report.stopped.is_none() {
            self.budget.report("sample", found.tours.len(), wanted);
            if self.budget.is_spent() {
                found.report.stopped = self.budget.stopped();
                break;
            }
            let temperature = sampling.temperature.max(COLDEST) * HEATING.powi(heatings);
            let mut tour = match supply {
                Supply::Random => self.any_tour(&mut random),
                _ => self.noisy_tour(&run, supply, temperature, heatings, &mut random, &mut found.report)?,
            };
            if found.report.stopped.is_some() {
                // It was completed the fast way, and may be far worse than the others.
                break;
            }
            self.constraints.orient(&mut tour);
            if !known.insert(hasher.hash_one(&tour)) {
                heatings += 1;
                if heatings == MOST_HEATINGS {
                    (supply, heatings) = (supply.next(), 0);
                }
                continue;
            }
            unimproved += usize::from(supply != Supply::Improved && self.options.improve != Improve::None);
            shuffled += usize::from(supply == Supply::Random);
            heatings -= i32::from(heatings > 0);
            found.lengths.push(self.problem.instance.length(&tour, self.constraints.closed)?);
            found.tours.push(tour);
        }
        let (count, warnings) = (sampling.count, &mut found.report.warnings);
        if unimproved > 0 {
            warnings
                .push(format!("local search found no more distinct tours, so the last {unimproved} are not improved"));
        }
        if shuffled > 0 {
            warnings.push(format!("the method found no more distinct tours, so the last {shuffled} are random ones"));
        }
        if wanted < count {
            let exist = if wanted == 1 { "one exists" } else { "ones exist" };
            warnings.push(format!("{count} tours were asked for, but only {wanted} distinct {exist}"));
        }
        if found.tours.len() < wanted {
            warnings.push(format!("stopped after {} of {count} tours", found.tours.len()));
        }
        Ok(found)
    }

    fn noisy_tour(
        &self,
        run: &Run,
        supply: Supply,
        temperature: f64,
        heatings: i32,
        random: &mut Pcg64,
        report: &mut Report,
    ) -> Result<Vec<usize>> {
        let recipe = Recipe { seed: random.random(), temperature, ..self.recipe };
        let improve = if supply == Supply::Improved { self.options.improve } else { Improve::None };
        let options = Options { seed: recipe.seed, improve, ..self.options.clone() };
        // The graph method has scores to perturb, which is cheaper and costs less length, until that runs dry.
        let solution = if recipe.method == Method::Graph && heatings < MOST_HEATINGS / 2 {
            run.solve(&recipe, &options, self.budget, report.clone())?
        } else {
            let nudged = self.nudged(temperature, random);
            let plain = Options { improve: Improve::None, ..options.clone() };
            let built = Run::new(self.problem, &nudged).solve(&recipe, &plain, self.budget, report.clone())?;
            run.improve(built, None, &options, self.budget)?
        };
        report.stopped = solution.report.stopped;
        Ok(solution.tour)
    }

    /// The constraints, and some random short edges besides.
    fn nudged(&self, temperature: f64, random: &mut Pcg64) -> Constraints {
        let mut nudged = self.constraints.clone();
        let reach = (3.0 + temperature).min(30.0) as usize;
        let Some(neighbours) = self.problem.memo.neighbours(&self.problem.instance, reach, self.budget) else {
            return nudged;
        };
        let ends = nudged.fixed.ends();
        for _ in 0..(ends.len() as f64 * (NUDGED_SHARE * temperature).min(2.0)).ceil() as usize {
            let a = ends[random.random_range(0..ends.len())] as usize;
            let near = &neighbours.of(a)[..reach.min(neighbours.width())];
            if let Some(b) = near.choose(random).map(|&b| b as usize).filter(|&b| suits_path_ends(&nudged, a, b)) {
                nudged.fixed.join(a, b);
            }
        }
        nudged
    }

    /// One of all the tours that keep the constraints, each as likely as any other.
    fn any_tour(&self, random: &mut Pcg64) -> Vec<usize> {
        let Constraints { fixed, start, end, closed } = self.constraints;
        let [start, end] = [*start, *end].map(|city| city.filter(|_| !closed));
        let pinned = |a: usize| [start, end].into_iter().flatten().any(|city| city == a || city == fixed.far_end(a));
        let mut entries: Vec<usize> = fixed.ends().into_iter().map(|a| a as usize).collect();
        entries.retain(|&a| a <= fixed.far_end(a) && !pinned(a));
        entries.shuffle(random);
        let free = entries.into_iter().map(|a| if random.random() { a } else { fixed.far_end(a) });
        let in_order = start.into_iter().chain(free).chain(end.map(|end| fixed.far_end(end)));
        in_order.flat_map(|entry| fixed.walk(entry)).collect()
    }
}

/// Whether an open path can still have its ends with this edge fixed.
fn suits_path_ends(constraints: &Constraints, a: usize, b: usize) -> bool {
    let Constraints { fixed, start, end, closed } = constraints;
    let is_path_end = |city: usize| [*start, *end].contains(&Some(city));
    let fills = |city: usize| is_path_end(city) && fixed.far_end(city) != city;
    *closed || !(fills(a) || fills(b) || (is_path_end(fixed.far_end(a)) && is_path_end(fixed.far_end(b))))
}

/// How many tours keep the constraints, counting a tour and its reverse as one. It saturates.
fn possible_tours(constraints: &Constraints) -> usize {
    let Constraints { fixed, start, end, closed } = constraints;
    if fixed.is_complete() {
        return 1;
    }
    let pinned: Vec<usize> = [*start, *end].into_iter().flatten().filter(|_| !closed).collect();
    let is_long = |&city: &usize| fixed.far_end(city) != city;
    let long = fixed.ends().into_iter().map(|end| end as usize).filter(is_long).count() / 2;
    let turnable = long - pinned.iter().filter(|city| is_long(city)).count();
    let movable = fixed.cities() - fixed.edges() - pinned.len() - usize::from(*closed);
    let orders = (1..=movable.min(30)).fold(1_usize, usize::saturating_mul);
    let directed = orders.saturating_mul(1 << turnable.min(30));
    if pinned.is_empty() { (directed / 2).max(1) } else { directed }
}
