//! The costs between prepared cities: as real numbers for geometry and the ascent, and as whole ones for exact gains.
//!
//! Cities either lie somewhere, and have points, or they read their costs from a table. A whole cost is the true one
//! times a power of two, cut towards 0, so that equal gains compare as equal and a search always ends.

use super::entries::Entries;
use super::offsets::Offsets;
use super::range::CostRange;
use super::shrinking::Shrinking;
use super::table::{Direction, NOWHERE, Table, TableLine};
use crate::base::city::{City, Vertex};
use crate::instance::{Instance, Metric};
use crate::spatial::{Norm, Point, bounding_box, gaps};
use crate::tour::{Cost, Fragments, edges_of};

/// Ordinary costs stay below this, so that the sums along a chain of exchanges cannot overflow.
const ORDINARY: f64 = (1_u64 << 52) as f64;
/// The cost of a missing edge. Where there is one, the other costs stay so many times below it.
const MISSING: Cost = 1 << 54;
const MISSING_MARGIN: f64 = 1024.0;
/// The cost of an edge against the direction of travel, which no tour may have.
pub const BARRED: Cost = 1 << 56;

/// The cities of a prepared problem: what the edges between them cost, and which pairs are locked together.
#[derive(Debug, Clone)]
pub struct Costs {
    mates: Vec<City>,
    /// The cities that cost nothing to reach from anywhere.
    free: Vec<City>,
    /// For each city of an instance with coordinates. A free city has none that is a number.
    points: Vec<Point>,
    /// On a sphere, the coordinates as given.
    degrees: Vec<Point>,
    /// For each city of a table.
    lines: Vec<TableLine>,
    model: CostModel,
}

/// How costs follow from points or lines. It is the same for all cities, and for every subset of them.
#[derive(Debug, Clone)]
struct CostModel {
    metric: Metric,
    norm: Norm,
    dimensions: usize,
    /// Whether gains go by the metric's rounded distances.
    rounds: bool,
    /// Whole costs for each unit of length: a power of two.
    scale: f64,
    /// An edge costs at least `reach` times the straight line between its points, less `slack`.
    reach: f64,
    slack: f64,
    table: Option<Table>,
}

/// The real costs from one city to those that it may be joined to.
pub struct CostRow<'a> {
    /// The city.
    pub city: City,
    /// The others, in order. The city itself may be among them.
    pub others: &'a [City],
    /// By city, and infinite for all but the others.
    pub costs: &'a [f64],
}

impl Costs {
    /// For the cities of a shrinking of positions, where the position after the last closes an open path.
    pub(super) fn new(
        instance: &Instance,
        survey: Option<&(CostRange, Offsets)>,
        shrinking: &Shrinking<usize>,
    ) -> Self {
        let all = City::all(shrinking.cities());
        let position = |city: City| Some(shrinking.member(city)).filter(|&position| position < instance.cities());
        let pick = |points: &[Point]| {
            all.clone().map(|city| position(city).map_or([f64::NAN; 3], |position| points[position])).collect()
        };
        let table = Table::of(instance, survey);
        let offsets = survey.map(|(_, offsets)| offsets);
        let lines_in = |table: &Table| {
            all.clone().map(|city| table.line(offsets, position(city), shrinking.is_last(city))).collect()
        };
        Self {
            mates: shrinking.mates().to_vec(),
            free: all.clone().filter(|&city| position(city).is_none()).collect(),
            points: if table.is_none() { pick(instance.points()) } else { Vec::new() },
            degrees: if instance.metric().is_spherical() { pick(instance.coordinates()) } else { Vec::new() },
            lines: table.as_ref().map_or(Vec::new(), lines_in),
            model: CostModel::new(instance, table),
        }
    }

    /// These cities alone, numbered in the order given, with these locked pairs.
    pub fn subset(&self, cities: &[City], mates: Vec<City>) -> Self {
        fn pick<T: Copy>(all: &[T], cities: &[City]) -> Vec<T> {
            cities.iter().filter_map(|city| all.get(city.index()).copied()).collect()
        }
        Self {
            mates,
            free: City::all(cities.len()).filter(|&city| self.is_free(cities[city])).collect(),
            points: pick(&self.points, cities),
            degrees: pick(&self.degrees, cities),
            lines: pick(&self.lines, cities),
            model: self.model.clone(),
        }
    }

