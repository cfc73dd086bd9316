//! `tourstart length`

use std::path::PathBuf;

use tourstart::unstable::instance::Constraints;

use super::input::Input;
use super::output;

/// Checks a tour and prints its length
#[derive(clap::Args)]
#[command(after_help = "A file of several tours gives one line for each.

Examples:
  tourstart length board.tsp board.tour
  tourstart solve stops.csv --open | tourstart length stops.csv - --open")]
pub struct Length {
    #[command(flatten)]
    input: Input,
    /// The tour: TSPLIB, linkern, a list of ids or names, or the JSON or CSV of `solve`; `-` is standard input
    tour: PathBuf,
    /// Measure an open path, without the edge back to the first city
    #[arg(long)]
    open: bool,
}

impl Length {
    pub fn run(self) -> anyhow::Result<()> {
        let instance = self.input.read()?;
        let tours = self.input.read_tours(&self.tour, &instance)?;
        output::warn(instance.warnings());
        let constraints = Constraints::new(&instance, &[], [None, None], !self.open)?;
        if tours.iter().any(|tour| constraints.check(tour).is_err()) {
            output::warn(&["the tour lacks an edge of the instance's FIXED_EDGES_SECTION".to_owned()]);
        }
        let lengths =
            tours.iter().map(|tour| instance.checked_length(tour, !self.open)).collect::<Result<Vec<_>, _>>()?;
        output::print(|out| lengths.iter().try_for_each(|length| writeln!(out, "{length}")))
    }
}
