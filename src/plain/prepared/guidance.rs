//! The candidate graph with its alphas, prices and probabilities: all that a construction or a search goes by.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::coarse::{Net, Radius, Scale};
use crate::base::city::{City, Vertex};
use crate::base::clock::Clock;
use crate::base::threads;
use crate::plain::bound::{Ascent, STEPS};
use crate::plain::graph::CandidateGraph;
use crate::plain::reduce::Costs;
use crate::plain::search::SearchGraph;

/// Past this skew, a tour of the averaged costs is a poor guide. Chosen on generated instances.
const MOST_SKEW: f64 = 0.27;
/// The 1-trees of a lean ascent.
const LEAN_STEPS: usize = 20;

/// All that is known of the candidate edges.
#[derive(Debug)]
pub struct Guidance {
    /// The edges.
    pub graph: Arc<CandidateGraph>,
    /// For each edge, in the ascent's last 1-tree.
    pub alphas: Vec<f32>,
    /// The time of one step of the ascent, by which the rest of a run is planned.
    pub step_time: Duration,
    /// For each edge, that an optimal tour has it.
    pub probabilities: Vec<f32>,
    /// Where those come from.
    pub source: Source,
    /// The edges as a search reads them.
    pub search: SearchGraph,
    averaged: OnceLock<Option<Box<Averaged>>>,
    /// By [`Radius`].
    coarse: [OnceLock<Scale<Box<Coarse>>>; 3],
}

/// Where probabilities come from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Source {
    /// A network.
    Network,
    /// The ascent's 1-trees.
    Ascent,
    /// The same on the Delaunay edges alone, tile by tile. On a large surface, that takes half the time for a tour that
    /// is a little longer.
    Lean,
}

/// A coarse problem.
#[derive(Debug)]
pub struct Coarse {
    /// Which cities it has.
    pub net: Net,
    /// All that is known of its own candidate edges.
    pub guidance: Guidance,
}

/// Directed stops as single cities, between which an edge costs the mean of its two directions.
#[derive(Debug)]
pub struct Averaged {
    /// The same candidate edges under those costs.
    pub guidance: Guidance,
    /// For each stop, the city at which it is entered.
    pub entries: Vec<City>,
}

impl Guidance {
    /// With a network's probabilities, or else the ascent's own.
    pub fn new(graph: Arc<CandidateGraph>, ascent: Ascent, learned: Option<Vec<f32>>, threads: usize) -> Self {
        let source = if learned.is_some() { Source::Network } else { Source::Ascent };
        let prices = ascent.prices(&graph);
        let probabilities = learned.unwrap_or_else(|| ascent.probabilities(&graph, threads));
        // The rest of the ascent is freed first, which lowers the peak of memory.
        let Ascent { alphas, step_time, .. } = { ascent };
        let search = SearchGraph::new(&graph, &prices, &probabilities, threads);
        Self {
            graph,
            alphas,
            step_time,
            probabilities,
            source,
            search,
            averaged: OnceLock::new(),
            coarse: Default::default(),
        }
    }

    /// For a part of a problem, with the ascent's own probabilities. Nothing, if the clock runs out.
    pub fn by_ascent(costs: Arc<Costs>, clock: &Clock) -> Option<Self> {
        let threads = threads::worthwhile(costs.cities(), clock.threads());
        let graph = CandidateGraph::new(costs, clock)?;
        let ascent = Ascent::run(&graph, STEPS, clock)?;
        Some(Self::new(graph.into(), ascent, None, threads))
    }

    /// That of [`Source::Lean`], and whether there was time for all of it. Nothing, if the Delaunay edges leave a city
    /// too few, or the run is cancelled.
    pub fn lean(costs: Arc<Costs>, clock: &Clock) -> Option<(Self, bool)> {
        let threads = threads::worthwhile(costs.cities(), clock.threads());
        let graph = CandidateGraph::of_delaunay_edges(costs, threads)?;
        clock.report("prepare", 3, 10);
        let ascent = Ascent::in_tiles(&graph, LEAN_STEPS, clock)?;
        clock.report("prepare", 8, 10);
        let is_whole = ascent.is_whole;
        Some((Self { source: Source::Lean, ..Self::new(graph.into(), ascent, None, threads) }, is_whole))
    }

