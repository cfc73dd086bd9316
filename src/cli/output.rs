//! Results on standard output or in a file, and warnings on standard error.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::Context;
use serde::Serialize;
use tourstart::unstable::formats::{self, Route};
use tourstart::{Error, ErrorKind, Improve, Instance, Population, Report, Solution, Stop};

use super::input::{Input, is_dash, is_same_file};
pub use super::warnings::warn;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// A TSPLIB tour file, which LKH reads
    Tour,
    /// The protocol's reply on one line, with 0-based positions
    Json,
    /// Your own rows in tour order, with each leg's cost and the running total
    Csv,
    /// The cities' ids, one a line
    Ids,
    /// The number of cities, then 0-based positions, for `linkern -y`
    Linkern,
}

#[derive(clap::Args)]
#[command(about = None, long_about = None, next_help_heading = "Output")]
pub struct Output {
    /// How to write the tour [default: tour]
    #[arg(long, value_enum)]
    format: Option<Format>,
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

/// What the solver found.
pub trait Found: Serialize {
    fn tours(&self) -> &[Vec<usize>];
    fn report(&self) -> &Report;
    /// For a tour file's comment.
    fn lengths(&self) -> String;
}

impl Found for Solution {
    fn tours(&self) -> &[Vec<usize>] {
        std::slice::from_ref(&self.tour)
    }

    fn report(&self) -> &Report {
        &self.report
    }

    fn lengths(&self) -> String {
        let before = self.length_before.map(|length| format!(" ({length} before local search)"));
        let bound = self.lower_bound.map(|bound| format!(", lower bound {bound}"));
        format!("Length = {}{}{}", self.length, before.unwrap_or_default(), bound.unwrap_or_default())
    }
}

impl Found for Population {
    fn tours(&self) -> &[Vec<usize>] {
        &self.tours
    }

    fn report(&self) -> &Report {
        &self.report
    }

    fn lengths(&self) -> String {
        format!("Lengths = {}", self.lengths.iter().map(f64::to_string).collect::<Vec<_>>().join(" "))
    }
}

impl Output {
    /// Refuses, before the long work, a file that cannot be written or that the run reads.
    pub fn check<'a>(&self, input: &Input, also_read: impl IntoIterator<Item = &'a PathBuf>) -> tourstart::Result<()> {
        let Some(path) = self.output.as_deref().filter(|path| !is_dash(path)) else { return Ok(()) };
        if also_read.into_iter().any(|read| is_same_file(read, path)) {
            return Err(would_replace(path));
        }
        check_destination(path, input)?;
        let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let way = match ending.as_str() {
            _ if self.format.is_some() => return Ok(()),
            "csv" | "json" => format!("--format {ending} writes {}", ending.to_uppercase()),
            "svg" | "png" => "solve --plot FILE draws a picture".to_owned(),
            _ => return Ok(()),
        };
        warn(&[format!("{} gets a TSPLIB tour, whatever its ending; {way}", path.display())]);
        Ok(())
    }

    /// Whether the rows of the input are written again.
    pub fn needs_rows(&self) -> bool {
        self.format == Some(Format::Csv)
    }

    /// Whether the result goes to this path, which need not exist yet.
    pub fn is_at(&self, path: &Path) -> bool {
        let full = |path: &Path| std::path::absolute(path).ok();
        self.output.as_deref().is_some_and(|own| full(own) == full(path) || is_same_file(own, path))
    }

    /// Whether a file or a format was named, for a command that prints no tour otherwise.
    pub fn is_asked_for(&self) -> bool {
        self.output.is_some() || self.format.is_some_and(|format| format != Format::Tour)
    }

    /// Writes the one result of a run.
    pub fn solution(&self, instance: &Instance, found: &impl Found, closed: bool) -> anyhow::Result<()> {
        self.open(|out| self.write(out, instance, found, closed, None))
    }

    /// Lets `write` fill the file or standard output.
    pub fn open(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
        write_to(self.output.as_deref(), write)
    }

    /// Writes a result and its warnings. `member` is the instance's place in a set.
    pub fn write(
        &self,
        out: &mut dyn Write,
        instance: &Instance,
        found: &impl Found,
        closed: bool,
        member: Option<usize>,
    ) -> io::Result<()> {
        let (tours, report) = (found.tours(), found.report());
        let place = member.map(|member| format!("instance {member}: ")).unwrap_or_default();
        warn(&Vec::from_iter(report.warnings.iter().map(|warning| format!("{place}{warning}"))));
        match self.format.unwrap_or(Format::Tour) {
            Format::Tour => formats::write_tours(out, instance, tours, &comment(&found.lengths(), report, closed)),
            Format::Csv => Route { instance, tours, closed, member }.write(out),
            Format::Ids => {
                if instance.labels().are_lost_in_numbers() {
                    let first = format!(
                        "{} stands for {:?}",
                        instance.id(0),
                        instance.labels().text_ids.iter().next().or(instance.label(0)).unwrap_or("")
                    );
                    warn(&[format!(
                        "these are numbers, not the file's ids or names: {first}; --format csv writes those"
                    )]);
                }
                out.write_all(if member > Some(0) { b"\n" } else { b"" })?;
                formats::write_ids(out, instance, tours)
            }
            Format::Linkern => formats::write_linkern(out, tours),
            Format::Json => {
                serde_json::to_writer(&mut *out, &Reply { ok: true, result: found })?;
                writeln!(out)
            }
        }
    }
}

/// What really ran. It holds no time, so that the same run writes the same file.
fn comment(length: &str, report: &Report, closed: bool) -> String {
    let mut parts = vec![length.to_owned()];
    parts.extend((!closed).then(|| "open path".to_owned()));
    parts.extend(report.directed.then(|| "directed".to_owned()));
    parts.push(report.method.map_or("given tour".to_owned(), |method| format!("method {method}")));
    parts.extend((report.improve != Improve::None).then(|| format!("local search {}", report.improve)));
    parts.extend(report.finished_by.map(|program| format!("then {program}")));
    parts.push(format!("engine {}, device {}", report.engine, report.device));
    let why = |stop| match stop {
        Stop::TimeLimit => "stopped by the time limit",
        Stop::Optimal => "proven optimal",
        _ => "cancelled",
    };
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
