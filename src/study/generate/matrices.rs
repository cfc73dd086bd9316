//! Random directed costs, row after row.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::RngExt;
use rand_pcg::Pcg64;

use super::points::{self, SIDE, any_scale};
use crate::base::lists::Lists;

/// The quickest ways through a lattice of streets. Some lines are main roads, and some blocks can be driven one way only.
pub fn roads(cities: usize, random: &mut Pcg64) -> Vec<f64> {
    let side = (cities as f64 * any_scale(3.0, 12.0, random)).sqrt() as usize + 2;
    let (one_way, mut streets) = (random.random_range(0.05..0.7), Vec::new());
    for (line, is_row) in (0..side).flat_map(|line| [(line, true), (line, false)]) {
        let (is_main, mut is_forwards) = (random.random_bool(0.12), random.random::<bool>());
        let corner = |along: usize| if is_row { line * side + along } else { along * side + line };
        for along in 1..side {
            let time = random.random_range(15..80_u32) / if is_main { 3 } else { 1 };
            is_forwards ^= random.random_bool(0.1);
            // Going against a one-way street stands for a way round that the lattice does not show.
            let against =
                if !is_main && random.random_bool(one_way) { 8 * time } else { time + random.random_range(0..5) };
            let [from, to] = if is_forwards { [along - 1, along] } else { [along, along - 1] }.map(corner);
            streets.extend([(from, (to, time)), (to, (from, against))]);
        }
    }
    let streets = Lists::grouped(side * side, streets.iter().copied());
    let places = if random.random() { points::uniform(cities, random) } else { points::clustered(cities, random) };
    let line = |value: f64| (value.rem_euclid(SIDE) / SIDE * side as f64) as usize % side;
    let stops: Vec<usize> = places.iter().map(|&[x, y]| line(y) * side + line(x)).collect();
    let mut costs = Vec::with_capacity(cities * cities);
    for &start in &stops {
        let (mut times, mut queue) = (vec![u32::MAX; side * side], BinaryHeap::from([Reverse((0, start))]));
        times[start] = 0;
        while let Some(Reverse((time, corner))) = queue.pop() {
            for &(next, more) in streets.of(corner) {
                if time + more < times[next] {
                    times[next] = time + more;
                    queue.push(Reverse((time + more, next)));
                }
            }
        }
        costs.extend(stops.iter().map(|&stop| f64::from(times[stop])));
    }
    costs
}

/// Each job finds a machine in one setting and leaves it in another. Turning a dial up takes longer than turning it down.
pub fn jobs(cities: usize, random: &mut Pcg64) -> Vec<f64> {
    let (dials, drift, down) = (random.random_range(2..=6), any_scale(0.02, 1.0, random), random.random::<f64>());
    let mut dial = || {
        let found: f64 = random.random();
        [found, found + drift * random.random_range(-1.0..1.0)]
    };
    let settings: Vec<[f64; 2]> = (0..cities * dials).map(|_| dial()).collect();
    let change = |from: &[[f64; 2]], to: &[[f64; 2]]| {
        let turns = from.iter().zip(to).map(|([_, left], [needed, _])| needed - left);
        (1000.0 * turns.map(|turn| turn.max(-down * turn)).sum::<f64>()).round()
    };
    let all = || settings.chunks(dials).enumerate();
    all().flat_map(|(a, from)| all().map(move |(b, to)| if a == b { 0.0 } else { change(from, to) })).collect()
}
