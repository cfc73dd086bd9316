//! ONNX engines behind one trait, and the pipeline that feeds them. Knows nothing of tours.

mod settings;

pub use settings::{Device, Engine, Settings};
