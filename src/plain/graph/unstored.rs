//! Neighbours, and the edges between clusters, for costs that are too many to look at in all pairs.
//!
//! Legs are their own candidates. Vectors get approximate neighbours. Shortest paths have the stops that a short search
//! met, or approximate neighbours among a part of the stops. Either way a city's list is then put in the order of the
//! real costs, and holds only cities that it may be joined to.

use crate::base::city::{City, Vertex};
use crate::base::clock::Clock;
use crate::base::lists::Lists;
use crate::base::order::sorted_by;
use crate::base::threads;
use crate::base::union_find::UnionFind;
use crate::instance::Legs;
use crate::plain::reduce::{Costs, Entries};
use crate::spatial::{Nearest, bridges, near_neighbours};

/// Up to so many cities, all pairs are looked at, as on a matrix.
const FEW_CITIES: usize = 300;
/// A city with fewer neighbours gets arbitrary ones, so that a tour can be completed.
const FEWEST_NEIGHBOURS: usize = 3;
/// A short search from each stop has met enough of the cities if they have this share of all stops.
const MOST_STOPS: f64 = 0.9;

/// The entries of these costs, if the functions here are the way to their candidates.
pub fn entries_of(costs: &Costs) -> Option<&Entries> {
    costs.entries().filter(|entries| !matches!(entries, Entries::Matrix(_)) && costs.cities() > FEW_CITIES)
}

/// About the `count` nearest of each city but the free ones. Nothing, if the run is cancelled.
pub fn neighbours(costs: &Costs, entries: &Entries, count: usize, clock: &Clock) -> Option<Lists<City>> {
    let placed = placed(costs);
    let stops = placed.len() / if costs.is_directed() { 2 } else { 1 };
    let met = match entries {
        Entries::Legs(legs) => along_legs(costs, legs),
        Entries::Estimates(labels) if stops as f64 >= MOST_STOPS * labels.near.cities() as f64 => {
            along_legs(costs, &labels.near)
        }
        _ => {
            // With directions, half of those that are found are the other side of the same stop.
            let wanted = if costs.is_directed() { 2 * count } else { count };
            let near = near_neighbours(placed.len(), wanted, &distance_among(costs, entries, &placed), clock)?;
            let pairs = (0..placed.len()).flat_map(|a| near.of(a).iter().map(move |&b| (a, b)));
            Lists::grouped(costs.cities(), pairs.map(|(a, b)| (placed[a], costs.side_facing(placed[a], placed[b]))))
        }
    };
    let ranked = threads::blocks(costs.cities(), clock.threads(), |block| {
        let (mut lists, mut nearest, mut others) = (Lists::default(), Nearest::new(count), Vec::new());
        for city in block.map(City::at) {
            met.of(city).clone_into(&mut others);
            if !costs.is_free(city) && others.len() <= FEWEST_NEIGHBOURS {
                others.extend(arbitrary(city, &placed).map(|other| costs.side_facing(city, other)));
            }
            others.sort_unstable();
            others.dedup();
            others.retain(|&other| other != city && other != costs.mate(city));
            others.iter().for_each(|&other| nearest.offer(costs.real(city, other), other));
            lists.push(nearest.drain().map(|(_, other)| other));
        }
        lists
    });
    Some(Lists::concat(ranked))
}

/// Edges that connect what the first `known` neighbours of each city leave apart, as far as any edges do.
pub fn joining_edges(
    costs: &Costs,
    entries: &Entries,
    near: &Lists<City>,
    known: usize,
    clock: &Clock,
) -> Option<Vec<[City; 2]>> {
    if let Entries::Legs(legs) = entries {
        return Some(spanning_legs(costs, legs));
    }
    let placed = placed(costs);
    let mut lists = Lists::default();
    for &city in &placed {
        let linked = near.of(city).iter().take(known).copied().chain([costs.mate(city)]);
        lists.push(linked.filter(|&other| other != city).filter_map(|other| placed.binary_search(&other).ok()));
    }
    let found = bridges(&lists, known + 1, &distance_among(costs, entries, &placed), clock)?;
    let mut edges = Vec::new();
    for [a, b] in found.into_iter().map(|ends| ends.map(|end| placed[end])) {
        let b = costs.side_facing(a, b);
        edges.push([a, b]);
        if costs.is_directed() {
            edges.push([costs.mate(a), costs.mate(b)]);
        }
    }
    edges.retain(|&[a, b]| a != b);
    Some(edges)
}

