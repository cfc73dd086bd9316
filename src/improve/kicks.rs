//! Kicks: a double bridge on four edges near each other, and a repair.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::costs::Cost;
use super::descent::Descent;
use super::field::Field;
use super::tour::{LOCKED, Leg};

/// The most steps of the random walk from one edge of a kick to the next.
const WALK: usize = 50;

/// The doubt that a city is given even where the network is certain.
const LEAST_DOUBT: f64 = 0.02;

/// So many cities to kick at, likelier at long edges and where the network is unsure. They come in the order of the
/// tour, so that each kick finds most of its data in the cache. None, if every edge is locked.
pub fn aim(field: &Field, legs: &[Leg], count: usize, random: &mut Pcg64Mcg) -> Vec<u32> {
    let floor = floor(legs);
    let weight = |leg: &Leg| {
        let doubt = field.doubts.get(leg.city as usize).map_or(1.0, |&doubt| f64::from(doubt) + LEAST_DOUBT);
        if leg.cost == LOCKED { 0.0 } else { (leg.cost - floor) as f64 * doubt }
    };
    let pitch = legs.iter().map(weight).sum::<f64>() / count as f64;
    let mut ahead = pitch * random.random::<f64>();
    let mut targets = Vec::with_capacity(count);
    for leg in legs {
        ahead -= weight(leg);
        while ahead < 0.0 && targets.len() < count {
            targets.push(leg.city);
            ahead += pitch;
        }
    }
    targets
}

/// Less than the cost of every free edge, which a matrix may make negative.
pub fn floor(legs: &[Leg]) -> Cost {
    legs.iter().map(|leg| leg.cost).filter(|&cost| cost != LOCKED).fold(0, Cost::min) - 1
}

/// The city and three more, each a random walk over the candidates away from the one before.
pub fn spread(field: &Field, city: u32, random: &mut Pcg64Mcg) -> [u32; 4] {
    let steps = random.random_range(WALK / 10..=WALK);
    let mut step = |city: u32| {
        let (list, draw) = (field.candidates(city), u64::from(random.random::<u32>()));
        let pick = |count: usize| ((draw * count as u64) >> 32) as usize;
        list.get(pick(list.len())).map_or_else(|| pick(field.cities()) as u32, |entry| entry.to)
    };
    let mut cities = [city; 4];
    for k in 1..4 {
        cities[k] = (0..steps).fold(cities[k - 1], |city, _| step(city));
        for _ in 0..8 {
            if cities[..k].contains(&cities[k]) {
                cities[k] = step(cities[k]);
            }
        }
    }
    cities
}

/// One kick at these cities, and its repair. It stays if it adds no more than `heat` times a short edge near it.
pub fn kick(descent: &mut Descent, cities: [u32; 4], heat: f64) {
    let field = descent.field;
    let third = field.candidates(cities[0]).iter().take(3).next_back();
    let unit = third.map_or(0, |entry| entry.cost + field.costs.price(cities[0], entry.to));
    descent.tour.remember();
    if let Some((new, excess)) = double_bridge(descent, cities)
        && descent.repair(new, excess) > (heat * unit.max(0) as f64) as Cost
    {
        descent.tour.revert();
    }
}

/// Cuts an edge at each city, the longer if it can, and joins the paths between in the opposite order. No chain can
/// undo that. Gives the new edges, and how much longer the tour is.
fn double_bridge(descent: &mut Descent, cities: [u32; 4]) -> Option<([[u32; 2]; 4], Cost)> {
    let tour = &mut descent.tour;
    // An edge goes by the city that it leaves.
    let mut cuts = [u32::MAX; 4];
    for (k, city) in cities.into_iter().enumerate() {
        let node = tour.node(city);
        let longer = usize::from(node.costs[1] > node.costs[0]);
        let free = [longer, longer ^ 1].into_iter().filter(|&side| node.costs[side] != LOCKED);
        let mut edges = free.map(|side| if tour.locate(node).1 == side { city } else { node.links[side] });
        cuts[k] = edges.find(|edge| !cuts.contains(edge))?;
    }
    cuts.sort_unstable_by_key(|&city| tour.key(city));
    let ([a, b, c, d], [after_a, after_b, after_c, after_d]) = (cuts, cuts.map(|city| tour.next(city)));
    let mut excess = -cuts.iter().map(|&city| tour.cost(city, tour.next(city))).sum::<Cost>();
    for flip in [[a, after_a, d, after_d], [a, d, after_c, c], [d, c, after_b, b], [c, b, after_a, after_d]] {
        tour.flip(flip, [0; 2]);
    }
    let new = [[a, after_c], [d, after_b], [c, after_a], [b, after_d]];
    for [from, to] in new {
        let cost = descent.field.costs.net(from, to);
        tour.set_cost(from, to, cost);
        excess += cost;
    }
    Some((new, excess))
}
