//! A model file, and the contract in its metadata. docs/models.md describes the format.

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;
use std::str::FromStr;

use rten_onnx::onnx::{GraphProto, ModelProto};

use crate::base::error::{Error, ErrorKind, Result, fail};
use crate::base::options::MAX_DEPTH;

/// The version of the model format.
pub const MODEL_FORMAT: u32 = 3;

/// Protocol buffers end here, and so does an ONNX file.
const MOST_BYTES: u64 = 2 << 30;

/// The kinds of model, as their metadata names them.
const KINDS: [&str; 3] = ["raster", "graph", "directed"];

/// The name of the one output.
pub(super) const OUTPUT: &str = "probability";

/// What a model is shown.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Contract {
    /// An image of each edge.
    Raster {
        /// Pixels along a side.
        image_size: usize,
        /// Whether the edge lies flat.
        turned: bool,
        /// The depth of the promising list that it was trained on.
        depth: usize,
    },
    /// The candidate edges of many cities, with their features.
    Graph,
    /// The same with further features, which only directed costs have. From format 3.
    Directed,
}

impl Contract {
    /// Candidate edges of each city that a graph model sees.
    pub const SLOTS: usize = 8;
    /// Features of each of those edges.
    pub const FEATURES: usize = 16;
    /// And those that a directed model sees, which begin with the same.
    pub const DIRECTED_FEATURES: usize = 24;
    /// The 1-trees of the ascent behind the features. From format 2, a model or a dataset names its own number.
    pub const FORMAT_1_STEPS: usize = 32;
    /// The most that it may name.
    pub const MOST_STEPS: usize = 1000;

    /// The features of each slot, unless the model looks at images.
    pub fn features(self) -> Option<usize> {
        match self {
            Self::Raster { .. } => None,
            Self::Graph => Some(Self::FEATURES),
            Self::Directed => Some(Self::DIRECTED_FEATURES),
        }
    }

    /// Whether the model looks at candidate edges, and not at images.
    pub fn is_graph(self) -> bool {
        self.features().is_some()
    }

    /// The name of the input of floats, and its shape after the first dimension.
    pub(super) fn floats(self) -> (&'static str, Vec<usize>) {
        match self {
            Self::Raster { image_size, .. } => ("image", vec![3, image_size, image_size]),
            Self::Graph => ("features", vec![Self::SLOTS, Self::FEATURES]),
            Self::Directed => ("features", vec![Self::SLOTS, Self::DIRECTED_FEATURES]),
        }
    }

    /// The same for the input of integers, if there is one.
    pub(super) fn integers(self) -> Option<(&'static str, Vec<usize>)> {
        self.is_graph().then(|| ("links", vec![Self::SLOTS + 1]))
    }

    /// Probabilities for each row of input.
    pub(super) fn outputs(self) -> usize {
        if self.is_graph() { Self::SLOTS } else { 1 }
    }
}

/// An ONNX model that keeps the contract.
#[derive(Debug, Clone, serde::Serialize)]
pub struct Model {
    /// Its file, or `shipped`.
    pub source: String,
    /// The version of its format.
    pub format: u32,
    /// What it is shown.
    #[serde(flatten)]
    pub contract: Contract,
    /// The probability that an edge must exceed.
    pub threshold: f64,
    /// For a graph model, the 1-trees of the ascent that it was trained on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ascent_steps: Option<usize>,
    #[serde(skip)]
    pub(super) bytes: Cow<'static, [u8]>,
}

impl Model {
    /// Reads a user's model.
    pub fn read(path: &Path) -> Result<Self> {
        let mut bytes = Vec::new();
        let read = std::fs::File::open(path).and_then(|file| {
            let length = file.metadata()?;
            if length.len() > MOST_BYTES || !length.is_file() {
                return Err(std::io::Error::other("it is not a regular file of at most 2 GB"));
            }
            file.take(MOST_BYTES).read_to_end(&mut bytes)
        });
        read.map_err(|cause| Error::new(ErrorKind::Io, format!("cannot read the model: {cause}")))
            .and_then(|_| Self::parse(bytes.into(), path.display().to_string()))
            .map_err(|error| error.in_file(path.display()))
    }

    /// Whether it is part of the program.
    pub(super) fn is_shipped(&self) -> bool {
        matches!(self.bytes, Cow::Borrowed(_))
    }

