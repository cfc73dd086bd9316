//! Minimum 1-trees of the candidate graph, and each edge's alpha.

use crate::base::city::City;
use crate::base::order::sorted_by;
use crate::base::unions::Unions;
use crate::graph::{CandidateGraph, Forest};

/// A spanning tree of all cities but a special one, and the cheapest edges that this one needs. It holds all locked
/// pairs, and so does every tour, which is a 1-tree too.
pub struct OneTree<'a> {
    graph: &'a CandidateGraph,
    /// The city that stands outside the spanning tree.
    pub special: City,
    forest: Forest,
    /// The edges of the last one that was found.
    pub edges: Vec<u32>,
}

impl<'a> OneTree<'a> {
    /// Room to find them in.
    pub fn new(graph: &'a CandidateGraph) -> Self {
        // A free city has an edge to every other, which it is cheap to keep out of the tree.
        let special = graph.cities.free().first().copied().unwrap_or_default();
        let forest = Forest::new(graph, graph.core().filter(|&edge| !graph.edges[edge as usize].contains(&special)));
        Self { graph, special, forest, edges: Vec::new() }
    }

    /// Finds the cheapest under these costs.
    pub fn find(&mut self, cost: impl Fn(u32) -> f64) {
        self.edges.clear();
        self.edges.extend(self.forest.span(&cost));
        let mut own = self.graph.at(self.special).to_vec();
        let needed = self.graph.needs(self.special).min(own.len());
        if needed < own.len() {
            own.select_nth_unstable_by(needed, |&a, &b| cost(a).total_cmp(&cost(b)).then(a.cmp(&b)));
        }
        self.edges.extend(&own[..needed]);
    }

    /// The bound that it gives under these penalties, as far as the graph's own edges go.
    pub fn weight(&self, penalties: &[f64]) -> f64 {
        let graph = self.graph;
        let cost = |&edge: &u32| {
            graph.costs[edge as usize] + graph.edges[edge as usize].iter().map(|&end| penalties[end]).sum::<f64>()
        };
        let paid = City::all(graph.cities()).map(|city| graph.needs(city) as f64 * penalties[city]);
        self.edges.iter().map(cost).sum::<f64>() - paid.sum::<f64>()
    }

    /// For an edge outside the 1-tree, what taking it in would add. For one inside, less than 0: minus what leaving it
    /// out would add, as far as the others' values tell.
    pub fn alphas(&self, cost: impl Fn(u32) -> f64) -> Vec<f32> {
        let graph = self.graph;
        let is_special = |edge: &u32| graph.edges[*edge as usize].contains(&self.special);
        let mut alphas = vec![f32::INFINITY; graph.edges.len()];
        self.edges.iter().for_each(|&edge| alphas[edge as usize] = f32::NEG_INFINITY);
        let (special, tree): (Vec<u32>, Vec<u32>) =
            sorted_by(self.edges.iter().copied(), &cost).into_iter().partition(is_special);
        let mut unions = Unions::new(graph.cities());
        let pairs = City::all(graph.cities()).filter(|&city| unions.connect(city, graph.cities.mate(city))).count();
        tree.iter().map(|&edge| graph.edges[edge as usize]).for_each(|[a, b]| _ = unions.connect(a, b));
        for (edge, &ends) in (0..).zip(&graph.edges) {
            let on_path = || tree.get(unions.joined_at(ends)?.checked_sub(pairs)?);
            if alphas[edge as usize] == f32::INFINITY
                && let Some(&rival) = if is_special(&edge) { special.last() } else { on_path() }
            {
                let alpha = (cost(edge) - cost(rival)).max(0.0) as f32;
                (alphas[edge as usize], alphas[rival as usize]) = (alpha, alphas[rival as usize].max(-alpha));
            }
        }
        alphas
    }
}
