//! The `tourstart` command.

mod cli;

use std::process::ExitCode;

fn main() -> ExitCode {
    // Here, while there is no other thread.
    tourstart::unstable::inference::disable_telemetry();
    tourstart::unstable::base::memory::spare_address_space();
    env_logger::Builder::from_env(env_logger::Env::default().default_filter_or("warn")).init();
    cli::conclude(cli::Cli::from_arguments().run())
}
