//! What stands around the costs of a matrix: titles, a count, and labels above and beside.

use crate::formats::numbers::{number, whole};
use crate::formats::quantities::{absent, is_cost};
use crate::formats::table::records::Record;

/// The most columns before the costs.
pub(super) const MOST_LABELS: usize = 4;
/// A line of fewer fractions is a city with other columns, not an instance of a set.
pub(super) const FEWEST_IN_A_SET: usize = 10;

/// Where the parts of a matrix are. Rows are places in the sample.
#[derive(Default)]
pub(in crate::formats::table) struct Frame {
    pub header: Option<usize>,
    /// Whether the header is known by having the rows' labels.
    pub is_matched: bool,
    /// The header's first cell that is over costs.
    pub first_label: usize,
    /// The cells of a row before its costs.
    pub lead: usize,
    /// The one of them that has the row's label.
    pub label: Option<usize>,
    /// Whether a label may be several cells, as "New York" is between spaces.
    pub has_split_labels: bool,
    /// The first row of costs.
    pub start: usize,
    /// The number on a line of its own above the costs, and its row.
    pub count: Option<(usize, usize)>,
    /// What else the first row could be.
    pub doubt: Option<&'static str>,
}

pub(super) fn filled(record: &Record) -> impl Iterator<Item = &str> {
    record.cells().filter(|cell| !cell.is_empty())
}

/// Enough of a cell to tell a diagonal by. Text is no idle value.
pub(super) fn value(cell: &str) -> f64 {
    number(cell)
        .or_else(|| absent(cell))
        .or_else(|| number(cell.split([' ', ':']).next()?.trim_end_matches(char::is_alphabetic)))
        .unwrap_or(0.5)
}

pub(super) fn counts_up<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    (0..2).any(|first| cells.clone().zip(first..).all(|(cell, count)| whole(cell) == Some(count)))
}

impl Frame {
    /// The column at which the costs of a row start.
    pub fn lead_of(&self, row: &Record) -> usize {
        if self.has_split_labels {
            1 + row.cells().skip(1).take_while(|cell| !is_cost(cell)).count()
        } else {
            self.lead
        }
    }

    pub fn costs<'a>(&self, row: &'a Record) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        row.cells().skip(self.lead_of(row))
    }

    /// Whether most of what a row has after its label is costs.
    pub fn is_costs(&self, row: &Record) -> bool {
        let filled = || self.costs(row).filter(|cell| !cell.is_empty());
        2 * filled().filter(|cell| is_cost(cell)).count() > filled().count()
    }
}

/// The number of a row that is just that, or that twice: "8", "8 8".
pub(super) fn count_in(row: &Record) -> Option<usize> {
    let count = whole(filled(row).next()?).filter(|&count| count > 0)?;
    (filled(row).count() <= 2 && filled(row).all(|cell| whole(cell) == Some(count))).then_some(count as usize)
}
