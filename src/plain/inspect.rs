//! What the networks see and think, short of a tour.

use std::sync::Arc;

use super::construct::paper::ask_raster;
use super::construct::raster::contract_of;
use super::construct::{Recipe, graph};
use super::engine::Plain;
use super::learn::raster::{Decision, NEIGHBOURS, Rasterizer, View, Viewer};
use super::networks::Role;
use super::prepared::{AsGiven, Source};
use crate::base::city::City;
use crate::base::error::{Result, fail};
use crate::base::options::Method;
use crate::base::threads;
use crate::engine::Task;
use crate::inference::Batch;
use crate::instance::Candidates;
use crate::tour::{Fragments, edges_of};

/// The other good tours whose edges a long search is offered.
const FURTHER_TOURS: u64 = 3;
/// An edge leaves a cluster if it is so many times as long as the edges around one of its ends.
const LONG: f64 = 3.0;
/// Such an edge is offered if the 1-tree would gain back this share of its cost.
const LEAST_RANK: f32 = 0.5;

/// The image of an edge, and what the raster network makes of it.
#[derive(Debug, Clone)]
pub struct EdgeImage {
    /// Pixels along a side.
    pub size: usize,
    /// Red, green and blue, each row by row, from 0 to 1.
    pub pixels: Vec<f32>,
    /// The network's answer.
    pub probability: f32,
}

/// Phase one of the raster method.
struct PhaseOne {
    cities: Arc<AsGiven>,
    /// The edges that it started from.
    fixed: Fragments<City>,
    decisions: Arc<Vec<Decision>>,
}

impl Plain<'_> {
    /// The graph network's opinion of its candidate edges, between the instance's own cities. Closed roads are left
    /// out.
    pub fn graph_candidates(&self, task: Task) -> Result<Candidates> {
        let mut scored = Vec::new();
        if let Some(guidance) = self.guidance(task, Source::Network)? {
            self.credit(task, &guidance)?;
            let graph = &guidance.graph;
            for (edge, &probability) in guidance.probabilities.iter().enumerate() {
                if probability > 0.0 && graph.costs[edge] < graph.cities.closed() {
                    scored.push((graph.edges[edge], probability));
                }
            }
        }
        Ok(self.prepared(task).reduction.candidates(task.instance.cities(), scored.into_iter()))
    }

    /// Edges that a long search needs though they are not probable, with a rank in place of a probability: first those
    /// of some other good tours, and then those that leave a cluster, by their alpha.
    pub fn further_candidates(&self, task: Task) -> Result<Candidates> {
        let mut edges = Vec::new();
        if let Some(guidance) = self.guidance(task, Source::Network)? {
            let (graph, alone) = (&guidance.graph, task.clock.with_threads(1));
            let seeds = Vec::from_iter(0..FURTHER_TOURS);
            for tour in threads::map(seeds, task.clock.threads(), |seed| graph::varied(&guidance, 1.0, seed, &alone)) {
                edges.extend(edges_of(&tour, true).filter(|&[a, b]| graph.cities.mate(a) != b).map(|edge| (edge, 1.0)));
            }
            for edge in graph.core().map(|edge| edge as usize) {
                let ([a, b], cost) = (graph.edges[edge], graph.costs[edge]);
                let rank = 1.0 - guidance.alphas[edge].max(0.0) / cost as f32;
                if cost > LONG * graph.units[a].min(graph.units[b]) && rank > LEAST_RANK {
                    edges.push(([a, b], rank));
                }
            }
        }
        Ok(self.prepared(task).reduction.candidates(task.instance.cities(), edges.into_iter()))
    }

    /// The raster network's opinion of the edges that it was asked about.
    pub fn raster_candidates(&self, task: Task) -> Result<Candidates> {
        let PhaseOne { cities, decisions, .. } = self.phase_one(task)?;
        task.account().network = Some(self.networks.engine_and_device()?);
        let scored = decisions.iter().map(|decision| (decision.ends, decision.probability));
        Ok(cities.reduction.candidates(task.instance.cities(), scored))
    }

    /// Those edges in order, each with its verdict.
    pub fn decisions(&self, task: Task) -> Result<Vec<([usize; 2], bool)>> {
        let PhaseOne { cities, decisions, .. } = self.phase_one(task)?;
        let position = |city: City| cities.reduction.position(city).unwrap_or_default();
        Ok(decisions.iter().map(|decision| (decision.ends.map(position), decision.accepted)).collect())
    }

    /// The image as it is at the edge's turn in phase one, or at the end of phase one if it never has a turn.
    pub fn edge_image(&self, task: Task, [a, b]: [usize; 2]) -> Result<EdgeImage> {
        let count = task.instance.cities();
        if a == b || a.max(b) >= count {
            fail!(BadOption, "{a}-{b} is not an edge between two of the cities 0 to {}", count - 1);
        }
        let PhaseOne { cities, fixed: mut fragments, decisions } = self.phase_one(task)?;
        let mut ends = [a, b].map(|position| cities.reduction.city_of(position));
        ends.sort_unstable();
        for decision in decisions.iter().take_while(|decision| decision.ends != ends).filter(|d| d.accepted) {
            fragments.join(decision.ends[0], decision.ends[1]);
        }
        let Some(neighbours) = cities.neighbours(NEIGHBOURS, task.clock).filter(|_| ends[0] != ends[1]) else {
            fail!(BadOption, "the cities {a} and {b} lie on one point, so the network is not asked about their edge")
        };
        let network = self.networks.get(Role::Raster)?;
        let (rasterizer, _) = contract_of(network)?;
        let mut view = View::default();
        let mut batch = Batch { floats: vec![0.0; rasterizer.values()], integers: Vec::new() };
        Viewer::new(fragments.cities(), &neighbours).look(ends, &fragments, &mut view);
        rasterizer.draw(cities.costs(), &view, &mut batch.floats);
        Ok(EdgeImage { size: rasterizer.size, probability: network.run(&batch)?[0], pixels: batch.floats })
    }

    fn phase_one(&self, task: Task) -> Result<PhaseOne> {
        if !Rasterizer::can_draw(task.instance) {
            fail!(BadInstance, "the raster network needs cities on a plane or a sphere");
        }
        let cities = self.preparation.as_given(task.instance, task.constraints);
        let (fixed, _) = cities.reduction.fixed(task.constraints);
        let (network, recipe) = (self.networks.get(Role::Raster)?, Recipe::new(Method::Raster, task.options));
        let decisions = ask_raster(&cities, network, &recipe, &mut fixed.clone(), task.clock)?;
        Ok(PhaseOne { cities, fixed, decisions })
    }
}
