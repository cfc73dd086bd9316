//! The doors to the readers. A format is told from the content, never from the name of the file.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::atomic::write_file;
use super::lines::Lines;
use super::source::unreadable;
use super::write::write_tour;
use super::{table, tours, tsplib};
use crate::base::error::{Error, ErrorKind, Result, fail};
use crate::instance::{Instance, Metric};

/// A file with so many lines of numbers before any keyword of TSPLIB is a table.
const TABLE_LINES: usize = 50;

fn from_file<T>(path: &Path, read: impl FnOnce(File) -> Result<T>) -> Result<T> {
    let file = File::open(path).map_err(|error| unreadable(&error, false));
    file.and_then(read).map_err(|error| error.in_file(path.display()))
}

/// Reads the instance in a file. `metric` overrides the file's own.
pub fn read_instance(path: &Path, metric: Option<Metric>) -> Result<Instance> {
    from_file(path, |file| read_instance_from(file, metric))
}

/// Reads an instance from the bytes of a file.
pub fn parse_instance(bytes: &[u8], metric: Option<Metric>) -> Result<Instance> {
    read_instance_from(bytes, metric)
}

/// Reads an instance from an open file or a stream.
pub fn read_instance_from(source: impl Read, metric: Option<Metric>) -> Result<Instance> {
    let mut lines = Lines::new(source)?;
    let instance =
        if is_tsplib(&mut lines)? { tsplib::read(&mut lines, metric) } else { table::read(&mut lines, metric) };
    instance.and_then(|instance| lines.finish().map(|()| instance))
}

fn is_tsplib(lines: &mut Lines) -> Result<bool> {
    const READABLE: &str = "give TSPLIB, or rows of coordinates such as CSV";
    match lines.peek(0)?.map(str::trim_start) {
        None => fail!(BadInstance, "the file is empty"),
        Some(line) if line.starts_with("<?xml") || line.starts_with("<!") || line.starts_with("<html") => {
            fail!(BadInstance, "the file is XML or a web page; {READABLE}")
        }
        Some(line)
            if line.starts_with('{')
                || line.starts_with("[{")
                || line.matches('[').nth(2).is_some() && line.starts_with("[[") =>
        {
            fail!(BadInstance, "the file is JSON; {READABLE}, or send it to `tourstart serve`")
        }
        Some(_) => {}
    }
    let (mut distance, mut numeric) = (0, 0);
    while let Some(line) = lines.peek(distance)?.filter(|_| numeric < TABLE_LINES) {
        if tsplib::is_telling(line) {
            return Ok(true);
        }
        (distance, numeric) = (distance + 1, numeric + usize::from(tsplib::starts_like_a_number(line)));
    }
    Ok(false)
}

/// Reads the first tour in a file, as 0-based positions.
pub fn read_tour(path: &Path, instance: &Instance) -> Result<Vec<usize>> {
    Ok(read_tours(path, instance)?.swap_remove(0))
}

/// Reads all tours in a file: at least one.
pub fn read_tours(path: &Path, instance: &Instance) -> Result<Vec<Vec<usize>>> {
    from_file(path, |file| read_tours_from(file, instance))
}

/// Reads tours from the bytes of a file.
pub fn parse_tours(bytes: &[u8], instance: &Instance) -> Result<Vec<Vec<usize>>> {
    read_tours_from(bytes, instance)
}

/// Reads tours from an open file or a stream.
pub fn read_tours_from(source: impl Read, instance: &Instance) -> Result<Vec<Vec<usize>>> {
    let read = Lines::new(source).and_then(|mut lines| {
        let tours = tours::read(&mut lines, instance)?;
        lines.finish().map(|()| tours)
    });
    // What the readers share calls bad text a bad instance.
    read.map_err(|error: Error| match error.kind() {
        ErrorKind::BadInstance => error.with_kind(ErrorKind::BadTour),
        _ => error,
    })
}

/// Files.
impl Instance {
    /// Reads a TSPLIB file or a list of coordinates, plain or gzip. See [`warnings`](Self::warnings) afterwards.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        read_instance(path.as_ref(), None)
    }

    /// Like [`read`](Self::read), from the content of a file.
    ///
    /// ```
    /// let instance = tourstart::Instance::parse("x,y\n0,0\n3,4\n")?;
    /// assert_eq!(instance.distance(0, 1), 5.0);
    /// # Ok::<(), tourstart::Error>(())
    /// ```
    pub fn parse(bytes: impl AsRef<[u8]>) -> Result<Self> {
        parse_instance(bytes.as_ref(), None)
    }

    /// Reads the first tour of this instance in a file, as 0-based positions.
    pub fn read_tour(&self, path: impl AsRef<Path>) -> Result<Vec<usize>> {
        read_tour(path.as_ref(), self)
    }

    /// Writes a tour of 0-based positions as a TSPLIB tour file, whole or not at all.
    pub fn write_tour(&self, path: impl AsRef<Path>, tour: &[usize]) -> Result<()> {
        self.check_tour(tour)?;
        write_file(path.as_ref(), |out| write_tour(out, self, tour, ""))
    }
}
