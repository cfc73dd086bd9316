//! The command line: one file a subcommand.

mod batch;
mod bench;
mod completions;
mod dataset;
mod generate;
mod improve;
mod info;
mod input;
mod length;
mod lkh;
mod output;
mod plot;
mod progress;
mod serve;
mod solve;
mod study;
mod warnings;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use tourstart::unstable::formats::harmless;

/// Learned starting tours for the travelling salesman problem
#[derive(clap::Parser)]
#[command(version, max_term_width = 110)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Solve(solve::Solve),
    Serve(serve::Serve),
    Improve(improve::Improve),
    Lkh(lkh::Lkh),
    Length(length::Length),
    Plot(plot::Plot),
    Bench(bench::Bench),
    Study(study::Study),
    Generate(generate::Generate),
    Dataset(dataset::Dataset),
    Info(info::Info),
    Completions(completions::Completions),
}

impl Cli {
    pub fn run(self) -> anyhow::Result<()> {
        match self.command {
            Command::Solve(command) => command.run(),
            Command::Serve(command) => command.run(),
            Command::Improve(command) => command.run(),
            Command::Lkh(command) => command.run(),
            Command::Length(command) => command.run(),
            Command::Plot(command) => command.run(),
            Command::Bench(command) => command.run(),
            Command::Study(command) => command.run(),
            Command::Generate(command) => command.run(),
            Command::Dataset(command) => command.run(),
            Command::Info(command) => command.run(),
            Command::Completions(command) => command.run(<Self as clap::CommandFactory>::command()),
        }
    }
}

/// Says what went wrong, and gives the exit status. A reader that has closed its pipe wants no more, which is no fault.
pub fn fail(error: &anyhow::Error) -> ExitCode {
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<std::io::Error>());
    if causes.any(|cause| cause.kind() == ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    let _ = writeln!(std::io::stderr(), "error: {}", harmless(&format!("{error:#}")));
    let is_usage =
        error.downcast_ref::<tourstart::Error>().is_some_and(|e| e.kind() == tourstart::ErrorKind::BadOption);
    ExitCode::from(if is_usage { 2 } else { 1 })
}
