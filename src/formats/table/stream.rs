//! The rows of a table as they come, of which the first are kept to tell its form.

use super::records::{MOST_ROW_BYTES, Record};
use crate::base::error::Result;
use crate::formats::numbers::Numbers;
use crate::instance::Rows;

/// The rows from which the form of a table is told.
pub(super) const SAMPLE_ROWS: usize = 200;
/// So many are taken however long they are, as those of a large matrix are.
const FEWEST_ROWS: usize = 8;

/// Makes a record the next row, and is false at the end. It is told whether the last row held data.
pub(super) type Next<'a> = &'a mut dyn FnMut(&mut Record, bool) -> Result<bool>;

pub(super) struct Stream<'a> {
    pub separator: u8,
    pub sample: Vec<Record>,
    /// Whether the sample is all there is.
    pub is_whole: bool,
    /// Whether the text said what its encoding is, or is in a code page.
    pub is_marked: bool,
    next: Next<'a>,
}

impl<'a> Stream<'a> {
    pub fn new(separator: u8, next: Next<'a>) -> Result<Self> {
        let (mut sample, mut rows, mut bytes, mut is_whole) = (Vec::new(), 0, 0, false);
        // Remarks do not count as rows, but are bounded too.
        while rows < SAMPLE_ROWS
            && sample.len() < 10 * SAMPLE_ROWS
            && (bytes < MOST_ROW_BYTES || sample.len() < FEWEST_ROWS)
        {
            let mut record = Record::default();
            is_whole = !next(&mut record, false)?;
            if is_whole {
                break;
            }
            (rows, bytes) = (rows + usize::from(!record.is_remark()), bytes + record.line.text.len());
            sample.push(record);
        }
        Ok(Self { separator, sample, is_whole, is_marked: false, next })
    }

    /// Hands every row from `start` on to `read`, which says whether it held data.
    pub fn each(&mut self, start: usize, mut read: impl FnMut(&Record) -> Result<bool>) -> Result<()> {
        let mut read = |record: &Record| read(record).map_err(|error| error.at_line(record.line.number));
        self.sample[start..].iter().try_for_each(|record| read(record).map(drop))?;
        let (mut record, mut held_data) = (Record::default(), true);
        while !self.is_whole && (self.next)(&mut record, held_data)? {
            held_data = read(&record)?;
        }
        Ok(())
    }

    pub fn has_semicolons(&self) -> bool {
        self.separator == b';'
    }

    /// No rows yet, in the manner of the program that wrote these.
    pub fn manner(&self, numbers: &Numbers) -> Rows {
        Rows {
            has_semicolons: self.has_semicolons(),
            has_decimal_commas: self.has_semicolons() && !numbers.has_points(),
            needs_byte_order_mark: self.is_marked,
            ..Rows::default()
        }
    }
}
