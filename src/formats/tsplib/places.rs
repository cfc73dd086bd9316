//! `NODE_COORD_SECTION` and `DISPLAY_DATA_SECTION`: an id and coordinates on each line.

use super::syntax::fields;
use crate::base::error::{Result, fail};
use crate::formats::cities::{Ids, add_point};
use crate::formats::numbers::{Numbers, is_number, whole};
use crate::formats::text::{Warnings, quoted};
use crate::spatial::Point;

#[derive(Default)]
pub(super) struct Places {
    pub ids: Ids,
    pub points: Vec<Point>,
    /// The line of the first city, which sets the form of all.
    pub first_line: usize,
    width: usize,
    commas: bool,
    has_labels: bool,
}

impl Places {
    pub fn dimensions(&self) -> usize {
        self.width.saturating_sub(1).max(2)
    }

    pub fn has_ids(&self) -> bool {
        self.width != 2
    }

    pub fn read(&mut self, text: &str, line: usize, numbers: &mut Numbers, warnings: &mut Warnings) -> Result<()> {
        if self.points.is_empty() {
            let spaced = || fields(text, false).take(3);
            self.commas = spaced().count() < 2 || spaced().any(|field| field.contains(',') && !is_number(field));
        }
        let (mut row, mut width) = ([""; 4], 0);
        for field in fields(text, self.commas) {
            if width >= self.width.max(3) && field.starts_with(|c: char| c.is_alphabetic() || c == '"') {
                if !std::mem::replace(&mut self.has_labels, true) {
                    warnings.add(format!("line {line}: text after the coordinates is ignored, as {}", quoted(field)));
                }
                break;
            }
            let Some(slot) = row.get_mut(width) else {
                fail!(BadInstance, "{} has more than an id and three coordinates", quoted(text));
            };
            (*slot, width) = (field, width + 1);
        }
        if self.points.is_empty() {
            (self.width, self.first_line) = (width, line);
        }
        if width < 2 {
            fail!(BadInstance, "{} is not an id and its coordinates", quoted(text));
        }
        if width != self.width {
            let (first, expected) = (self.first_line, self.width);
            let hint = "each city needs an id and the same coordinates";
            fail!(BadInstance, "{} has {width} values, but line {first} has {expected}; {hint}", quoted(text));
        }
        let (id, coordinates) = match self.has_ids() {
            true => (whole(row[0]), &row[1..width]),
            false => (Some(self.points.len() as i64 + 1), &row[..width]),
        };
        let Some(id) = id else { fail!(BadInstance, "the id {} is not a whole number", quoted(row[0])) };
        let mut point = [0.0; 3];
        for (value, field) in point.iter_mut().zip(coordinates) {
            *value = numbers.read(field, line)?;
        }
        add_point(&mut self.points, point)?;
        self.ids.add(id)
    }
}
