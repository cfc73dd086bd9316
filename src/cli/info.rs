//! `tourstart info`

use std::io::{self, Write};

use serde::Serialize;
use serde_json::Value;
use tourstart::unstable::formats::harmless;
use tourstart::unstable::inference::{INSTALL_HINT, MODEL_FORMAT, Model};
use tourstart::unstable::plain::Role;
use tourstart::unstable::protocol::{Bounds, Hello};
use tourstart::unstable::study::dataset;
use tourstart::{Engine, Method, Settings, Solver};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

/// Prints the version, the engine and device that were found, the models and the limits
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tourstart info
  tourstart info --model my.onnx --device cuda --format json")]
pub struct Info {
    /// How to print it
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    settings: Settings,
}

#[derive(Serialize)]
struct Facts {
    #[serde(flatten)]
    hello: Hello,
    onnxruntime: Option<String>,
    hint: Option<String>,
    models: [Model; 3],
    model_format: u32,
    dataset_format: u32,
}

impl Info {
    pub fn run(self) -> anyhow::Result<()> {
        let solver = Solver::new(&self.settings)?;
        let onnxruntime = solver.backend()?.library().map(|path| path.display().to_string());
        let is_missing = onnxruntime.is_none() && self.settings.engine == Engine::Auto;
        let facts = Facts {
            hello: Hello::new(&solver, &Bounds::default())?,
            onnxruntime,
            hint: is_missing.then(|| format!("ONNX Runtime was not found. For that engine, which runs raster faster and can use CUDA, {INSTALL_HINT}.")),
            models: [solver.model(Role::Graph)?, solver.model(Role::Raster)?, solver.model(Role::Directed)?],
            model_format: MODEL_FORMAT,
            dataset_format: dataset::FORMAT,
        };
        super::output::print(|out| match self.format {
            Format::Json => writeln!(out, "{}", serde_json::to_string(&facts)?),
            Format::Text => write_text(out, &facts),
        })
    }
}

fn write_text(out: &mut dyn Write, facts: &Facts) -> io::Result<()> {
    let Facts { hello, model_format, dataset_format, .. } = facts;
    let mut line = |label: &str, text: String| writeln!(out, "{label:9}{}", harmless(&text));
    line(hello.name, format!(" {}", hello.version))?;
    line("formats", format!("protocol {}, model {model_format}, dataset {dataset_format}", hello.protocol))?;
    let library = facts.onnxruntime.as_ref().map(|path| format!(" ({path})"));
    line("engine", hello.engine.clone() + &library.unwrap_or_default())?;
    facts.hint.iter().try_for_each(|hint| line("", hint.clone()))?;
    line("device", hello.device.clone())?;
    line("threads", hello.threads.to_string())?;
    line("methods", hello.methods.iter().map(Method::to_string).collect::<Vec<_>>().join(", "))?;
    for model in &facts.models {
        line("model", fields(model)?.join(", "))?;
    }
    fields(&hello.limits)?.into_iter().try_for_each(|limit| line("limit", limit))
}

/// Each field of a flat struct as its name and value.
fn fields(of: &impl Serialize) -> io::Result<Vec<String>> {
    let Value::Object(fields) = serde_json::to_value(of)? else { return Ok(Vec::new()) };
    let plain = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    Ok(fields.iter().map(|(name, value)| format!("{name} {}", plain(value))).collect())
}
