//! Options in, tour out: the one door for the command line, the protocol and library users.

mod handoff;
mod inspect;
mod networks;
mod paths;
mod plan;
mod problem;
mod results;
mod run;
mod sample;

use std::time::Instant;

pub use handoff::LkhFiles;
pub use inspect::EdgeImage;
use networks::Networks;
pub use problem::Problem;
pub use results::{Population, Report, ScoredEdges, Solution};
use run::Run;
use sample::Sampler;

use crate::base::control::{Budget, Control, Stop};
use crate::base::error::{Result, fail};
use crate::base::options::{Improve, Method, Options, Sampling};
use crate::construct::Recipe;
use crate::inference::Settings;
use crate::instance::Constraints;
use crate::scoring::raster::Rasterizer;

/// Builds tours. It loads each model once, and may be shared between threads.
pub struct Solver {
    threads: usize,
    networks: Networks,
}

/// What every kind of run starts from.
struct Setup {
    began: Instant,
    budget: Budget,
    constraints: Constraints,
    report: Report,
}

impl Solver {
    /// Refuses an engine, a device or a model that cannot be used.
    pub fn new(settings: &Settings) -> Result<Self> {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        Ok(Self { threads: settings.threads.unwrap_or_else(cores).clamp(1, 1024), networks: Networks::new(settings)? })
    }

    /// The threads that one run may use.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// The engine and the device that run the networks. This loads them.
    pub fn engine_and_device(&self) -> Result<(String, String)> {
        self.networks.backend().map(|backend| (backend.engine().to_string(), backend.device().to_string()))
    }

    /// Constructs one tour, and improves it if the options say so.
    pub fn solve(&self, problem: &Problem, options: &Options, control: &Control) -> Result<Solution> {
        let Setup { began, budget, constraints, mut report } = self.set_up(problem, options, control)?;
        let run = Run::new(problem, &constraints);
        let skips_network = plan::skips_network(&self.networks, &run, options, &budget);
        let recipe = if skips_network {
            let warning = "the time limit is too short for graph, so savings ran in its place; name a method to insist";
            report.warnings.push(warning.into());
            self.recipe_for(Method::Savings, problem, options, &mut report)?
        } else {
            self.recipe(problem, options, &mut report)?
        };
        let mut solution = run.solve(&recipe, options, &budget, report)?;
        if skips_network {
            solution.report.stopped.get_or_insert(if control.is_cancelled() {
                Stop::Cancelled
            } else {
                Stop::TimeLimit
            });
        }
        solution.report.seconds = began.elapsed().as_secs_f64();
        Ok(solution)
    }

    /// Constructs distinct tours. The same seed gives the same ones.
    pub fn sample(
        &self,
        problem: &Problem,
        options: &Options,
        sampling: &Sampling,
        control: &Control,
    ) -> Result<Population> {
        sample::check(sampling, problem.instance.cities())?;
        let Setup { began, budget, constraints, mut report } = self.set_up(problem, options, control)?;
        let recipe = self.recipe(problem, options, &mut report)?;
        let sampler = Sampler { problem, constraints: &constraints, recipe, options, budget: &budget };
        let mut population = sampler.sample(sampling, report)?;
        population.report.seconds = began.elapsed().as_secs_f64();
        Ok(population)
    }

    /// Improves the caller's own tour, by `lk` unless the options name another search.
    pub fn improve(&self, problem: &Problem, tour: &[usize], options: &Options, control: &Control) -> Result<Solution> {
        let improve = if options.improve == Improve::None { Improve::Lk } else { options.improve };
        let options = &Options { improve, ..options.clone() };
        let Setup { began, budget, constraints, report } = self.set_up(problem, options, control)?;
        problem.instance.check_tour(tour)?;
        constraints.check(tour)?;
        let mut tour = tour.to_vec();
        constraints.orient(&mut tour);
        let length = problem.instance.length(&tour, constraints.closed)?;
        let given = Solution { tour, length, length_before: None, learned_edges: 0, report, phase_one: vec![] };
        let mut solution = Run::new(problem, &constraints).improve(given, None, options, &budget)?;
        solution.report.seconds = began.elapsed().as_secs_f64();
        Ok(solution)
    }

    fn set_up(&self, problem: &Problem, options: &Options, control: &Control) -> Result<Setup> {
        let began = Instant::now();
        options.check()?;
        let budget = Budget::new(control, options.time_limit, self.threads);
        let constraints =
            Constraints::new(&problem.instance, &options.fixed_edges, [options.start, options.end], options.closed)?;
        let report = Report {
            method: None,
            improve: Improve::None,
            engine: "none".into(),
            device: "cpu".into(),
            directed: problem.instance.is_directed(),
            finished_by: None,
            stopped: None,
            seconds: 0.0,
            warnings: problem.instance.warnings().to_vec(),
        };
        Ok(Setup { began, budget, constraints, report })
    }

    /// `graph`, unless the user gave only a raster model.
    fn default_method(&self) -> Method {
        self.networks.own_methods().next().unwrap_or(Method::Graph)
    }

    /// Settles what will run, and says so in the report.
    fn recipe<'a>(&'a self, problem: &Problem, options: &'a Options, report: &mut Report) -> Result<Recipe<'a>> {
        let mut method = options.method.unwrap_or_else(|| self.default_method());
        if method == Method::Raster && !Rasterizer::can_draw(&problem.instance) {
            method = Method::Graph;
            if options.method.is_some() || self.networks.own_methods().any(|own| own == Method::Raster) {
                report
                    .warnings
                    .push("raster needs cities on a plane or a sphere to draw, so graph ran in its place".into());
            }
        }
        self.recipe_for(method, problem, options, report)
    }

    fn recipe_for<'a>(
        &'a self,
        method: Method,
        problem: &Problem,
        options: &'a Options,
        report: &mut Report,
    ) -> Result<Recipe<'a>> {
        let reference = match (method, &options.reference) {
            (Method::Oracle, None) => fail!(BadOption, "the method oracle needs a reference tour"),
            (Method::Oracle, Some(tour)) => problem.instance.check_tour(tour).map(|()| tour.as_slice())?,
            _ => &[],
        };
        let network = method.is_learned().then(|| self.networks.get(method)).transpose()?;
        if network.is_some() {
            (report.engine, report.device) = self.engine_and_device()?;
        }
        report.method = Some(method);
        let Options { threshold, depth, seed, .. } = *options;
        Ok(Recipe { method, network, threshold, depth, seed, temperature: 0.0, start: 0, reference })
    }
}
