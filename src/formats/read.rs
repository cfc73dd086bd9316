//! Plain TSPLIB instances and tours.

use std::io::Read;
use std::path::Path;

use crate::error::{Error, ErrorKind, Result, fail};
use crate::instance::{Instance, Metric};

fn io(error: std::io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot read: {error}"))
}

/// Reads the instance in a file. `metric` overrides the file's own.
pub fn read_instance(path: &Path, metric: Option<Metric>) -> Result<Instance> {
    let read = std::fs::File::open(path).map_err(io).and_then(|file| read_instance_from(file, metric));
    read.map_err(|error| error.in_file(path.display()))
}

/// Reads an instance from an open file or a stream.
pub fn read_instance_from(mut source: impl Read, metric: Option<Metric>) -> Result<Instance> {
    let mut bytes = Vec::new();
    source.read_to_end(&mut bytes).map_err(io)?;
    parse_instance(&bytes, metric)
}

/// Reads an instance from the bytes of a file.
pub fn parse_instance(bytes: &[u8], mut metric: Option<Metric>) -> Result<Instance> {
    let (mut name, mut points, mut inside) = (String::new(), Vec::new(), false);
    for (k, line) in String::from_utf8_lossy(bytes).lines().enumerate() {
        match line.split([' ', '\t', ':']).filter(|word| !word.is_empty()).collect::<Vec<_>>()[..] {
            ["NAME", word] => name = word.into(),
            ["EDGE_WEIGHT_TYPE", word] => metric = metric.or(word.parse().ok()),
            ["NODE_COORD_SECTION"] => inside = true,
            [_, x, y] if inside => match (x.parse(), y.parse()) {
                (Ok(x), Ok(y)) => points.push([x, y, 0.0]),
                _ => return Err(Error::new(ErrorKind::BadInstance, "this is not a city").at_line(k + 1)),
            },
            _ => {}
        }
    }
    let Some(metric) = metric else { fail!(BadInstance, "there is no known EDGE_WEIGHT_TYPE") };
    let mut instance = Instance::from_points(points, 2, metric)?;
    instance.set_name(name);
    Ok(instance)
}

/// Reads the first tour in a file, as 0-based positions.
pub fn read_tour(path: &Path, instance: &Instance) -> Result<Vec<usize>> {
    Ok(read_tours(path, instance)?.swap_remove(0))
}

/// Reads all tours in a file: at least one.
pub fn read_tours(path: &Path, instance: &Instance) -> Result<Vec<Vec<usize>>> {
    let read = std::fs::File::open(path).map_err(io).and_then(|file| read_tours_from(file, instance));
    read.map_err(|error| error.in_file(path.display()))
}

/// Reads tours from an open file or a stream.
pub fn read_tours_from(mut source: impl Read, instance: &Instance) -> Result<Vec<Vec<usize>>> {
    let mut bytes = Vec::new();
    source.read_to_end(&mut bytes).map_err(io)?;
    parse_tours(&bytes, instance)
}

/// Reads tours from the bytes of a file.
pub fn parse_tours(bytes: &[u8], instance: &Instance) -> Result<Vec<Vec<usize>>> {
    let text = String::from_utf8_lossy(bytes);
    let words = text.rsplit("TOUR_SECTION").next().unwrap_or("").split_whitespace();
    let mut tour: Vec<usize> = words.map_while(|word| word.parse().ok()).collect();
    if !tour.contains(&0) {
        tour.iter_mut().for_each(|city| *city -= 1);
    }
    instance.check_tour(&tour)?;
    Ok(vec![tour])
}
