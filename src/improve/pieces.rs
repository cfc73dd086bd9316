//! Shares a pass between threads. A piece of the tour with its ends held is a problem of its own, and small enough for
//! the cache. The cut depends on the cities and the seed alone, so the result is the same on any number of threads.

use super::field::{Entry, Field, Lists};
use super::pass::Pass;
use super::tour::{LOCKED, Leg};
use crate::base::threads;

/// The fewest cities in a piece. The smaller the pieces, the more cities lie at a border.
const SMALLEST: usize = 20_000;

/// Runs the pass in each piece, and then on the whole tour for the cities that have a candidate in another piece.
pub fn run(pass: &Pass, field: &Field, legs: &mut [Leg]) {
    let pairs = legs.len() / (2 * SMALLEST);
    if pairs == 0 || pass.active.len() + pass.targets.len() < legs.len() / 100 {
        return pass.run(field, legs);
    }
    let size = legs.len().div_ceil(2 * pairs.isqrt());
    legs.rotate_left((pass.seed % size as u64) as usize);
    let mut places = vec![0_u32; legs.len()];
    (0..).zip(&*legs).for_each(|(place, leg)| places[leg.city as usize] = place);
    let piece_of = |city: u32| places[city as usize] as usize / size;

    let mut shares = vec![[Vec::new(), Vec::new()]; legs.len().div_ceil(size)];
    let mut border = [Vec::new(), Vec::new()];
    for (list, cities) in [pass.active, pass.targets].into_iter().enumerate() {
        for &city in cities {
            let piece = piece_of(city);
            let first = (piece * size) as u32;
            let is_inner =
                field.candidates(city).iter().all(|entry| places[entry.to as usize].wrapping_sub(first) < size as u32);
            if !is_inner {
                border[list].push(city);
            }
            // A descent is worth starting in both, but a kick counts once.
            if is_inner || list == 0 {
                shares[piece][list].push(places[city as usize] - first);
            }
        }
    }
    let jobs = (0_u32..).zip(legs.chunks_mut(size).zip(shares)).collect();
    threads::map(jobs, pass.watch.budget.threads(), |(piece, (legs, [active, targets]))| {
        let seed = pass.seed.wrapping_add(u64::from(piece) + 1);
        let pass = Pass { active: &active, targets: &targets, bridges: &[], seed, ..*pass };
        if !pass.watch.budget.is_spent() {
            run_in_piece(&pass, field, legs, |city| places[city as usize].wrapping_sub(piece * size as u32));
        }
    });
    if !pass.watch.budget.is_spent() {
        Pass { active: &border[0], targets: &border[1], ..*pass }.run(field, legs);
    }
}

/// `place` gives a city's place in the piece, which for all others is past its end.
fn run_in_piece(pass: &Pass, field: &Field, legs: &mut [Leg], place: impl Fn(u32) -> u32) {
    let (count, last) = (legs.len() as u32, legs.len() - 1);
    let cities: Vec<u32> = legs.iter().map(|leg| leg.city).collect();
    let mut lists = Lists::default();
    for &city in &cities {
        let entries = field.candidates(city).iter().map(|entry| Entry { to: place(entry.to), ..*entry });
        lists.push(entries.filter(|entry| entry.to < count));
    }
    let piece = Field { costs: field.costs.of(&cities), lists, doubts: Vec::new() };
    (0..).zip(&mut *legs).for_each(|(place, leg)| leg.city = place);
    let onward = std::mem::replace(&mut legs[last].cost, LOCKED);
    pass.run(&piece, legs);
    legs[last].cost = onward;
    legs.iter_mut().for_each(|leg| leg.city = cities[leg.city as usize]);
}
