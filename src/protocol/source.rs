//! The five ways in which a request gives its instance.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use schemars::JsonSchema;
use serde::de::{self, Deserialize, Deserializer, SeqAccess, Visitor};

use super::fault::{Fault, Refusal};
use super::fields::Fields;
use crate::ErrorKind::{BadInstance, BadOption, Io};
use crate::base::error::fail;
use crate::formats::Reading;
use crate::{Error, Instance, Metric, Problem, formats};

/// An instance, and how to measure it.
#[derive(Debug, JsonSchema)]
pub struct Source {
    #[serde(flatten)]
    origin: Origin,
    /// `euclidean` (the default for `coords`), `haversine`, or a TSPLIB name such as `EUC_2D`.
    #[schemars(with = "Option<String>")]
    metric: Option<Metric>,
    /// A cost in the matrix that means "no such edge", as `null` always does.
    no_edge: Option<f64>,
}

#[derive(Debug, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Origin {
    /// A regular file on the server's machine.
    Path(PathBuf),
    /// The text of an instance file.
    Tsplib(String),
    /// Two or three numbers for each city.
    Coords(#[schemars(with = "Vec<Vec<f64>>")] Vec<City>),
    /// For each city, the costs from it to all cities. `null` means that there is no such edge.
    Matrix(#[schemars(with = "Vec<Vec<Option<f64>>>")] Square),
    /// A name that was given to `load`.
    Instance(String),
}

impl Source {
    pub fn parse(fields: &mut Fields) -> Result<Self, Fault> {
        let origins = [
            fields.optional("path", Refusal::BadRequest).map(|path| path.map(Origin::Path)),
            fields.optional("tsplib", BadInstance).map(|text| text.map(Origin::Tsplib)),
            fields.optional("coords", BadInstance).map(|cities| cities.map(Origin::Coords)),
            fields.optional("matrix", BadInstance).map(|rows| rows.map(Origin::Matrix)),
            fields.optional("instance", Refusal::BadRequest).map(|name| name.map(Origin::Instance)),
        ];
        let no_edge = fields.optional("no_edge", BadOption);
        let metric = fields.optional::<String>("metric", BadOption)?.map(|name| name.parse::<Metric>()).transpose();
        let metric = metric.map_err(|error| Fault::new(BadOption, format!("metric: {error}")))?;
        let given = origins.into_iter().filter_map(Result::transpose).collect::<Result<Vec<_>, _>>()?;
        let [origin] = <[Origin; 1]>::try_from(given).map_err(|given| {
            let message = "the instance must be given by exactly one of path, tsplib, coords, matrix and instance";
            Fault::new(Refusal::BadRequest, format!("{message}, but the request has {}", given.len()))
        })?;
        let no_edge = no_edge?;
        match (&origin, metric) {
            (Origin::Instance(_) | Origin::Coords(_), _) if no_edge.is_some() => {
                Err(Fault::new(BadOption, "no_edge: it is for a matrix, and for a loaded one it is given to load"))
            }
            (Origin::Instance(_), Some(_)) => Err(Fault::new(BadOption, "metric: a loaded instance keeps its own")),
            (Origin::Matrix(_), Some(metric)) if metric != Metric::Explicit => {
                Err(Fault::new(BadOption, format!("metric: {metric} needs coordinates, not a matrix")))
            }
            _ => Ok(Self { origin, metric, no_edge }),
        }
    }

    /// The name of the loaded instance that it stands for.
    pub fn loaded_name(&self) -> Option<&str> {
        if let Origin::Instance(name) = &self.origin { Some(name) } else { None }
    }

    pub fn path(&self) -> Option<&Path> {
        if let Origin::Path(path) = &self.origin { Some(path) } else { None }
    }

    /// Reads the instance. `loaded` is what its name, if it has one, stood for at the request's place in the input.
    pub fn open(self, loaded: Option<Arc<Problem>>) -> Result<Arc<Problem>, Fault> {
        let reading = Reading { metric: self.metric, no_edge: self.no_edge, keeps_rows: false };
        let instance = match self.origin {
            Origin::Instance(name) => return loaded.ok_or_else(|| Fault::unknown_instance(&name)),
            Origin::Path(path) => read_regular_file(&path, reading),
            Origin::Tsplib(text) => formats::parse_instance(text.as_bytes(), reading),
            Origin::Coords(cities) => Instance::from_coordinates(&cities, self.metric.unwrap_or(Metric::Euclidean)),
            Origin::Matrix(square) => square.instance(self.no_edge),
        };
        Ok(Arc::new(Problem::new(instance?)))
    }
}

/// It looks before it opens: opening a FIFO blocks, and reading a device may never end.
fn read_regular_file(path: &Path, reading: Reading) -> crate::Result<Instance> {
    let fault = match path.metadata() {
        Ok(found) if found.is_file() => return formats::read_instance(path, reading),
        Ok(_) => "not a regular file".to_owned(),
        Err(error) => format!("cannot open it: {error}"),
    };
    Err(Error::new(Io, fault).in_file(path.display()))
}

/// The rows of a matrix in one list, with NaN for `null`.
#[derive(Debug, Default)]
struct Square {
    costs: Vec<f64>,
    row_lengths: Vec<usize>,
}

impl Square {
    fn instance(self, no_edge: Option<f64>) -> crate::Result<Instance> {
        let cities = self.row_lengths.len();
        if let Some((row, length)) = self
            .row_lengths
            .iter()
            .enumerate()
            .find(|&(_, &length)| length != cities && cities <= crate::LIMITS.matrix_cities)
        {
            fail!(BadInstance, "the matrix has {cities} rows, but row {row} has {length} numbers");
        }
        formats::instance_of_rows(cities, self.costs, no_edge)
    }
}

impl<'de> Deserialize<'de> for Square {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self::default())
    }
}

impl<'de> Visitor<'de> for Square {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an array")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut rows: A) -> Result<Self, A::Error> {
        while let Some(row) = rows.next_element::<Vec<Option<f64>>>()? {
            self.row_lengths.push(row.len());
            self.costs.extend(row.into_iter().map(|cost| cost.unwrap_or(f64::NAN)));
        }
        Ok(self)
    }
}

/// A city's coordinates, without an allocation for each of millions.
#[derive(Debug, Default)]
struct City {
    values: [f64; 3],
    count: usize,
}

impl AsRef<[f64]> for City {
    fn as_ref(&self) -> &[f64] {
        &self.values[..self.count]
    }
}

impl<'de> Deserialize<'de> for City {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self::default())
    }
}

impl<'de> Visitor<'de> for City {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an array of 2 or 3 numbers")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut numbers: A) -> Result<Self, A::Error> {
        while let Some(number) = numbers.next_element()? {
            let too_many = || de::Error::custom("a city has 2 or 3 coordinates; give distances as matrix");
            *self.values.get_mut(self.count).ok_or_else(too_many)? = number;
            self.count += 1;
        }
        Ok(self)
    }
}
