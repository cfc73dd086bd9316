//! Distances as whole numbers, so that gains are exact and no rounding error can make the search go round in circles.

use crate::base::control::Budget;
use crate::instance::{Instance, Metric, Point};

/// A distance times a power of two. Its magnitude is at most 2^53, so the sums along a chain cannot overflow.
pub type Cost = i64;

/// Stands in for a city to close an open path. It is equally far from all cities.
pub const GHOST: u32 = u32::MAX;

/// How the distances of an instance become costs.
#[derive(Clone, Copy)]
pub struct Ruler<'a> {
    pub instance: &'a Instance,
    /// Whether to go by the distances before rounding.
    unrounded: bool,
    scale: f64,
    /// An edge that costs `c` spans at most `c * reach + slack` in a straight line between its points.
    reach: f64,
    slack: f64,
    to_ghost: Cost,
}

impl<'a> Ruler<'a> {
    /// For the edges among the cities of `tour`. Nothing, if the budget runs out.
    pub fn new(instance: &'a Instance, tour: &[usize], budget: &Budget) -> Option<Self> {
        let least_per_unit = match instance.metric() {
            Metric::Geo => 6.37e3,
            Metric::Geom | Metric::Haversine => 6.37e6,
            Metric::Att => 0.316,
            Metric::Max2d | Metric::Max3d => 0.577,
            _ => 1.0,
        };
        let across = least_per_unit * diagonal(instance.points());
        let largest =
            if instance.metric() == Metric::Explicit { largest_entry(instance, tour, budget)? } else { 4.0 * across };
        let is_cramped = across < 2.0 || across < (instance.cities() as f64).sqrt();
        let has_fractions = || instance.coordinates().iter().flatten().any(|value| value.fract() != 0.0);
        let unrounded = instance.metric().rounds() && is_cramped && has_fractions();
        let rounding = if instance.metric().rounds() && !unrounded { 1.0 } else { 0.0 };
        let scale = 2.0_f64.powi((53.0 - (largest + rounding).log2().ceil()).min(900.0) as i32);
        let (reach, slack) = (1.0 / (scale * least_per_unit), 0.5 * rounding / least_per_unit);
        let mut ruler = Self { instance, unrounded, scale, reach, slack, to_ghost: 0 };
        // Any constant gives the same tours. A long one lets a chain set out from the end of a path.
        ruler.to_ghost = tour.windows(2).take(1000).map(|ends| ruler.between(ends[0], ends[1])).max().unwrap_or(0);
        Some(ruler)
    }

    #[inline]
    fn between(&self, a: usize, b: usize) -> Cost {
        let distance = if self.unrounded { self.instance.cost(a, b) } else { self.instance.distance(a, b) };
        (distance * self.scale) as Cost
    }
}

fn diagonal(points: &[Point]) -> f64 {
    let (mut low, mut high) = ([f64::MAX; 3], [f64::MIN; 3]);
    for point in points {
        for axis in 0..3 {
            (low[axis], high[axis]) = (low[axis].min(point[axis]), high[axis].max(point[axis]));
        }
    }
    if points.is_empty() { 0.0 } else { squared_gap(&low, &high).sqrt() }
}

fn largest_entry(matrix: &Instance, cities: &[usize], budget: &Budget) -> Option<f64> {
    // In the order that the matrix is stored.
    let mut cities = cities.to_vec();
    cities.sort_unstable();
    let row = |k: usize| cities[..k].iter().fold(0.0, |largest, &b| matrix.cost(cities[k], b).abs().max(largest));
    (0..cities.len()).try_fold(0.0, |largest, k| (!budget.is_spent()).then(|| row(k).max(largest)))
}

#[inline]
fn squared_gap(a: &Point, b: &Point) -> f64 {
    let [x, y, z] = [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
    x * x + y * y + z * z
}

/// A city's point, which is not a number if it has no place in space, and its price.
#[derive(Clone, Copy)]
struct Site {
    point: Point,
    price: Cost,
}

/// The costs between some cities, which are numbered in the order given. An edge's net cost is its cost less the prices
/// of its ends.
pub struct Costs<'a> {
    pub ruler: Ruler<'a>,
    /// What the instance calls each city.
    pub names: Vec<u32>,
    sites: Vec<Site>,
}

impl<'a> Costs<'a> {
    pub fn new(ruler: Ruler<'a>, names: Vec<u32>) -> Self {
        let point = |name: u32| ruler.instance.points().get(name as usize).copied().unwrap_or([f64::NAN; 3]);
        Self { sites: names.iter().map(|&name| Site { point: point(name), price: 0 }).collect(), ruler, names }
    }

    /// These cities alone.
    pub fn of(&self, cities: &[u32]) -> Self {
        let (names, sites) = cities.iter().map(|&city| (self.names[city as usize], self.sites[city as usize])).unzip();
        Self { ruler: self.ruler, names, sites }
    }

    pub fn set_prices(&mut self, prices: Vec<Cost>) {
        self.sites.iter_mut().zip(prices).for_each(|(site, price)| site.price = price);
    }

    #[inline]
    pub fn price(&self, a: u32, b: u32) -> Cost {
        self.sites[a as usize].price + self.sites[b as usize].price
    }

    #[inline]
    pub fn between(&self, a: u32, b: u32) -> Cost {
        match [self.names[a as usize], self.names[b as usize]] {
            [GHOST, _] | [_, GHOST] => self.ruler.to_ghost,
            [a, b] => self.ruler.between(a as usize, b as usize),
        }
    }

    #[inline]
    pub fn net(&self, a: u32, b: u32) -> Cost {
        self.between(a, b) - self.price(a, b)
    }

    /// Whether the straight line alone shows that an edge is over `times` as long as one of this net cost.
    #[inline]
    pub fn exceeds(&self, a: u32, b: u32, net: Cost, times: f64) -> bool {
        let span = (net + self.price(a, b)) as f64 * times * self.ruler.reach + self.ruler.slack;
        squared_gap(&self.sites[a as usize].point, &self.sites[b as usize].point) > span * span.abs()
    }

    /// The net cost of an edge, if it is less than `limit`. Most edges fail on the straight line alone, which spares
    /// the square root, or on a sphere the trigonometry.
    #[inline]
    pub fn below(&self, a: u32, b: u32, limit: Cost) -> Option<Cost> {
        if self.exceeds(a, b, limit, 1.0) { None } else { Some(self.net(a, b)).filter(|&cost| cost < limit) }
    }
}
