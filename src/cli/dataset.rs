//! `tourstart dataset`

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, bail};
use tourstart::unstable::formats;
use tourstart::unstable::inference::Contract;
use tourstart::unstable::plain::construct::promising::DEFAULT_DEPTH;
use tourstart::unstable::plain::construct::raster::contract_of;
use tourstart::unstable::plain::learn::raster::Rasterizer;
use tourstart::unstable::study::cases::{self, Case};
use tourstart::unstable::study::dataset;
use tourstart::unstable::tour::in_tour;
use tourstart::{Method, Options, Problem, Settings, Solver};

/// Writes training samples from solved instances
#[derive(clap::Args)]
#[command(after_help = "Each NAME.tsp needs its tour beside it, as NAME.opt.tour.

Examples:
  tourstart dataset instances -o training.samples
  tourstart dataset instances -o graph.samples --kind graph
  tourstart dataset instances -o online.samples --rollout --model my.onnx")]
pub struct Dataset {
    /// Instances, or folders of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The network that the samples are for
    #[arg(long, value_enum, default_value_t = Kind::Raster)]
    kind: Kind,
    /// Pixels along a side of an image
    #[arg(long, value_name = "N", default_value_t = 96, value_parser = clap::value_parser!(u16).range(16..=256))]
    image_size: u16,
    /// Whether each image is turned so that its edge lies flat
    #[arg(long, value_name = "BOOL", default_value_t = true, action = clap::ArgAction::Set)]
    turned: bool,
    /// Neighbours of each city in the promising list: the paper's m
    #[arg(long, value_name = "M", default_value_t = DEFAULT_DEPTH as u8, value_parser = clap::value_parser!(u8).range(1..=5))]
    depth: u8,
    /// For a graph or directed network, the 1-trees of the ascent that gives the features
    #[arg(long, value_name = "N", default_value_t = Contract::FORMAT_1_STEPS as u16, value_parser = clap::value_parser!(u16).range(1..=Contract::MOST_STEPS as i64))]
    ascent_steps: u16,
    /// Draw the model's own earlier decisions, not the optimal ones; the model also sets the three options above
    #[arg(long, conflicts_with_all = ["kind", "image_size", "turned", "depth"])]
    rollout: bool,
    #[command(flatten)]
    settings: Settings,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Kind {
    Raster,
    Graph,
    Directed,
}

impl Dataset {
    pub fn run(self) -> anyhow::Result<()> {
        let (files, failures) = cases::find(&self.files);
        if let Some(failure) = failures.first() {
            bail!("{failure}");
        }
        let solver = Solver::new(&self.settings)?;
        let mut outcome = Ok(());
        let written = formats::write_file(&self.output, |out| {
            outcome = self.write(out, &files, &solver);
            outcome.as_ref().map(drop).map_err(|_| std::io::ErrorKind::Other.into())
        });
        outcome.with_context(|| format!("{} was not written", self.output.display()))?;
        Ok(written?)
    }

    fn write(&self, out: &mut dyn Write, files: &[Case], solver: &Solver) -> anyhow::Result<()> {
        let contract = match self.rollout {
            true => contract_of(solver.network(Method::Raster)?)?,
            false => (Rasterizer { size: self.image_size.into(), turned: self.turned }, self.depth.into()),
        };
        let graphs =
            (if self.kind == Kind::Directed { Contract::Directed } else { Contract::Graph }, self.ascent_steps.into());
        match self.kind {
            Kind::Raster => dataset::begin_images(out, contract.0, contract.1)?,
            Kind::Graph | Kind::Directed => dataset::begin_graphs(out, graphs.0, graphs.1)?,
        }
        let bar = indicatif::ProgressBar::new(files.len() as u64);
        for (seed, case) in (0..).zip(bar.wrap_iter(files.iter())) {
            let problem = Problem::new(formats::read_instance(&case.path, None)?);
            let instance = problem.instance();
            if !instance.rules().is_empty() || instance.legs().is_some() || instance.vectors().is_some() {
                bail!("{}: samples need points or a matrix, without rules", case.path.display());
            }
            let tour = case.optimal_tour(instance)?.ok_or_else(|| case.lacks_tour().in_file(case.path.display()))?;
            if self.kind == Kind::Directed && !instance.is_directed() {
                bail!("{}: its costs are the same both ways; leave it out, or use --kind graph", case.path.display());
            } else if self.kind != Kind::Raster {
                dataset::write_graphs(out, (instance, &tour), graphs, seed)?;
            } else if !Rasterizer::can_draw(instance) {
                bail!("{}: images need cities on a plane or a sphere", case.path.display());
            } else if self.rollout {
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
