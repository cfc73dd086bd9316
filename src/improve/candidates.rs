//! Chooses the candidate edges: by geometry, and the network's best where it was asked.

use std::ops::Range;

use super::costs::{Costs, GHOST};
use super::field::{Entry, Field, Lists};
use super::geometry;
use crate::base::control::Budget;
use crate::base::threads;
use crate::instance::Candidates;

/// The most candidates of a city. The centre of a circle has a Delaunay edge to every other.
const MOST: usize = 12;

/// A triangulation lacks some short edges, such as half the diagonals of a grid. So many of the nearest cities are
/// added, from among the neighbours of a city's `VIA` nearest.
const NEAREST: usize = 5;
const VIA: usize = 3;

/// The network's most probable edges of each city. Kicks do worse on the network's edges alone, above all on boards.
const LEARNED: usize = 3;

/// Cities in one job.
const BLOCK: usize = 4096;

/// The cities are numbered along a tour, whose edges become candidates too. Nothing, if the budget runs out.
pub fn choose<'a>(costs: Costs<'a>, learned: Option<&Candidates>, budget: &Budget) -> Option<Field<'a>> {
    let names = costs.names.strip_suffix(&[GHOST]).unwrap_or(&costs.names);
    let mut edges = geometry::edges(costs.ruler.instance, names, budget)?;
    if let Some(learned) = learned {
        add_probable(learned, names, costs.ruler.instance.cities(), &mut edges);
    }
    edges.extend((1..names.len() as u32).map(|city| [city - 1, city]));
    if budget.is_spent() {
        return None;
    }
    let count = costs.names.len();
    let graph = Graph::new(count, edges);
    let blocks = (0..count).step_by(BLOCK).map(|first| first as u32..count.min(first + BLOCK) as u32).collect();
    let list = |block| (!budget.is_spent()).then(|| graph.lists(block, &costs));
    let mut lists = Lists::default();
    for block in threads::map(blocks, budget.threads(), list) {
        lists.append(&block?);
    }
    let doubts = learned.map_or(Vec::new(), |learned| costs.names.iter().map(|&name| doubt(learned, name)).collect());
    Field::priced(costs, lists, doubts, budget)
}

fn add_probable(learned: &Candidates, names: &[u32], cities: usize, edges: &mut Vec<[u32; 2]>) {
    let places = geometry::places_of(names, cities);
    for (city, &name) in (0..).zip(names) {
        let others = learned.of(name as usize).iter().take(LEARNED).map(|other| places[other.to as usize]);
        edges.extend(others.filter(|&other| (other as usize) < names.len()).map(|other| [city, other]));
    }
}

/// How unsure the network is of a city's edges: 0 where it is certain, and about 1 where four are equally likely.
fn doubt(learned: &Candidates, name: u32) -> f32 {
    let candidates = if name == GHOST { &[] } else { learned.of(name as usize) };
    candidates.iter().map(|other| other.probability * (1.0 - other.probability)).sum::<f32>().max(0.0)
}

/// Edges, listed at both ends, and perhaps more than once.
struct Graph {
    starts: Vec<u32>,
    others: Vec<u32>,
}

impl Graph {
    fn new(cities: usize, edges: Vec<[u32; 2]>) -> Self {
        let mut starts = vec![0_u32; cities + 1];
        edges.iter().flatten().for_each(|&end| starts[end as usize] += 1);
        (0..cities).for_each(|city| starts[city + 1] += starts[city]);
        let mut others = vec![0; 2 * edges.len()];
        for (from, to) in edges.into_iter().flat_map(|[a, b]| [(a, b), (b, a)]) {
            starts[from as usize] -= 1;
            others[starts[from as usize] as usize] = to;
        }
        Self { starts, others }
    }

    fn of(&self, city: u32) -> &[u32] {
        &self.others[self.starts[city as usize] as usize..self.starts[city as usize + 1] as usize]
    }

    fn lists(&self, cities: Range<u32>, costs: &Costs) -> Lists {
        let mut lists = Lists::default();
        let (mut others, mut list) = (Vec::new(), Vec::<Entry>::new());
        for city in cities {
            others.clear();
            others.extend(self.of(city));
            others.sort_unstable();
            others.dedup();
            list.clear();
            list.extend(others.iter().map(|&to| Entry { cost: costs.between(city, to), to }));
            list.sort_unstable();
            list.truncate(MOST);
            others.clear();
            others.extend(list.iter().take(VIA).flat_map(|near| self.of(near.to).iter().take(2 * MOST)));
            for &to in others.iter().filter(|&&to| to != city) {
                let limit = list.get(NEAREST - 1).map_or(i64::MAX / 2, |entry| entry.cost);
                if list.iter().all(|entry| entry.to != to)
                    && let Some(cost) = costs.below(city, to, limit)
                {
                    list.insert(list.partition_point(|entry| entry.cost <= cost), Entry { cost, to });
                }
            }
            lists.push(list.iter().copied());
        }
        lists
    }
}
