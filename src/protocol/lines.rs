//! Splits the input into lines, and holds no more of one than the limit.

use std::io::{self, BufRead, BufReader, Read};

/// A buffer that has grown past this is given back, so that one large request does not cost memory for hours.
const KEPT_BYTES: usize = 1 << 20;

/// What a pipe holds on Linux.
const CHUNK_BYTES: usize = 64 << 10;

/// A line of input, without its line end or a byte-order mark.
pub enum Line<'a> {
    Whole(&'a [u8]),
    /// The start of a line that was too long. The rest has been skipped.
    TooLong(&'a [u8]),
}

pub struct Lines<R> {
    input: BufReader<R>,
    limit: u64,
    buffer: Vec<u8>,
}

impl<R: Read> Lines<R> {
    pub fn new(input: R, limit: u64) -> Self {
        Self { input: BufReader::with_capacity(CHUNK_BYTES, input), limit, buffer: Vec::new() }
    }

    /// Whether more input came with the last line.
    pub fn has_more_at_hand(&self) -> bool {
        !self.input.buffer().is_empty()
    }

    /// The next line, or nothing at the end of input. The last line needs no line end.
    pub fn read(&mut self) -> io::Result<Option<Line<'_>>> {
        self.buffer.clear();
        self.buffer.shrink_to(KEPT_BYTES);
        let most = self.limit.saturating_add("\r\n".len() as u64);
        let read = self.input.by_ref().take(most).read_until(b'\n', &mut self.buffer)?;
        if read == 0 {
            return Ok(None);
        }
        let is_cut = read as u64 == most && !self.buffer.ends_with(b"\n");
        if is_cut {
            self.input.skip_until(b'\n')?;
        }
        let line = self.buffer.strip_suffix(b"\n").unwrap_or(&self.buffer);
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        if is_cut || line.len() as u64 > self.limit {
            return Ok(Some(Line::TooLong(line)));
        }
        Ok(Some(Line::Whole(line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line))))
    }
}
