//! `tourstart dataset`

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use tourstart::unstable::construct::promising::{DEFAULT_DEPTH, in_tour};
use tourstart::unstable::construct::raster::contract_of;
use tourstart::unstable::formats;
use tourstart::unstable::scoring::raster::Rasterizer;
use tourstart::unstable::study::dataset;
use tourstart::{Method, Options, Problem, Settings, Solver};

/// Writes training samples from solved instances
#[derive(clap::Args)]
#[command(after_help = "Each NAME.tsp needs its tour beside it, as NAME.opt.tour or NAME.tour.

Examples:
  tourstart dataset instances -o training.samples
  tourstart dataset instances -o online.samples --rollout --model my.onnx")]
pub struct Dataset {
    /// Instances, or folders of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Pixels along a side of an image
    #[arg(long, value_name = "N", default_value_t = 96, value_parser = clap::value_parser!(u16).range(16..=256))]
    image_size: u16,
    /// Whether each image is turned so that its edge lies flat
    #[arg(long, value_name = "BOOL", default_value_t = true, action = clap::ArgAction::Set)]
    turned: bool,
    /// Neighbours of each city in the promising list: the paper's m
    #[arg(long, value_name = "M", default_value_t = DEFAULT_DEPTH as u8, value_parser = clap::value_parser!(u8).range(1..=5))]
    depth: u8,
    /// Draw the model's own earlier decisions, not the optimal ones; the model also sets the three options above
    #[arg(long, conflicts_with_all = ["image_size", "turned", "depth"])]
    rollout: bool,
    #[command(flatten)]
    settings: Settings,
}

impl Dataset {
    pub fn run(self) -> anyhow::Result<()> {
        let files = instance_files(&self.files)?;
        let solver = Solver::new(&self.settings)?;
        let mut outcome = Ok(());
        let written = formats::write_file(&self.output, |out| {
            outcome = self.write(out, &files, &solver);
            outcome.as_ref().map(drop).map_err(|_| std::io::ErrorKind::Other.into())
        });
        outcome.with_context(|| format!("{} was not written", self.output.display()))?;
        Ok(written?)
    }

    fn write(&self, out: &mut dyn Write, files: &[PathBuf], solver: &Solver) -> anyhow::Result<()> {
        let contract = match self.rollout {
            true => contract_of(solver.network(Method::Raster)?)?,
            false => (Rasterizer { size: self.image_size.into(), turned: self.turned }, self.depth.into()),
        };
        dataset::begin_images(out, contract.0, contract.1)?;
        let bar = indicatif::ProgressBar::new(files.len() as u64);
        for file in bar.wrap_iter(files.iter()) {
            let problem = Problem::new(formats::read_instance(file, None)?);
            let instance = problem.instance();
            let tour = formats::read_tour(&tour_beside(file)?, instance)?;
            if !Rasterizer::can_draw(instance) {
                bail!("{}: images need cities on a plane or a sphere", file.display());
            }
            if self.rollout {
                let decisions = solver.decisions(&problem, &Options::default())?;
                let accepted: std::collections::HashSet<_> = decisions.iter().filter(|d| d.1).map(|d| d.0).collect();
                dataset::write_images(out, (instance, &tour), contract, |edge| accepted.contains(&edge))?;
            } else {
                dataset::write_images(out, (instance, &tour), contract, in_tour(&tour))?;
            }
        }
        bar.finish_and_clear();
        Ok(())
    }
}

fn tour_beside(file: &Path) -> anyhow::Result<PathBuf> {
    let found = ["opt.tour", "tour"].map(|ending| file.with_extension(ending)).into_iter().find(|tour| tour.exists());
    found.with_context(|| {
        format!("{} has no tour {} beside it", file.display(), file.with_extension("opt.tour").display())
    })
}

fn instance_files(paths: &[PathBuf]) -> anyhow::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        if path.is_dir() {
            let mut found: Vec<_> = path
                .read_dir()?
                .flatten()
                .map(|entry| entry.path())
                .filter(|p| p.extension().is_some_and(|e| e == "tsp"))
                .collect();
            found.sort();
            files.extend(found);
        } else {
            files.push(path.clone());
        }
    }
    Ok(files)
}
