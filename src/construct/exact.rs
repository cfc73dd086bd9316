//! Joins the last few fragments in the best way.

use crate::instance::{Fragments, Instance};

/// With this many fragments the search takes about as long as one call of a network.
pub const MOST_FRAGMENTS: usize = 9;

/// Dynamic programming over sets of fragments. `ends` are the free ends, of at most [`MOST_FRAGMENTS`] fragments.
pub fn complete(instance: &Instance, ends: &[u32], fragments: &mut Fragments) {
    let pieces = ends.iter().map(|&end| [end as usize, fragments.far_end(end as usize)]).filter(|[a, b]| a <= b);
    // Piece k is entered at door 2k or 2k + 1, and left at the other. The last piece is where the tour sets out.
    let mut doors: Vec<usize> = pieces.flatten().collect();
    let (Some(start), Some(home)) = (doors.pop(), doors.pop()) else { return };
    let (width, full) = (doors.len(), (1_usize << (doors.len() / 2)) - 1);
    let steps: Vec<f64> = (0..width * width).map(|k| instance.cost(doors[(k / width) ^ 1], doors[k % width])).collect();
    // For a set of pieces and the door into the last of them: the least cost, and the door before.
    let mut best = vec![(f64::INFINITY, 0); (full + 1) * width];
    let doors_of = |set: usize| (0..width).filter(move |door| set >> (door / 2) & 1 == 1);
    let cheapest = |offers: &mut dyn Iterator<Item = (f64, usize)>| offers.min_by(|a, b| a.0.total_cmp(&b.0));
    for set in 1..=full {
        for door in doors_of(set) {
            let before = set ^ 1 << (door / 2);
            let offers =
                &mut doors_of(before).map(|last| (best[before * width + last].0 + steps[last * width + door], last));
            best[set * width + door] = cheapest(offers).unwrap_or_else(|| (instance.cost(start, doors[door]), door));
        }
    }
    let closings =
        &mut doors_of(full).map(|last| (best[full * width + last].0 + instance.cost(doors[last ^ 1], home), last));
    let Some((_, mut door)) = cheapest(closings) else { return };
    let (mut set, mut next) = (full, home);
    while set != 0 {
        fragments.join(doors[door ^ 1], next);
        next = doors[door];
        (set, door) = (set ^ 1 << (door / 2), best[set * width + door].1);
    }
}
