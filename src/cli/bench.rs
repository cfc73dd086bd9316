//! `tourstart bench`

use std::path::PathBuf;

use tourstart::Method;
use tourstart::unstable::study::bench::{self, Optima};

use super::batch::Batch;

const USUAL: [Method; 4] = [Method::Savings, Method::Greedy, Method::Raster, Method::Graph];

/// Compares methods by gap and time on many instances
#[derive(clap::Args)]
#[command(after_help = "A gap needs --optima, or an optimal tour NAME.opt.tour beside NAME.tsp. Each --model gets a \
column of its own.

Examples:
  tourstart bench tsplib --optima tsplib/solutions
  tourstart bench test-500.npy --methods graph --improve lk
  tourstart bench solved --methods first,raster,empirical,oracle --format markdown
  tourstart bench solved --model old.onnx --model new.onnx --format json")]
pub struct Bench {
    /// The methods to compare [default: savings,greedy,raster,graph, or the models given]
    #[arg(long, value_name = "METHOD,...", value_delimiter = ',')]
    methods: Vec<Method>,
    /// Optimal lengths: a CSV with the columns instance and optimum, or lines of "name : value"
    #[arg(long, value_name = "FILE")]
    optima: Option<PathBuf>,
    /// The column that the t-test compares the others with [default: the first]
    #[arg(long, value_name = "METHOD")]
    baseline: Option<String>,
    /// Runs of `empirical`, of which the mean and the best are shown
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = clap::value_parser!(u64).range(1..=100_000))]
    empirical_runs: u64,
    #[command(flatten)]
    batch: Batch,
}

impl Bench {
    pub fn run(self) -> anyhow::Result<()> {
        let optima = self.optima.as_deref().map(Optima::read).transpose()?.unwrap_or_default();
        let entrants = self.batch.entrants(&self.methods, &USUAL)?;
        let mut bench = bench::Bench::new(entrants, optima, self.empirical_runs, self.baseline.as_deref())?;
        let unread =
            self.batch.each(self.optima.as_ref(), |case, instance, control| bench.measure(case, instance, control))?;
        let results = bench.finish(unread);
        self.batch.finish(&results, &results.failures)
    }
}
