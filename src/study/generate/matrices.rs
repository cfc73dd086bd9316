//! Random directed costs, row after row.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64;

use super::points::{self, SIDE, any_scale};
use crate::base::lists::Lists;

/// The quickest ways through a lattice of streets. Some lines are main roads, and some blocks can be driven one way
/// only.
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
    let places = if random.random() { points::uniform(cities, random) } else { points::clustered(cities, random) };
    let line = |value: f64| (value.rem_euclid(SIDE) / SIDE * side as f64) as usize % side;
    let stops: Vec<usize> = places.iter().map(|&[x, y]| line(y) * side + line(x)).collect();
    driving_times(side * side, &streets, &stops)
}

/// The quickest ways through a town whose streets are one-way from end to end, but for some, and for the ring around
/// it.
pub fn streets(cities: usize, random: &mut Pcg64) -> Vec<f64> {
    let side = (cities as f64 * any_scale(3.0, 12.0, random)).sqrt() as usize + 2;
    let (one_way, quickest) = (random.random_range(0.25..0.85), random.random_range(10..50));
    let is_even = random.random_bool(0.3);
    let mut streets = Vec::new();
    for (line, is_row) in (0..side).flat_map(|line| [(line, true), (line, false)]) {
        let is_two_way = line == 0 || line == side - 1 || !random.random_bool(one_way);
        let is_forwards: bool = random.random();
        let corner = |along: usize| if is_row { line * side + along } else { along * side + line };
        for along in 1..side {
            let [from, to] = if is_forwards { [along - 1, along] } else { [along, along - 1] }.map(corner);
            let [there, back] = [(); 2].map(|()| random.random_range(quickest..100));
            streets.push((from, (to, there)));
            if is_two_way {
                streets.push((to, (from, if is_even { there } else { back })));
            }
        }
    }
    let mut corners = Vec::from_iter(0..side * side);
    corners.shuffle(random);
    driving_times(side * side, &streets, &corners[..cities])
}

/// From each stop to each other, by Dijkstra's algorithm. A street is its first corner, its last, and its time.
fn driving_times(corners: usize, streets: &[(usize, (usize, u32))], stops: &[usize]) -> Vec<f64> {
    let streets = Lists::grouped(corners, streets.iter().copied());
    let mut costs = Vec::with_capacity(stops.len() * stops.len());
    for &start in stops {
        let (mut times, mut queue) = (vec![u32::MAX; corners], BinaryHeap::from([Reverse((0, start))]));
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

/// Each job finds a machine in one setting and leaves it in another. Turning a dial up takes longer than turning it
/// down.
pub fn jobs(cities: usize, random: &mut Pcg64) -> Vec<f64> {
    let (dials, drift, down) = (random.random_range(2..=6), any_scale(0.02, 1.0, random), random.random::<f64>());
    let mut dial = || {
        let found: f64 = random.random();
        [found, found + drift * random.random_range(-1.0..1.0)]
    };
    let settings: Vec<[f64; 2]> = (0..cities * dials).map(|_| dial()).collect();
    let change = |from: &[[f64; 2]], to: &[[f64; 2]]| {
        let turns = from.iter().zip(to).map(|([_, left], [needed, _])| needed - left);
        1000.0 * turns.map(|turn| turn.max(-down * turn)).sum::<f64>()
    };
    between_all(&Vec::from_iter(settings.chunks(dials)), |from, to| change(from, to))
}

/// Jobs pass a row of machines without waiting. The cost is how long after one job the next can begin.
pub fn flow_shop(cities: usize, random: &mut Pcg64) -> Vec<f64> {
    let (machines, longest) = (random.random_range(3..=20), any_scale(30.0, 1000.0, random));
    // When a job gets to each machine, and when it has left the last.
    let mut schedule = || {
        let mut times = vec![0.0];
        for machine in 0..machines {
            times.push(times[machine] + random.random_range(1.0..longest).round());
        }
        times
    };
    let jobs = Vec::from_iter((0..cities).map(|_| schedule()));
    between_all(&jobs, |first, next| first[1..].iter().zip(next).map(|(left, due)| left - due).fold(0.0, f64::max))
}

/// A head that moves over an upright board, and is slower on its way up than down. Its two motors run at once or in
/// turn.
pub fn slope(cities: usize, random: &mut Pcg64) -> Vec<f64> {
    let (up, down) = (random.random_range(1.0..4.0), random.random_range(-0.6..0.6_f64).max(0.0));
    let is_at_once = random.random_bool(0.7);
    between_all(&points::uniform(cities, random), |from, to| {
        let (across, rise) = ((to[0] - from[0]).abs(), to[1] - from[1]);
        let vertical = (up * rise).max(-down * rise);
        (if is_at_once { across.max(vertical) } else { across + vertical }) / 10.0
    })
}

/// Loads that are carried one at a time. The cost is the empty way from where one is put down to where the next lies.
pub fn crane(cities: usize, random: &mut Pcg64) -> Vec<f64> {
    let reach = SIDE / (cities as f64).sqrt() * any_scale(0.2, 6.0, random);
    let origins = if random.random() { points::uniform(cities, random) } else { points::clustered(cities, random) };
    let carry = |origin: [f64; 2]| [origin, origin.map(|value| value + reach * random.random_range(-1.0..1.0))];
    between_all(&Vec::from_iter(origins.into_iter().map(carry)), |[_, end], [origin, _]| distance(end, origin) / 10.0)
}

/// Distances in a plane, with a random delay on each direction of each leg.
pub fn traffic(cities: usize, random: &mut Pcg64) -> Vec<f64> {
    let (most_delay, most_slowing) =
        (SIDE / (cities as f64).sqrt() * any_scale(0.05, 2.0, random), random.random::<f64>());
    let places = if random.random() { points::uniform(cities, random) } else { points::clustered(cities, random) };
    between_all(&places, |from, to| {
        (distance(from, to) * (1.0 + most_slowing * random.random::<f64>()) + most_delay * random.random::<f64>())
            / 10.0
    })
}

/// Each cost is drawn by itself.
pub fn independent(cities: usize, random: &mut Pcg64) -> Vec<f64> {
    let highest = cities as f64 * any_scale(3.0, 3000.0, random);
    between_all(&vec![(); cities], |(), ()| random.random_range(1.0..highest))
}

fn distance(a: &[f64; 2], b: &[f64; 2]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// The rounded cost from each of the stops to each other.
fn between_all<T>(stops: &[T], mut cost: impl FnMut(&T, &T) -> f64) -> Vec<f64> {
    let pairs = (0..stops.len()).flat_map(|a| (0..stops.len()).map(move |b| (a, b)));
    pairs.map(|(a, b)| if a == b { 0.0 } else { cost(&stops[a], &stops[b]).round() }).collect()
}
