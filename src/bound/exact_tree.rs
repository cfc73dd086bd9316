//! The minimum 1-tree over all pairs of cities, in whole numbers. Only that gives a proven bound.

use crate::base::city::City;
use crate::base::control::Budget;
use crate::base::unions::Unions;
use crate::graph::{CandidateGraph, tree_of};
use crate::reduce::Costs;
use crate::spatial::KdTree;
use crate::tour::Cost;

/// An edge with its penalised cost first, so that no two compare as equal.
type Edge = (Cost, [City; 2]);

const NO_EDGE: Edge = (Cost::MAX, [City::NONE; 2]);

struct Search<'a> {
    costs: &'a Costs,
    penalties: &'a [Cost],
    special: City,
    unions: Unions<City>,
    edges: Vec<Edge>,
}

/// The edges of the minimum 1-tree besides the locked pairs, and the bound that it gives on the whole cost of any tour.
/// Nothing, if the budget runs out.
pub fn exact_one_tree(
    graph: &CandidateGraph,
    special: City,
    penalties: &[Cost],
    budget: &Budget,
) -> Option<(Vec<[City; 2]>, i128)> {
    let (costs, all) = (&*graph.cities, City::all(graph.cities()));
    let mut search = Search { costs, penalties, special, unions: Unions::new(graph.cities()), edges: Vec::new() };
    if costs.points().is_empty() { search.by_prim(budget) } else { search.by_boruvka(graph, budget) }?;
    let others = all.clone().filter(|&city| city != special && city != costs.mate(special));
    let mut own: Vec<Edge> = others.map(|city| search.edge(special, city)).collect();
    own.sort_unstable();
    search.edges.extend(own.into_iter().take(graph.needs(special)));
    let paid: i128 = all.map(|city| graph.needs(city) as i128 * i128::from(penalties[city])).sum();
    let weight: i128 = search.edges.iter().map(|&(cost, _)| i128::from(cost)).sum();
    Some((search.edges.into_iter().map(|(_, ends)| ends).collect(), weight - paid))
}

impl Search<'_> {
    #[inline]
    fn edge(&self, a: City, b: City) -> Edge {
        (self.costs.whole(a, b) + self.penalties[a] + self.penalties[b], [a.min(b), a.max(b)])
    }

    fn by_prim(&mut self, budget: &Budget) -> Option<()> {
        let mut outside: Vec<(Edge, City)> =
            City::all(self.costs.cities()).filter(|&city| city != self.special).map(|city| (NO_EDGE, city)).collect();
        let mut newest = outside.pop()?.1;
        while !outside.is_empty() {
            if budget.is_spent() {
                return None;
            }
            let mate = self.costs.mate(newest);
            for (best, city) in &mut outside {
                *best = if *city == mate { (Cost::MIN, [newest, mate]) } else { self.edge(newest, *city).min(*best) };
            }
            let (edge, city) = outside.remove((0..outside.len()).min_by_key(|&place| outside[place].0.0)?);
            self.edges.extend((city != mate).then_some(edge));
            newest = city;
        }
        Some(())
    }

    /// Each part takes its cheapest edge. The candidates give a good one, and a k-d tree that knows the least penalty in
    /// each box rules out nearly all others unseen.
    fn by_boruvka(&mut self, graph: &CandidateGraph, budget: &Budget) -> Option<()> {
        let all = City::all(graph.cities()).filter(|&city| city != self.special);
        let tree = tree_of(self.costs, all.clone(), budget.threads());
        let least = summarize(&tree, |city| self.penalties[city], Cost::min, Cost::MAX / 2);
        let pairs = all
            .clone()
            .filter(|&city| self.costs.mate(city) != self.special && self.unions.connect(city, self.costs.mate(city)))
            .count();
        while self.edges.len() + pairs + 2 < graph.cities() {
            let parts: Vec<City> = City::all(graph.cities()).map(|city| self.unions.root(city)).collect();
            let owners = summarize(&tree, |city| parts[city], |a, b| if a == b { a } else { City::NONE }, City::NONE);
            let mut cheapest = vec![NO_EDGE; graph.cities()];
            for &[a, b] in
                graph.edges.iter().filter(|&&[a, b]| parts[a] != parts[b] && a != self.special && b != self.special)
            {
                let edge = self.edge(a, b);
                [parts[a], parts[b]].into_iter().for_each(|part| cheapest[part] = cheapest[part].min(edge));
            }
            let mut waiting = Vec::new();
            for (count, from) in tree.entries.iter().enumerate() {
                if count % 1024 == 0 && budget.is_spent() {
                    return None;
                }
                let (part, best) = (parts[from.city], &mut cheapest[parts[from.city]]);
                waiting.push(1);
                while let Some(node) = waiting.pop() {
                    let floor = || {
                        self.costs.at_least(tree.nodes[node].gaps(&from.point))
                            + self.penalties[from.city]
                            + least[node]
                    };
                    // Any of several equally cheap edges will do, as those that close a cycle are passed over.
                    if owners[node] == part || floor() >= best.0 {
                        continue;
                    }
                    if !tree.is_leaf(node) {
                        waiting.extend([2 * node, 2 * node + 1]);
                        continue;
                    }
                    for entry in tree.entries[tree.nodes[node].range()].iter().filter(|entry| parts[entry.city] != part)
                    {
                        *best = self.edge(from.city, entry.city).min(*best);
                    }
                }
            }
            cheapest.retain(|edge| *edge != NO_EDGE);
            self.edges.extend(cheapest.into_iter().filter(|&(_, [a, b])| self.unions.connect(a, b)));
        }
        Some(())
    }
}

/// For each node of a tree, the values of its cities merged into one.
fn summarize<T: Copy>(tree: &KdTree, value: impl Fn(City) -> T, merge: impl Fn(T, T) -> T, empty: T) -> Vec<T> {
    let mut values = vec![empty; tree.nodes.len()];
    for node in (1..tree.nodes.len()).rev() {
        values[node] = match tree.is_leaf(node) {
            true => tree.entries[tree.nodes[node].range()]
                .iter()
                .map(|entry| value(entry.city))
                .reduce(&merge)
                .unwrap_or(empty),
            false => merge(values[2 * node], values[2 * node + 1]),
        };
    }
    values
}
