//! The image that the raster network sees of an edge: the paper's Figure 5.

use super::scene::{Colour, INK, MARGIN, Scene, Shape, WIDTH};

const CHANNELS: [&str; 3] = ["red: cities in view", "green: the edge", "blue: partial tour"];
const CAPTION: f64 = 28.0;

/// The image in colour, and beside it each channel in grey, for those who cannot tell red from green. `pixels` holds
/// the three channels in turn, each `size` by `size`, from 0 to 1.
pub fn edge_figure(title: &str, facts: &[String], size: usize, pixels: &[f32]) -> Scene {
    let mut scene = Scene::new(title, facts);
    let level = |channel: usize, place: usize| {
        pixels.get(channel * size * size + place).map_or(0, |value| (value * 255.0).round() as u8)
    };
    let top = scene.height;
    let mut panel = |[x, y]: [f64; 2], side: f64, caption: &str, colour: &dyn Fn(usize) -> Colour| {
        scene.shapes.push(Shape::Image { at: [x, y], side, size, pixels: (0..size * size).map(colour).collect() });
        scene.text([x, y + side + 17.0], 14.0, INK, caption.to_owned());
    };
    // Three small panels with their captions are as high as the large one with its own.
    let small = (WIDTH - 3.0 * MARGIN - 2.0 * CAPTION) / 4.0;
    let large = 3.0 * small + 2.0 * CAPTION;
    let caption = format!("the network's input, {size} × {size} pixels");
    panel([MARGIN, top], large, &caption, &|place| [0, 1, 2].map(|channel| level(channel, place)));
    for (channel, caption) in CHANNELS.iter().enumerate() {
        let corner = [large + 2.0 * MARGIN, top + channel as f64 * (small + CAPTION)];
        panel(corner, small, caption, &|place| [level(channel, place); 3]);
    }
    scene.height += large + CAPTION + MARGIN / 2.0;
    scene
}
