//! From the bytes of a file to bytes that spell ASCII as ASCII: gzip unpacked, UTF-16 recoded, other files refused.

use std::io::{self, Cursor, Read};

use encoding_rs::{Decoder, Encoding, UTF_16BE, UTF_16LE};
use flate2::read::MultiGzDecoder;

use crate::base::error::{Error, ErrorKind, Result, fail};

pub(super) type Bytes<'a> = Box<dyn Read + 'a>;

/// Enough to tell every kind of file below.
const HEAD: usize = 8;

/// How other files begin, what they are, and the way out.
const FOREIGN: [(&[u8], &str); 12] = [
    (b"PK\x03\x04", "a zip archive or a workbook; unpack it, or save the sheet as CSV"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook; save the sheet as CSV"),
    (b"\xfd7zXZ", "packed with xz; unpack it first"),
    (b"BZh91AY", "packed with bzip2; unpack it first"),
    (b"\x28\xb5\x2f\xfd", "packed with zstd; unpack it first"),
    (b"\x1f\x8b", "packed with gzip twice; unpack it first"),
    (b"\x93NUMPY", "a NumPy array; write it with numpy.savetxt"),
    (b"PAR1\x15", "a Parquet table; export it as CSV"),
    (b"%PDF", "a PDF document, not plain text"),
    (b"{\\rtf", "rich text; save it as plain text"),
    (b"\xff\xfe\0\0", "in UTF-32; save it as UTF-8"),
    (b"\0\0\xfe\xff", "in UTF-32; save it as UTF-8"),
];

/// The text of a source, and whether it was packed.
pub(super) fn open<'a>(source: impl Read + 'a) -> Result<(Bytes<'a>, bool)> {
    let (mut head, mut bytes) = look_ahead(Box::new(source)).map_err(|error| unreadable(&error, false))?;
    let packed = head.starts_with(b"\x1f\x8b");
    if packed {
        (head, bytes) = look_ahead(Box::new(MultiGzDecoder::new(bytes))).map_err(|error| unreadable(&error, true))?;
    }
    if let Some((_, what)) = FOREIGN.iter().find(|(start, _)| head.starts_with(start)) {
        fail!(BadInstance, "the file is {what}");
    }
    let encoding = match head[..] {
        [0xff, 0xfe, ..] | [1..=127, 0, 1..=127, 0, ..] => UTF_16LE,
        [0xfe, 0xff, ..] | [0, 1..=127, 0, 1..=127, ..] => UTF_16BE,
        _ if head.iter().any(|byte| matches!(byte, 0..=8 | 14..=25)) => fail!(BadInstance, "the file is not text"),
        _ => return Ok((bytes, packed)),
    };
    Ok((Box::new(Recoded::new(bytes, encoding)), packed))
}

/// The error for a read that failed.
pub(super) fn unreadable(error: &io::Error, packed: bool) -> Error {
    if packed && error.raw_os_error().is_none() {
        return Error::new(ErrorKind::BadInstance, format!("the gzip data is damaged or cut short: {error}"));
    }
    Error::new(ErrorKind::Io, format!("cannot read: {error}"))
}

fn look_ahead(mut bytes: Bytes) -> io::Result<(Vec<u8>, Bytes)> {
    let mut head = Vec::new();
    bytes.by_ref().take(HEAD as u64).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(bytes))))
}

/// Another encoding, read as UTF-8.
struct Recoded<'a> {
    bytes: Bytes<'a>,
    /// None after the end.
    decoder: Option<Decoder>,
    ready: Cursor<String>,
}

impl<'a> Recoded<'a> {
    fn new(bytes: Bytes<'a>, encoding: &'static Encoding) -> Self {
        Self { bytes, decoder: Some(encoding.new_decoder_with_bom_removal()), ready: Cursor::default() }
    }
}

impl Read for Recoded<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.ready.read(out)?;
            let Some(decoder) = self.decoder.as_mut().filter(|_| count == 0 && !out.is_empty()) else {
                return Ok(count);
            };
            let mut raw = [0; 1 << 14];
            let count = self.bytes.read(&mut raw)?;
            // Two bytes of UTF-16 make at most three of UTF-8, so all of them fit.
            let mut text = String::with_capacity(2 * count + 16);
            let _ = decoder.decode_to_string(&raw[..count], &mut text, count == 0);
            self.ready = Cursor::new(text);
            if count == 0 {
                self.decoder = None;
            }
        }
    }
}
