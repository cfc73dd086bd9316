//! A source as numbered lines of plain text, within the limits. All readers get their input here.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, ErrorKind, Read};

use super::memory::reserve;
use super::source::{self, Bytes};
use crate::LIMITS;
use crate::base::error::{Error, Result, fail};

/// The most bytes in a row that hold no data. An endless stream of remarks or empty lines ends here.
pub const MOST_IDLE_BYTES: u64 = 16 << 20;
/// How far a reader may look ahead to tell the format.
const MOST_BYTES_AHEAD: usize = 1 << 20;

/// A line that is not blank, without its line end.
#[derive(Default)]
pub(super) struct Line {
    /// Counted from 1.
    pub number: usize,
    pub text: String,
}

pub(super) struct Lines<'a> {
    bytes: BufReader<Bytes<'a>>,
    packed: bool,
    ahead: VecDeque<Line>,
    bytes_ahead: usize,
    number: usize,
    after_return: bool,
    total: u64,
    idle: u64,
}

impl<'a> Lines<'a> {
    pub fn new(source: impl Read + 'a) -> Result<Self> {
        let (bytes, packed) = source::open(source)?;
        let bytes = BufReader::with_capacity(1 << 16, bytes);
        let ahead = VecDeque::new();
        Ok(Self { bytes, packed, ahead, bytes_ahead: 0, number: 0, after_return: false, total: 0, idle: 0 })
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
                let text =
                    if is_plain { String::from_utf8(raw).unwrap_or_default() } else { plain(&raw).map_err(place)? };
                if !text.trim_ascii_start().is_empty() {
                    *line = Line { number, text };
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

/// The line with typographic spaces, signs and digits as ASCII. Bytes that are not UTF-8 are taken as Windows-1252:
/// a wrong guess can garble a name, but not a number.
fn plain(raw: &[u8]) -> Result<String> {
    let mut text = Vec::new();
    let mut append = |part: &str| {
        reserve(&mut text, part.len())?;
        for c in part.chars().filter_map(simplified) {
            text.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
        }
        Ok::<(), Error>(())
    };
    for chunk in raw.utf8_chunks() {
        append(chunk.valid())?;
        append(&encoding_rs::WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0)?;
    }
    // Padding and DOS's end mark. Inside a line they stay, so that a damaged number is not read as another.
    let end = text.iter().rposition(|byte| !matches!(byte, 0 | 0x1a)).map_or(0, |last| last + 1);
    text.truncate(end);
    Ok(String::from_utf8(text).unwrap_or_default())
}

fn simplified(c: char) -> Option<char> {
    match c {
        '\u{feff}' | '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' => None,
        '\u{2010}'..='\u{2013}' | '\u{2212}' => Some('-'),
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(c as u32 - 0xfee0),
        _ if c != '\t' && c.is_whitespace() => Some(' '),
        _ => Some(c),
    }
}
