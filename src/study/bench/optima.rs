//! Lists of optimal lengths.

use std::collections::HashMap;
use std::io::Read;
use std::path::Path;

use crate::base::error::{Error, ErrorKind, Result};

/// Far more than a list of a million instances takes.
const MOST_BYTES: u64 = 256 << 20;

/// The optimal length of each instance, by name.
#[derive(Debug, Default)]
pub struct Optima(HashMap<String, f64>);

impl Optima {
    /// Reads a CSV with the columns `instance` and `optimum`, or TSPLIB's lines of `name : value`.
    pub fn read(path: &Path) -> Result<Self> {
        let mut bytes = Vec::new();
        match std::fs::File::open(path).and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes)) {
            Err(error) => Err(Error::new(ErrorKind::Io, error.to_string())),
            Ok(size) if size as u64 > MOST_BYTES => Err(fault("it is too large for a list of optima")),
            Ok(_) => Self::parse(&encoding_rs::UTF_8.decode(&bytes).0),
        }
        .map_err(|error| error.in_file(path.display()))
    }

    /// The optimum under this name, whatever its case and with or without `.tsp` or `.atsp`.
    pub fn get(&self, name: &str) -> Option<f64> {
        self.0.get(&key(name)).copied()
    }

    fn parse(text: &str) -> Result<Self> {
        let is_content = |line: &str| !line.is_empty() && !line.starts_with('#') && line != "EOF";
        let mut lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| is_content(line)).peekable();
        let mut optima = Self::default();
        match lines.peek() {
            None => return Err(fault("there are no optima in it")),
            Some(&(number, header)) if !header.contains(':') => optima.add_csv(text, number, header)?,
            Some(_) => {
                for (number, line) in lines {
                    let (name, value) =
                        line.split_once(':').ok_or_else(|| fault("expected \"name : value\"").at_line(number))?;
                    // TSPLIB's list has remarks such as "(CEIL_2D)" after some values.
                    let value = value.split('(').next().unwrap_or_default();
                    optima.add(name, value).map_err(|error| error.at_line(number))?;
                }
            }
        }
        Ok(optima)
    }

    fn add_csv(&mut self, text: &str, header_line: usize, header: &str) -> Result<()> {
        let delimiter = b",;\t".iter().copied().find(|&mark| header.contains(char::from(mark))).unwrap_or(b',');
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(delimiter).flexible(true).comment(Some(b'#')).trim(csv::Trim::All);
        // The csv crate miscounts lines that end in CR LF.
        let text = text.replace("\r\n", "\n");
        let mut reader = builder.from_reader(text.as_bytes());
        let header = reader.headers().map_err(fault)?;
        let column = |names: [&str; 2]| header.iter().position(|title| names.contains(&&*title.to_lowercase()));
        let (Some(name), Some(value)) = (column(["instance", "name"]), column(["optimum", "length"])) else {
            let expected = "expected a header with the columns instance and optimum, or lines of \"name : value\"";
            return Err(fault(expected).at_line(header_line));
        };
        for record in reader.records() {
            let record = record.map_err(fault)?;
            let line = record.position().map_or(0, |position| position.line() as usize);
            match (record.get(name), record.get(value)) {
                (_, Some("")) => Ok(()),
                (Some(name), Some(value)) => self.add(name, value),
                _ if record.iter().all(str::is_empty) => Ok(()),
                _ => Err(fault("the row has too few columns")),
            }
            .map_err(|error| error.at_line(line))?;
        }
        Ok(())
    }

    fn add(&mut self, name: &str, value: &str) -> Result<()> {
        let (name, value) = (name.trim(), value.trim());
        // Older lists give [lower, upper] bounds for instances that were open, which is no optimum.
        if value.starts_with('[') {
            return Ok(());
        }
        let optimum = value.parse().ok().filter(|optimum: &f64| optimum.is_finite());
        let optimum = optimum.ok_or_else(|| fault(format!("the optimum of {name:?} is {value:?}, not a number")))?;
        match self.0.insert(key(name), optimum) {
            Some(other) if other != optimum => Err(fault(format!("{name:?} has two optima, {other} and {optimum}"))),
            _ => Ok(()),
        }
    }
}

fn key(name: &str) -> String {
    name.to_lowercase().trim_end_matches(".gz").trim_end_matches(".tsp").trim_end_matches(".atsp").to_owned()
}

fn fault(message: impl ToString) -> Error {
    Error::new(ErrorKind::BadInstance, message.to_string())
}