/// All cities but the free ones.
fn placed(costs: &Costs) -> Vec<City> {
    City::all(costs.cities()).filter(|&city| !costs.is_free(city)).collect()
}

/// How far two of these cities are from each other, by their places in the list, whichever side of their stops they
/// are.
fn distance_among<'a>(
    costs: &Costs,
    entries: &'a Entries,
    cities: &[City],
) -> impl Fn(usize, usize) -> f64 + Sync + 'a {
    let positions: Vec<u32> = cities.iter().filter_map(|&city| Some(costs.position(city)? as u32)).collect();
    let has_one_way_costs = costs.has_one_way_costs();
    move |a, b| {
        let (a, b) = (positions[a] as usize, positions[b] as usize);
        match entries {
            Entries::Vectors(vectors) => vectors.fast_distance(a, b),
            _ if has_one_way_costs => entries.get(a, b).min(entries.get(b, a)),
            _ => entries.get(a, b),
        }
    }
}

/// For each city, those that a leg joins it to.
fn along_legs(costs: &Costs, legs: &Legs) -> Lists<City> {
    let (mut entered_at, mut left_at) = (vec![City::NONE; legs.cities()], vec![City::NONE; legs.cities()]);
    for city in City::all(costs.cities()) {
        costs.entry_position(city).into_iter().for_each(|position| entered_at[position] = city);
        costs.exit_position(city).into_iter().for_each(|position| left_at[position] = city);
    }
    let mut lists = Lists::default();
    for city in City::all(costs.cities()) {
        let onwards = costs.exit_position(city).map_or(&[][..], |position| legs.out_of(position));
        let entry = costs.entry_position(city).filter(|_| costs.has_one_way_costs());
        let backwards = entry.map_or(&[][..], |position| legs.leading_to(position));
        let others =
            onwards.iter().map(|leg| entered_at[leg.city]).chain(backwards.iter().map(|leg| left_at[leg.city]));
        lists.push(others.filter(|&other| other != City::NONE));
    }
    lists
}

/// A few cities that are spread over all, and are other ones for each city.
fn arbitrary(city: City, placed: &[City]) -> impl Iterator<Item = City> + '_ {
    const COUNT: usize = FEWEST_NEIGHBOURS + 2;
    (0..COUNT).map(move |step| placed[(city.index() + 2 + step * placed.len() / COUNT) % placed.len()])
}

/// The minimum spanning forest of all legs, by Kruskal's algorithm.
fn spanning_legs(costs: &Costs, legs: &Legs) -> Vec<[City; 2]> {
    let (lists, mut parts) = (along_legs(costs, legs), UnionFind::new(costs.cities()));
    City::all(costs.cities()).for_each(|city| _ = parts.connect(city, costs.mate(city)));
    let edges =
        City::all(costs.cities()).flat_map(|a| lists.of(a).iter().filter(move |&&b| a < b).map(move |&b| [a, b]));
    let edges: Vec<[City; 2]> = edges.filter(|&[a, b]| costs.real(a, b) < costs.closed()).collect();
    let cost = |edge: u32| costs.real(edges[edge as usize][0], edges[edge as usize][1]);
    let sorted = sorted_by(0..edges.len() as u32, cost).into_iter().map(|edge| edges[edge as usize]);
    sorted.filter(|&[a, b]| parts.connect(a, b)).collect()
}
