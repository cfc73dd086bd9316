//! What every reader is told, and what it gives.

use crate::base::error::Result;
use crate::instance::{Instance, Metric};

/// What the user says about a file.
#[derive(Debug, Clone, Copy, Default)]
pub struct Reading {
    /// Overrides the file's own.
    pub metric: Option<Metric>,
    /// A cost that means "no such edge".
    pub no_edge: Option<f64>,
    /// Whether to keep the rows of a table, to write them in tour order.
    pub keeps_rows: bool,
}

impl From<Option<Metric>> for Reading {
    fn from(metric: Option<Metric>) -> Self {
        Self { metric, ..Self::default() }
    }
}

/// One of a file's instances.
pub struct Member {
    /// The cities.
    pub instance: Instance,
    /// The tour that a dataset gives with them.
    pub tour: Option<Vec<usize>>,
}

impl From<Instance> for Member {
    fn from(instance: Instance) -> Self {
        Self { instance, tour: None }
    }
}

/// The instances of a file, each made when it is asked for.
pub(super) type Members<'a> = Box<dyn Iterator<Item = Result<Member>> + 'a>;

pub(super) fn only(instance: Instance) -> Members<'static> {
    Box::new(std::iter::once(Ok(instance.into())))
}
