//! Open paths, from constructions that close their tours.

use crate::base::error::Result;
use crate::construct::Built;
use crate::instance::{Constraints, Fragments, Instance, edges_of};

/// Further ends to try. On generated instances of up to 100 cities, three halve the gap of a path with a free end.
const MORE_ENDS: usize = 3;
/// The further tries together build no more cities than this. The longer a path, the less its ends matter.
const MORE_CITIES: usize = 3000;

/// Builds a tour that keeps the constraints, given a way to complete fixed edges to a closed one.
///
/// A path between two cities is a closed tour with the edge between them fixed, and then cut. Where an end is free, two
/// choices are tried: an end far away, which suits cities strung out along a line, and the best cut of a free tour.
/// If `is_thorough`, a small path is also built between the ends that those two suggest.
pub fn build(
    instance: &Instance,
    wanted: &Constraints,
    is_thorough: bool,
    close: impl Fn(&Fragments) -> Result<Built>,
) -> Result<Built> {
    let fixed = &wanted.fixed;
    if wanted.closed || fixed.is_complete() {
        return close(fixed);
    }
    let farthest_end = |from: usize| {
        let ends = (0..instance.cities()).filter(|&city| fixed.can_join(from, city));
        ends.max_by(|&a, &b| instance.cost(from, a).total_cmp(&instance.cost(from, b))).unwrap_or(from)
    };
    let given = wanted.start.or(wanted.end);
    let first = given.unwrap_or_else(|| farthest_end(fixed.ends()[0] as usize));
    let last = wanted.start.and(wanted.end);

    let between = |bridge: [usize; 2]| -> Result<Built> {
        let mut bridged = fixed.clone();
        bridged.join(bridge[0], bridge[1]);
        let mut built = close(&bridged)?;
        cut(instance, &mut built.tour, |edge| sorted(edge) == sorted(bridge));
        Ok(built)
    };
    let far = between([first, last.unwrap_or_else(|| farthest_end(first))])?;
    if last.is_some() || far.stopped.is_some() {
        return Ok(far);
    }
    let mut free = close(fixed)?;
    cut(instance, &mut free.tour, |[a, b]| !fixed.has(a, b) && given.is_none_or(|end| end == a || end == b));

    let (mut stopped, mut tried) = (free.stopped, vec![far, free]);
    for _ in 0..if is_thorough { MORE_ENDS.min(MORE_CITIES / instance.cities()) } else { 0 } {
        let Some(ends) = likeliest_ends(instance, fixed, given, &tried).filter(|_| stopped.is_none()) else { break };
        let built = between(ends)?;
        stopped = built.stopped;
        tried.push(built);
    }
    let costs: Vec<f64> = tried.iter().map(|built| cost(instance, &built.tour)).collect();
    let best = (0..tried.len()).min_by(|&a, &b| costs[a].total_cmp(&costs[b])).unwrap_or(0);
    Ok(Built { stopped, ..tried.swap_remove(best) })
}

/// The untried pair of ends that promises the shortest path. A city is judged as an end by what a known path would cost
/// if its free end were joined to the city before, in place of that city's own edge.
fn likeliest_ends(instance: &Instance, fixed: &Fragments, given: Option<usize>, tried: &[Built]) -> Option<[usize; 2]> {
    let ends_of = |built: &Built| [built.tour[0], built.tour[built.tour.len() - 1]];
    let is_new = |ends: [usize; 2]| tried.iter().all(|built| sorted(ends_of(built)) != sorted(ends));
    let mut guesses = Vec::new();
    for built in tried {
        let (known, [first, last]) = (cost(instance, &built.tour), ends_of(built));
        for [a, b] in edges_of(&built.tour, false).filter(|&[a, b]| !fixed.has(a, b)) {
            for (kept, moved, [before, end]) in [(first, last, [a, b]), (last, first, [b, a])] {
                if given != Some(moved) && is_new([kept, end]) {
                    guesses.push((known - instance.cost(a, b) + instance.cost(before, moved), [kept, end]));
                }
            }
        }
    }
    guesses.into_iter().min_by(|p, q| p.0.total_cmp(&q.0)).map(|(_, ends)| ends)
}

fn sorted([a, b]: [usize; 2]) -> [usize; 2] {
    [a.min(b), a.max(b)]
}

fn cost(instance: &Instance, path: &[usize]) -> f64 {
    edges_of(path, false).map(|[a, b]| instance.cost(a, b)).sum()
}

/// Turns a closed tour so that the longest of the allowed edges is the one from its last city to its first.
fn cut(instance: &Instance, tour: &mut [usize], allowed: impl Fn([usize; 2]) -> bool) {
    let costs = edges_of(tour, true).enumerate().filter(|(_, edge)| allowed(*edge));
    let longest = costs.map(|(place, [a, b])| (place, instance.cost(a, b))).max_by(|p, q| p.1.total_cmp(&q.1));
    tour.rotate_left(longest.map_or(0, |(place, _)| place + 1));
}