    /// How the problem looks at a radius. That is unknown, unless time is left to find out.
    pub fn coarse(&self, radius: Radius, clock: &Clock) -> &Scale<Box<Coarse>> {
        let kept = &self.coarse[radius as usize];
        if kept.get().is_none() && !clock.is_spent() {
            let coarse = self.coarsen(radius, &clock.until_cancelled());
            if !clock.is_cancelled() {
                // Another thread may have got there first, with the same.
                drop(kept.set(coarse));
            }
        }
        kept.get().unwrap_or(&Scale::Unknown)
    }

    fn coarsen(&self, radius: Radius, clock: &Clock) -> Scale<Box<Coarse>> {
        let threads = threads::worthwhile(self.graph.cities(), clock.threads());
        let net = match Net::new(&self.graph, &self.probabilities, &self.alphas, radius, threads) {
            Scale::Clustered(net) => net,
            Scale::Even => return Scale::Even,
            Scale::Unknown => return Scale::Unknown,
        };
        let in_net = |city: City| City::at(net.cities.partition_point(|&member| member < city));
        let mates = net.cities.iter().map(|&city| in_net(self.graph.cities.mate(city))).collect();
        let costs = Arc::new(self.graph.cities.subset(&net.cities, mates));
        let lean = (self.source == Source::Lean).then(|| Self::lean(costs.clone(), clock)).flatten();
        let guidance = lean.map(|(guidance, _)| guidance).or_else(|| Self::by_ascent(costs, clock));
        let Some(mut guidance) = guidance else { return Scale::Unknown };
        // A second level gains nothing.
        guidance.coarse = std::array::from_fn(|_| Scale::Unknown.into());
        Scale::Clustered(Coarse { net, guidance }.into())
    }

    /// The averaged problem, if the costs are directed, but most ways back cost little more, and time is left.
    pub fn averaged(&self, clock: &Clock) -> Option<&Averaged> {
        if !self.graph.cities.is_directed() || clock.is_spent() {
            return None;
        }
        self.averaged.get_or_init(|| self.average().map(Box::new)).as_deref()
    }

    /// How much dearer the probable edges are the other way round, as a share of their cost. A constant on a city's
    /// edges hardly shows in that, since they make up about one tour.
    fn skew(&self) -> f64 {
        let (mut there, mut back) = (0.0, 0.0);
        let costs = &self.graph.cities;
        for (&[a, b], &probability) in self.graph.edges.iter().zip(&self.probabilities).filter(|(_, p)| **p > 0.1) {
            there += f64::from(probability) * costs.real(a, b);
            back += f64::from(probability) * costs.real(costs.mate(a), costs.mate(b));
        }
        back / there - 1.0
    }

    fn average(&self) -> Option<Averaged> {
        if self.skew() > MOST_SKEW {
            return None;
        }
        let (costs, entries) = self.graph.cities.averaged()?;
        let mut stops = vec![City::NONE; self.graph.cities()];
        for (stop, &entry) in City::all(entries.len()).zip(&entries) {
            stops[entry] = stop;
            stops[self.graph.cities.mate(entry)] = stop;
        }
        let edges = self.graph.edges.iter().map(|ends| ends.map(|end| stops[end]));
        // A road without a way back is closed on average, and a search among closed roads is long and tells nothing.
        let one_way = edges.clone().filter(|&edge| costs.is_closed(edge)).count();
        if 2 * one_way > self.graph.edges.len() {
            return None;
        }
        let graph = CandidateGraph::of(costs.into(), edges.zip(self.graph.is_core.iter().copied()), 1);
        let ascent = Ascent::run(&graph, STEPS, &Clock::unlimited())?;
        Some(Averaged { guidance: Self::new(graph.into(), ascent, None, 1), entries })
    }
}
