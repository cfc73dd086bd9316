//! A scene as SVG.

use std::collections::BTreeMap;
use std::io::{self, Write};

use svg::node::element::{Group, Path, Rectangle, Text, Title};
use svg::{Document, Node};

use super::scene::{Colour, Pen, Scene, Shape, Spot, WIDTH};

/// One element for each edge makes browsers crawl, and XML parsers refuse one attribute for all.
const LINES_IN_PATH: usize = 2000;

pub fn write(out: &mut dyn Write, scene: &Scene, width: f64) -> io::Result<()> {
    let height = scene.height.ceil();
    let mut document = Document::new()
        .set("viewBox", (0, 0, WIDTH, height))
        .set("width", width)
        .set("height", (height * width / WIDTH).ceil())
        .set("font-family", "Noto Sans Mono, DejaVu Sans Mono, Menlo, monospace")
        .add(Title::new(&scene.title))
        .add(Rectangle::new().set("width", WIDTH).set("height", height).set("fill", "#ffffff"));
    for shape in &scene.shapes {
        match shape {
            Shape::Lines { name, pen, lines } => document.append(strokes(*pen, lines).set("class", *name)),
            Shape::Image { at, side, size, pixels } => document.append(image(*at, *side, *size, pixels)),
            Shape::Text { at, size, colour, text } => {
                let text = Text::new(text).set("x", short(at[0])).set("y", short(at[1]));
                document.append(text.set("font-size", *size).set("fill", hex(*colour)));
            }
        }
    }
    writeln!(out, "{document}")
}

fn strokes(pen: Pen, lines: &[[Spot; 2]]) -> Group {
    let mut group = Group::new()
        .set("fill", "none")
        .set("stroke", hex(pen.colour))
        .set("stroke-width", short(pen.width))
        .set("stroke-linecap", "round")
        .set("stroke-linejoin", "round");
    if let Some([dash, gap]) = pen.dashes() {
        group.assign("stroke-dasharray", (short(dash), short(gap)));
    }
    let spot = |[x, y]: Spot| format!("{} {}", short(x), short(y));
    for lines in lines.chunks(LINES_IN_PATH) {
        let (mut data, mut here) = (String::new(), None);
        for &[from, to] in lines {
            if here.replace(to) != Some(from) {
                data += &format!("M{}", spot(from));
            }
            data += &if from == to { "h0".to_owned() } else { format!("L{}", spot(to)) };
        }
        group.append(Path::new().set("d", data));
    }
    group
}

/// One path for each colour. An embedded PNG would be blurred by viewers that ignore `image-rendering`.
fn image(at: Spot, side: f64, size: usize, pixels: &[Colour]) -> Group {
    let mut paths = BTreeMap::from([([0; 3], format!("M0 0h{size}v{size}H0z"))]);
    for (place, colour) in pixels.iter().enumerate().filter(|(_, colour)| **colour != [0; 3]) {
        *paths.entry(*colour).or_default() += &format!("M{} {}h1v1h-1z", place % size, place / size);
    }
    let transform = format!("translate({} {}) scale({})", short(at[0]), short(at[1]), side / size as f64);
    let group = Group::new().set("transform", transform).set("shape-rendering", "crispEdges");
    paths
        .into_iter()
        .fold(group, |group, (colour, data)| group.add(Path::new().set("fill", hex(colour)).set("d", data)))
}

/// A hundred-thousandth of the figure's width is finer than anyone zooms.
fn short(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}

fn hex([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
