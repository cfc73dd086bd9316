//! The cities with a tour or a part of one: the paper's Figures 4 and 7.

use std::collections::HashSet;

use super::projection::Projection;
use super::scene::{Colour, GREY, INK, LETTER_WIDTH, MARGIN, Pen, Scene, Shape, Spot, WIDTH, one_line};
use crate::tour::edges_of;
use crate::{Improve, Instance, Method, Options, Result, Solution};

// Okabe and Ito's colours, which people with any common colour blindness tell apart. Blue and orange also differ in
// lightness, and the marks differ from the edges in shape.
const BLUE: Colour = [0x00, 0x72, 0xb2];
const ORANGE: Colour = [0xe6, 0x9f, 0x00];
const GREEN: Colour = [0x00, 0x9e, 0x73];
/// Their reddish purple, thinned so that an edge shows on it.
const PALE_PURPLE: Colour = [0xe8, 0xc3, 0xd7];

/// The width of edges in a small instance, and in the legend.
const WIDEST: f64 = 2.6;
/// With more cities, their dots would hide the colours of a tour.
const MOST_DOTS: usize = 5000;
/// With more cities, their names would hide each other.
const MOST_NAMES: usize = 60;

/// What to draw over the cities.
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    /// Nothing.
    Cities,
    /// A tour from elsewhere.
    Given(&'a [usize]),
    /// A tour with its two phases told apart.
    Built(&'a Solution),
    /// The fragments of phase one, and the cities that they leave free.
    PhaseOne(&'a Solution),
}

impl<'a> Subject<'a> {
    fn solution(self) -> Option<&'a Solution> {
        match self {
            Self::Built(solution) | Self::PhaseOne(solution) => Some(solution),
            Self::Cities | Self::Given(_) => None,
        }
    }

    /// Empty for the cities alone.
    fn tour(self) -> &'a [usize] {
        match self {
            Self::Given(tour) => tour,
            _ => self.solution().map_or(&[], |solution| &solution.tour),
        }
    }
}

/// An instance, and where its cities go on the page.
pub struct Map<'a> {
    instance: &'a Instance,
    title: String,
    projection: Projection,
}

/// Edges, or cities as edges from themselves to themselves, that are drawn alike.
struct Layer {
    name: &'static str,
    meaning: &'static str,
    /// For edges of width 1.
    pen: Pen,
    edges: Vec<[usize; 2]>,
}

impl<'a> Map<'a> {
    /// The title may be empty.
    pub fn new(instance: &'a Instance, title: String) -> Self {
        Self { instance, title, projection: Projection::new(instance) }
    }

    /// The figure, with the edges marked that differ from a closed reference tour.
    pub fn draw(mut self, subject: Subject, options: &Options, reference: Option<&[usize]>) -> Result<Scene> {
        let mut facts = self.facts(subject, options.closed, reference)?;
        facts.extend(self.projection.remark.map(str::to_owned));
        let mut scene = Scene::new(if self.title.is_empty() { "Instance" } else { &self.title }, &facts);
        scene.height += self.projection.fit([MARGIN, scene.height], WIDTH - 2.0 * MARGIN) + MARGIN;

        let width = self.edge_width(subject.tour());
        scene.pixels_wide = ((14.0 * (self.instance.cities() as f64).sqrt()) as u32).clamp(2000, 8000);
        let mut layers = self.layers(subject, options, reference);
        layers.retain(|layer| !layer.edges.is_empty());
        for Layer { name, pen, edges, .. } in &layers {
            let lines = edges.iter().flat_map(|&edge| self.projection.lines(edge)).collect();
            scene.shapes.push(Shape::Lines { name, pen: Pen { width: pen.width * width, ..*pen }, lines });
        }
        if self.instance.is_directed() && !matches!(subject, Subject::PhaseOne(_)) {
            scene.shapes.push(self.arrows(subject.tour(), options.closed, width));
        }
        self.add_names(&mut scene);
        layers.retain(|layer| !layer.meaning.is_empty());
        // The marks are drawn first, but explained last.
        layers.sort_by_key(|layer| matches!(layer.name, "wrong" | "missed"));
        scene.legend(layers.iter().map(|Layer { meaning, pen, edges, .. }| {
            let is_dot = edges.iter().all(|[a, b]| a == b);
            (Pen { width: WIDEST * pen.width, ..*pen }, is_dot, format!("{meaning} ({})", edges.len()))
        }));
        Ok(scene)
    }

