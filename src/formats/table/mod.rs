//! Lists of coordinates: CSV, TSV or spaces, with or without a header, ids and other columns.

mod columns;
mod head;
mod names;
mod records;

use columns::Columns;
use head::{Head, SAMPLE_ROWS, without_degrees};
pub use records::{MOST_COLUMNS, MOST_ROW_BYTES};
use records::{Record, SPACES};

use super::cities::{Ids, add_point, instance_of};
use super::lines::Lines;
use super::numbers::{Numbers, is_number, whole};
use super::text::{Warnings, quoted};
use crate::base::error::{Error, ErrorKind, Result, fail};
use crate::instance::{Instance, Metric};
use crate::spatial::Point;

pub(super) fn read(lines: &mut Lines, metric: Option<Metric>) -> Result<Instance> {
    let separator = head::separator(lines)?;
    let (mut sample, mut record, mut rows, mut bytes) = (Vec::new(), Record::default(), 0, 0);
    // Remarks do not count as rows, but are bounded too.
    while rows < SAMPLE_ROWS
        && sample.len() < 10 * SAMPLE_ROWS
        && bytes < MOST_ROW_BYTES
        && record.read(lines, separator)?
    {
        (rows, bytes) = (rows + usize::from(!record.is_remark()), bytes + record.line.text.len());
        sample.push(std::mem::take(&mut record));
    }
    let mut warnings = Warnings::default();
    let Head { columns, header, start, count } = Head::of(&sample, separator, metric, &mut warnings)?;
    let metric = metric.unwrap_or(if columns.degrees { Metric::Haversine } else { Metric::Euclidean });
    let header = header.map(|header| &sample[header]);
    let cities = Cities { warnings, ..Cities::default() };
    let mut table = Table { columns, separator, header, metric, cities };

    for record in &sample[start..] {
        table.read(record).map_err(|error| error.at_line(record.line.number))?;
    }
    while record.read(lines, separator)? {
        if table.read(&record).map_err(|error| error.at_line(record.line.number))? {
            lines.found_data();
        }
    }
    let found = table.cities.points.len();
    if let Some((count, line)) = count.filter(|&(count, _)| count != found as i64) {
        let message = format!("{count} is neither a city nor the number of cities, which is {found}");
        return Err(Error::new(ErrorKind::BadInstance, message).at_line(line));
    }
    table.finish()
}

struct Table<'a> {
    columns: Columns,
    separator: u8,
    header: Option<&'a Record>,
    metric: Metric,
    cities: Cities,
}

#[derive(Default)]
struct Cities {
    points: Vec<Point>,
    ids: Ids,
    sum: Point,
    /// The line of the last city, if that is the sum of all before it.
    total_line: Option<usize>,
    numbers: Numbers,
    warnings: Warnings,
}

