//! Pictures of instances, of tours, and of what the raster network sees. A figure is laid out once, as a scene of plain
//! shapes, and then written as SVG or PNG.

mod edge;
mod layout;
mod map;
mod png;
mod projection;
mod scene;
mod svg;

use std::io::{self, Write};
use std::path::Path;

pub use edge::edge_figure;
pub use map::{Map, Subject};
pub use scene::Scene;

use crate::base::error::{Error, ErrorKind, Result};

/// A kind of picture file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// Vectors, to zoom into.
    Svg,
    /// Pixels.
    Png,
}

impl Format {
    /// The format that a file's ending asks for.
    pub fn of(path: &Path) -> Result<Self> {
        match path.extension().map(|ending| ending.to_ascii_lowercase()) {
            Some(ending) if ending == "svg" => Ok(Self::Svg),
            Some(ending) if ending == "png" => Ok(Self::Png),
            _ => {
                Err(Error::new(ErrorKind::BadOption, "a picture's name must end in .svg or .png")
                    .in_file(path.display()))
            }
        }
    }

    /// Writes a scene, `width` pixels wide or else as wide as its detail needs.
    pub fn write(self, out: &mut dyn Write, scene: &Scene, width: Option<u32>) -> io::Result<()> {
        match self {
            Self::Svg => svg::write(out, scene, width.map_or(scene::WIDTH, f64::from)),
            Self::Png => png::write(out, scene, width.unwrap_or(scene.pixels_wide)),
        }
    }
}