    /// A head in the middle of each leg that has room for one.
    fn arrows(&self, tour: &[usize], closed: bool, width: f64) -> Shape {
        let size = 3.0 * width;
        let barbs = |[from, to]: [Spot; 2]| {
            let length = (to[0] - from[0]).hypot(to[1] - from[1]);
            let [x, y] = [0, 1].map(|axis| size * (to[axis] - from[axis]) / length);
            let tip = [(from[0] + to[0] + x) / 2.0, (from[1] + to[1] + y) / 2.0];
            let barb = |side: f64| [[tip[0] - x - side * y, tip[1] - y + side * x], tip];
            (length > 2.0 * size).then(|| [barb(0.6), barb(-0.6)])
        };
        let lines =
            edges_of(tour, closed).flat_map(|edge| self.projection.lines(edge)).filter_map(barbs).flatten().collect();
        Shape::Lines { name: "direction", pen: Pen::new(INK, 0.6 * width), lines }
    }

    /// Above each city, and within the page.
    fn add_names(&self, scene: &mut Scene) {
        const SIZE: f64 = 11.0;
        for (city, &[x, y]) in self.projection.spots.iter().enumerate().filter(|_| self.instance.cities() <= MOST_NAMES)
        {
            let Some(name) = self.instance.label(city) else { continue };
            let name = one_line(&name.chars().take(24).collect::<String>(), SIZE);
            let width = LETTER_WIDTH * SIZE * name.chars().count() as f64;
            scene.text([(x - width / 2.0).min(WIDTH - 4.0 - width).max(4.0), y - 7.0], SIZE, INK, name);
        }
    }

    /// Thinner where cities are many, and somewhat thinner where most of them crowd together.
    fn edge_width(&self, tour: &[usize]) -> f64 {
        let spots = edges_of(tour, false).map(|edge| edge.map(|city| self.projection.spots[city]));
        let mut lengths: Vec<_> = spots.map(|[from, to]| (from[0] - to[0]).hypot(from[1] - to[1])).collect();
        lengths.sort_unstable_by(f64::total_cmp);
        let by_crowding = lengths.get(lengths.len() / 2).map_or(WIDEST, |median| (median / 7.0).max(1.0));
        by_crowding.min(110.0 / (self.instance.cities() as f64).sqrt()).clamp(0.05, WIDEST)
    }

    /// What the heading says: above all, what really made the tour.
    fn facts(&self, subject: Subject, closed: bool, reference: Option<&[usize]>) -> Result<Vec<String>> {
        let cities = self.instance.cities();
        let mut facts = vec![if cities == 1 { "1 city".to_owned() } else { format!("{cities} cities") }];
        facts.extend(self.instance.is_directed().then(|| "directed".to_owned()));
        if let Some(solution) = subject.solution() {
            let report = &solution.report;
            facts.extend(report.method.map(|method| format!("method {method}")));
            facts.extend((report.improve != Improve::None).then(|| format!("local search {}", report.improve)));
            facts.extend(report.stopped.map(|_| "stopped early".to_owned()));
        }
        let length = match subject {
            Subject::Cities => return Ok(facts),
            Subject::PhaseOne(_) => return Ok([facts, vec!["after phase one".to_owned()]].concat()),
            Subject::Given(tour) => self.instance.checked_length(tour, closed)?,
            Subject::Built(solution) => solution.length,
        };
        facts.extend((!closed).then(|| "open path".to_owned()));
        let decimals = if length.fract() == 0.0 { 0 } else { (5.0 - length.abs().log10()).clamp(1.0, 20.0) as usize };
        facts.push(format!("length {length:.decimals$}"));
        let best = reference.filter(|_| closed).map(|tour| self.instance.checked_length(tour, true)).transpose()?;
        let gap = best.filter(|best| *best > 0.0).map(|best| 100.0 * (length / best - 1.0));
        facts.extend(gap.map(|gap| format!("{gap:+.2} % against the reference")));
        Ok(facts)
    }

