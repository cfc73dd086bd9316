//! Which columns of a table hold the coordinates and the id: by their names, or else by what the first rows show.

use super::names::{ID, LATITUDE, LONGITUDE, X, Y, Z, has_pair};
use super::records::Record;
use crate::base::error::{Result, fail};
use crate::formats::numbers::{is_number, number, whole};
use crate::formats::text::{Warnings, quoted};
use crate::instance::Metric;

pub(super) struct Columns {
    /// Two or three.
    pub axes: Vec<usize>,
    pub id: Option<usize>,
    /// Whether a repeated id is a fault, and not just a sign that the column is something else.
    pub id_is_sure: bool,
    /// Whether the axes are named latitude and longitude.
    pub degrees: bool,
    /// For each column, whether most of it is numbers.
    pub numeric: Vec<bool>,
}

/// The first rows that have the table's usual width, under the names of the columns. Without a header these are empty.
pub(super) struct Sample<'a> {
    pub names: Vec<&'a str>,
    pub rows: Vec<&'a Record>,
    pub width: usize,
    pub metric: Option<Metric>,
}

const ADD_HEADER: &str = "put a header above them that calls two x and y, or latitude and longitude";

impl Sample<'_> {
    fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().map(move |row| row.cell(column))
    }

    fn is_numeric(&self, column: usize) -> bool {
        2 * self.cells(column).filter(|cell| is_number(cell)).count() >= self.rows.len().max(1)
    }

    /// The column, if it is distinct whole numbers from 0 up.
    fn ids(&self, column: usize) -> Option<Vec<i64>> {
        let ids = self.cells(column).map(|cell| whole(cell).filter(|&id| id >= 0)).collect::<Option<Vec<_>>>()?;
        (0..ids.len()).all(|k| !ids[..k].contains(&ids[k])).then_some(ids)
    }

    /// Whether the column goes 0, 1, 2 or 1, 2, 3.
    pub fn counts_rows(&self, column: usize) -> bool {
        self.ids(column).is_some_and(|ids| (0..2).any(|first| ids.iter().copied().eq((first..).take(ids.len()))))
    }

    fn has_fractions(&self, column: usize) -> bool {
        self.cells(column).filter_map(number).any(|value| value.fract() != 0.0)
    }

    fn takes(&self, dimensions: usize) -> bool {
        self.metric.is_none_or(|metric| metric.dimensions().contains(&dimensions))
    }

    pub fn columns(&self, warnings: &mut Warnings) -> Result<Columns> {
        let numeric = (0..self.width).map(|column| self.is_numeric(column)).collect();
        let mut columns = Columns { axes: Vec::new(), id: None, id_is_sure: true, degrees: false, numeric };
        let is_numeric = |&column: &usize| columns.numeric.get(column) == Some(&true);
        let numeric_names: Vec<_> = self
            .names
            .iter()
            .enumerate()
            .map(|(k, name)| if is_numeric(&k) && (k == 0 || !name.is_empty()) { *name } else { "text" })
            .collect();
        // Of equals, a column with a name comes before an index.
        columns.id = ID.columns(&numeric_names).into_iter().min_by_key(|&column| self.names[column].is_empty());
        columns.id_is_sure = columns.id.is_none_or(|column| ID.fit(self.names[column]) == 3);
        if !self.by_name(&mut columns, warnings)? {
            self.by_content(&mut columns, warnings)?;
        }
        columns.id = columns.id.filter(|id| !columns.axes.contains(id));
        Ok(columns)
    }

    fn by_name(&self, columns: &mut Columns, warnings: &mut Warnings) -> Result<bool> {
        let names = &self.names;
        let (planar, spherical) = (has_pair(names, [&X, &Y]), has_pair(names, [&LATITUDE, &LONGITUDE]));
        if !planar && !spherical {
            return Ok(false);
        }
        columns.degrees = spherical && (!planar || self.metric.is_none_or(Metric::is_spherical));
        for role in if columns.degrees { [&LATITUDE, &LONGITUDE] } else { [&X, &Y] } {
            columns.axes.extend(role.column(names)?);
        }
        if columns.degrees && planar && self.metric.is_none() {
            warnings.add("latitude and longitude are used, not x and y; the metric euclidean takes those");
        } else if !columns.degrees && self.metric.is_some_and(Metric::is_spherical) {
            warnings.add("x is taken as the latitude, as in TSPLIB; call the columns lat and lon to choose");
        }
        // "z" goes with "x", and "pos_z" with "pos_x", but "z_score" with neither.
        let like_x = |&z: &usize| (Z.fit(names[z]) > 1) == (X.fit(names[columns.axes[0]]) > 1);
        let is_filled = |&z: &usize| self.cells(z).any(|cell| !cell.is_empty());
        match Z.columns(names).into_iter().filter(like_x).find(is_filled).filter(|_| !columns.degrees) {
            Some(z) if self.takes(3) => columns.axes.push(z),
            Some(z) => warnings.add(format!("the column {} is ignored, as the metric is flat", quoted(names[z]))),
            None => {}
        }
        Ok(true)
    }

    fn by_content(&self, columns: &mut Columns, warnings: &mut Warnings) -> Result<()> {
        let is_axis = |name: &&&str| [X, Y, LATITUDE, LONGITUDE].iter().any(|role| role.fit(name) > 1);
        if let Some(name) = self.names.iter().find(is_axis) {
            fail!(BadInstance, "the column {} has no partner; x needs y, and latitude longitude", quoted(name));
        }
        let mut found: Vec<_> = (0..self.width).filter(|&k| columns.numeric[k] && Some(k) != columns.id).collect();
        if self.is_matrix(&found) {
            let way_out = "write it as TSPLIB, with EDGE_WEIGHT_TYPE : EXPLICIT and EDGE_WEIGHT_FORMAT : FULL_MATRIX";
            fail!(BadInstance, "this looks like a distance matrix, not like coordinates; {way_out}");
        }
        let needed = if self.takes(2) { 2 } else { 3 };
        let mut is_guess = !self.names.is_empty();
        if found.len() == needed + 1 && columns.id.is_none() {
            let (first, others) = (found[0], &found[1..]);
            let stands_out = |ids: Vec<i64>| ids.is_sorted() || others.iter().all(|&k| self.has_fractions(k));
            let is_row_count = self.counts_rows(first);
            let is_shuffled_count = |ids: Vec<i64>| ids.iter().all(|&id| id as usize <= ids.len());
            let ids = || self.ids(first);
            if is_row_count || ids().is_some_and(stands_out) || ids().is_some_and(is_shuffled_count) {
                columns.id = Some(found.remove(0));
            }
            is_guess |= !is_row_count;
        }
        let is_space = found.len() == 3 && self.takes(3) && found.iter().all(|&k| self.has_fractions(k));
        match found.len() {
            count if count == needed || is_space => {}
            0 | 1 => fail!(BadInstance, "there are no cities: this is neither TSPLIB nor rows of two coordinates"),
            count => fail!(BadInstance, "of {count} columns of numbers it is unclear which are meant; {ADD_HEADER}"),
        }
        if is_guess {
            let taken: Vec<_> = found.iter().map(|column| (column + 1).to_string()).collect();
            let taken = taken.join(", ");
            warnings
                .add(format!("the columns {taken} are taken as coordinates; a header with x and y would settle it"));
        }
        columns.axes = found;
        Ok(())
    }

    fn is_matrix(&self, columns: &[usize]) -> bool {
        let cell = |row: usize, column: usize| number(self.rows[row].cell(columns[column]));
        let size = columns.len().min(self.rows.len());
        size >= 3
            && self.rows.len() <= columns.len()
            && (0..size).all(|a| cell(a, a) == Some(0.0) && (0..a).all(|b| cell(a, b) == cell(b, a)))
    }
}
