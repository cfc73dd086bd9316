//! The files that come in and go out.

mod atomic;
mod read;
mod text;
mod write;

pub use atomic::{check_writable, write_file};
pub use read::{
    parse_instance, parse_tours, read_instance, read_instance_from, read_tour, read_tours, read_tours_from,
};
pub use text::harmless;
pub use write::{write_ids, write_instance, write_linkern, write_tour, write_tours};