impl Table<'_> {
    /// Takes in one row, and says whether it was a city.
    fn read(&mut self, record: &Record) -> Result<bool> {
        let (text, line) = (record.line.text.as_str(), record.line.number);
        if record.is_filler() || record.is_remark() && !self.is_named_with_a_hash(record) {
            return Ok(false);
        }
        if self.header.is_some_and(|header| header.line.text == text) {
            return Ok(false);
        }
        let Some(shift) = self.shift(record) else {
            if text.contains(char::is_numeric) || record.width() > 1 && self.separator != SPACES {
                let (found, usual) = (record.width(), self.columns.numeric.len());
                fail!(BadInstance, "{} has {found} cells, but the other rows have {usual}", quoted(text));
            }
            self.cities.warnings.skipped(line, text);
            return Ok(false);
        };
        let mut point = [0.0; 3];
        for (axis, value) in point.iter_mut().enumerate().take(self.columns.axes.len()) {
            *value = self.coordinate(record, axis, self.columns.axes[axis].saturating_add_signed(shift))?;
        }
        if self.is_total(record, point) {
            self.cities.warnings.add(format!("line {line}: skipped a row of totals"));
            return Ok(false);
        }
        if self.metric == Metric::Haversine && (point[0].abs() > 90.0 || point[1].abs() > 360.0) {
            let way_out = "swap the columns, or use the metric euclidean for points in a plane";
            fail!(BadInstance, "latitude {} and longitude {} are not on Earth; {way_out}", point[0], point[1]);
        }
        self.id(record)?;
        add_point(&mut self.cities.points, point).map(|()| true)
    }

    /// Whether a row such as "#12,3,4" is a city: only where the first column holds names.
    fn is_named_with_a_hash(&self, record: &Record) -> bool {
        let is_tight = record.cell(0).strip_prefix('#').is_some_and(|name| name.starts_with(char::is_alphanumeric));
        let has_coordinates = self.columns.axes.iter().all(|&column| is_number(record.cell(column)));
        is_tight && has_coordinates && !self.columns.numeric[0] && record.width() == self.columns.numeric.len()
    }

    /// How far right of their columns the coordinates of a row are. A row of another width is read only where the
    /// difference is in words, so that no number can have slipped into the wrong column.
    #[inline]
    fn shift(&self, record: &Record) -> Option<isize> {
        let Columns { axes, numeric, .. } = &self.columns;
        let (width, usual) = (record.width(), numeric.len());
        if width == usual {
            return Some(0);
        }
        let (first, after) = (*axes.iter().min()?, axes.iter().max()? + 1);
        let are_words = |from: usize, to: usize| (from..to).all(|column| !is_number(record.cell(column)));
        let last_number = numeric.iter().rposition(|&is| is).map_or(after, |last| after.max(last + 1));
        if width >= last_number && are_words(last_number, width) {
            return Some(0);
        }
        // Spaces split "New York".
        let is_name_before = self.separator == SPACES && first > 0 && !numeric[first - 1] && after == usual;
        let start = (width + first).checked_sub(usual).filter(|&start| start > 0 && is_name_before)?;
        are_words(start - 1, start).then_some(width as isize - usual as isize)
    }

    #[inline]
    fn coordinate(&mut self, record: &Record, axis: usize, column: usize) -> Result<f64> {
        let (cell, line) = (record.cell(column), record.line.number);
        if cell.is_empty() {
            fail!(BadInstance, "column {} of {} has no coordinate", column + 1, quoted(&record.line.text));
        }
        let numbers = &mut self.cities.numbers;
        numbers.read(cell, line).or_else(|error| {
            let (digits, side) = without_degrees(cell);
            let sign = match (axis, side) {
                _ if !self.columns.degrees || side.is_some() && digits.starts_with('-') => return Err(error),
                (_, None) | (0, Some('N')) | (1, Some('E')) => 1.0,
                (0, Some('S')) | (1, Some('W')) => -1.0,
                _ => return Err(error),
            };
            let message = format!("{} is not a number of decimal degrees", quoted(cell));
            numbers.read(digits, line).map(|value| sign * value).map_err(|_| Error::new(error.kind(), message))
        })
    }

    /// Whether a row is the sum of those before it, and says so.
    fn is_total(&mut self, record: &Record, point: Point) -> bool {
        let Cities { sum, points, total_line, .. } = &mut self.cities;
        let is_near = |axis: usize| (sum[axis] - point[axis]).abs() <= 1e-4 * point[axis].abs();
        let is_sum = points.len() >= 2 && is_near(0) && is_near(1) && point != [0.0; 3];
        let is_label = |cell: &str| ["total", "sum", "gesamt"].iter().any(|word| cell.to_lowercase().contains(word));
        if is_sum && record.cells().any(is_label) {
            return true;
        }
        *total_line = (is_sum && points.len() >= 5).then_some(record.line.number);
        (0..3).for_each(|axis| sum[axis] += point[axis]);
        false
    }

    fn id(&mut self, record: &Record) -> Result<()> {
        let Some(cell) = self.columns.id.map(|column| record.cell(column)) else { return Ok(()) };
        match whole(cell).filter(|&id| id >= 0).map(|id| self.cities.ids.add(id)) {
            Some(Ok(())) => return Ok(()),
            Some(Err(error)) if self.columns.id_is_sure || error.kind() == ErrorKind::TooLarge => return Err(error),
            _ => {}
        }
        let (line, cell) = (record.line.number, quoted(cell));
        self.cities.warnings.add(format!("line {line}: {cell} cannot be an id, so all cities are numbered from 1"));
        self.columns.id = None;
        Ok(())
    }

    fn finish(self) -> Result<Instance> {
        let Cities { points, ids, total_line, numbers, mut warnings, .. } = self.cities;
        numbers.settle(self.separator == b';', self.metric.is_spherical(), &mut warnings)?;
        if let Some(line) = total_line {
            warnings.add(format!("line {line}: the last city is the sum of all others; delete it if it is a total"));
        }
        let mut instance = instance_of(points, self.columns.axes.len(), self.metric)?;
        if self.columns.id.is_some() {
            instance.set_ids(ids.into_list());
        }
        warnings.hand_to(&mut instance);
        Ok(instance)
    }
}
