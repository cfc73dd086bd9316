//! Open paths, from constructions that close their tours.

use crate::construct::Built;
use crate::error::Result;
use crate::instance::{Constraints, Fragments, Instance, edges_of};

/// Builds a tour that keeps the constraints, given a way to complete fixed edges to a closed one.
///
/// A path between two cities is a closed tour with the edge between them fixed, and then cut. Where an end is free, two
/// choices are tried: an end far away, which suits cities strung out along a line, and the best cut of a free tour.
pub fn build(instance: &Instance, wanted: &Constraints, close: impl Fn(&Fragments) -> Result<Built>) -> Result<Built> {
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

    let mut bridged = fixed.clone();
    let bridge = [first, last.unwrap_or_else(|| farthest_end(first))];
    bridged.join(bridge[0], bridge[1]);
    let mut between = close(&bridged)?;
    cut(instance, &mut between.tour, |[a, b]| [a, b] == bridge || [b, a] == bridge);
    if last.is_some() || between.stopped.is_some() {
        return Ok(between);
    }
    let mut free = close(fixed)?;
    cut(instance, &mut free.tour, |[a, b]| !fixed.has(a, b) && given.is_none_or(|end| end == a || end == b));
    between.stopped = free.stopped;
    let cost = |built: &Built| edges_of(&built.tour, false).map(|[a, b]| instance.cost(a, b)).sum::<f64>();
    Ok(if cost(&free) < cost(&between) { free } else { between })
}

/// Turns a closed tour so that the longest of the allowed edges is the one from its last city to its first.
fn cut(instance: &Instance, tour: &mut [usize], allowed: impl Fn([usize; 2]) -> bool) {
    let costs = edges_of(tour, true).enumerate().filter(|(_, edge)| allowed(*edge));
    let longest = costs.map(|(place, [a, b])| (place, instance.cost(a, b))).max_by(|p, q| p.1.total_cmp(&q.1));
    tour.rotate_left(longest.map_or(0, |(place, _)| place + 1));
}
