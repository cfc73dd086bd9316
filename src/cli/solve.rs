//! `tourstart solve`

use std::path::PathBuf;
use std::time::Instant;

use tourstart::unstable::formats::write_file;
use tourstart::unstable::plot::{Map, Subject};
use tourstart::{Error, ErrorKind, Method, Options, Problem, Sampling, Settings, Solver};

use super::input::Input;
use super::output::Output;
use super::{plot, progress};

/// Prints a tour of an instance
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tourstart solve board.tsp -o board.tour
  tourstart solve board.tsp --improve lk --kicks 10000 --time-limit 5
  tourstart solve stops.csv --open --start 0 --format ids
  tourstart solve board.tsp --count 20 --format json
  tourstart generate --cities 5000 | tourstart solve -")]
pub struct Solve {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    options: Options,
    /// An open path: short for `--closed false`
    #[arg(long, conflicts_with = "closed")]
    open: bool,
    /// The tour that `--method oracle` consults
    #[arg(long, value_name = "TOUR", required_if_eq("method", "oracle"))]
    reference: Option<PathBuf>,
    /// Print this many distinct tours
    #[arg(long, value_name = "N")]
    count: Option<usize>,
    /// Higher gives more varied and longer tours, from 0 to 100 [default: 1]
    #[arg(long, value_name = "T", requires = "count")]
    temperature: Option<f64>,
    #[command(flatten)]
    output: Output,
    /// Also draw the tour, into a file ending in .svg or .png
    #[arg(long, value_name = "FILE", conflicts_with = "count", help_heading = "Output")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    settings: Settings,
}

impl Solve {
    pub fn run(self) -> anyhow::Result<()> {
        let started = Instant::now();
        let mut options = self.options;
        options.closed &= !self.open;
        options.check()?;
        if self.reference.is_some() && options.method != Some(Method::Oracle) {
            let message = "--reference is for --method oracle; to start from a tour, use `tourstart improve`";
            return Err(Error::new(ErrorKind::BadOption, message).into());
        }
        let also_read = || self.reference.iter().chain(&self.settings.models);
        self.output.check(&self.input, also_read())?;
        if self.plot.as_deref().is_some_and(|path| self.output.is_at(path)) {
            return Err(Error::new(ErrorKind::BadOption, "the tour and the picture need a file each").into());
        }
        let format = self.plot.as_deref().map(|path| plot::check(path, &self.input, also_read())).transpose()?;
        let problem = Problem::new(self.input.read()?);
        let instance = problem.instance();
        let map = format.map(|_| Map::new(instance).map_err(|e| e.in_file(self.input.file.display()))).transpose()?;
        options.reference = self.reference.map(|path| self.input.read_tour(&path, instance)).transpose()?;
        let solver = Solver::new(&self.settings)?;
        let run = progress::Run::new(started, instance, &options);

        if let Some(count) = self.count {
            let mut sampling = Sampling::default();
            sampling.count = count;
            sampling.temperature = self.temperature.unwrap_or(sampling.temperature);
            let population = run.population(count, |control| solver.sample(&problem, &options, &sampling, control))?;
            return self.output.population(instance, &population, options.closed);
        }
        let solution = run.solution(|control| solver.solve(&problem, &options, control))?;
        // Both are tried, so that a closed pipe loses no picture, and a failed picture no tour.
        let printed = self.output.solution(instance, &solution, options.closed);
        if let (Some(path), Some(format), Some(map)) = (&self.plot, format, map) {
            let scene = map.draw(Subject::Built(&solution), &options, options.reference.as_deref())?;
            write_file(path, |out| format.write(out, &scene, None))?;
        }
        printed
    }
}
