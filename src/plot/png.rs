//! A scene as PNG. The font is built in, so that the picture is the same on a machine that has none.

use std::io::{self, Write};

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};
use tiny_skia::{
    Color, ColorU8, FilterQuality, LineCap, Paint, PathBuilder, Pixmap, PixmapPaint, Stroke, StrokeDash, Transform,
};

use super::scene::{Colour, LETTER_WIDTH, Pen, Scene, Shape, Spot, WIDTH};

/// The time to fill a path grows faster than its size.
const LINES_IN_PATH: usize = 16;
const GLYPH_HEIGHT: RasterHeight = RasterHeight::Size32;
/// The share of a glyph's box that is above the baseline.
const ASCENT: f64 = 0.76;

pub fn write(out: &mut dyn Write, scene: &Scene, width: u32) -> io::Result<()> {
    let scale = f64::from(width) / WIDTH;
    let height = (scene.height * scale).ceil() as u32;
    // Four bytes a pixel, a copy of them for the encoder, and the file.
    let what = format_args!("a picture of {width} by {height} pixels");
    crate::base::memory::check(9 * u64::from(width) * u64::from(height), what).map_err(io::Error::other)?;
    let pixmap = Pixmap::new(width, height);
    let mut canvas = Canvas { pixmap: pixmap.ok_or_else(|| io::Error::other("the picture has no valid size"))?, scale };
    canvas.pixmap.fill(Color::WHITE);
    for shape in &scene.shapes {
        match shape {
            Shape::Lines { pen, lines, .. } => canvas.lines(*pen, lines),
            Shape::Text { at, size, colour, text } => canvas.text(*at, *size, *colour, text),
            Shape::Image { at, side, size, pixels } => {
                let colours = pixels.iter().map(|&[red, green, blue]| ColorU8::from_rgba(red, green, blue, 255));
                canvas.stamp(*at, side / *size as f64, [*size; 2], colours, FilterQuality::Nearest);
            }
        }
    }
    out.write_all(&canvas.pixmap.encode_png().map_err(io::Error::other)?)
}

struct Canvas {
    pixmap: Pixmap,
    /// Pixels to one unit of the scene.
    scale: f64,
}

impl Canvas {
    fn lines(&mut self, pen: Pen, lines: &[[Spot; 2]]) {
        let pixels = |units: f64| (units * self.scale) as f32;
        let mut paint = Paint::default();
        paint.set_color_rgba8(pen.colour[0], pen.colour[1], pen.colour[2], 255);
        let dash = pen.dashes().and_then(|dashes| StrokeDash::new(dashes.map(pixels).to_vec(), 0.0));
        let stroke = Stroke { width: pixels(pen.width), line_cap: LineCap::Round, dash, ..Stroke::default() };
        for lines in lines.chunks(LINES_IN_PATH) {
            let mut path = PathBuilder::new();
            for [[x, y], [to_x, to_y]] in lines.iter().map(|line| line.map(|spot| spot.map(pixels))) {
                // Dots come in no order, and a path costs time for each row that it spans.
                if [x, y] == [to_x, to_y] {
                    if let Some(dot) = PathBuilder::from_circle(x, y, stroke.width / 2.0) {
                        self.pixmap.fill_path(&dot, &paint, Default::default(), Transform::identity(), None);
                    }
                } else {
                    path.move_to(x, y);
                    path.line_to(to_x, to_y);
                }
            }
            if let Some(path) = path.finish() {
                self.pixmap.stroke_path(&path, &paint, &stroke, Transform::identity(), None);
            }
        }
    }

    fn text(&mut self, [x, y]: Spot, size: f64, [red, green, blue]: Colour, text: &str) {
        let glyph = |letter| get_raster(letter, FontWeight::Regular, GLYPH_HEIGHT);
        let glyphs: Vec<_> = text.chars().filter_map(|letter| glyph(letter).or(glyph('\u{fffd}'))).collect();
        let (width, height) = (get_raster_width(FontWeight::Regular, GLYPH_HEIGHT), GLYPH_HEIGHT.val());
        let row = |row| glyphs.iter().flat_map(move |glyph| (0..width).map(move |k| glyph.pixel(k, row).unwrap_or(0)));
        let colours = (0..height).flat_map(row).map(|cover| ColorU8::from_rgba(red, green, blue, cover));
        let unit = size * LETTER_WIDTH / width as f64;
        let corner = [x, y - ASCENT * height as f64 * unit];
        self.stamp(corner, unit, [width * glyphs.len(), height], colours, FilterQuality::Bicubic);
    }

    /// Draws an image whose pixels are each `unit` wide in the scene.
    fn stamp(
        &mut self,
        at: Spot,
        unit: f64,
        [width, height]: [usize; 2],
        colours: impl Iterator<Item = ColorU8>,
        quality: FilterQuality,
    ) {
        let Some(mut image) = Pixmap::new(width as u32, height as u32) else { return };
        image.pixels_mut().iter_mut().zip(colours).for_each(|(pixel, colour)| *pixel = colour.premultiply());
        let [x, y, unit] = [at[0], at[1], unit].map(|units| (units * self.scale) as f32);
        let transform = Transform::from_row(unit, 0.0, 0.0, unit, x, y);
        self.pixmap.draw_pixmap(0, 0, image.as_ref(), &PixmapPaint { quality, ..Default::default() }, transform, None);
    }
}
