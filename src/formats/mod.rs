//! The files that come in and go out.

mod atomic;
mod cities;
mod lines;
pub mod lkh;
mod memory;
mod numbers;
mod read;
mod source;
mod table;
mod text;
mod tours;
mod tsplib;
mod write;

pub use atomic::{check_writable, write_file};
pub use lines::MOST_IDLE_BYTES;
pub use numbers::number;
pub use read::{
    parse_instance, parse_tours, read_instance, read_instance_from, read_tour, read_tours, read_tours_from,
};
pub use table::{MOST_COLUMNS, MOST_ROW_BYTES};
pub use text::harmless;
pub use tsplib::{KEYWORDS, LAYOUTS};
pub use write::{write_ids, write_instance, write_linkern, write_tour, write_tours};
