//! Many tours in one call. Each is a run of its own on one thread, so it is the tour that `solve` gives, whatever the
//! number of threads.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::operations::Solver;
use super::problem::Problem;
use super::results::{Batch, Report, Solution};
use super::run::Run;
use crate::base::clock::Stopwatch;
use crate::base::control::{Control, Stop};
use crate::base::error::{ErrorKind, Result, fail};
use crate::base::limits::LIMITS;
use crate::base::options::{Improve, Options};
use crate::base::threads;
use crate::engine::needs::Work;
use crate::engine::plan;

/// The entries that each thread gets between two gatherings of their results, which bounds the memory of those.
const WAVE: usize = 512;
/// The most warnings of different kinds.
const MOST_WARNINGS: usize = 20;

impl Solver {
    /// One tour for each list of positions, on all threads. Each is the tour that [`solve`](Self::solve) gives with
    /// that list as its `subset`. A time limit is for them all. After a cancel, the result has the first tours alone.
    pub fn batch(
        &self,
        problem: &Problem,
        subsets: &[impl AsRef<[usize]> + Sync],
        options: &Options,
        control: &Control,
    ) -> Result<Batch> {
        if options.subset.is_some() {
            fail!(BadOption, "a batch has subsets, so it takes no subset besides");
        }
        let entry =
            |place: usize| (problem, Options { subset: Some(subsets[place].as_ref().to_vec()), ..options.clone() });
        self.solve_entries("subset", subsets.len(), &entry, options, control)
    }

    /// The same for each of several problems.
    pub fn batch_of(&self, problems: &[Problem], options: &Options, control: &Control) -> Result<Batch> {
        self.solve_entries("instance", problems.len(), &|place| (&problems[place], options.clone()), options, control)
    }

    fn solve_entries<'a>(
        &self,
        kind: &str,
        count: usize,
        entry: &(dyn Fn(usize) -> (&'a Problem, Options) + Sync),
        options: &Options,
        control: &Control,
    ) -> Result<Batch> {
        let stopwatch = Stopwatch::start();
        options.check()?;
        if count > LIMITS.batch_tours {
            fail!(TooLarge, "the batch has {count} entries; the limit is {}", LIMITS.batch_tours);
        }
        let clock = self.clock(options, control);
        let threads_each = (clock.threads() / count.max(1)).max(1);
        let (first_failure, done) = (AtomicUsize::new(usize::MAX), AtomicUsize::new(0));
        let solve = |place: usize| {
            // Those before a failure go on, so that the error is always that of the first entry that has one.
            if place > first_failure.load(Relaxed) || clock.is_cancelled() {
                fail!(Cancelled, "cancelled before there was a tour");
            }
            let (problem, options) = entry(place);
            let own = plan::batch_entry(&clock, &options, count - place).with_threads(threads_each).for_inner_run();
            let solved = Run::new(&self.networks, problem, options, Work::Tours(1), own)
                .and_then(|run| run.carry_out(Run::solve).and_then(|_| run.solution()));
            if solved.is_err() {
                first_failure.fetch_min(place, Relaxed);
            }
            clock.report("batch", done.fetch_add(1, Relaxed) + 1, count);
            solved
        };

        let mut gathering = Gathering::default();
        let wave = WAVE * clock.threads();
        'waves: for first in (0..count).step_by(wave) {
            let places = first..count.min(first + wave);
            for (place, solved) in places.clone().zip(threads::map(places.collect(), clock.threads(), solve)) {
                match solved {
                    // One that the cancel cut short is not the tour that `solve` gives.
                    Ok(solution) if solution.report.stopped != Some(Stop::Cancelled) => gathering.add(solution),
                    Err(error) if error.kind() != ErrorKind::Cancelled => {
                        return Err(error.about(format_args!("{kind} {place}")));
                    }
                    _ => {
                        clock.cut_short();
                        break 'waves;
                    }
                }
            }
        }
        let mut batch = gathering.finish(kind, count);
        (batch.report.stopped, batch.report.seconds) = (clock.record().stopped(), stopwatch.elapsed().as_secs_f64());
        Ok(batch)
    }
}

/// The results so far, in order.
struct Gathering {
    batch: Batch,
    warnings: Vec<Warning>,
}

/// Warnings that differ in their numbers alone.
struct Warning {
    kind: String,
    /// The first of them, and its entry.
    text: String,
    place: usize,
    count: usize,
}

impl Default for Gathering {
    fn default() -> Self {
        let report = Report {
            method: None,
            improve: Improve::None,
            finished_by: None,
            engine: "none".into(),
            device: "cpu".into(),
            directed: false,
            stopped: None,
            seconds: 0.0,
            warnings: Vec::new(),
        };
        let (tours, lengths, methods, proven, lower_bounds, times, prizes, walks) = Default::default();
        let batch = Batch { tours, lengths, methods, proven, lower_bounds, times, prizes, walks, report };
        Self { batch, warnings: Vec::new() }
    }
}

impl Gathering {
    fn add(&mut self, solution: Solution) {
        let (place, report) = (self.batch.tours.len(), solution.report);
        let batch = &mut self.batch;
        batch.tours.push(solution.tour);
        batch.lengths.push(solution.length);
        batch.methods.extend(report.method);
        batch.proven.push(solution.optimal);
        batch.lower_bounds.push(solution.lower_bound);
        batch.times.push(solution.times);
        batch.prizes.push(solution.prize);
        batch.walks.extend(solution.walk);
        batch.report.directed |= report.directed;
        if report.improve != Improve::None {
            batch.report.improve = report.improve;
        }
        if report.engine != "none" {
            (batch.report.engine, batch.report.device) = (report.engine, report.device);
        }
        for text in report.warnings {
            let kind = kind_of_warning(&text);
            if let Some(known) = self.warnings.iter_mut().find(|known| known.kind == kind) {
                known.count += 1;
            } else if self.warnings.len() < MOST_WARNINGS {
                self.warnings.push(Warning { kind, text, place, count: 1 });
            }
        }
    }

    fn finish(self, kind: &str, count: usize) -> Batch {
        let mut batch = self.batch;
        for Warning { text, place, count: times, .. } in self.warnings {
            batch.report.warnings.push(match times {
                1 => format!("{kind} {place}: {text}"),
                _ => format!("{kind} {place} and {} more: {text}", times - 1),
            });
        }
        if batch.tours.len() < count {
            batch.report.warnings.push(format!("stopped after {} of {count} tours", batch.tours.len()));
        }
        // A list that says nothing is left out.
        batch.report.method = batch.methods.first().copied();
        if batch.methods.iter().all(|&method| Some(method) == batch.report.method) {
            batch.methods.clear();
        }
        if !batch.proven.contains(&true) {
            batch.proven.clear();
        }
        clear_if_blank(&mut batch.lower_bounds);
        clear_if_blank(&mut batch.times);
        clear_if_blank(&mut batch.prizes);
        batch
    }
}

fn clear_if_blank<T>(list: &mut Vec<Option<T>>) {
    if list.iter().all(Option::is_none) {
        list.clear();
    }
}

/// What warnings of one kind have in common: their first words, without any numbers.
pub fn kind_of_warning(warning: &str) -> String {
    const LETTERS: usize = 40;
    warning.chars().filter(|letter| letter.is_alphabetic()).take(LETTERS).collect()
}
