//! From the reduction to the candidate graph, the penalties and the probabilities.
//!
//! Each is computed when a run first needs it, and never changes. What time has cut short serves that run alone, so a
//! later run without a limit gives the tour that it would have given anyway.

use std::sync::Arc;

use super::cache::Cache;
use super::guidance::{Guidance, Source};
use crate::base::clock::Clock;
use crate::base::error::Result;
use crate::base::memory;
use crate::engine::plan;
use crate::inference::Network;
use crate::instance::{Constraints, Instance};
use crate::plain::bound::{Ascent, STEPS};
use crate::plain::graph::CandidateGraph;
use crate::plain::haste::LARGE_CITIES;
use crate::plain::learn::{Features, Tiling, score};
use crate::plain::networks::{Networks, Role};
use crate::plain::reduce::{Reduction, Simplifications};

/// One numbering, one candidate graph and one set of penalties, for all runs under the same constraints.
#[derive(Debug)]
pub struct Prepared {
    /// The cities, and the way back to the instance.
    pub reduction: Reduction,
    /// What that has merged, locked and taken off.
    pub simplifications: Arc<Simplifications>,
    graph: Cache<CandidateGraph>,
    /// By its steps, and only while time has been too short for the network. The next run can then go on from it.
    ascent: Cache<Ascent, usize>,
    /// By its source, and the id of the network, if any.
    guidance: Cache<Guidance, (Source, Option<u64>)>,
}

impl Prepared {
    /// Reduces the instance. Nothing more is computed until a run needs it.
    pub fn new(instance: &Instance, simplifications: Arc<Simplifications>, kept: &Constraints, threads: usize) -> Self {
        let reduction = Reduction::new(instance, &simplifications, kept, threads);
        Self {
            reduction,
            simplifications,
            graph: Cache::default(),
            ascent: Cache::default(),
            guidance: Cache::default(),
        }
    }

    /// Whether the candidate graph is at hand.
    pub fn has_graph(&self) -> bool {
        !self.graph.is_empty()
    }

    /// The candidate graph. Nothing, if time runs out first.
    pub fn graph(&self, clock: &Clock) -> Option<Arc<CandidateGraph>> {
        if let Some(kept) = self.graph.get(&()) {
            return Some(kept);
        }
        let graph = CandidateGraph::new(self.reduction.costs.clone(), clock)?;
        let is_whole = graph.is_whole;
        Some(self.graph.put((), graph, is_whole))
    }

    /// The same, or a hastier one where the whole graph would take the time of the tour.
    fn affordable_graph(&self, instance: &Instance, clock: &Clock) -> Option<Arc<CandidateGraph>> {
        let costs = &self.reduction.costs;
        if costs.is_surface() && !self.has_graph() && !plan::has_time_for_whole_graph(clock, instance, costs.cities()) {
            clock.cut_short();
            if let Some(mut graph) = CandidateGraph::of_delaunay_edges(costs.clone(), clock.threads()) {
                graph.is_whole = false;
                return Some(graph.into());
            }
        }
        self.graph(clock)
    }

    /// The guidance of [`Source::Lean`], if the cities are many and lie on a surface.
    pub fn lean_guidance(&self, clock: &Clock) -> Option<Arc<Guidance>> {
        let (costs, key) = (&self.reduction.costs, (Source::Lean, None));
        if !costs.is_surface() || costs.cities() < LARGE_CITIES {
            return None;
        }
        self.guidance.get(&key).or_else(|| {
            let (guidance, is_whole) = Guidance::lean(costs.clone(), clock)?;
            Some(self.guidance.put(key, guidance, is_whole))
        })
    }

    /// The probabilities of the graph network, if `networks` are given and time allows, and else those of the ascent.
    /// Nothing, if time runs out before there is a candidate graph, or the run is cancelled.
    pub fn guidance(
        &self,
        instance: &Instance,
        networks: Option<&Networks>,
        clock: &Clock,
    ) -> Result<Option<Arc<Guidance>>> {
        let key = |id: Option<u64>| (if id.is_some() { Source::Network } else { Source::Ascent }, id);
        let role = |networks: &Networks| networks.scorer(self.reduction.costs.is_directed());
        let loaded = networks.and_then(|networks| networks.if_loaded(role(networks)));
        if (networks.is_none() || loaded.is_some())
            && let Some(kept) = self.guidance.get(&key(loaded.map(Network::id)))
        {
            return Ok(Some(kept));
        }
        let Some(graph) = self.affordable_graph(instance, clock) else { return Ok(None) };
        clock.report("prepare", 4, 10);
        let steps = networks.map_or(Ok(STEPS), |networks| networks.ascent_steps(role(networks)))?;
        let kept = self.ascent.take(&steps).map(Arc::unwrap_or_clone);
        let Some(ascent) = kept.or_else(|| Ascent::run(&graph, steps, clock)) else {
            return Ok(None);
        };
        clock.report("prepare", 7, 10);
        memory::give_back(graph.cities());

        let (mut network_id, mut probabilities) = (None, None);
        if let Some(networks) = networks {
            let (rest, is_directed) = (clock.covering(0.7, 1.0), role(networks) == Role::Directed);
            if let Some(scoring) = plan::network(&rest, ascent.step_time, is_directed, loaded.is_some()) {
                let network = networks.get(role(networks))?;
                let features =
                    Features::new(&graph, &ascent, Tiling::default(), clock.threads()).under(network.model.contract);
                probabilities = score(network, &features, &scoring)?;
                network_id = probabilities.is_some().then(|| network.id());
            }
            if probabilities.is_none() {
                clock.cut_short();
            }
        }
        // The ascent's own probabilities never take the place of a network's.
        let is_wanted = network_id.is_some() || (networks.is_none() && self.guidance.is_empty());
        let is_whole = graph.is_whole && ascent.is_whole;
        if is_whole && !is_wanted {
            self.ascent.put(steps, ascent.clone(), true);
        }
        let guidance = Guidance::new(graph, ascent, probabilities, clock.threads());
        Ok(Some(self.guidance.put(key(network_id), guidance, is_whole && is_wanted)))
    }
}
