//! A source as numbered lines of plain text, within the limits. All readers get their input here.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, ErrorKind};

use super::memory::{out_of_memory, reserve};
use super::source::{self, Bytes, Source};
use super::text::simplified;
use crate::LIMITS;
use crate::base::error::{Error, Result, fail};

/// The most bytes in a row that hold no data. An endless stream of remarks or empty lines ends here.
pub const MOST_IDLE_BYTES: u64 = 16 << 20;
/// How far a reader may look ahead to tell the format.
const MOST_BYTES_AHEAD: usize = 1 << 20;

/// A line that is not blank, without its line end.
#[derive(Clone, Default)]
pub(super) struct Line {
    /// Counted from 1.
    pub number: usize,
    /// With typographic spaces, signs and digits as ASCII.
    pub text: String,
    /// With them as they were, where that differs.
    pub written: Option<String>,
}

impl Line {
    /// Goes on with another line, after a line feed.
    pub fn append(&mut self, next: &Self) {
        if self.written.is_some() || next.written.is_some() {
            let written = self.written.get_or_insert_with(|| self.text.clone());
            written.extend(["\n", next.written.as_ref().unwrap_or(&next.text)]);
        }
        self.text.extend(["\n", &next.text]);
    }
}

pub(super) struct Lines<'a> {
    bytes: BufReader<Bytes<'a>>,
    packed: bool,
    /// Whether the text says what its encoding is, or starts in a code page.
    pub is_marked: bool,
    ahead: VecDeque<Line>,
    bytes_ahead: usize,
    number: usize,
    after_return: bool,
    total: u64,
    idle: u64,
}

impl<'a> Lines<'a> {
    pub fn new(source: Source<'a>) -> Self {
        let (is_marked, Source { bytes, is_packed: packed, .. }) = (source.is_marked(), source);
        let ahead = VecDeque::new();
        Self { bytes, packed, is_marked, ahead, bytes_ahead: 0, number: 0, after_return: false, total: 0, idle: 0 }
    }

    /// Puts the next line into `line`, whose memory is used again. False at the end.
    pub fn next(&mut self, line: &mut Line) -> Result<bool> {
        match self.ahead.pop_front() {
            Some(next) => *line = next,
            None => return self.read(line),
        }
        Ok(true)
    }

    /// The line so many ahead, if it is near the start. It stays to be read.
    pub fn peek(&mut self, distance: usize) -> Result<Option<&str>> {
        while self.ahead.len() <= distance && self.bytes_ahead < MOST_BYTES_AHEAD {
            let mut line = Line::default();
            if !self.read(&mut line)? {
                break;
            }
            self.bytes_ahead += size_of::<Line>() + line.text.len();
            self.ahead.push_back(line);
        }
        Ok(self.ahead.get(distance).map(|line| line.text.as_str()))
    }

    /// Notes that the last line held data.
    pub fn found_data(&mut self) {
        self.idle = 0;
    }

    /// Reads on to the end of gzip data, since its checksum comes last.
    pub fn finish(mut self) -> Result<()> {
        let mut line = Line::default();
        while self.packed && self.read(&mut line)? {}
        Ok(())
    }

    fn read(&mut self, line: &mut Line) -> Result<bool> {
        let mut raw = std::mem::take(&mut line.text).into_bytes();
        loop {
            self.number += 1;
            let number = self.number;
            let place =
                |error: Error| if error.kind() == crate::ErrorKind::TooLarge { error.at_line(number) } else { error };
            if !self.read_raw(&mut raw).map_err(place)? {
                return Ok(false);
            }
            if !raw.iter().all(u8::is_ascii_whitespace) {
                let is_plain = raw.iter().fold(true, |all, byte| all & matches!(byte, b' '..=b'~' | b'\t'));
                let (text, written) = if is_plain {
                    (String::from_utf8(raw).unwrap_or_default(), None)
                } else {
                    plain(&raw).map_err(place)?
                };
                if !text.trim_ascii_start().is_empty() {
                    *line = Line { number, text, written };
                    return Ok(true);
                }
                raw = text.into_bytes();
            }
        }
    }

    /// A line ends in LF, CR or both.
    fn read_raw(&mut self, raw: &mut Vec<u8>) -> Result<bool> {
        if self.idle > MOST_IDLE_BYTES {
            fail!(TooLarge, "the limit is {MOST_IDLE_BYTES} bytes of remarks and empty lines in a row");
        }
        raw.clear();
        loop {
            let chunk = match self.bytes.fill_buf() {
                Ok([]) => return Ok(!raw.is_empty()),
                Ok(chunk) => chunk,
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) => return Err(source::unreadable(&error, self.packed)),
            };
            let start = usize::from(std::mem::take(&mut self.after_return) && chunk[0] == b'\n');
            let end = memchr::memchr2(b'\n', b'\r', &chunk[start..]).map(|end| start + end);
            let part = &chunk[start..end.unwrap_or(chunk.len())];
            if raw.len() + part.len() > LIMITS.line_bytes {
                fail!(TooLarge, "the line is longer than the limit of {} bytes", LIMITS.line_bytes);
            }
            reserve(raw, part.len())?;
            raw.extend_from_slice(part);
            self.after_return = end.is_some_and(|end| chunk[end] == b'\r');
            let used = end.map_or(chunk.len(), |end| end + 1);
            self.bytes.consume(used);
            self.total += used as u64;
            self.idle += used as u64;
            if self.total > LIMITS.file_bytes {
                fail!(TooLarge, "the text is longer than the limit of {} bytes", LIMITS.file_bytes);
            }
            if end.is_some() {
                return Ok(true);
            }
        }
    }
}

/// The two texts of a [`Line`]. Bytes that are not UTF-8 are taken as Windows-1252: a wrong guess can garble a name,
/// but not a number.
fn plain(raw: &[u8]) -> Result<(String, Option<String>)> {
    let (mut written, mut text) = (String::new(), String::new());
    for chunk in raw.utf8_chunks() {
        for part in [chunk.valid(), &encoding_rs::WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0] {
            written.try_reserve(part.len()).map_err(out_of_memory)?;
            written.push_str(part.trim_start_matches('\u{feff}'));
        }
    }
    // Padding and DOS's end mark. Inside a line they stay, so that a damaged number is not read as another.
    written.truncate(written.trim_end_matches(['\0', '\x1a']).len());
    text.try_reserve(written.len()).map_err(out_of_memory)?;
    text.extend(written.chars().filter_map(simplified));
    let written = Some(written).filter(|written| *written != text);
    Ok((text, written))
}
