//! What may be merged, locked or taken off in an instance, whatever the constraints.
//!
//! Offsets keep the rank of every tour. Merged repeats and forced edges keep the optimum only almost surely, so a bound
//! never relies on them.

use super::offsets::{Cheapest, Offsets, Scan};
use super::range::CostRange;
use super::repeats;
use crate::base::clock::Clock;
use crate::instance::{Instance, Matrix};

/// Coordinates that agree but for so many last bits are one point.
const BLURRED_BITS: u32 = 12;
/// An edge is forced if it is cheaper than the next ones at both its ends by so many times the spread of ordinary
/// costs. The second number holds where roads are closed, since a tour may then need a long way round to take the edge.
const FORCING: [f64; 2] = [2.0, 20.0];

/// What a reduction may do to an instance.
#[derive(Debug, Clone)]
pub struct Simplifications {
    /// Groups of stops that can be handled as one, each in order.
    pub(super) repeats: Vec<Vec<usize>>,
    /// Edges so cheap that a good tour has them.
    pub(super) forced: Vec<[usize; 2]>,
    /// For a matrix.
    pub(super) matrix: Option<(CostRange, Offsets)>,
}

impl Simplifications {
    /// Leaves the costs as they are, and merges only cities on exactly one point.
    pub fn of_equal_points(instance: &Instance, range: Option<CostRange>) -> Self {
        let range = range.map(|range| CostRange { highest: range.top, ..range });
        let matrix = range.zip(instance.matrix().map(|matrix| Offsets::none(matrix)));
        Self { repeats: repeats::of_points(instance.points(), 0), forced: Vec::new(), matrix }
    }

    /// Looks for all that can be reduced. On a matrix, that takes a few passes, and gives what it has found if time
    /// runs out.
    pub fn thorough(instance: &Instance, range: Option<CostRange>, clock: &Clock) -> Self {
        let Some((matrix, range)) = instance.matrix().zip(range) else {
            return Self {
                repeats: match instance.vectors() {
                    Some(vectors) => repeats::of_vectors(vectors),
                    None => repeats::of_points(instance.points(), BLURRED_BITS),
                },
                forced: Vec::new(),
                matrix: None,
            };
        };
        let (none, cities) = (Offsets::none(matrix), (0..matrix.cities()).collect());
        let mut scan = Scan { matrix, range: &range, cities, floor: f64::MIN, clock };
        let hasty = || Self {
            repeats: Vec::new(),
            forced: Vec::new(),
            matrix: Some((range, Offsets::uniform(matrix, &range))),
        };
        let Some(mut raw) = scan.cheapest(&none) else { return hasty() };
        let (floor, forced) = forced_edges(matrix, &range, &raw[0]);
        if !forced.is_empty() {
            scan.floor = floor;
            let Some(unforced) = scan.cheapest(&none) else { return hasty() };
            raw = unforced;
        }
        let (mut offsets, cheapest) = scan.offsets(raw);
        let repeats = repeats::of_matrix(matrix, &range, &cheapest[0]);
        if !repeats.is_empty() {
            // The legs between copies often lack the constant that all others have, and would hide it.
            let mut followers: Vec<usize> = repeats.iter().flat_map(|group| &group[1..]).copied().collect();
            followers.sort_unstable();
            scan.cities.retain(|city| followers.binary_search(city).is_err());
            if let Some(raw) = scan.cheapest(&none) {
                offsets = scan.offsets(raw).0;
                repeats.iter().for_each(|group| offsets.extend_to(matrix, &range, group));
            }
        }
        Self { repeats, forced, matrix: Some((range, offsets)) }
    }

    /// The same without the steps that are only almost certain to keep the optimum.
    pub fn lossless(&self) -> Self {
        Self { repeats: Vec::new(), forced: Vec::new(), matrix: self.matrix.clone() }
    }

    /// The same without the locks on edges that are forced by their cost.
    pub fn without_forced_edges(&self) -> Self {
        Self { forced: Vec::new(), ..self.clone() }
    }

    /// Whether it locks any edge for its cost.
    pub fn forces_edges(&self) -> bool {
        !self.forced.is_empty()
    }

    /// Whether it merges and locks nothing.
    pub fn is_lossless(&self) -> bool {
        self.repeats.is_empty() && self.forced.is_empty()
    }
}

/// The cost below which an edge is forced, and those edges, the cheapest first.
fn forced_edges(matrix: &Matrix, range: &CostRange, cheapest: &Cheapest) -> (f64, Vec<[usize; 2]>) {
    let cities = 0..matrix.cities();
    let thirds = cities.clone().filter_map(|city| cheapest.of(city).get(2));
    let Some(lowest) = thirds.map(|&(cost, _)| cost).reduce(f64::min) else { return (f64::MIN, Vec::new()) };
    let (spread, has_closed) = (range.highest - lowest, range.has_missing || range.top > range.highest);
    // Where the open roads all cost the same, their spread says nothing of what the way round costs.
    let floor = lowest - if has_closed { FORCING[1] * spread.max(range.highest.abs()) } else { FORCING[0] * spread };
    let below = |a: usize| cheapest.of(a).iter().filter(move |&&(cost, _)| cost < floor).map(move |&(_, b)| [a, b]);
    let mut forced: Vec<_> = cities.flat_map(below).collect();
    forced.sort_by(|p, q| matrix.get(p[0], p[1]).total_cmp(&matrix.get(q[0], q[1])));
    (floor, forced)
}
