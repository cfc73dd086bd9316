//! Training samples, made by the code that feeds the networks in use. The format is in docs/training.md.

use std::io::{self, Write};

use serde_json::json;

use crate::construct::promising::{Judge, Promising, Rule, in_tour, promising_edges};
use crate::instance::{Fragments, Instance, Neighbours};
use crate::scoring::raster::{NEIGHBOURS, Rasterizer, View, Viewer};

/// The version of the dataset format.
pub const FORMAT: u32 = 1;

/// Writes the first line of a file of images.
pub fn begin_images(out: &mut dyn Write, rasterizer: Rasterizer, depth: usize) -> io::Result<()> {
    let Rasterizer { size, turned } = rasterizer;
    let header =
        json!({"tourstart_dataset": FORMAT, "kind": "raster", "image_size": size, "turned": turned, "depth": depth});
    writeln!(out, "{header}")
}

/// Writes the image of each feasible promising edge, labelled by `tour`, and returns their number. The blue channel
/// holds the earlier edges that `accepts` said yes to.
pub fn write_images(
    out: &mut dyn Write,
    (instance, tour): (&Instance, &[usize]),
    (rasterizer, depth): (Rasterizer, usize),
    accepts: impl Fn([usize; 2]) -> bool,
) -> io::Result<usize> {
    let is_optimal = in_tour(tour);
    let neighbours = Neighbours::new(instance, NEIGHBOURS);
    let (mut viewer, mut view) = (Viewer::new(instance.cities(), &neighbours), View::default());
    let mut image = vec![0.0; rasterizer.values()];
    let mut written = Ok(0);
    let mut recorder = Rule(|edge: Promising, fragments: &Fragments| {
        if let Ok(count) = written {
            viewer.look(edge.ends, fragments, &mut view);
            rasterizer.draw(instance, &view, &mut image);
            written = write_image(out, &image, is_optimal(edge.cities())).map(|()| count + 1);
        }
        accepts(edge.cities())
    });
    let mut fragments = Fragments::new(instance.cities());
    let edges = promising_edges(instance, &neighbours, depth, &fragments);
    recorder.add_trusted(&edges, &mut fragments).map_err(io::Error::other)?;
    written
}

/// Nearly all pixels are black, so only the others are stored.
fn write_image(out: &mut dyn Write, image: &[f32], is_optimal: bool) -> io::Result<()> {
    let lit = image.iter().enumerate().filter(|(_, value)| **value > 0.0);
    let pixels: Vec<u32> = lit.map(|(place, value)| (place as u32) << 8 | (value * 255.0 + 0.5) as u32).collect();
    let words = [u32::from(is_optimal), pixels.len() as u32].into_iter().chain(pixels);
    out.write_all(&words.flat_map(u32::to_le_bytes).collect::<Vec<u8>>())
}
