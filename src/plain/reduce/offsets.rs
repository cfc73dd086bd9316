//! The constant that each city of a matrix adds to all its edges. Taking it off changes no tour's rank, and leaves
//! costs that look like distances: near cities are cheap, and a city's cheapest edges give its scale.
//!
//! Three ways find them: the duals of the assignment problem where costs are often tied or contended, the least detours
//! where the triangle inequality holds but for the constants, and otherwise a balancing of each city's cheapest edges.
//! Any offsets are valid, so a search that time cuts short keeps the best that it has.

use super::assignment;
use super::range::CostRange;
use crate::base::clock::Clock;
use crate::base::lists::Lists;
use crate::instance::Matrix;
use crate::spatial::Nearest;

/// Chosen on generated matrices: points in a plane with and without noise, roads, and random costs.
struct Parameters {
    /// The cheapest edges that are kept for each city.
    near: usize,
    /// With so many ties among them, an assignment gives the offsets, if it costs more than the cheapest edges by this
    /// share of their spread.
    ties: usize,
    contention: f64,
    /// It also does if this share of the cities is among the cheapest of none.
    unwanted: f64,
    /// The cities through which the detour to each other city is measured.
    pivots: usize,
    /// A city's cheapest edge as a share of the spread of its `near` cheapest: at most about this in a plane, and this
    /// on a grid.
    planar_share: f64,
    widest_share: f64,
    /// Offsets from detours are dropped if they weaken the bound of the two cheapest edges by this share of that
    /// spread.
    tolerance: f64,
    /// Passes over the matrix to balance it, and sweeps over the cheapest edges after each.
    passes: usize,
    sweeps: usize,
}

const TUNED: Parameters = Parameters {
    near: 12,
    ties: 7,
    contention: 0.1,
    unwanted: 0.05,
    pivots: 8,
    planar_share: 0.5,
    widest_share: 1.5,
    tolerance: 0.03,
    passes: 4,
    sweeps: 12,
};

/// The rows that are read between two looks at the clock.
const ROWS_BETWEEN_LOOKS: usize = 128;

/// For each city, its cheapest open edges with their true costs, the cheapest under the offsets first.
pub type Cheapest = Lists<(f64, usize)>;

/// The offsets of a matrix: one list if it is symmetric, and else one for leaving and one for entering.
#[derive(Debug, Clone)]
pub struct Offsets(pub Vec<Vec<f64>>);

/// The cities of a matrix whose offsets are sought.
pub struct Scan<'a> {
    pub matrix: &'a Matrix,
    pub range: &'a CostRange,
    /// In order. The others play no part.
    pub cities: Vec<usize>,
    /// Entries below this force an edge, and play no part either.
    pub floor: f64,
    pub clock: &'a Clock,
}

impl Offsets {
    pub fn none(matrix: &Matrix) -> Self {
        Self(vec![vec![0.0; matrix.cities()]; 1 + usize::from(matrix.is_directed())])
    }

    /// The same for all cities: just enough to leave no cost below 0.
    pub fn uniform(matrix: &Matrix, range: &CostRange) -> Self {
        let mut offsets = Self::none(matrix);
        offsets.0.iter_mut().for_each(|side| side.fill(range.lowest.min(0.0) / 2.0));
        offsets
    }

    /// Gives the copies of a repeated stop the offsets under which they cost what its first does.
    pub fn extend_to(&mut self, matrix: &Matrix, range: &CostRange, group: &[usize]) {
        for (side, offsets) in self.0.iter_mut().enumerate() {
            let cost = |city, other| if side == 0 { matrix.get(city, other) } else { matrix.get(other, city) };
            let is_open =
                |other: &usize| group.binary_search(other).is_err() && !range.is_closed(cost(group[0], *other));
            let Some(other) = (0..matrix.cities()).find(is_open) else { continue };
            let reduced = cost(group[0], other) - offsets[group[0]];
            group[1..].iter().for_each(|&copy| offsets[copy] = cost(copy, other) - reduced);
        }
    }

