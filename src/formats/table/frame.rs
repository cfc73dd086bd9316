//! Whether a table is a matrix, and what stands around its costs: titles, a count, and labels above and beside.

use std::collections::HashSet;

use super::names::{Naming, is_header};
use super::records::{Record, SPACES};
use super::stream::Stream;
use crate::formats::costs::{is_idle, key};
use crate::formats::numbers::{is_number, number, whole};
use crate::formats::quantities::{absent, is_cost, is_quantity};
use crate::instance::Metric;

/// The most columns before the costs.
const MOST_LABELS: usize = 4;
/// The most rows above the costs, and the rows whose labels are looked for among them.
const NEAR: usize = 20;
/// A line of fewer fractions is a city with other columns, not an instance of a set.
pub(super) const FEWEST_IN_A_SET: usize = 10;

/// Where the parts of a matrix are. Rows are places in the sample.
#[derive(Default)]
pub(super) struct Frame {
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

fn filled(record: &Record) -> impl Iterator<Item = &str> {
    record.cells().filter(|cell| !cell.is_empty())
}

/// Enough of a cell to tell a diagonal by. Text is no idle value.
fn value(cell: &str) -> f64 {
    number(cell)
        .or_else(|| absent(cell))
        .or_else(|| number(cell.split([' ', ':']).next()?.trim_end_matches(char::is_alphabetic)))
        .unwrap_or(0.5)
}

fn counts_up<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    (0..2).any(|first| cells.clone().zip(first..).all(|(cell, count)| whole(cell) == Some(count)))
}

impl Frame {
    /// None for a list of coordinates. A few rows that may be either are coordinates unless their diagonal is idle.
    pub fn of(stream: &Stream, metric: Option<Metric>) -> Option<Self> {
        let sample = &stream.sample;
        let with_numbers: Vec<_> =
            sample.iter().filter(|row| !row.is_remark() && row.cells().any(is_quantity)).collect();
        let is_text = |&column: &usize| {
            2 * with_numbers.iter().filter(|row| !is_cost(row.cell(column))).count() > with_numbers.len()
        };
        let is_blank = |&column: &usize| sample.iter().all(|row| row.cell(column).is_empty() || row.is_filler());
        let label = (0..MOST_LABELS).rfind(is_text);
        let lead = label.map_or_else(|| (0..MOST_LABELS).take_while(is_blank).count(), |label| label + 1);
        let mut frame = Self::by_labels(stream, lead).or_else(|| {
            let has_split_labels = stream.separator == SPACES && label.is_some();
            Self { lead, label, has_split_labels, ..Self::default() }.by_shape(stream, metric)
        })?;
        frame.count = frame.count.or_else(|| (0..frame.start).find_map(|row| Some((count_in(&sample[row])?, row))));
        Some(frame)
    }

    /// The column at which the costs of a row start.
    pub fn lead_of(&self, row: &Record) -> usize {
        if self.has_split_labels {
            1 + row.cells().skip(1).take_while(|cell| !is_cost(cell)).count()
        } else {
            self.lead
        }
    }

