//! The shapes that both picture formats draw, and the text around a figure.

use crate::formats::harmless;

/// The width of every scene, in its own units. Text is sized to suit.
pub const WIDTH: f64 = 1000.0;
/// The blank border.
pub const MARGIN: f64 = 24.0;
/// The width of a letter of a monospaced font, for a size of 1.
pub const LETTER_WIDTH: f64 = 0.6;

/// A place, with y downwards.
pub type Spot = [f64; 2];
/// Red, green and blue.
pub type Colour = [u8; 3];

pub const INK: Colour = [0x22; 3];
pub const GREY: Colour = [0x66; 3];

/// How lines are drawn. Their ends are round, so a line of no length is a dot.
#[derive(Debug, Clone, Copy)]
pub struct Pen {
    pub colour: Colour,
    pub width: f64,
    pub is_dashed: bool,
}

impl Pen {
    pub fn new(colour: Colour, width: f64) -> Self {
        Self { colour, width, is_dashed: false }
    }

    /// The lengths of a dash and of a gap.
    pub fn dashes(self) -> Option<[f64; 2]> {
        self.is_dashed.then_some([2.0 * self.width, 3.0 * self.width])
    }
}

#[derive(Debug)]
pub enum Shape {
    /// Separate straight lines, under a name by which an editor or a style sheet can find them.
    Lines { name: &'static str, pen: Pen, lines: Vec<[Spot; 2]> },
    /// One line of text, from the left end of its baseline.
    Text { at: Spot, size: f64, colour: Colour, text: String },
    /// A square image with sharp pixels, row by row from the top left.
    Image { at: Spot, side: f64, size: usize, pixels: Vec<Colour> },
}

/// A figure: shapes from back to front, on white.
#[derive(Debug)]
pub struct Scene {
    pub(super) title: String,
    /// It grows as parts are added, from the top down.
    pub(super) height: f64,
    pub(super) shapes: Vec<Shape>,
    /// The width of a PNG that shows the detail.
    pub(super) pixels_wide: u32,
}

impl Scene {
    /// A figure with a heading.
    pub(super) fn new(title: &str, facts: &[String]) -> Self {
        let title = one_line(title, 20.0);
        let mut scene = Self { title: title.clone(), height: MARGIN + 16.0, shapes: Vec::new(), pixels_wide: 2000 };
        scene.text([MARGIN, scene.height], 20.0, INK, title);
        scene.height += 6.0;
        let mut lines: Vec<String> = Vec::new();
        for fact in facts {
            match lines.last_mut().filter(|line| line.len() + fact.len() + 3 <= letters_in_line(14.0)) {
                Some(line) => *line += &format!(" · {fact}"),
                None => lines.push(fact.clone()),
            }
        }
        for line in lines {
            scene.height += 19.0;
            scene.text([MARGIN, scene.height], 14.0, GREY, one_line(&line, 14.0));
        }
        scene.height += MARGIN;
        scene
    }

    pub(super) fn text(&mut self, at: Spot, size: f64, colour: Colour, text: String) {
        self.shapes.push(Shape::Text { at, size, colour, text });
    }

    /// Adds rows of samples and their meanings. A sample is a dot or a short line.
    pub(super) fn legend(&mut self, entries: impl Iterator<Item = (Pen, bool, String)>) {
        let mut x = f64::INFINITY;
        for (pen, is_dot, text) in entries {
            let sample = if is_dot { 0.0 } else { 22.0 };
            let width = sample + 16.0 + LETTER_WIDTH * 14.0 * text.chars().count() as f64;
            if x + width > WIDTH - MARGIN {
                (x, self.height) = (MARGIN, self.height + 22.0);
            }
            let y = self.height - 12.0;
            self.shapes.push(Shape::Lines { name: "legend", pen, lines: vec![[[x + 4.0, y], [x + 4.0 + sample, y]]] });
            self.text([x + sample + 16.0, y + 5.0], 14.0, INK, text);
            x += width + 26.0;
        }
        self.height += MARGIN / 2.0;
    }
}

fn letters_in_line(size: f64) -> usize {
    ((WIDTH - 2.0 * MARGIN) / (LETTER_WIDTH * size)) as usize
}

/// The text without what XML forbids, cut to the width of the figure.
pub fn one_line(text: &str, size: f64) -> String {
    let mut letters: Vec<_> = harmless(text).chars().filter(|c| !matches!(c, '\u{fffe}' | '\u{ffff}')).collect();
    if letters.len() > letters_in_line(size) {
        letters.splice(letters_in_line(size) - 3.., ['.'; 3]);
    }
    letters.into_iter().collect()
}
