//! `tourstart lkh`

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, bail};
use tourstart::unstable::formats::{self, lkh};
use tourstart::unstable::instance::Constraints;
use tourstart::{Instance, Options, Problem, Settings, Solution, Solver};

use super::input::Input;
use super::output::{self, Output};
use super::progress;

/// Writes a tour and learned candidates, with which LKH skips its preprocessing
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tourstart lkh board.tsp --out run && LKH run/run.par
  tourstart lkh stops.csv --out run --run --trials 100 -o stops.tour")]
pub struct Lkh {
    #[command(flatten)]
    input: Input,
    /// The folder for run.par and the files that it names
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Also start LKH, and print its tour in the instance's own ids
    #[arg(long)]
    run: bool,
    /// The LKH program [default: LKH or lkh on the PATH]
    #[arg(long, value_name = "PATH", requires = "run")]
    lkh: Option<PathBuf>,
    /// LKH's MAX_TRIALS [default: the number of cities]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(i32).range(1..))]
    trials: Option<i32>,
    /// LKH's RUNS [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(i32).range(1..))]
    runs: Option<i32>,
    #[command(flatten, next_help_heading = "Starting tour")]
    options: Options,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    settings: Settings,
}

impl Lkh {
    pub fn run(self) -> anyhow::Result<()> {
        let started = Instant::now();
        self.options.check()?;
        let program = self.run.then(|| find_program(self.lkh.as_deref())).transpose()?;
        let problem = Problem::new(self.input.read()?);
        let folder = lkh::prepare(&self.out, Some(self.input.place()))?;
        self.output.check(&self.input, &self.settings.models)?;
        let solver = Solver::new(&self.settings)?;

        // LKH takes a seed of 0 to mean the clock.
        let seed = (self.options.seed > 0).then(|| ((self.options.seed - 1) % i32::MAX as u64 + 1) as i32);
        let given = [("MAX_TRIALS", self.trials), ("RUNS", self.runs), ("SEED", seed)];
        let parameters: Vec<_> =
            given.into_iter().filter_map(|(key, value)| Some(format!("{key} = {}", value?))).collect();
        let files = progress::watch(started, |control| {
            solver.hand_off(&problem, &folder, &parameters, &self.options, control)
        })?;
        let (instance, closed) = (problem.instance(), self.options.closed);
        let Some(program) = program else {
            if self.output.is_asked_for() {
                return self.output.solution(instance, &files.start, closed);
            }
            output::warn(&files.start.report.warnings);
            return output::print(|out| writeln!(out, "{}", files.parameter_file));
        };
        let seconds = self.options.time_limit.map(|limit| (limit - started.elapsed().as_secs_f64()).max(0.001));
        let tour = run_lkh(&program, &folder, instance, seconds.map(|left| left / f64::from(self.runs.unwrap_or(1))))?;
        let mut solution = finish(files.start, tour, instance, &self.options)?;
        solution.report.seconds = started.elapsed().as_secs_f64();
        self.output.solution(instance, &solution, closed)
    }
}

fn find_program(named: Option<&Path>) -> anyhow::Result<PathBuf> {
    let on_path = |name: &Path| {
        let folders = std::env::var_os("PATH").unwrap_or_default();
        let file = |folder: PathBuf| folder.join(format!("{}{}", name.display(), std::env::consts::EXE_SUFFIX));
        std::env::split_paths(&folders).filter(|folder| folder.is_absolute()).map(file).find(|path| path.is_file())
    };
    let found = match named {
        Some(path) if path.is_file() => Some(std::path::absolute(path)?),
        Some(name) => {
            on_path(name).with_context(|| format!("there is no LKH program at {}", name.display())).map(Some)?
        }
        None => ["LKH", "lkh"].iter().find_map(|name| on_path(Path::new(name))),
    };
    found.context("LKH is not on the PATH; name your own copy with --lkh PATH")
}

/// LKH writes into a fresh folder, so that a result of an earlier run is neither taken for its own nor lost.
fn run_lkh(program: &Path, folder: &Path, instance: &Instance, seconds: Option<f64>) -> anyhow::Result<Vec<usize>> {
    let scratch = tempfile::tempdir().context("cannot make a temporary folder")?;
    let mut parameters = std::fs::read(folder.join(lkh::PARAMETERS))?;
    writeln!(parameters, "TOUR_FILE = {}", lkh::RESULT)?;
    seconds.filter(|seconds| seconds.is_finite()).iter().try_for_each(|s| writeln!(parameters, "TIME_LIMIT = {s}"))?;
    std::fs::write(scratch.path().join(lkh::PARAMETERS), parameters)?;
    let mut command = Command::new(program);
    command.arg(lkh::PARAMETERS).current_dir(&scratch).stdin(Stdio::null()).stdout(std::io::stderr());
    let status = command.status().with_context(|| format!("cannot start {}", program.display()))?;
    if !status.success() {
        bail!("{} failed ({status}); its files are in {}", program.display(), folder.display());
    }
    let text = std::fs::read(scratch.path().join(lkh::RESULT))
        .with_context(|| format!("{} wrote no tour", program.display()))?;
    // A subset has no ids, as LKH's copy has none.
    let numbered = instance.has_own_ids().then(|| instance.subset(&Vec::from_iter(0..instance.cities() as u32)));
    let mut tours =
        formats::parse_tours(&text, numbered.as_ref().unwrap_or(instance)).context("LKH's tour is unusable")?;
    formats::write_file(&folder.join(lkh::RESULT), |out| out.write_all(&text))?;
    Ok(tours.swap_remove(0))
}

/// LKH's closed tour in its written form, measured by the instance's own metric.
fn finish(
    mut solution: Solution,
    mut tour: Vec<usize>,
    instance: &Instance,
    options: &Options,
) -> anyhow::Result<Solution> {
    let constraints = Constraints::new(instance, &options.fixed_edges, [options.start, options.end], options.closed)?;
    if !options.closed {
        let ends = Constraints {
            start: solution.tour.first().copied(),
            end: solution.tour.last().copied(),
            closed: true,
            ..constraints.clone()
        };
        ends.orient(&mut tour);
    }
    constraints.check(&tour).context("LKH's tour is unusable")?;
    constraints.orient(&mut tour);
    solution.length_before = Some(solution.length_before.unwrap_or(solution.length));
    solution.length = instance.length(&tour, options.closed)?;
    solution.tour = tour;
    solution.report.finished_by = Some("LKH");
    Ok(solution)
}
