//! The ends of a tour by what the file calls them.

use tourstart::{Instance, Options, Result};

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct Ends {
    /// The first city, by the id or name that the file gives it
    #[arg(long, value_name = "ID", conflicts_with = "start")]
    start_id: Option<String>,
    /// The last city, by the id or name that the file gives it
    #[arg(long, value_name = "ID", conflicts_with = "end")]
    end_id: Option<String>,
}

impl Ends {
    /// Puts their positions into the options.
    pub fn apply(&self, instance: &Instance, options: &mut Options) -> Result<()> {
        options.set_ends(instance, self.start_id.as_deref(), self.end_id.as_deref())
    }
}