    /// Those at the other end of the edges that `side` is for.
    fn across(&self, side: usize) -> &[f64] {
        &self.0[self.0.len() - 1 - side]
    }

    /// What is left of the costs of some edges at a city.
    fn reduced<'a>(&'a self, side: usize, city: usize, edges: &'a [(f64, usize)]) -> impl Iterator<Item = f64> + 'a {
        edges.iter().map(move |&(cost, other)| cost - self.0[side][city] - self.across(side)[other])
    }
}

impl Scan<'_> {
    /// The offsets, and the cheapest edges under them. `raw` has those without any.
    pub fn offsets(&self, raw: Vec<Cheapest>) -> (Offsets, Vec<Cheapest>) {
        let is_tied = self.matrix.is_directed() && self.is_mostly_tied(&raw[0]);
        if let Some(found) = is_tied.then(|| self.by_assignment(&raw[0])).flatten() {
            return found;
        }
        let unchanged = raw[0].clone();
        let (offsets, cheapest) = self.as_distances(raw);
        let is_contended = !is_tied && self.is_contended(&cheapest[0]);
        is_contended.then(|| self.by_assignment(&unchanged)).flatten().unwrap_or((offsets, cheapest))
    }

    /// Where the triangle inequality holds, detours give the offsets exactly. Elsewhere they are balanced.
    fn as_distances(&self, raw: Vec<Cheapest>) -> (Offsets, Vec<Cheapest>) {
        let mut best = (Offsets::none(self.matrix), raw);
        let (plain, mut share) = self.rate(&best.0, &best.1);
        if let Some(offsets) = self.by_detours()
            && let Some(cheapest) = self.cheapest(&offsets)
        {
            let (bound, [least, spread]) = self.rate(&offsets, &cheapest);
            if bound > plain - TUNED.tolerance * spread && least < TUNED.widest_share * spread {
                return (offsets, cheapest);
            }
            if bound > plain {
                (best, share) = ((offsets, cheapest), [least, spread]);
            }
        }
        for _ in 0..TUNED.passes {
            if (0.0..=TUNED.planar_share * share[1]).contains(&share[0]) {
                break;
            }
            let offsets = (0..TUNED.sweeps).fold(best.0.clone(), |offsets, _| self.balanced(&offsets, &best.1));
            let Some(cheapest) = self.cheapest(&offsets) else { break };
            best = (offsets, cheapest);
            share = self.rate(&best.0, &best.1).1;
        }
        // No cost may be left below 0.
        let (mut offsets, cheapest) = best;
        for (side, lists) in cheapest.iter().enumerate() {
            for &city in &self.cities {
                offsets.0[side][city] += offsets.reduced(side, city, lists.of(city)).fold(0.0, f64::min);
            }
        }
        (offsets, cheapest)
    }

    /// Whether most cities have many ties among their cheapest edges.
    fn is_mostly_tied(&self, raw: &Cheapest) -> bool {
        let ties = |city: usize| raw.of(city).windows(2).filter(|pair| pair[0].0 == pair[1].0).count();
        2 * self.cities.iter().filter(|&&city| ties(city) >= TUNED.ties).count() > self.cities.len()
    }

    /// Whether all cities want the same few, so that many are among the cheapest of none. In a longest tour, for one,
    /// all want the corners.
    fn is_contended(&self, cheapest: &Cheapest) -> bool {
        let mut is_wanted = vec![false; self.matrix.cities()];
        self.cities.iter().flat_map(|&city| cheapest.of(city)).for_each(|&(_, other)| is_wanted[other] = true);
        self.cities.iter().filter(|&&city| !is_wanted[city]).count() as f64 > TUNED.unwanted * self.cities.len() as f64
    }

    /// The duals of the assignment problem, which settles who can really have a cheap edge, and the cheapest edges
    /// under them.
    fn by_assignment(&self, raw: &Cheapest) -> Option<(Offsets, Vec<Cheapest>)> {
        let (cities, mut offsets) = (&self.cities, Offsets::none(self.matrix));
        if self.clock.is_spent() {
            return None;
        }
        let cost = |from: usize, to: usize| {
            Some(self.matrix.get(cities[from], cities[to]))
                .filter(|&cost| from != to && self.is_ordinary(cost))
                .unwrap_or(f64::INFINITY)
        };
        let duals = assignment::duals(cities.len(), cost)?;
        // A symmetric matrix has one offset for both sides of a city, which is their mean.
        let sides = offsets.0.len();
        for (side, duals) in duals.iter().enumerate() {
            cities
                .iter()
                .zip(duals)
                .for_each(|(&city, dual)| offsets.0[side % sides][city] += dual * sides as f64 / 2.0);
        }
        // On a lattice there are ties too, but each city can have one of its cheapest edges, and the costs are
        // distances.
        let ends = || cities.iter().filter_map(|&city| raw.of(city).first().zip(raw.of(city).last()));
        let (least, spread) =
            ends().fold((0.0, 0.0), |sums, (first, last)| (sums.0 + first.0, sums.1 + last.0 - first.0));
        if duals.iter().flatten().sum::<f64>() - least <= TUNED.contention * spread {
            return None;
        }
        self.cheapest(&offsets).map(|cheapest| (offsets, cheapest))
    }

    /// For each side, the cheapest edges of all cities under these offsets. Nothing, if time runs out.
    pub fn cheapest(&self, offsets: &Offsets) -> Option<Vec<Cheapest>> {
        let side = |side: usize| {
            let (across, mut nearest) =
                (self.masked(offsets.across(side), f64::NEG_INFINITY), Nearest::new(TUNED.near));
            let mut found = Vec::new();
            self.visit_rows(side == 1, |city, row| {
                for (other, (&cost, offset)) in row.iter().zip(&across).enumerate() {
                    if nearest.admits(cost - offset, other) && other != city && self.is_ordinary(cost) {
                        nearest.offer(cost - offset, other);
                    }
                }
                found.extend(nearest.drain().map(|(_, other)| (city, (row[other], other))));
            })?;
            Some(Lists::grouped(self.matrix.cities(), found.iter().copied()))
        };
        (0..offsets.0.len()).map(side).collect()
    }

    /// Calls `visit` with each city and the costs from it, or with `inwards` to it. Nothing, if time runs out.
    fn visit_rows(&self, inwards: bool, mut visit: impl FnMut(usize, &[f64])) -> Option<()> {
        for cities in self.cities.chunks(ROWS_BETWEEN_LOOKS) {
            if self.clock.is_spent() {
                return None;
            }
            self.matrix.visit_rows(cities, inwards, |place, row| visit(cities[place], row));
        }
        Some(())
    }

    #[inline]
    fn is_ordinary(&self, cost: f64) -> bool {
        (cost >= self.floor) & !self.range.is_closed(cost)
    }

    /// The values, with `absent` for the cities that play no part.
    fn masked(&self, values: &[f64], absent: f64) -> Vec<f64> {
        let mut masked = vec![absent; values.len()];
        self.cities.iter().for_each(|&city| masked[city] = values[city]);
        masked
    }

    /// The lower bound that each city's two cheapest edges give, and the sums of their least cost and of their spread.
    fn rate(&self, offsets: &Offsets, cheapest: &[Cheapest]) -> (f64, [f64; 2]) {
        let (mut bound, mut least, mut spread) = (0.0, 0.0, 0.0);
        for (side, lists) in cheapest.iter().enumerate() {
            for &city in &self.cities {
                let costs: Vec<f64> = offsets.reduced(side, city, lists.of(city)).collect();
                if let [first, second, ..] = costs[..] {
                    bound += first.midpoint(second) + 2.0 * offsets.0[side][city];
                    (least, spread) = (least + first, spread + costs[costs.len() - 1] - first);
                }
            }
        }
        (bound, [least, spread])
    }

    /// The least detour that a city adds to the way from a pivot to any other. It is next to 0 among points in space,
    /// and a constant on the city's edges comes out whole. Nothing, if too many cities have no such detour.
    fn by_detours(&self) -> Option<Offsets> {
        let (matrix, count) = (self.matrix, self.matrix.cities());
        let pivots: Vec<usize> =
            self.cities.iter().copied().step_by(self.cities.len().div_ceil(TUNED.pivots)).collect();
        let ordinary = |city: usize, row: &[f64], absent: f64| {
            let mut row = self.masked(row, absent);
            row.iter_mut().for_each(|cost| *cost = if self.is_ordinary(*cost) { *cost } else { absent });
            row[city] = absent;
            row
        };
        let mut from_pivots = Vec::new();
        matrix
            .visit_rows(&pivots, false, |place, row| from_pivots.push(ordinary(pivots[place], row, f64::NEG_INFINITY)));
        let (mut detours, mut sums) = (vec![f64::INFINITY; count], vec![[(0.0, 0.0); 2]; count]);
        self.visit_rows(false, |city, row| {
            let row = ordinary(city, row, f64::INFINITY);
            for pivot in from_pivots.iter().filter(|pivot| pivot[city].is_finite()) {
                detours[city] = detours[city].min(pivot[city] + least_difference(&row, pivot));
            }
            let mut leaving = (0.0, 0.0);
            for (&cost, [_, entering]) in row.iter().zip(&mut sums).take(if matrix.is_directed() { count } else { 0 }) {
                let (cost, one) = if cost.is_finite() { (cost, 1.0) } else { (0.0, 0.0) };
                (leaving, *entering) = ((leaving.0 + cost, leaving.1 + one), (entering.0 + cost, entering.1 + one));
            }
            sums[city][0] = leaving;
        })?;
        let mut known: Vec<f64> = detours.iter().copied().filter(|detour| detour.is_finite()).collect();
        if 10 * known.len() < 9 * self.cities.len() {
            return None;
        }
        let middle = known.len() / 2;
        let usual = *known.select_nth_unstable_by(middle, f64::total_cmp).1;
        // Leaving takes the share of the detour that makes the costs as nearly symmetric as they can be.
        let offset = |side: usize, city: usize| {
            let means = sums[city].map(|(sum, count): (f64, f64)| sum / count.max(1.0));
            (if detours[city].is_finite() { detours[city] } else { usual } + means[side] - means[1 - side]) / 2.0
        };
        let sides = 0..=usize::from(matrix.is_directed());
        Some(Offsets(sides.map(|side| (0..count).map(|city| offset(side, city)).collect()).collect()))
    }

    /// One step towards offsets under which no city's cheapest edge is negative, or dearer than in a plane.
    fn balanced(&self, offsets: &Offsets, cheapest: &[Cheapest]) -> Offsets {
        let mut next = offsets.clone();
        for (side, lists) in cheapest.iter().enumerate() {
            for &city in self.cities.iter().filter(|&&city| !lists.of(city).is_empty()) {
                let costs = || offsets.reduced(side, city, lists.of(city));
                let (least, most) = (costs().fold(f64::MAX, f64::min), costs().fold(f64::MIN, f64::max));
                // Both ends of an edge move, so each goes half the way.
                next.0[side][city] += (least - TUNED.planar_share * (most - least)).max(least.min(0.0)) / 2.0;
            }
        }
        next
    }
}

/// The least of `a[k] - b[k]`, in lanes that the compiler turns into vector instructions.
fn least_difference(a: &[f64], b: &[f64]) -> f64 {
    let mut lanes = [f64::INFINITY; 8];
    let mut fold = |a: &[f64], b: &[f64]| {
        lanes
            .iter_mut()
            .zip(a.iter().zip(b))
            .for_each(|(lane, (a, b))| *lane = if a - b < *lane { a - b } else { *lane });
    };
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    a.iter().zip(b).for_each(|(a, b)| fold(a, b));
    fold(a_rest, b_rest);
    lanes.into_iter().fold(f64::INFINITY, f64::min)
}
