//! The five ways in which a request gives its instance.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use schemars::JsonSchema;
use serde::de::{self, Deserialize, Deserializer, SeqAccess, Visitor};

use super::fault::{Fault, Refusal};
use super::fields::Fields;
use crate::ErrorKind::{BadInstance, BadOption, Io};
use crate::{Error, Instance, Metric, Problem, formats};

/// An instance, and how to measure it.
#[derive(Debug, JsonSchema)]
pub struct Source {
    #[serde(flatten)]
    origin: Origin,
    /// `euclidean` (the default for `coords`), `haversine`, or a TSPLIB name such as `EUC_2D`.
    #[schemars(with = "Option<String>")]
    metric: Option<Metric>,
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
    /// A full, symmetric distance matrix.
    Matrix(Vec<Vec<f64>>),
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
        let metric = fields.optional::<String>("metric", BadOption)?.map(|name| name.parse::<Metric>()).transpose();
        let metric = metric.map_err(|error| Fault::new(BadOption, format!("metric: {error}")))?;
        let given = origins.into_iter().filter_map(Result::transpose).collect::<Result<Vec<_>, _>>()?;
        let [origin] = <[Origin; 1]>::try_from(given).map_err(|given| {
            let message = "the instance must be given by exactly one of path, tsplib, coords, matrix and instance";
            Fault::new(Refusal::BadRequest, format!("{message}, but the request has {}", given.len()))
        })?;
        match (&origin, metric) {
            (Origin::Instance(_), Some(_)) => Err(Fault::new(BadOption, "metric: a loaded instance keeps its own")),
            (Origin::Matrix(_), Some(metric)) if metric != Metric::Explicit => {
                Err(Fault::new(BadOption, format!("metric: {metric} needs coordinates, not a matrix")))
            }
            _ => Ok(Self { origin, metric }),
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
        let instance = match self.origin {
            Origin::Instance(name) => return loaded.ok_or_else(|| Fault::unknown_instance(&name)),
            Origin::Path(path) => read_regular_file(&path, self.metric),
            Origin::Tsplib(text) => formats::parse_instance(text.as_bytes(), self.metric),
            Origin::Coords(cities) => Instance::from_coordinates(&cities, self.metric.unwrap_or(Metric::Euclidean)),
            Origin::Matrix(rows) => Instance::from_matrix(&rows),
        };
        Ok(Arc::new(Problem::new(instance?)))
    }
}

/// It looks before it opens: opening a FIFO blocks, and reading a device may never end.
fn read_regular_file(path: &Path, metric: Option<Metric>) -> crate::Result<Instance> {
    let fault = match path.metadata() {
        Ok(found) if found.is_file() => return formats::read_instance(path, metric),
        Ok(_) => "not a regular file".to_owned(),
        Err(error) => format!("cannot open it: {error}"),
    };
    Err(Error::new(Io, fault).in_file(path.display()))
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
