//! `tourstart study`

use tourstart::Method;
use tourstart::unstable::study::rates;

use super::batch::Batch;

/// Those of the paper's Tables 1 and 5, and the default.
const USUAL: [Method; 7] = [
    Method::Greedy,
    Method::FarthestInsertion,
    Method::Savings,
    Method::First,
    Method::Raster,
    Method::Graph,
    Method::Oracle,
];

/// Counts optimal edges by neighbour rank, and how well each method finds them
#[derive(clap::Args)]
#[command(
    after_help = "Each NAME.tsp needs an optimal tour NAME.opt.tour beside it. Each --model gets rows of its own.

Examples:
  tourstart study solved
  tourstart study solved --methods savings,graph --ranks 10 --format csv
  tourstart study solved --model m1.onnx --model m2.onnx --model m3.onnx"
)]
pub struct Study {
    /// The methods to rate [default: greedy,farthest-insertion,savings,first,raster,graph,oracle, or the models given]
    #[arg(long, value_name = "METHOD,...", value_delimiter = ',')]
    methods: Vec<Method>,
    /// The ranks that get a row each; the others share one
    #[arg(long, value_name = "K", default_value_t = 5, value_parser = clap::value_parser!(u8).range(1..=100))]
    ranks: u8,
    #[command(flatten)]
    batch: Batch,
}

impl Study {
    pub fn run(self) -> anyhow::Result<()> {
        let mut study = rates::Study::new(self.batch.entrants(&self.methods, &USUAL)?, self.ranks.into())?;
        let unread = self.batch.each(None, |case, instance, control| study.measure(case, instance, control))?;
        let results = study.finish(unread);
        self.batch.finish(&results, &results.failures)
    }
}
