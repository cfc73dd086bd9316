//! Results on standard output or in a file, and warnings on standard error.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::Context;
use serde::Serialize;
use tourstart::unstable::formats;
use tourstart::{Error, ErrorKind, Improve, Instance, Population, Report, Solution, Stop};

use super::input::{Input, is_dash, is_same_file};
pub use super::warnings::warn;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// A TSPLIB tour file, which LKH reads
    Tour,
    /// The protocol's reply on one line, with 0-based positions
    Json,
    /// The cities' ids, one a line
    Ids,
    /// The number of cities, then 0-based positions, for `linkern -y`
    Linkern,
}

#[derive(clap::Args)]
#[command(about = None, long_about = None, next_help_heading = "Output")]
pub struct Output {
    /// How to write the tour
    #[arg(long, value_enum, default_value_t = Format::Tour)]
    format: Format,
    /// Write to this file, whole or not at all [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Serialize)]
struct Reply<'a, T> {
    ok: bool,
    #[serde(flatten)]
    result: &'a T,
}

impl Output {
    /// Refuses, before the long work, a file that cannot be written or that the run reads.
    pub fn check<'a>(&self, input: &Input, also_read: impl IntoIterator<Item = &'a PathBuf>) -> tourstart::Result<()> {
        let Some(path) = self.output.as_deref().filter(|path| !is_dash(path)) else { return Ok(()) };
        if also_read.into_iter().any(|read| is_same_file(read, path)) {
            return Err(would_replace(path));
        }
        check_destination(path, input)
    }

    /// Whether the result goes to this path, which need not exist yet.
    pub fn is_at(&self, path: &Path) -> bool {
        let full = |path: &Path| std::path::absolute(path).ok();
        self.output.as_deref().is_some_and(|own| full(own) == full(path) || is_same_file(own, path))
    }

    /// Whether a file or a format was named, for a command that prints no tour otherwise.
    pub fn is_asked_for(&self) -> bool {
        self.output.is_some() || self.format != Format::Tour
    }

    pub fn solution(&self, instance: &Instance, solution: &Solution, closed: bool) -> anyhow::Result<()> {
        let before = solution.length_before.map(|length| format!(" ({length} before local search)"));
        let length = format!("Length = {}{}", solution.length, before.unwrap_or_default());
        self.write(instance, std::slice::from_ref(&solution.tour), solution, &solution.report, &length, closed)
    }

    pub fn population(&self, instance: &Instance, population: &Population, closed: bool) -> anyhow::Result<()> {
        let lengths: Vec<_> = population.lengths.iter().map(f64::to_string).collect();
        let lengths = format!("Lengths = {}", lengths.join(" "));
        self.write(instance, &population.tours, population, &population.report, &lengths, closed)
    }

    fn write(
        &self,
        instance: &Instance,
        tours: &[Vec<usize>],
        result: &impl Serialize,
        report: &Report,
        length: &str,
        closed: bool,
    ) -> anyhow::Result<()> {
        warn(&report.warnings);
        write_to(self.output.as_deref(), |out| match self.format {
            Format::Tour => formats::write_tours(out, instance, tours, &comment(length, report, closed)),
            Format::Ids => formats::write_ids(out, instance, tours),
            Format::Linkern => formats::write_linkern(out, tours),
            Format::Json => {
                serde_json::to_writer(&mut *out, &Reply { ok: true, result })?;
                writeln!(out)
            }
        })
    }
}

/// What really ran. It holds no time, so that the same run writes the same file.
fn comment(length: &str, report: &Report, closed: bool) -> String {
    let mut parts = vec![length.to_owned()];
    parts.extend((!closed).then(|| "open path".to_owned()));
    parts.push(report.method.map_or("given tour".to_owned(), |method| format!("method {method}")));
    parts.extend((report.improve != Improve::None).then(|| format!("local search {}", report.improve)));
    parts.extend(report.finished_by.map(|program| format!("then {program}")));
    parts.push(format!("engine {}, device {}", report.engine, report.device));
    let why = |stop| if stop == Stop::TimeLimit { "stopped by the time limit" } else { "cancelled" };
    parts.extend(report.stopped.map(|stop| why(stop).to_owned()));
    parts.join(", ")
}

/// The error for an output that is one of the inputs.
pub fn would_replace(path: &Path) -> Error {
    Error::new(ErrorKind::BadOption, "the output would replace this input; choose another file").in_file(path.display())
}

/// Refuses a file that cannot be written, or that is the instance.
pub fn check_destination(path: &Path, input: &Input) -> tourstart::Result<()> {
    if input.is_at(path) { Err(would_replace(path)) } else { formats::check_writable(path) }
}

/// Writes to a file, whole or not at all; without one, or with `-`, to standard output.
pub fn write_to(path: Option<&Path>, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    match path.filter(|path| !is_dash(path)) {
        Some(path) => Ok(formats::write_file(path, write)?),
        None => print(write),
    }
}

/// Writes to standard output, buffered, and without the panic of `println!` on a closed pipe or a full disk.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    write(&mut out).and_then(|()| out.flush()).context("cannot write to standard output")
}