    /// The smaller problem of joining some fragments, which hold all locked pairs.
    pub fn shrink(&self, fragments: &Fragments<City>) -> (Shrinking<City>, Self) {
        let mut shrinking = Shrinking::of(fragments);
        if !self.points.is_empty() {
            shrinking.sort(|city| Some(self.points[city]).filter(|_| !self.is_free(city)), 1);
        }
        let ends: Vec<City> = City::all(shrinking.cities()).map(|city| shrinking.member(city)).collect();
        let costs = self.subset(&ends, shrinking.mates().to_vec());
        (shrinking, costs)
    }

    /// With directed costs, the symmetric problem of the same stops, and for each of its cities the pair's entry.
    pub fn averaged(&self) -> Option<(Self, Vec<City>)> {
        let table =
            Table { direction: Direction::Averaged, ..self.model.table.clone().filter(|_| self.is_directed())? };
        let entries: Vec<City> = City::all(self.cities()).filter(|&city| !self.lines[city].is_exit).collect();
        let line = |&entry: &City| {
            let (entry, exit) = (self.lines[entry], self.lines[self.mate(entry)]);
            TableLine { entry: entry.position, offset: entry.offset.midpoint(exit.offset), ..exit }
        };
        let mut averaged = self.subset(&entries, City::all(entries.len()).collect());
        (averaged.lines, averaged.model.table) = (entries.iter().map(line).collect(), Some(table));
        averaged.free.retain(|&city| averaged.lines[city].position == NOWHERE);
        Some((averaged, entries))
    }

    /// Whether each stop is a locked pair of an entry and an exit.
    pub fn is_directed(&self) -> bool {
        self.model.table.as_ref().is_some_and(|table| table.direction == Direction::Kept)
    }

    /// Whether an entry of the table may differ from that of the way back.
    pub fn has_one_way_costs(&self) -> bool {
        self.model.table.as_ref().is_some_and(|table| table.direction != Direction::None)
    }

    /// The entries of the table, unless the cities lie somewhere.
    pub fn entries(&self) -> Option<&Entries> {
        self.model.table.as_ref().map(|table| &table.entries)
    }

    /// The position of a city of a table, unless it is free.
    pub fn position(&self, city: City) -> Option<usize> {
        somewhere(self.lines[city].position)
    }

    /// The position at which edges leave a city of a table, if any do.
    pub fn exit_position(&self, city: City) -> Option<usize> {
        self.position(city).filter(|_| !self.is_directed() || self.lines[city].is_exit)
    }

    /// The position at which edges lead to a city of a table, if any do.
    pub fn entry_position(&self, city: City) -> Option<usize> {
        match self.model.table.as_ref()?.direction {
            Direction::Kept if self.lines[city].is_exit => None,
            Direction::Averaged => somewhere(self.lines[city].entry),
            _ => self.position(city),
        }
    }

    /// The other city, or with directed costs the side of its stop that an edge from `city` can lead to.
    pub fn side_facing(&self, city: City, other: City) -> City {
        if self.is_directed() && self.lines[city].is_exit == self.lines[other].is_exit {
            self.mate(other)
        } else {
            other
        }
    }

    /// The number of cities.
    #[inline]
    pub fn cities(&self) -> usize {
        self.mates.len()
    }

    /// The city that this one is locked to, or itself.
    #[inline]
    pub fn mate(&self, city: City) -> City {
        self.mates[city]
    }

    /// Whether over two thirds of the cities are in locked pairs, as all are with directed costs.
    pub fn is_mostly_paired(&self) -> bool {
        3 * self.paired() > 2 * self.cities()
    }

    /// The number of cities in locked pairs.
    pub fn paired(&self) -> usize {
        City::all(self.cities()).filter(|&city| self.mate(city) != city).count()
    }

    /// The number of a tour's edges that are not locked.
    pub fn unlocked_edges(&self) -> usize {
        self.cities() - self.paired() / 2
    }

    /// The locked pairs as a partial tour.
    pub fn locked(&self) -> Fragments<City> {
        Fragments::of(self.cities(), City::all(self.cities()).map(|city| [city, self.mate(city)]))
    }

    /// The cities that cost nothing to reach from anywhere: none, one or two.
    pub fn free(&self) -> &[City] {
        &self.free
    }

    /// Whether a city is among those.
    #[inline]
    pub fn is_free(&self, city: City) -> bool {
        self.free.contains(&city)
    }

    /// Whether an edge leads to a free city, and so stands for an end of an open path.
    #[inline]
    pub fn is_free_edge(&self, [a, b]: [City; 2]) -> bool {
        self.is_free(a) || self.is_free(b)
    }

