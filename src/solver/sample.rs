//! Distinct good tours: the same construction again and again, with noise.
//!
//! Each tour after the first is a run of its own within the sample's, and so is verified and measured as any other.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::sync::{Arc, Mutex};

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::operations::Solver;
use super::problem::Problem;
use super::results::Population;
use super::run::Run;
use super::stages::Context;
use crate::base::control::Control;
use crate::base::error::{ErrorKind, Result, fail};
use crate::base::limits::LIMITS;
use crate::base::options::{Improve, Method, Options, Sampling};
use crate::base::record::Incumbent;
use crate::base::threads::lock;
use crate::engine::needs::Work;
use crate::engine::plan::Stages;
use crate::engine::{Task, TourEngine, Variation};
use crate::instance::Constraints;
use crate::plain::nudged;

/// Without any noise, every tour would be the first again.
const COLDEST: f64 = 0.05;
/// Each repeat of a known tour raises the temperature by this factor, and each new tour lowers it by as much.
const HEATING: f64 = 1.3;
/// When the temperature has been raised so often, a supply has no more tours to give.
const MOST_HEATINGS: i32 = 40;
/// So many random tours that take a missing edge end the search for more.
const MOST_IMPASSABLE: usize = 1000;
/// The most cities in all tours together.
const MOST_CITIES: usize = 500_000_000;

/// The tours after the first, which the caller may take before the work has ended.
type Further = Mutex<Vec<Arc<Incumbent>>>;

impl Solver {
    /// Constructs distinct tours. The same seed gives the same ones.
    pub fn sample(
        &self,
        problem: &Problem,
        options: &Options,
        sampling: &Sampling,
        control: &Control,
    ) -> Result<Population> {
        let sampling = *sampling;
        if options.certificate {
            fail!(BadOption, "a certificate is for one tour, not for a sample");
        }
        check(sampling, options.subset.as_ref().map_or(problem.instance().cities(), Vec::len))?;
        let run = self.begin(problem, options.clone(), Work::Tours(sampling.count), control)?;
        let further = Arc::new(Further::default());
        let found = further.clone();
        run.carry_out(move |run| {
            let method = run.method()?;
            run.with_best_engine(|engine| Sampler::new(run, method, engine, sampling).run(&found))
        })?;

        let first = run.solution()?;
        let (instance, further) = (run.problem.instance(), std::mem::take(&mut *lock(&further)));
        let rules = instance.rules();
        let mut population = Population {
            tours: vec![first.tour],
            lengths: vec![first.length],
            lower_bound: first.lower_bound,
            times: first.times.map(|times| vec![times]),
            prizes: first.prize.map(|prize| vec![prize]),
            report: run.report(),
        };
        for next in further {
            population.tours.push(run.positions_of(&next.tour));
            population.lengths.push(next.score.length);
            population.times.iter_mut().for_each(|times| times.extend(rules.times(instance, &next.tour)));
            population.prizes.iter_mut().for_each(|prizes| prizes.extend(rules.prize(&next.tour)));
        }
        if population.tours.len() < sampling.count && population.report.stopped.is_some() {
            let warning = format!("stopped after {} of {} tours", population.tours.len(), sampling.count);
            population.report.warnings.push(warning);
        }
        Ok(population)
    }
}

fn check(Sampling { count, temperature }: Sampling, cities: usize) -> Result<()> {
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

/// The work on one sample.
struct Sampler<'a> {
    run: &'a Run,
    method: Method,
    engine: &'a dyn TourEngine,
    sampling: Sampling,
    /// The tours to make: those that were asked for, or all that exist.
    wanted: usize,
    supply: Supply,
    heatings: i32,
    random: Pcg64,
}

impl<'a> Sampler<'a> {
    fn new(run: &'a Run, method: Method, engine: &'a dyn TourEngine, sampling: Sampling) -> Self {
        let instance = run.problem.instance();
        let possible = match instance.rules().restricts() {
            true => usize::MAX,
            false => possible_tours(&run.constraints, instance.is_directed()),
        };
        let supply = if run.options.improvement() == Improve::None { Supply::Constructed } else { Supply::Improved };
        let random = Pcg64::seed_from_u64(run.options.seed);
        Self { run, method, engine, sampling, wanted: sampling.count.min(possible), supply, heatings: 0, random }
    }