    /// Checks a model's metadata, inputs and weights.
    pub fn parse(bytes: Cow<'static, [u8]>, source: String) -> Result<Self> {
        let proto = match ModelProto::parse_buf(&bytes) {
            Ok(proto) => proto,
            Err(cause) => fail!(BadModel, "not an ONNX model, or a damaged one: {cause}"),
        };
        let Some(graph) = &proto.graph else { fail!(BadModel, "not an ONNX model: it holds no graph") };
        let metadata = Metadata(&proto);
        let format = metadata.get("format", "a whole number", |_| true)?;
        if !(1..=MODEL_FORMAT).contains(&format) {
            fail!(BadModel, "the model has format {format}, but this release reads up to {MODEL_FORMAT}; upgrade");
        }
        let contract = match metadata
            .get("kind", "raster, graph or directed", |kind: &String| KINDS.contains(&kind.as_str()))?
            .as_str()
        {
            "graph" => Contract::Graph,
            "directed" if format < 3 => {
                fail!(BadModel, "a directed model needs format 3, but this one has format {format}")
            }
            "directed" => Contract::Directed,
            _ => Contract::Raster {
                image_size: metadata.get("image_size", "from 16 to 256", |size| (16..=256).contains(size))?,
                turned: metadata.get("turned", "true or false", |_| true)?,
                depth: metadata.get("depth", "from 1 to 5", |depth| (1..=MAX_DEPTH).contains(depth))?,
            },
        };
        let threshold = metadata.get("threshold", "from 0 to 1", |threshold| (0.0..=1.0).contains(threshold))?;
        let is_sensible = |steps: &usize| (1..=Contract::MOST_STEPS).contains(steps);
        let ascent_steps = match (contract, format) {
            (Contract::Raster { .. }, _) => None,
            (_, 1) => Some(Contract::FORMAT_1_STEPS),
            _ => Some(metadata.get("ascent_steps", "from 1 to 1000", is_sensible)?),
        };
        check_names(graph, contract)?;
        check_weights(graph, metadata.text("crc32"))?;
        Ok(Self { source, format, contract, threshold, ascent_steps, bytes })
    }
}

struct Metadata<'a>(&'a ModelProto);

impl Metadata<'_> {
    fn text(&self, key: &str) -> Option<&str> {
        let is_key =
            |name: &Option<String>| name.as_deref().and_then(|name| name.strip_prefix("tourstart.")) == Some(key);
        self.0.metadata_props.iter().find(|entry| is_key(&entry.key))?.value.as_deref()
    }

    fn get<T: FromStr>(&self, key: &str, wanted: &str, is_valid: impl Fn(&T) -> bool) -> Result<T> {
        let Some(text) = self.text(key) else {
            fail!(BadModel, "not a tourstart model: its metadata lacks tourstart.{key}; see docs/models.md")
        };
        match text.parse().ok().filter(is_valid) {
            Some(value) => Ok(value),
            None => fail!(BadModel, "the metadata tourstart.{key} is {text:?}, but must be {wanted}"),
        }
    }
}

fn check_names(graph: &GraphProto, contract: Contract) -> Result<()> {
    let is_weight = |name: &&str| graph.initializer.iter().any(|weight| weight.name.as_deref() == Some(name));
    let mut inputs: Vec<_> =
        graph.input.iter().filter_map(|input| input.name.as_deref()).filter(|n| !is_weight(n)).collect();
    inputs.sort_unstable();
    let wanted: Vec<_> = [contract.floats()].into_iter().chain(contract.integers()).map(|(name, _)| name).collect();
    if inputs != wanted {
        fail!(BadModel, "the model's inputs are {inputs:?}, but its kind takes {wanted:?}");
    }
    if !graph.output.iter().any(|output| output.name.as_deref() == Some(OUTPUT)) {
        fail!(BadModel, "the model has no output called {OUTPUT}");
    }
    Ok(())
}

/// ONNX has no checksum of its own, and a model with damaged weights would run and give poor tours.
fn check_weights(graph: &GraphProto, stated: Option<&str>) -> Result<()> {
    let mut sum = flate2::Crc::new();
    for weight in &graph.initializer {
        if !weight.external_data.is_empty() {
            fail!(BadModel, "the model keeps its weights in another file; export it as one file");
        }
        weight.raw_data.iter().for_each(|bytes| sum.update(&bytes.borrow()));
    }
    if stated.is_some_and(|stated| stated != sum.sum().to_string()) {
        fail!(
            BadModel,
            "the weights are damaged: they do not match tourstart.crc32. If you changed them, remove that key"
        );
    }
    Ok(())
}
