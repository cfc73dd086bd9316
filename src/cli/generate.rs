//! `tourstart generate`

use std::ops::RangeInclusive;
use std::path::PathBuf;

use anyhow::Context;
use rand::{RngExt, SeedableRng};
use tourstart::unstable::formats::write_instance;
use tourstart::unstable::study::generate::{Kind, generate};

/// Writes random instances
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tourstart generate --kind board --cities 2000 -o board.tsp
  tourstart generate --kind mixed --cities 100-300 --count 1000 --out instances")]
pub struct Generate {
    /// How the cities lie
    #[arg(long, default_value_t = Kind::Uniform)]
    kind: Kind,
    /// The number of cities, or a range to draw it from
    #[arg(long, value_name = "N[-M]", default_value = "1000", value_parser = parse_range)]
    cities: RangeInclusive<usize>,
    /// The seed of the first instance; each further one takes the next
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// How many instances to write into the folder
    #[arg(long, value_name = "N", default_value_t = 1, requires = "out")]
    count: u64,
    /// Write one instance to this file, whole or not at all [default: standard output]
    #[arg(short, long, value_name = "FILE", conflicts_with = "out")]
    output: Option<PathBuf>,
    /// The folder for files called KIND-CITIES-SEED.tsp
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

fn parse_range(text: &str) -> Result<RangeInclusive<usize>, String> {
    let (low, high) = text.split_once('-').unwrap_or((text, text));
    match (low.parse(), high.parse()) {
        (Ok(low), Ok(high)) if low <= high => Ok(low..=high),
        _ => Err("give a number such as 1000, or a range such as 100-300".to_owned()),
    }
}

impl Generate {
    pub fn run(self) -> anyhow::Result<()> {
        if let Some(folder) = &self.out {
            std::fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
        }
        for seed in (0..self.count).map(|k| self.seed.wrapping_add(k)) {
            let cities = rand_pcg::Pcg32::seed_from_u64(seed).random_range(self.cities.clone());
            let instance = generate(self.kind, cities, seed)?;
            let file = self.out.as_ref().map(|folder| folder.join(format!("{}.tsp", instance.name())));
            super::output::write_to(file.as_deref().or(self.output.as_deref()), |out| write_instance(out, &instance))?;
        }
        Ok(())
    }
}
