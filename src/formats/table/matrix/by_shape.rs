//! A matrix that shows only by its shape: a square or a triangle of costs, mostly with an idle diagonal.

use super::frame::{FEWEST_IN_A_SET, Frame, count_in, counts_up, filled, value};
use crate::formats::costs::is_idle;
use crate::formats::numbers::{is_number, whole};
use crate::formats::table::names::is_header;
use crate::formats::table::records::{Record, SPACES};
use crate::formats::table::stream::Stream;
use crate::instance::Metric;

/// Completes a frame that knows the columns of text.
pub(super) fn find(stream: &Stream, frame: Frame, metric: Option<Metric>) -> Option<Frame> {
    let mut body = Body::of(stream, frame)?;
    let is_triangle = body.is_triangle();
    if !is_triangle {
        body.take_numbered_labels();
    }
    body.frame.start = *body.rows.first()?;
    body.take_header(is_triangle);
    body.is_matrix(is_triangle, metric).then_some(body.frame)
}

/// The rows of the sample that are mostly costs.
struct Body<'a, 's> {
    stream: &'a Stream<'s>,
    frame: Frame,
    rows: Vec<usize>,
    /// Up to the last that any row fills.
    columns: usize,
}

impl<'a, 's> Body<'a, 's> {
    fn of(stream: &'a Stream<'s>, frame: Frame) -> Option<Self> {
        let sample = &stream.sample;
        let is_costs = |row: &Record| !row.is_remark() && !row.is_filler() && frame.is_costs(row);
        let rows = (0..sample.len()).filter(|&k| is_costs(&sample[k])).collect();
        let mut body = Self { stream, frame, rows, columns: 0 };
        // A triangle may start with one number too, but then goes on with two.
        if body.rows.len() > 1
            && body.length(1) != body.length(0) + 1
            && let Some(count) = count_in(&sample[body.rows[0]])
        {
            body.frame.count = Some((count, body.rows.remove(0)));
        }
        let extent = |row: usize| body.costs(row).enumerate().filter(|(_, cell)| !cell.is_empty()).last();
        body.columns = (0..body.rows.len()).filter_map(extent).map(|(last, _)| last + 1).max()?;
        Some(body)
    }

