//! Tables: CSV, TSV or spaces, and the rows that other formats hand over. A table is a matrix, a list of legs, or a
//! list of places, and its first rows tell which.

mod columns;
mod edges;
mod head;
mod matrix;
mod names;
mod places;
mod records;
mod stream;

pub(super) use names::{Naming, is_id};
pub(super) use records::Record;
pub use records::{MOST_COLUMNS, MOST_ROW_BYTES};
use stream::Stream;

use super::lines::Lines;
use super::reading::{Members, Reading, only};
use super::text::Warnings;
use crate::base::error::{Error, Result};

/// What a format knows of its columns.
#[derive(Default)]
pub(super) struct Given {
    pub header: Option<Vec<String>>,
    /// The names of those with the coordinates, whatever the others are called: x and y, or lat and lon.
    pub axes: Option<[&'static str; 2]>,
}

impl From<Option<Vec<String>>> for Given {
    fn from(header: Option<Vec<String>>) -> Self {
        Self { header, axes: None }
    }
}

pub(super) fn read(lines: &mut Lines, reading: Reading) -> Result<Members<'static>> {
    let (separator, is_marked) = (head::separator(lines)?, lines.is_marked);
    let mut next = |record: &mut Record, held_data: bool| {
        if held_data {
            lines.found_data();
        }
        record.read(lines, separator)
    };
    let mut stream = Stream::new(separator, &mut next)?;
    stream.is_marked = is_marked;
    members(stream, None, reading, Warnings::default())
}

/// Reads rows that are cells already. Messages count them as items, from 1.
pub(super) fn read_items(
    given: impl Into<Given>,
    rows: impl Iterator<Item = Result<Vec<String>>>,
    reading: Reading,
    warnings: Warnings,
) -> Result<Members<'static>> {
    let Given { header, axes } = given.into();
    let mut rows = header.map(|names| (0, Ok(names))).into_iter().chain((1..).zip(rows));
    let mut next = |record: &mut Record, _| {
        let Some((number, cells)) = rows.next() else { return Ok(false) };
        *record = Record::of_cells(number, &cells?);
        Ok(true)
    };
    let read = Stream::new(b',', &mut next).and_then(|stream| members(stream, axes, reading, warnings.about_items()));
    read.map_err(|error| match error.line() {
        Some(_) => Error::new(error.kind(), error.to_string().replacen("line", "item", 1)),
        None => error,
    })
}

fn members(stream: Stream, axes: Option<[&str; 2]>, reading: Reading, warnings: Warnings) -> Result<Members<'static>> {
    let (frame, legs) =
        if axes.is_some() { (None, None) } else { (matrix::frame_of(&stream, reading.metric), edges::header(&stream)) };
    match (frame, legs) {
        (Some(frame), _) if frame.is_matched || legs.is_none() => matrix::read(stream, frame, reading, warnings),
        (_, Some(header)) => edges::read(stream, header, reading, warnings).map(only),
        _ => places::read(stream, axes, reading, warnings).map(only),
    }
}
