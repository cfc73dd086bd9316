//! What one server allows its client.

use crate::LIMITS;
use crate::base::memory::parse_size;

const QUEUE_REQUESTS: usize = 4096;
const QUEUE_BYTES: u64 = 64 << 20;
const LOADED_BYTES: u64 = 4 << 30;

/// What one server allows its client.
#[derive(Debug, Clone, Copy, clap::Args, serde::Serialize, schemars::JsonSchema)]
#[command(about = None, long_about = None, next_help_heading = "Limits")]
pub struct Bounds {
    /// Refuse every request field that names a file
    #[arg(long)]
    pub no_files: bool,
    /// The longest request line; a size may end in K, M or G
    #[arg(long, value_name = "SIZE", default_value_t = LIMITS.request_bytes as u64, value_parser = parse_size)]
    // It is stated as one of the `Limits`.
    #[serde(skip)]
    pub request_bytes: u64,
    /// Requests that may wait for a worker; past this, input is not read
    #[arg(long, value_name = "N", default_value_t = QUEUE_REQUESTS)]
    #[arg(value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..=1_000_000))]
    pub queue_requests: usize,
    /// The size of their lines together; a longer line waits alone
    #[arg(long, value_name = "SIZE", default_value_t = QUEUE_BYTES, value_parser = parse_size)]
    pub queue_bytes: u64,
    /// The memory of all loaded instances, with their neighbour lists and scores
    #[arg(long, value_name = "SIZE", default_value_t = LOADED_BYTES, value_parser = parse_size)]
    pub loaded_bytes: u64,
}

impl Default for Bounds {
    fn default() -> Self {
        Self {
            no_files: false,
            request_bytes: LIMITS.request_bytes as u64,
            queue_requests: QUEUE_REQUESTS,
            queue_bytes: QUEUE_BYTES,
            loaded_bytes: LOADED_BYTES,
        }
    }
}
