//! A short Held-Karp ascent: penalties on the cities push the minimum 1-tree towards a tour.

use super::sparse::Sparse;
use super::tree::{Forest, SPECIAL, Unions, sortable};
use crate::base::control::Budget;

const NONE: u32 = u32::MAX;

/// 1-trees in all. More give a better bound, but hardly better tours.
const STEPS: usize = 32;
/// The step at the start and at the end, in each mover's own unit.
const STEP_SIZES: [f64; 2] = [0.25, 0.03];
/// The share of a mover's heading that it keeps from step to step.
const MOMENTUM: f64 = 0.5;
/// A mover's unit grows while it is pulled the same way, and shrinks when the pull turns.
const GROWTH: f64 = 1.25;
const SHRINKAGE: f64 = 0.85;
/// A cluster counts as one if the gap around it is so many times its longest spanning edge.
const CLEAR_GAP: f64 = 1.15;
/// Steps longer than so many times that edge would drown the distances inside the cluster in rounding.
const WIDEST_GAP: f64 = 1e4;

/// What the ascent found out.
pub struct Ascent {
    /// For each city.
    pub penalties: Vec<f64>,
    /// For each edge, its share of the 1-trees: with the later ones counting more, and of the last quarter alone.
    pub shares: Vec<[f32; 2]>,
    /// For an edge outside the last 1-tree, what taking it in would add. For one inside, less than 0: minus what
    /// leaving it out would add, as far as the alpha values tell.
    pub alphas: Vec<f64>,
}

/// The cities, and after them the clusters, each before any that holds it.
///
/// A cluster that only one edge leaves needs all its penalties to fall by about the width of the gap around it. Steps
/// the size of the distances inside it would never get there, so it takes steps of its own.
struct Movers {
    parents: Vec<u32>,
    units: Vec<f64>,
}

impl Movers {
    /// Single linkage, keeping the clusters that a clear gap surrounds.
    fn new(graph: &Sparse) -> Self {
        let mut movers = Self { parents: vec![NONE; graph.cities()], units: graph.scales.clone() };
        let mut forest = Forest::plain(graph);
        forest.span(|edge| graph.costs[edge]);
        let mut unions = Unions::new(graph.cities());
        // For each set: its longest edge, and the two ends of the list of its movers that have no parent yet.
        let mut sets: Vec<(f64, [u32; 2])> = (0..graph.cities() as u32).map(|city| (0.0, [city; 2])).collect();
        let mut next = vec![NONE; graph.cities()];
        for edge in by_cost(&forest.chosen, |edge| graph.costs[edge]) {
            let (gap, roots) = (graph.costs[edge], graph.edges[edge].map(|end| unions.root(end)));
            let [first, second] = roots.map(|root| {
                let (longest, list) = sets[root as usize];
                if list[0] == list[1] || gap <= CLEAR_GAP * longest {
                    return list;
                }
                let cluster = movers.parents.len() as u32;
                let mut member = list[0];
                while member != NONE {
                    movers.parents[member as usize] = cluster;
                    member = next[member as usize];
                }
                movers.parents.push(NONE);
                movers.units.push((gap - longest).min(WIDEST_GAP * longest));
                next.push(NONE);
                [cluster; 2]
            });
            next[first[1] as usize] = second[0];
            sets[unions.unite(roots, 0) as usize] = (gap, [first[0], second[1]]);
        }
        movers
    }
}

fn by_cost(edges: &[u32], cost: impl Fn(usize) -> f64) -> impl Iterator<Item = usize> {
    let mut keyed: Vec<_> =
        edges.iter().map(|&edge| u128::from(sortable(cost(edge as usize))) << 32 | u128::from(edge)).collect();
    keyed.sort_unstable();
    keyed.into_iter().map(|key| key as u32 as usize)
}

