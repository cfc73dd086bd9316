//! The constructions that grow one tour, not many fragments.

use crate::base::control::Budget;
use crate::instance::{Fragments, Instance, KdTree, Partners};

/// From `start`, always on to the nearest free end, and through its fragment. It stops short if the budget runs out.
pub fn nearest_neighbor(instance: &Instance, start: usize, fragments: &mut Fragments, budget: &Budget) {
    let ends = fragments.ends();
    let mut unvisited = Partners::new(instance, &ends, |_| 0.0);
    let first = if fragments.is_end(start) { start } else { ends[0] as usize };
    unvisited.remove(first);
    for step in 1_usize.. {
        let here = fragments.far_end(first);
        unvisited.remove(here);
        if step % 1024 == 0 && budget.is_spent() {
            break;
        }
        let Some((_, next)) = unvisited.best(here, 0.0, here) else { break };
        unvisited.remove(next);
        fragments.join(here, next);
    }
}

/// The textbook method: take the city farthest from the tour, and insert it where that costs least. A fragment of fixed
/// edges goes in whole. If the budget runs out it joins nothing: the tour so far has only long edges, which would stay.
pub fn farthest_insertion(instance: &Instance, fragments: &mut Fragments, budget: &Budget) {
    let cost = |a: usize, b: usize| instance.cost(a, b);
    let ends = fragments.ends().into_iter().map(|end| end as usize);
    // Each fragment as its two ends, with its distance from the tour.
    let mut outside: Vec<_> = ends.map(|a| (f64::INFINITY, [a, fragments.far_end(a)])).collect();
    outside.retain(|(_, [a, b])| a <= b);
    let total = outside.len();
    // Each fragment of the tour as its entry and exit, with the cost of the edge on to the next.
    let mut tour: Vec<([usize; 2], f64)> = Vec::with_capacity(total);
    while let Some(farthest) = (0..outside.len()).rev().max_by(|&p, &q| outside[p].0.total_cmp(&outside[q].0)) {
        if total > 1024 && budget.is_spent() {
            return;
        }
        budget.report("construct", tour.len(), total);
        let (_, [a, b]) = outside.remove(farthest);
        let ways = if a == b { &[[a, b]][..] } else { &[[a, b], [b, a]] };
        let mut best = (f64::INFINITY, 0, [a, b]);
        for (place, &([_, before], onward)) in tour.iter().enumerate() {
            let after = tour[(place + 1) % tour.len()].0[0];
            for &[entry, exit] in ways {
                let added = cost(before, entry) + cost(exit, after) - onward;
                if added < best.0 {
                    best = (added, place + 1, [entry, exit]);
                }
            }
        }
        let (_, place, piece) = best;
        tour.insert(place, (piece, 0.0));
        for changed in [place.saturating_sub(1), place] {
            tour[changed].1 = cost(tour[changed].0[1], tour[(changed + 1) % tour.len()].0[0]);
        }
        for (distance, [c, d]) in &mut outside {
            for &[end, _] in ways {
                *distance = distance.min(cost(end, *c)).min(if c == d { f64::INFINITY } else { cost(end, *d) });
            }
        }
    }
    for pair in tour.windows(2) {
        fragments.join(pair[0].0[1], pair[1].0[0]);
    }
}

/// The last resort when time is up: joins the fragments along a walk through a k-d tree.
pub fn in_spatial_order(instance: &Instance, fragments: &mut Fragments) {
    let mut ends = fragments.ends();
    if instance.dimensions() > 0 {
        ends = KdTree::new(instance, ends.into_iter()).walk();
    }
    let first = ends[0] as usize;
    for &end in ends.iter().filter(|&&end| end as usize != first) {
        fragments.join(fragments.far_end(first), end as usize);
    }
}
