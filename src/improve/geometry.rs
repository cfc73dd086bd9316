//! Candidate edges from the cities alone: Delaunay edges on a surface, which join clusters too, and elsewhere the
//! nearest neighbours.

use crate::base::control::Budget;
use crate::base::threads;
use crate::instance::{Instance, Metric, Neighbours, delaunay_edges};

/// Nearest neighbours for a matrix or for three dimensions. Up to one more city, every edge is a candidate.
const NEAREST: usize = 10;

/// The most cities in one triangulation, which can be neither stopped nor shared between threads.
const TILE: usize = 1 << 16;

/// Edges between places in `names`. Nothing, if the budget runs out.
pub fn edges(instance: &Instance, names: &[u32], budget: &Budget) -> Option<Vec<[u32; 2]>> {
    if instance.dimensions() == 2 && names.len() > NEAREST + 1 {
        return triangulate(instance, names, budget);
    }
    // A whole matrix is too large to copy.
    let (nearest, places) = if instance.metric() == Metric::Explicit && names.len() == instance.cities() {
        (Neighbours::within(instance, NEAREST, budget)?, places_of(names, instance.cities()))
    } else {
        (Neighbours::within(&instance.subset(names), NEAREST, budget)?, (0..names.len() as u32).collect())
    };
    let edges = (0..names.len()).flat_map(|city| nearest.of(city).iter().map(move |&other| [city, other as usize]));
    Some(edges.map(|edge| edge.map(|city| places[city])).collect())
}

/// The place in `names` of each of so many cities. It is past the end for those that are not there.
pub fn places_of(names: &[u32], cities: usize) -> Vec<u32> {
    let mut places = vec![u32::MAX; cities];
    (0..).zip(names).for_each(|(place, &name)| places[name as usize] = place);
    places
}

fn triangulate(instance: &Instance, names: &[u32], budget: &Budget) -> Option<Vec<[u32; 2]>> {
    let mut tiles = Vec::new();
    let mut waiting = vec![(0..names.len() as u32).collect::<Vec<_>>()];
    while let Some(places) = waiting.pop() {
        if budget.is_spent() {
            return None;
        }
        if places.len() <= TILE {
            tiles.push(places);
        } else {
            waiting.extend(halve(&places, |place| instance.points()[names[place as usize] as usize]));
        }
    }
    let edges = threads::map(tiles, budget.threads(), |places| {
        let cities: Vec<u32> = places.iter().map(|&place| names[place as usize]).collect();
        let mut edges = (!budget.is_spent()).then(|| delaunay_edges(&instance.subset(&cities)))?;
        edges.iter_mut().flatten().for_each(|end| *end = places[*end as usize]);
        Some(edges)
    });
    Some(edges.into_iter().collect::<Option<Vec<_>>>()?.concat())
}

/// Two halves across the widest axis. They overlap, so that both have the edges between them.
fn halve(places: &[u32], point: impl Fn(u32) -> [f64; 3]) -> [Vec<u32>; 2] {
    let sample = || places.iter().step_by(64).map(|&place| point(place));
    let width = |axis: usize| {
        sample().map(|p| p[axis]).fold(f64::MIN, f64::max) - sample().map(|p| p[axis]).fold(f64::MAX, f64::min)
    };
    let axis = (1..3).fold(0, |widest, axis| if width(axis) > width(widest) { axis } else { widest });
    let key = |place: u32| (point(place)[axis], place);
    let order = |a: &(f64, u32), b: &(f64, u32)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
    let mut keys: Vec<_> = places.iter().map(|&place| key(place)).collect();
    let (half, overlap) = (places.len() / 2, 3 * places.len().isqrt());
    let high = *keys.select_nth_unstable_by(half + overlap, order).1;
    let low = *keys[..half + overlap].select_nth_unstable_by(half - overlap, order).1;
    [(high, true), (low, false)].map(|(bound, is_below)| {
        places.iter().copied().filter(|&place| order(&key(place), &bound).is_lt() == is_below).collect()
    })
}