    /// Where the cities lie, up to the free ones, which come last. Empty if they lie nowhere.
    pub fn points(&self) -> &[Point] {
        &self.points[..self.points.len().saturating_sub(self.free.len())]
    }

    /// How distances between points are measured.
    pub fn norm(&self) -> Norm {
        self.model.norm
    }

    /// Whether the points lie on a plane or a sphere.
    pub fn is_surface(&self) -> bool {
        self.model.dimensions == 2 && self.model.table.is_none()
    }

    /// Whole costs for each unit of the real ones.
    pub fn scale(&self) -> f64 {
        self.model.scale
    }

    /// A price or a penalty on the scale of the whole costs, and small enough for sums of them.
    pub fn to_whole(&self, real: f64) -> Cost {
        ((real * self.scale()) as Cost).clamp(-MISSING, MISSING)
    }

    /// The real cost, without the metric's rounding. It is infinite against the direction of travel.
    #[inline(always)]
    pub fn real(&self, a: City, b: City) -> f64 {
        match &self.model.table {
            None => self.free_or(a, b, self.model.norm.cost(gaps(&self.points[a], &self.points[b]))),
            Some(table) => {
                let (a, b) = (self.lines[a], self.lines[b]);
                table.entry(a, b).map_or(f64::INFINITY, |entry| table.real(entry, a.offset + b.offset))
            }
        }
    }

    #[inline]
    fn free_or(&self, a: City, b: City, cost: f64) -> f64 {
        if (self.points[a][0] + self.points[b][0]).is_nan() { 0.0 } else { cost }
    }

    /// The real cost to `b`, or to its mate if only that can be reached.
    #[inline]
    pub fn towards(&self, a: City, b: City) -> f64 {
        let cost = self.real(a, b);
        if cost < self.closed() { cost } else { cost.min(self.real(a, self.mate(b))) }
    }

    /// Halfway between the real cost and the rounded one. Among small whole distances, that is the better guide.
    #[inline]
    pub fn blended(&self, a: City, b: City) -> f64 {
        let real = self.real(a, b);
        if self.model.rounds && real < 1000.0 { real.midpoint(self.whole(a, b) as f64 / self.scale()) } else { real }
    }

    /// The real cost from which an edge is a closed road, or against the direction of travel.
    #[inline]
    pub fn closed(&self) -> f64 {
        self.model.table.as_ref().map_or(f64::INFINITY, |table| table.closed)
    }

    /// The cost by which tours are ranked.
    #[inline]
    pub fn whole(&self, a: City, b: City) -> Cost {
        let CostModel { metric, rounds, scale, table, .. } = &self.model;
        let Some(table) = table else {
            let points = if self.degrees.is_empty() { &self.points } else { &self.degrees };
            // In one order, so that the last bit is the same both ways.
            let rounded = || self.free_or(a, b, metric.distance(&points[a.min(b)], &points[a.max(b)]));
            return (if *rounds { rounded() } else { self.real(a, b) } * scale) as Cost;
        };
        let (a, b) = (self.lines[a], self.lines[b]);
        match table.entry(a, b) {
            None => BARRED,
            Some(f64::INFINITY) => MISSING,
            Some(entry) => {
                (entry.min(table.cap) * scale) as Cost - (a.offset * scale) as Cost - (b.offset * scale) as Cost
            }
        }
    }

    /// Whether the straight line alone shows that an edge costs more than this. Most edges that a search tries fail
    /// here, which spares the square root, or on a sphere the trigonometry.
    #[inline(always)]
    pub fn exceeds(&self, a: City, b: City, cost: f64) -> bool {
        if self.points.is_empty() {
            return self.whole(a, b) as f64 > cost;
        }
        let ([x, y, z], span) = (gaps(&self.points[a], &self.points[b]), cost * self.model.reach + self.model.slack);
        x * x + y * y + z * z > span * span.abs()
    }

    /// No edge whose ends lie so far apart along the axes has a lower whole cost.
    #[inline]
    pub fn at_least(&self, gaps: Point) -> Cost {
        ((self.norm().cost(gaps) * (1.0 - 1e-7) - 0.5 * f64::from(self.model.rounds)).max(0.0) * self.scale()) as Cost
    }

    /// What the whole costs leave out of each edge at a city.
    pub fn offset(&self, city: City) -> f64 {
        self.lines.get(city.index()).map_or(0.0, |line| (line.offset * self.scale()).trunc() / self.scale())
    }

