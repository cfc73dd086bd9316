//! The solver, and its operations on one tour.

use std::sync::Arc;

use super::problem::Problem;
use super::results::{Measured, Solution};
use super::run::Run;
use super::stages::Context;
use crate::base::clock::Clock;
use crate::base::control::Control;
use crate::base::error::{Result, fail};
use crate::base::options::{Improve, Options};
use crate::engine::needs::Work;
use crate::inference::Settings;
use crate::plain::Networks;

/// Builds tours. It loads each model once, and may be shared between threads.
///
/// Every operation first weighs its work against the memory that is free. What does not fit is refused with
/// [`TooLarge`](crate::ErrorKind::TooLarge), and what would fit alone waits for other runs to end.
pub struct Solver {
    threads: usize,
    pub(super) networks: Arc<Networks>,
}

impl Solver {
    /// Refuses an engine, a device or a model that cannot be used.
    pub fn new(settings: &Settings) -> Result<Self> {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let threads = settings.threads.unwrap_or_else(cores).clamp(1, 1024);
        Ok(Self { threads, networks: Networks::new(settings)?.into() })
    }

    /// The threads that one run may use.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// The engine and the device that run the networks. This loads them.
    pub fn engine_and_device(&self) -> Result<(String, String)> {
        self.networks.engine_and_device()
    }

    /// Constructs one tour, and improves it if the options say so.
    pub fn solve(&self, problem: &Problem, options: &Options, control: &Control) -> Result<Solution> {
        let run = self.begin(problem, options.clone(), Work::Tours(1), control)?;
        run.carry_out(Run::solve)?;
        run.solution()
    }

    /// Improves the caller's own tour, by `lk` unless the options name another search. A tour that takes a missing edge
    /// or breaks a rule is repaired, with a warning.
    pub fn improve(&self, problem: &Problem, tour: &[usize], options: &Options, control: &Control) -> Result<Solution> {
        let usual = if problem.instance().rules().restricts() { Improve::Ruled } else { Improve::Lk };
        let improve = if options.improvement() == Improve::None { usual } else { options.improvement() };
        let run = self.begin(problem, Options { improve, ..options.clone() }, Work::Tours(1), control)?;
        search_from(&run, vec![tour.to_vec()], false)
    }

    /// Breeds the caller's own tours by `eax`. The result is no longer than the shortest of them. If the option
    /// `population` asks for more tours, new ones are added.
    pub fn recombine(
        &self,
        problem: &Problem,
        tours: &[impl AsRef<[usize]>],
        options: &Options,
        control: &Control,
    ) -> Result<Solution> {
        let improve = match options.improve {
            Improve::None if options.search.is_some() => Improve::Best,
            Improve::None => Improve::Eax,
            named @ (Improve::Eax | Improve::Best) => named,
            other => fail!(BadOption, "several tours are recombined by eax, not by {other}"),
        };
        if tours.is_empty() {
            fail!(BadTour, "there are no tours to recombine");
        }
        let rules = problem.instance().rules();
        if rules.restricts() && improve == Improve::Eax {
            fail!(
                BadOption,
                "eax cannot keep {}; with improve best, the tours start a search that does",
                rules.names().join(", ")
            );
        }
        let run = self.begin(problem, Options { improve, ..options.clone() }, Work::Tours(2 * tours.len()), control)?;
        search_from(&run, tours.iter().map(|tour| tour.as_ref().to_vec()).collect(), true)
    }

    /// Checks and measures the caller's own tour, and says which rules it breaks. Of the options, only `closed`,
    /// `start`, `end`, `fixed_edges`, `subset` and `revisit` count. Without rules, a tour that takes a missing edge is
    /// an error.
    pub fn measure(&self, problem: &Problem, tour: &[usize], options: &Options) -> Result<Measured> {
        let run = self.begin(problem, options.clone(), Work::Measure, &Control::default())?;
        let (instance, rules) = (run.problem.instance(), run.problem.instance().rules());
        let mut cities = run.cities_of(tour)?;
        let mut broken = instance.breaches(&run.constraints, &cities)?;
        for breach in &mut broken {
            breach.cities = run.positions_of(&breach.cities);
        }
        let length = if rules.restricts() {
            let verified = instance.verify(&run.constraints, cities)?;
            cities = verified.tour;
            instance.refuse_missing_legs(&cities, run.options.closed)?;
            verified.score.length
        } else {
            instance.checked_length(&cities, run.options.closed)?
        };
        let (walk, walked) = run.walk(tour)?.unzip();
        // The times are those of the tour from its start, and are given in the order of the caller's list.
        let mut times = rules.times(instance, &cities);
        if let Some(times) = &mut times {
            times.rotate_left(cities.iter().position(|&city| instance.position(city) == tour[0]).unwrap_or(0));
        }
        Ok(Measured { length: walked.flatten().unwrap_or(length), times, prize: rules.prize(&cities), walk, broken })
    }

    /// The clock of a new run.
    pub(super) fn clock(&self, options: &Options, control: &Control) -> Clock {
        Clock::new(control, options.seconds(), self.threads)
    }

    /// A new run.
    pub(super) fn begin(&self, problem: &Problem, options: Options, work: Work, control: &Control) -> Result<Arc<Run>> {
        let clock = self.clock(&options, control);
        Run::new(&self.networks, problem, options, work, clock)
    }
}

/// Searches from the best of the caller's tours, or breeds them all.
fn search_from(run: &Arc<Run>, tours: Vec<Vec<usize>>, are_parents: bool) -> Result<Solution> {
    if run.options.certificate {
        fail!(BadOption, "a certificate comes from solve with the method exact, not from a search");
    }
    let mut parents = run.adopt(&tours)?;
    drop(tours);
    if !are_parents {
        parents.clear();
    }
    let method = run.method_of_search();
    run.carry_out(move |run| {
        run.with_engine(method, |engine| run.refine(engine, Context { parents: &parents, waiting: 0 }))
    })?;
    run.solution()
}