impl Ascent {
    /// Gives nothing if the budget runs out.
    pub fn run(graph: &Sparse, budget: &Budget) -> Option<Self> {
        let mut penalties = vec![0.0; graph.cities()];
        let Movers { parents, mut units } = Movers::new(graph);
        let mut forest = Forest::of_fragments(graph);
        let mut shares = vec![[0.0_f32; 2]; graph.edges.len()];
        let (mut excess, mut headings, mut moves) =
            (vec![0_i32; units.len()], vec![0.0; units.len()], vec![0.0; units.len()]);
        let (mut size, late) = (STEP_SIZES[0], STEPS / 4);
        let decay = (STEP_SIZES[1] / STEP_SIZES[0]).powf(1.0 / STEPS as f64);
        for step in 1..=STEPS {
            if budget.is_spent() {
                return None;
            }
            forest.one_tree(graph, |edge| penalised(graph, &penalties, edge));
            let weights =
                [2.0 * step as f32 / (STEPS * (STEPS + 1)) as f32, f32::from(step > STEPS - late) / late as f32];
            excess.fill(0);
            for &edge in &forest.chosen {
                let share = &mut shares[edge as usize];
                *share = [share[0] + weights[0], share[1] + weights[1]];
                graph.edges[edge as usize].iter().for_each(|&end| excess[end as usize] += 1);
            }
            if step == STEPS {
                break;
            }
            (0..graph.cities()).for_each(|city| excess[city] -= graph.needs(city) as i32);
            for (mover, &parent) in parents.iter().enumerate().filter(|(_, parent)| **parent != NONE) {
                excess[parent as usize] += excess[mover];
            }
            for mover in (0..units.len()).rev() {
                let pull = f64::from(excess[mover].clamp(-2, 2));
                let agreement = pull * headings[mover];
                units[mover] *= if agreement > 0.0 {
                    GROWTH
                } else if agreement < 0.0 {
                    SHRINKAGE
                } else {
                    1.0
                };
                headings[mover] = (1.0 - MOMENTUM) * pull + MOMENTUM * headings[mover];
                moves[mover] =
                    size * units[mover] * headings[mover] + moves.get(parents[mover] as usize).unwrap_or(&0.0);
            }
            penalties.iter_mut().zip(&moves).for_each(|(penalty, by)| *penalty += by);
            size *= decay;
        }
        let alphas = alphas(graph, &forest.chosen, |edge| penalised(graph, &penalties, edge));
        Some(Self { penalties, shares, alphas })
    }
}

/// An edge's cost with the penalties of its ends.
#[inline]
pub fn penalised(graph: &Sparse, penalties: &[f64], edge: usize) -> f64 {
    let [a, b] = graph.edges[edge];
    graph.costs[edge] + penalties[a as usize] + penalties[b as usize]
}

fn alphas(graph: &Sparse, tree: &[u32], cost: impl Fn(usize) -> f64) -> Vec<f64> {
    let is_special = |edge: usize| graph.edges[edge][0] as usize == SPECIAL;
    let mut alphas = vec![f64::INFINITY; graph.edges.len()];
    let mut unions = Unions::new(graph.cities());
    for (city, &mate) in (0..).zip(&graph.mates).filter(|&(city, &mate)| city < mate) {
        unions.unite([city, mate], 0);
    }
    let in_order: Vec<usize> = by_cost(tree, &cost).collect();
    for (rank, &edge) in (1..).zip(&in_order) {
        alphas[edge] = f64::NEG_INFINITY;
        if !is_special(edge) {
            unions.unite(graph.edges[edge].map(|end| unions.root(end)), rank);
        }
    }
    let special_rival = in_order.iter().copied().rfind(|&edge| is_special(edge));
    for edge in 0..graph.edges.len() {
        if alphas[edge] != f64::INFINITY {
            continue;
        }
        let on_path = || unions.joined_at(graph.edges[edge])?.checked_sub(1).map(|place| in_order[place as usize]);
        if let Some(rival) = if is_special(edge) { special_rival } else { on_path() } {
            alphas[edge] = (cost(edge) - cost(rival)).max(0.0);
            alphas[rival] = alphas[rival].max(-alphas[edge]);
        }
    }
    alphas
}
