//! The files that come in and go out.
//!
//! `read` tells a format from the first bytes, and hands over to `tsplib`, `table`, `json`, `npy`, `xml`, `workbook` or
//! `datasets`. These only parse. What is made of the parts is shared: `table` for anything with names, `arrays` for
//! bare numbers, `costs` and `legs` for matrices and graphs, `surface` for coordinates, and `unread` for all that a
//! reader leaves.

mod arrays;
mod atomic;
mod cities;
mod costs;
mod crs;
mod datasets;
mod directory;
mod json;
mod legs;
mod lines;
pub mod lkh;
mod maps;
mod memory;
mod npy;
mod numbers;
mod positions;
mod quantities;
mod read;
mod reading;
mod route;
mod rules;
mod source;
mod status;
mod surface;
mod table;
mod text;
mod times;
mod tours;
mod trip;
mod tsplib;
mod unread;
#[cfg(feature = "cli")]
mod workbook;
mod write;
mod xml;

pub use atomic::{check_writable, write_file};
pub use costs::instance_of_rows;
pub use datasets::write_labelled;
pub use directory::Directory;
pub use lines::MOST_IDLE_BYTES;
pub use npy::write_array;
pub use numbers::number;
pub use read::{
    Instances, open, parse_instance, parse_tours, read_instance, read_instance_from, read_tour, read_tours,
    read_tours_from, read_visits,
};
pub use reading::{Member, Reading, RuleColumns};
pub use route::{Route, inert};
pub use table::{MOST_COLUMNS, MOST_ROW_BYTES};
pub use text::harmless;
pub use times::Speed;
pub use tours::Visits;
pub use trip::Trip;
pub use tsplib::{KEYWORDS, LAYOUTS};
pub use write::{write_ids, write_instance, write_linkern, write_tour, write_tours};