    fn costs<'a>(&self, row: &'a Record) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        row.cells().skip(self.lead_of(row))
    }

    /// Whether most of what a row has after its label is costs.
    pub fn is_costs(&self, row: &Record) -> bool {
        let filled = || self.costs(row).filter(|cell| !cell.is_empty());
        2 * filled().filter(|cell| is_cost(cell)).count() > filled().count()
    }

    /// By a row that has what one of the first columns has.
    fn by_labels(stream: &Stream, lead: usize) -> Option<Self> {
        let sample = &stream.sample;
        // A row of numbers may be the header, but one below it may not.
        let last =
            sample.iter().position(|row| !row.is_remark() && row.cells().filter(|cell| is_number(cell)).count() > 2);
        let headers = (0..sample.len().min(last.map_or(NEAR, |last| NEAR.min(last + 1))))
            .filter(|&row| filled(&sample[row]).nth(1).is_some());
        let mut pairs = headers.flat_map(|header| (0..=lead).map(move |label| (header, label)));
        pairs.find_map(|(header, label)| {
            let rows = || {
                sample[header + 1..]
                    .iter()
                    .filter(|row| !row.is_filler() && row.cells().skip(label + 1).any(is_quantity))
            };
            let (above, below) = (&sample[header], rows().take(NEAR).collect::<Vec<_>>());
            let widest = rows().map(Record::width).max()?;
            // R and pandas print nothing over the labels.
            let lacks_corner = above.width() + 1 == widest && below.iter().all(|row| row.width() == widest);
            let lead = lead.max(label + 1);
            let has_corner = !lacks_corner || above.cell(lead - 1).is_empty() || above.is_remark();
            let labels: HashSet<_> =
                below.iter().map(|row| key(row.cell(label))).filter(|key| !key.is_empty()).collect();
            if labels.len() < below.len().max(2)
                || label + 1 == lead && number(above.cell(label)).is_some() && has_corner
            {
                return None;
            }
            let starts_with_label = labels.contains(&key(above.cell(lead - 1))) && !is_cost(above.cell(lead - 1));
            let first_label = if has_corner && !starts_with_label { lead } else { lead - 1 };
            let columns = || above.cells().skip(first_label).filter(|cell| !cell.is_empty());
            if 4 * labels.intersection(&columns().map(key).collect()).count() < 3 * labels.len() {
                return None;
            }
            let own_cell = |row: &&Record| {
                Some(value(row.cell(lead + columns().position(|cell| key(cell) == key(row.cell(label)))?)))
            };
            // Cities may be called X and Y in a list of coordinates too.
            if is_header(above) && (labels.len() < 3 || !is_idle(below.iter().filter_map(own_cell))) {
                return None;
            }
            // Cities with coordinates, and with their distances in further columns.
            let all: HashSet<_> = sample[header + 1..].iter().map(|row| key(row.cell(label))).collect();
            let others = columns().filter(|cell| !all.contains(&key(cell)));
            let others: Vec<_> = others.take(if stream.is_whole { usize::MAX } else { MOST_LABELS }).collect();
            if Naming::of_columns(&others) == Some(Naming::Places)
                && (stream.is_whole || columns().next() == others.first().copied())
            {
                return None;
            }
            let mut frame = Self {
                header: Some(header),
                is_matched: true,
                first_label,
                lead,
                label: Some(label),
                start: header + 1,
                ..Self::default()
            };
            if columns().all(|cell| is_cost(cell)) && columns().any(is_quantity) {
                // The first row and column of a symmetric matrix match too.
                let diagonal = || below.iter().zip(lead..).map(|(row, column)| row.cell(column));
                let is_idle = is_idle(diagonal().map(value));
                let corner = above.cell(label);
                if columns().count() < 3
                    || columns().count() == 3 && !is_idle
                    || (0..label).any(|column| !above.cell(column).is_empty())
                {
                    return None;
                }
                let ids = columns().map(whole).collect::<Option<Vec<_>>>();
                let ascends = ids.as_ref().is_some_and(|ids| ids.is_sorted_by(|a, b| a < b));
                let is_like_diagonal =
                    has_corner && diagonal().all(|cell| cell == corner) && !(corner.is_empty() && counts_up(columns()));
                if is_like_diagonal && !(corner.is_empty() && ascends && columns().count() > 4) {
                    return None;
                }
                let is_word =
                    corner.starts_with(char::is_alphabetic) && !is_cost(corner) && !corner.contains(char::is_numeric);
                let is_mirrored = columns().zip(&below).all(|(cell, row)| cell == row.cell(label));
                if is_like_diagonal || has_corner && !is_word && !ascends && is_mirrored {
                    frame.doubt =
                        Some("is taken as labels, not as costs; put a word or a 0 in the corner to settle it");
                }
            }
            Some(frame)
        })
    }

    /// By a square or a triangle of costs.
    fn by_shape(mut self, stream: &Stream, metric: Option<Metric>) -> Option<Self> {
        let sample = &stream.sample;
        let mut rows: Vec<_> = (0..sample.len())
            .filter(|&k| !sample[k].is_remark() && !sample[k].is_filler() && self.is_costs(&sample[k]))
            .collect();
        let length = |frame: &Self, k: usize| frame.costs(&sample[k]).filter(|cell| !cell.is_empty()).count();
        // A triangle may start with one number too, but then goes on with two.
        if let [first, second, ..] = rows[..]
            && let Some(count) = count_in(&sample[first]).filter(|_| length(&self, second) != length(&self, first) + 1)
        {
            self.count = Some((count, rows.remove(0)));
        }
        let extent = |frame: &Self, k: usize| {
            let costs: Vec<_> = frame.costs(&sample[k]).collect();
            costs.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
        };
        let mut columns = rows.iter().map(|&k| extent(&self, k)).max()?;
        let cell = |frame: &Self, k: usize, column: usize| sample[k].cell(frame.lead_of(&sample[k]) + column);
        let idles = |frame: &Self, rows: &[usize], first: usize| {
            let diagonal = rows
                .iter()
                .zip(first..columns.max(rows.len().min(columns + 1)))
                .map(|(&k, column)| value(cell(frame, k, column)));
            diagonal.clone().count() >= 3 && is_idle(diagonal)
        };

        // Labels that are numbers show by where the diagonal is, or by counting one more row or column than a square.
        let is_whole = |cell: &str| whole(cell).is_some();
        let has_index = self.label.is_none() && rows.iter().skip(1).all(|&k| is_whole(cell(&self, k, 0)));
        let has_numbers_above = self.costs(&sample[rows[0]]).skip(1).all(|cell| cell.is_empty() || is_whole(cell));
        let has_corner = cell(&self, rows[0], 0).is_empty();
        let index_counts = counts_up(rows.iter().map(|&k| cell(&self, k, 0)));
        let first_row_counts = counts_up(self.costs(&sample[rows[0]]).take(columns));
        let (mut is_idle, whole_rows) = (idles(&self, &rows, 0), if stream.is_whole { rows.len() } else { 0 });
        let (is_below, is_beside) = match (has_numbers_above && !is_idle, has_index && !is_idle) {
            (_, true) if idles(&self, &rows, 1) || index_counts && columns > 5 && columns == whole_rows + 1 => {
                (false, true)
            }
            (true, _)
                if idles(&self, &rows[1..], 0) && columns >= 3
                    || first_row_counts && columns > 4 && columns + 1 == whole_rows =>
            {
                (true, false)
            }
            (true, true) if has_corner && idles(&self, &rows[1..], 1) => (true, true),
            _ => (false, false),
        };
        if is_idle && first_row_counts && index_counts && columns > 3 {
            self.doubt = Some("is taken as costs; if it and the first column are labels, leave the corner empty");
        }
        let lengths: Vec<_> = rows.iter().map(|&k| length(&self, k)).collect();
        let steps = |step: [usize; 2]| lengths.windows(2).all(|pair| pair[0] + step[0] == pair[1] + step[1]);
        let grows = lengths[0] == 1 && steps([1, 0]);
        let is_triangle =
            rows.len() >= 3 && (grows || steps([0, 1]) && (lengths.last() == Some(&1) || !stream.is_whole));
        if is_below && !is_triangle {
            self.header = Some(rows.remove(0));
        }
        if is_beside && !is_triangle {
            (self.label, self.lead, columns) = (Some(self.lead), self.lead + 1, columns - 1);
        }
        let diagonal = rows.iter().zip(0..columns).map(|(&k, column)| value(cell(&self, k, column)));
        is_idle |= (is_below || is_beside) && crate::formats::costs::is_idle(diagonal);

        self.start = *rows.first()?;
        let above =
            |row: usize| (0..row).rfind(|&k| !sample[k].is_filler() && self.count.is_none_or(|count| count.1 != k));
        // The first row of a triangle without its diagonal is a label alone.
        if let Some(alone) = above(self.start).filter(|&k| {
            grows && self.label.is_some() && value(cell(&self, self.start, 0)) != 0.0 && filled(&sample[k]).count() == 1
        }) {
            self.start = alone;
        }
        let cities = self.count.map_or(columns, |count| count.0);
        let labels_in = |row: &Record| filled(row).count() - usize::from(matches!(row.cell(0), "#" | "%" | "//"));
        let fits = |&k: &usize| {
            labels_in(&sample[k]) > 1
                && (cities..=cities + self.lead + usize::from(is_triangle)).contains(&labels_in(&sample[k]))
        };
        self.header = self.header.or(above(self.start).filter(fits));
        if let Some(header) = self.header.map(|header| &sample[header]) {
            let last = (0..header.width()).rfind(|&column| !header.cell(column).is_empty())?;
            self.first_label = if is_triangle && stream.separator != SPACES {
                self.lead
            } else {
                (last + 1).saturating_sub(cities.max(if is_triangle { labels_in(header) } else { 0 }))
            };
        }

        let is_square = if stream.is_whole { rows.len() == columns } else { rows.len() <= columns };
        let is_mostly = |column: usize, is_such: fn(&str) -> bool| {
            2 * rows.iter().filter(|&&k| is_such(cell(&self, k, column))).count() > rows.len()
        };
        // Without a diagonal to show it, places with a time or a note beside them must not pass for a matrix.
        let is_numbers = (0..columns).all(|column| is_mostly(column, is_number));
        let is_bare = self.label.is_none() && self.header.is_none();
        let is_matrix = match metric {
            Some(Metric::Explicit) => true,
            _ if metric.is_some() || sample[..self.start].iter().any(is_header) => {
                is_idle && is_square && columns > 3 + usize::from(metric.is_some())
            }
            _ if is_triangle => true,
            // As ids with coordinates, three rows are asymmetric.
            _ if columns == 3 && is_idle => {
                is_square && (is_beside || !index_counts || cell(&self, rows[0], 1) == cell(&self, rows[1], 0))
            }
            _ if columns < 4 => false,
            _ if is_idle && rows.len() <= 2 * columns => true,
            _ if !is_numbers => false,
            _ if is_square => columns > 4 || !index_counts,
            _ if self.count.is_some() => is_bare && value(cell(&self, rows[0], 0)) == 0.0 && !index_counts,
            _ => is_bare && (columns >= FEWEST_IN_A_SET || rows.len() <= 2 && columns > 5),
        };
        is_matrix.then_some(self)
    }
}

/// The number of a row that is just that, or that twice: "8", "8 8".
fn count_in(row: &Record) -> Option<usize> {
    let count = whole(filled(row).next()?).filter(|&count| count > 0)?;
    (filled(row).count() <= 2 && filled(row).all(|cell| whole(cell) == Some(count))).then_some(count as usize)
}
