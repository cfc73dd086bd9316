//! One JSON object a line, each way: the messages, and the server loop. protocol.md is the contract.
//!
//! A line goes through `lines`, `fields` and `request` on the reading thread, gets its turn from `queue`, is carried
//! out by `tasks`, and leaves as a `reply` through `output`. `source` makes its instance, from a file or from a `grid`
//! of numbers, which may lie in a binary `payload`.

mod bounds;
mod fault;
mod fields;
mod grid;
mod id;
mod lines;
mod output;
mod overlay;
mod payload;
mod queue;
mod reply;
mod request;
mod server;
mod set;
mod source;
mod store;
mod tasks;

pub use bounds::Bounds;
pub use output::Output;
pub use reply::{Hello, VERSION};
pub use request::{Parsed, parse_request};
pub use server::Server;

use schemars::Schema;
use schemars::generate::SchemaSettings;

/// The JSON Schema of a line that the client writes.
pub fn request_schema() -> Schema {
    SchemaSettings::draft2020_12().for_deserialize().into_generator().into_root_schema_for::<Parsed>()
}

/// The JSON Schema of a line that the server writes.
pub fn reply_schema() -> Schema {
    SchemaSettings::draft2020_12().for_serialize().into_generator().into_root_schema_for::<reply::Reply>()
}