    fn costs(&self, row: usize) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        self.frame.costs(&self.stream.sample[self.rows[row]])
    }

    fn cell(&self, row: usize, column: usize) -> &'a str {
        let record = &self.stream.sample[self.rows[row]];
        record.cell(self.frame.lead_of(record) + column)
    }

    fn column(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        (0..self.rows.len()).map(move |row| self.cell(row, column))
    }

    fn length(&self, row: usize) -> usize {
        self.costs(row).filter(|cell| !cell.is_empty()).count()
    }

    /// Whether a diagonal of three cells or more starts at this one, and is idle.
    fn idles_from(&self, row: usize, column: usize) -> bool {
        let rows = row..self.rows.len();
        // An empty diagonal ends in a column that no row fills.
        let columns = column..self.columns.max(rows.len().min(self.columns + 1));
        let diagonal = rows.zip(columns).map(|(row, column)| value(self.cell(row, column)));
        diagonal.len() >= 3 && is_idle(diagonal)
    }

    fn grows(&self) -> bool {
        (0..self.rows.len()).all(|row| self.length(row) == row + 1)
    }

    fn is_triangle(&self) -> bool {
        let rows = self.rows.len();
        let shrinks = || (1..rows).all(|row| self.length(row) + 1 == self.length(row - 1));
        rows >= 3 && (self.grows() || shrinks() && (self.length(rows - 1) == 1 || !self.stream.is_whole))
    }

    /// Labels that are numbers show by where the diagonal is, or by counting one row or column more than a square has.
    fn take_numbered_labels(&mut self) {
        let (columns, all_rows) = (self.columns, if self.stream.is_whole { self.rows.len() } else { 0 });
        let (row_counts, column_counts) = (counts_up(self.costs(0).take(columns)), counts_up(self.column(0)));
        if self.idles_from(0, 0) {
            self.frame.doubt = (row_counts && column_counts && columns > 3)
                .then_some("is taken as costs; if it and the first column are labels, leave the corner empty");
            return;
        }
        let may_be_above = self.costs(0).skip(1).all(|cell| cell.is_empty() || whole(cell).is_some());
        let may_be_beside = self.frame.label.is_none() && self.column(0).skip(1).all(|cell| whole(cell).is_some());
        let is_beside =
            may_be_beside && (self.idles_from(0, 1) || column_counts && columns > 5 && columns == all_rows + 1);
        let is_above = may_be_above
            && !is_beside
            && (self.idles_from(1, 0) && columns >= 3 || row_counts && columns > 4 && columns + 1 == all_rows);
        let is_both = may_be_above
            && may_be_beside
            && !is_above
            && !is_beside
            && self.cell(0, 0).is_empty()
            && self.idles_from(1, 1);
        if is_above || is_both {
            self.frame.header = Some(self.rows.remove(0));
        }
        if is_beside || is_both {
            (self.frame.label, self.frame.lead, self.columns) =
                (Some(self.frame.lead), self.frame.lead + 1, columns - 1);
        }
    }

    /// The row above the costs is their header if it has a label for each city.
    fn take_header(&mut self, is_triangle: bool) {
        let (sample, count) = (&self.stream.sample, self.frame.count);
        let above = |row: usize| (0..row).rfind(|&k| !sample[k].is_filler() && count.is_none_or(|count| count.1 != k));
        // The first row of a triangle without its diagonal is a label alone.
        if self.grows() && self.frame.label.is_some() && value(self.cell(0, 0)) != 0.0 {
            self.frame.start =
                above(self.frame.start).filter(|&k| filled(&sample[k]).count() == 1).unwrap_or(self.frame.start);
        }
        let (frame, cities) = (&mut self.frame, count.map_or(self.columns, |count| count.0));
        let labels_in =
            |k: usize| filled(&sample[k]).count() - usize::from(matches!(sample[k].cell(0), "#" | "%" | "//"));
        let fitting = cities.max(2)..=cities + frame.lead + usize::from(is_triangle);
        frame.header = frame.header.or(above(frame.start).filter(|&k| fitting.contains(&labels_in(k))));
        let Some(header) = frame.header else { return };
        let end = (0..sample[header].width())
            .rfind(|&column| !sample[header].cell(column).is_empty())
            .map_or(0, |last| last + 1);
        frame.first_label = match is_triangle {
            true if self.stream.separator != SPACES => frame.lead,
            true => end.saturating_sub(labels_in(header)),
            false => end.saturating_sub(cities),
        };
    }

    /// True also for bare numbers that are too many in a row for a place: a set, or a matrix that is cut short.
    fn is_matrix(&self, is_triangle: bool, metric: Option<Metric>) -> bool {
        let Self { stream, frame, columns, .. } = self;
        let (rows, columns, is_idle) = (self.rows.len(), *columns, self.idles_from(0, 0));
        let is_square = if stream.is_whole { rows == columns } else { rows <= columns };
        let is_bare = frame.label.is_none() && frame.header.is_none();
        let may_have_ids = counts_up(self.column(0));
        let is_numbers = |column| 2 * self.column(column).filter(|cell| is_number(cell)).count() > rows;
        match metric {
            Some(Metric::Explicit) => true,
            Some(_) => is_idle && is_square && columns > 4,
            None if stream.sample[..frame.start].iter().any(is_header) => is_idle && is_square && columns > 3,
            None if is_triangle => true,
            // As ids with coordinates, three rows are asymmetric.
            None if columns == 3 && is_idle => is_square && (!may_have_ids || self.cell(0, 1) == self.cell(1, 0)),
            None if columns < 4 => false,
            None if is_idle && rows <= 2 * columns => true,
            // Places with a time or a note beside them.
            None if !(0..columns).all(is_numbers) => false,
            None if is_square => columns > 4 || !may_have_ids,
            None if frame.count.is_some() => is_bare && value(self.cell(0, 0)) == 0.0 && !may_have_ids,
            None => is_bare && (columns >= FEWEST_IN_A_SET || rows <= 2 && columns > 5),
        }
    }
}