    /// Whether an edge of a tour is a closed road.
    pub fn is_closed(&self, [a, b]: [City; 2]) -> bool {
        self.closed().is_finite() && self.mate(a) != b && self.real(a, b) >= self.closed()
    }

    /// What removing some edges and adding others takes off the whole cost of a tour.
    pub fn gain(&self, removed: impl Iterator<Item = [City; 2]>, added: impl Iterator<Item = [City; 2]>) -> i128 {
        let cost = |[a, b]: [City; 2]| i128::from(self.whole(a, b));
        removed.map(cost).sum::<i128>() - added.map(cost).sum::<i128>()
    }

    /// The whole cost of a closed tour, without its locked edges.
    pub fn total(&self, tour: &[City]) -> i128 {
        edges_of(tour, true).filter(|&[a, b]| self.mate(a) != b).map(|[a, b]| i128::from(self.whole(a, b))).sum()
    }

    /// Calls `visit` with the row of each city, in no order to rely on. With directed costs, `exits_only` leaves out
    /// the rows that repeat the same edges from their other end.
    pub fn visit_rows(&self, exits_only: bool, mut visit: impl FnMut(CostRow)) {
        self.visit_side(true, &mut visit);
        if self.is_directed() && !exits_only {
            self.visit_side(false, &mut visit);
        }
    }

    /// The same for the exits or for the entries. Without directions, every city is both.
    fn visit_side(&self, is_exit: bool, visit: &mut impl FnMut(CostRow)) {
        let side = |is_exit: bool| {
            let is_on_side = |&city: &City| !self.is_directed() || self.lines[city].is_exit == is_exit;
            City::all(self.cities()).filter(is_on_side).collect::<Vec<City>>()
        };
        let (mut cities, others) = (side(is_exit), side(!is_exit));
        let mut costs = vec![f64::INFINITY; self.cities()];
        // Whole rows of a matrix are read much faster, unless little of each is wanted.
        if let Some(table @ Table { entries: Entries::Matrix(matrix), .. }) = &self.model.table
            && table.direction != Direction::Averaged
            && 4 * others.len() > matrix.cities()
        {
            let listed: Vec<City> = cities.extract_if(.., |city| !self.is_free(*city)).collect();
            let positions: Vec<usize> = listed.iter().map(|&city| self.lines[city].position as usize).collect();
            matrix.visit_rows(&positions, !is_exit, |place, entries| {
                let (city, offset) = (listed[place], self.lines[listed[place]].offset);
                for &other in &others {
                    let line = &self.lines[other];
                    let entry = entries.get(line.position as usize).copied().unwrap_or(offset);
                    costs[other] = table.real(entry, offset + line.offset);
                }
                visit(CostRow { city, others: &others, costs: &costs });
            });
        }
        for city in cities {
            others.iter().for_each(|&other| costs[other] = self.real(city, other));
            visit(CostRow { city, others: &others, costs: &costs });
        }
    }
}

fn somewhere(position: u32) -> Option<usize> {
    (position != NOWHERE).then_some(position as usize)
}

impl CostModel {
    fn new(instance: &Instance, table: Option<Table>) -> Self {
        let metric = instance.metric();
        // The least that the metric makes of one unit along a straight line between points.
        let least_per_unit = match metric {
            Metric::Geo => 6.37e3,
            Metric::Geom | Metric::Haversine => 6.37e6,
            Metric::Att => 0.316,
            Metric::Max2d | Metric::Max3d | Metric::Chebyshev => 0.577,
            _ => 1.0,
        };
        let rounds = metric.rounds() && !instance.is_cramped();
        let largest = match &table {
            Some(table) if table.range.has_missing => table.largest * MISSING_MARGIN / 4.0,
            Some(table) => table.largest,
            None => {
                let [low, high] = bounding_box(instance.points());
                4.0 * least_per_unit * Norm::Straight { scale: 1.0 }.cost(gaps(&low, &high)) + f64::from(rounds)
            }
        };
        let scale = 2.0_f64.powi((ORDINARY / largest).log2().floor().min(900.0) as i32);
        let (reach, slack) = (1.0 / (scale * least_per_unit), 0.5 * f64::from(rounds) / least_per_unit);
        Self { metric, norm: metric.norm(), dimensions: instance.dimensions(), rounds, scale, reach, slack, table }
    }
}
