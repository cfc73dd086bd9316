//! Training samples, made by the code that feeds the networks in use. The format is in docs/training.md.

use std::io::{self, Write};

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::json;

use crate::base::city::{City, Vertex};
use crate::base::clock::Clock;
use crate::inference::{Batch, Contract};
use crate::instance::{Constraints, Instance};
use crate::plain::bound::Ascent;
use crate::plain::construct::promising::{Criterion, Judge, Promising, promising_edges};
use crate::plain::graph::{CandidateGraph, Ties, neighbours};
use crate::plain::learn::raster::{NEIGHBOURS, Rasterizer, View, Viewer};
use crate::plain::learn::{Features, Tiling};
use crate::plain::reduce::{CostRange, Reduction, Simplifications};
use crate::tour::{Fragments, edges_of, in_tour};

/// The latest version of the dataset format. A file has the lowest that can describe it.
pub const FORMAT: u32 = 3;

/// Writes the first line of a file of images.
pub fn begin_images(out: &mut dyn Write, rasterizer: Rasterizer, depth: usize) -> io::Result<()> {
    let Rasterizer { size, turned } = rasterizer;
    let header =
        json!({"tourstart_dataset": 1, "kind": "raster", "image_size": size, "turned": turned, "depth": depth});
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
    let costs = Reduction::identity(instance).costs;
    let neighbours = neighbours(&costs, NEIGHBOURS, Ties::ByNumber, &Clock::unlimited()).unwrap_or_default();
    let (mut viewer, mut view) = (Viewer::new(instance.cities(), &neighbours), View::default());
    let mut image = vec![0.0; rasterizer.values()];
    let mut written = Ok(0);
    let mut recorder = Criterion(|edge: Promising, fragments: &Fragments<City>| {
        if let Ok(count) = written {
            viewer.look(edge.ends, fragments, &mut view);
            rasterizer.draw(&costs, &view, &mut image);
            written = write_image(out, &image, is_optimal(edge.ends.map(City::index))).map(|()| count + 1);
        }
        accepts(edge.ends.map(City::index))
    });
    let mut fragments = Fragments::new(instance.cities());
    let edges = promising_edges(&costs, &neighbours, depth, &fragments);
    recorder.add_trusted(&edges, &mut fragments).map_err(io::Error::other)?;
    written
}

/// Nearly all pixels are black, so only the others are stored.
fn write_image(out: &mut dyn Write, image: &[f32], is_optimal: bool) -> io::Result<()> {
    let lit = image.iter().enumerate().filter(|(_, value)| **value > 0.0);
    let pixels: Vec<u32> = lit.map(|(place, value)| (place as u32) << 8 | (value * 255.0 + 0.5) as u32).collect();
    write_words(out, [u32::from(is_optimal), pixels.len() as u32].into_iter().chain(pixels))
}

fn write_words(out: &mut dyn Write, words: impl Iterator<Item = u32>) -> io::Result<()> {
    out.write_all(&words.flat_map(u32::to_le_bytes).collect::<Vec<u8>>())
}

/// Writes the first line of a file of graphs, whose features come from an ascent of so many steps.
pub fn begin_graphs(out: &mut dyn Write, contract: Contract, steps: usize) -> io::Result<()> {
    let (version, kind) = match contract {
        Contract::Directed => (3, "directed"),
        _ if steps != Contract::FORMAT_1_STEPS => (2, "graph"),
        _ => (1, "graph"),
    };
    let mut header =
        json!({"tourstart_dataset": version, "kind": kind, "slots": Contract::SLOTS, "features": contract.features()});
    if version > 1 {
        header["ascent_steps"] = steps.into();
    }
    writeln!(out, "{header}")
}

/// Writes the tiles of the whole instance, and then those of a repair: the same with most of `tour` fixed.
pub fn write_graphs(
    out: &mut dyn Write,
    (instance, tour): (&Instance, &[usize]),
    (contract, steps): (Contract, usize),
    seed: u64,
) -> io::Result<()> {
    let mut random = Pcg64::seed_from_u64(seed);
    let (clock, mut kept) = (Clock::unlimited(), Constraints::none(instance));
    // Either scattered edges are freed, or all around one city.
    let (freed, centre) = (random.random_range(0.03..0.4), random.random_range(0..instance.cities()));
    let mut distances: Vec<f64> = tour.iter().map(|&city| instance.cost(centre, city)).collect();
    distances.sort_by(f64::total_cmp);
    let radius = random.random::<bool>().then_some(distances[(freed * tour.len() as f64) as usize]);
    for [a, b] in edges_of(tour, true) {
        if radius.map_or_else(|| !random.random_bool(freed), |radius| instance.cost(centre, a) > radius) {
            kept.fix(a, b);
        }
    }
    let (simplifications, mut batch) =
        (Simplifications::thorough(instance, CostRange::of(instance), &clock), Batch::default());
    for constraints in [Constraints::none(instance), kept].iter().filter(|given| !given.fixed.is_complete()) {
        let reduction = Reduction::new(instance, &simplifications, constraints, 1);
        let Some(graph) = CandidateGraph::new(reduction.costs.clone(), &clock) else { continue };
        let Some(ascent) = Ascent::run(&graph, steps, &clock) else { continue };
        let (features, is_optimal) =
            (Features::new(&graph, &ascent, Tiling::default(), 1).under(contract), in_tour(&reduction.shrink(tour)));
        let label = |edge: [City; 2]| f32::from(is_optimal(edge));
        for tile in features.tiles() {
            features.fill(tile.clone(), &mut batch);
            let rows = batch.integers.len() / (Contract::SLOTS + 1);
            let mut labels: Vec<f32> =
                tile.flat_map(|city| features.slots(City::at(city))).map(|edge| edge.map_or(-1.0, label)).collect();
            labels.resize(rows * Contract::SLOTS, -1.0);
            write_words(out, [rows as u32].into_iter().chain(batch.floats.iter().map(|value| value.to_bits())))?;
            write_words(
                out,
                batch.integers.iter().map(|&link| link as u32).chain(labels.into_iter().map(f32::to_bits)),
            )?;
        }
    }
    Ok(())
}