    /// Makes the first tour as `solve` does, and adds the others to `further`.
    fn run(mut self, further: &Further) -> Result<()> {
        let (task, has_search) = (self.run.task(), self.supply == Supply::Improved);
        self.run.construct(self.engine)?;
        let is_whole = task.record().stopped().is_none();
        self.run.refine(self.engine, Context { parents: &[], waiting: self.sharing_time(1) })?;
        let Some(first) = task.best().filter(|best| best.score.faults == 0 && is_whole) else { return Ok(()) };

        let hasher = RandomState::new();
        let mut known = HashSet::from([hasher.hash_one(&first.tour)]);
        let (mut unimproved, mut shuffled, mut impassable) = (0, 0, 0);
        while known.len() < self.wanted && impassable < MOST_IMPASSABLE {
            task.clock.report("sample", known.len(), self.wanted);
            let clock = task.clock.for_inner_run();
            if clock.is_spent() || !self.make_tour(task.on(&clock), known.len() + 1)? {
                break;
            }
            let valid = clock.record().best().filter(|next| next.score.faults == 0);
            impassable += usize::from(self.supply == Supply::Random && valid.is_none());
            match valid.filter(|next| known.insert(hasher.hash_one(&next.tour))) {
                Some(next) => {
                    unimproved += usize::from(has_search && self.supply != Supply::Improved);
                    shuffled += usize::from(self.supply == Supply::Random);
                    self.heatings -= i32::from(self.heatings > 0);
                    lock(further).push(next);
                }
                None if self.heat() => {}
                None => break,
            }
        }

        let count = self.sampling.count;
        if unimproved > 0 {
            task.warn(format!("local search found no more distinct tours, so the last {unimproved} are not improved"));
        }
        if shuffled > 0 {
            task.warn(format!("the method found no more distinct tours, so the last {shuffled} are random ones"));
        }
        if self.wanted < count && impassable == 0 {
            let exist = if self.wanted == 1 { "one exists" } else { "ones exist" };
            task.warn(format!("{count} tours were asked for, but only {} distinct {exist}", self.wanted));
        }
        if known.len() < self.wanted && task.record().stopped().is_none() {
            let valid =
                if task.instance.rules().restricts() { "that keep the rules" } else { "without a missing edge" };
            task.warn(format!("stopped after {} of {count} tours, as no more were found {valid}", known.len()));
        }
        Ok(())
    }

    /// The tours after the one of this number, if its search would else take all their time.
    fn sharing_time(&self, number: usize) -> usize {
        if self.run.options.improvement().fills_time() { self.wanted - number } else { 0 }
    }

    /// Raises the temperature after a known tour, or goes on to the next supply. Says whether there is one.
    fn heat(&mut self) -> bool {
        self.heatings += 1;
        // A search that goes on until it has converged will find a tour again, however it starts.
        let has_converged = self.supply == Supply::Improved && self.run.options.improvement().fills_time();
        if self.heatings == MOST_HEATINGS || has_converged {
            self.supply = if self.supply == Supply::Improved { Supply::Constructed } else { Supply::Random };
            self.heatings = 0;
        }
        // A random order hardly ever keeps rules.
        self.supply != Supply::Random || !self.run.problem.instance().rules().restricts()
    }

    /// Leaves a tour in the task's record. Says whether there was time for it: one that was completed the fast way may
    /// be far worse than the others.
    fn make_tour(&mut self, task: Task, number: usize) -> Result<bool> {
        let temperature = self.sampling.temperature.max(COLDEST) * HEATING.powi(self.heatings);
        let variation = Variation { seed: self.random.random(), temperature };
        if self.supply == Supply::Random {
            return task.offer(any_tour(task.constraints, &mut self.random)).map(|()| true);
        }
        // An engine's own noise is cheaper and costs less length than random fixed edges, until it runs dry.
        let prefers_own = self.heatings < MOST_HEATINGS / 2 || task.instance.rules().restricts();
        if !(prefers_own && self.engine.vary(task, variation)?) {
            self.construct_nudged(task, variation)?;
        }
        if task.record().stopped().is_some() {
            return Ok(false);
        }
        if self.supply == Supply::Improved && task.best().is_some() {
            let search = Stages::new(task.clock, task.instance, task.options).search(self.sharing_time(number));
            self.engine.search(task.on(&search), variation.seed, &[])?;
        }
        Ok(true)
    }

    fn construct_nudged(&self, task: Task, variation: Variation) -> Result<()> {
        let constraints = &nudged(self.run.problem.preparation(), task, variation);
        let options = &Options { seed: variation.seed, ..task.options.clone() };
        // What is proven under more constraints does not hold for the sample.
        let clock = &task.clock.for_inner_run();
        let nudged = Task { constraints, options, clock, ..task };
        let construct = |engine: &dyn TourEngine| match engine.vary(nudged, variation)? {
            true => Ok(()),
            false => engine.construct(nudged),
        };
        match self.run.with_engine(self.method, construct) {
            Err(error) if error.kind() == ErrorKind::NoTour || error.is_proof() => return Ok(()),
            outcome => outcome?,
        }
        nudged.best().map_or(Ok(()), |best| task.offer(best.tour.clone()))
    }
}

/// One of all the tours that keep the constraints, each as likely as any other.
fn any_tour(constraints: &Constraints, random: &mut Pcg64) -> Vec<usize> {
    let (closed, cities) = (constraints.as_closed(), constraints.fixed.cities());
    let mut entries: Vec<usize> = closed.fixed.starts().collect();
    entries.shuffle(random);
    let turned =
        entries.into_iter().map(|a| closed.first_of(if random.random() { a } else { closed.fixed.far_end(a) }));
    let mut tour: Vec<usize> = turned.flat_map(|entry| closed.fixed.walk(entry)).collect();
    let closer = tour.iter().position(|&city| city == cities).map_or(0, |place| place + 1);
    tour.rotate_left(closer);
    tour.truncate(cities);
    tour
}

/// How many tours keep the constraints, counting a symmetric tour and its reverse as one. It saturates.
fn possible_tours(constraints: &Constraints, is_directed: bool) -> usize {
    let fixed = constraints.as_closed().fixed;
    let orders = (1..fixed.count().min(30)).fold(1_usize, usize::saturating_mul);
    let long = fixed.starts().filter(|&end| fixed.far_end(end) != end).count();
    if is_directed { orders } else { (orders.saturating_mul(1 << long.min(30)) / 2).max(1) }
}
