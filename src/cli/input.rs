//! The instance and the tours that a command reads.

use std::path::{Path, PathBuf};

use tourstart::unstable::formats;
use tourstart::{Error, ErrorKind, Instance, Metric, Result};

use super::warnings::warn;

const STDIN: &str = "standard input";

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct Input {
    /// The instance: TSPLIB or a list of coordinates, plain or gzip; `-` is standard input
    pub file: PathBuf,
    /// Measure by this, whatever the file says: euclidean, haversine, or a TSPLIB name such as EUC_2D
    #[arg(long, value_name = "NAME")]
    pub metric: Option<Metric>,
}

impl Input {
    pub fn read(&self) -> Result<Instance> {
        if is_dash(&self.file) {
            formats::read_instance_from(std::io::stdin().lock(), self.metric).map_err(|error| error.in_file(STDIN))
        } else {
            formats::read_instance(&self.file, self.metric)
        }
    }

    /// All tours in a file, which may be `-` too: at least one.
    pub fn read_tours(&self, path: &Path, instance: &Instance) -> Result<Vec<Vec<usize>>> {
        if !is_dash(path) {
            formats::read_tours(path, instance)
        } else if is_dash(&self.file) {
            Err(Error::new(ErrorKind::BadOption, "the instance and the tour cannot both come from standard input"))
        } else {
            formats::read_tours_from(std::io::stdin().lock(), instance).map_err(|error| error.in_file(STDIN))
        }
    }

    /// The first tour in a file, with a warning if there are more.
    pub fn read_tour(&self, path: &Path, instance: &Instance) -> Result<Vec<usize>> {
        let mut tours = self.read_tours(path, instance)?;
        if tours.len() > 1 {
            warn(&[format!("{} has {} tours; only the first is used", path.display(), tours.len())]);
        }
        Ok(tours.swap_remove(0))
    }

    /// Whether writing to `path` would replace the instance.
    pub fn is_at(&self, path: &Path) -> bool {
        is_same_file(self.place(), path)
    }

    /// A path that leads to the instance, also where it comes from standard input.
    pub fn place(&self) -> &Path {
        if is_dash(&self.file) { Path::new("/dev/stdin") } else { &self.file }
    }
}

/// Whether the path stands for standard input or output.
pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Whether both paths lead to one regular file.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b && a.is_file())
}