    /// From back to front.
    fn layers(&self, subject: Subject, options: &Options, reference: Option<&[usize]>) -> Vec<Layer> {
        let layer = |name, meaning, colour, width, edges| Layer { name, meaning, pen: Pen::new(colour, width), edges };
        let cities = self.instance.cities();
        let (tour, solution) = (subject.tour(), subject.solution());
        let fixed = joined(self.instance.fixed_edges().iter().chain(&options.fixed_edges).copied());
        let trusted = solution.iter().flat_map(|solution| &solution.phase_one);
        let trusted = joined(trusted.map(|edge| edge.map(|city| city as usize)));
        let (kept, free): (Vec<_>, Vec<_>) = edges_of(tour, options.closed).partition(|&edge| fixed(edge));
        let (early, mut late): (Vec<_>, Vec<_>) = free.into_iter().partition(|&edge| trusted(edge));

        let mut marked = Vec::new();
        if let Subject::PhaseOne(_) = subject {
            marked = late.drain(..).flatten().map(|city| [city; 2]).collect();
            marked.sort_unstable();
            marked.dedup();
        }
        let path_ends = [tour.first(), tour.last()].map(|end| end.filter(|_| !options.closed).map(|&city| [city; 2]));

        let mut layers = Vec::new();
        if let Some(reference) = reference {
            let is_right = taken_by(reference, true, self.instance.is_directed());
            let wrong = kept.iter().chain(&early).chain(&late).copied().filter(|&edge| !is_right(edge)).collect();
            layers.push(layer("wrong", "not in the reference", PALE_PURPLE, 4.2, wrong));
            if matches!(subject, Subject::Given(_) | Subject::Built(_)) {
                let is_drawn = taken_by(tour, options.closed, self.instance.is_directed());
                let edges = edges_of(reference, true).filter(|&edge| !is_drawn(edge)).collect();
                let pen = Pen { colour: GREY, width: 0.45, is_dashed: true };
                layers.push(Layer { name: "missed", meaning: "only in the reference", pen, edges });
            }
        }
        let report = solution.map(|solution| &solution.report);
        let is_learned = report.and_then(|report| report.method).is_some_and(Method::is_learned);
        let is_improved = report.is_some_and(|report| report.improve != Improve::None);
        let has_phases = is_learned || !early.is_empty();
        layers.push(layer("phase-one", if is_learned { "learned" } else { "phase one" }, BLUE, 1.0, early));
        layers.push(match (has_phases, is_improved) {
            (false, _) => layer("tour", "tour", BLUE, 1.0, late),
            (true, false) => layer("completing", "completing", ORANGE, 1.0, late),
            (true, true) => layer("completing", "completing or from local search", ORANGE, 1.0, late),
        });
        layers.push(layer("fixed", "fixed", INK, 1.6, kept));
        let dot = if tour.is_empty() { 1.8 } else { 1.6 };
        if tour.len() <= MOST_DOTS {
            layers.push(layer("cities", "", INK, dot, (0..cities).map(|city| [city; 2]).collect()));
        }
        layers.push(layer("free", "free for phase two", ORANGE, 3.0, marked));
        layers.push(layer("ends", "ends of the path", GREEN, 4.6, path_ends.into_iter().flatten().collect()));
        layers
    }
}

/// Says whether a tour takes an edge: in its direction, where that counts.
fn taken_by(tour: &[usize], closed: bool, is_directed: bool) -> impl Fn([usize; 2]) -> bool + use<> {
    let mut next = vec![None; tour.len()];
    edges_of(tour, closed).for_each(|[a, b]| next[a] = Some(b));
    move |[a, b]| next[a] == Some(b) || !is_directed && next[b] == Some(a)
}

/// Says whether an edge is one of these, either way round.
fn joined(edges: impl Iterator<Item = [usize; 2]>) -> impl Fn([usize; 2]) -> bool {
    let in_order = |[a, b]: [usize; 2]| [a.min(b), a.max(b)];
    let edges: HashSet<_> = edges.map(in_order).collect();
    move |edge| edges.contains(&in_order(edge))
}
