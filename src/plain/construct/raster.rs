//! The raster network as the decision-taker, which is the method ML-Constructive of Mele, Gambardella and Montemanni.
//!
//! An image shows the decisions before it, so edges are scored ahead on the partial tour as it stands, and decided in
//! list order. A score counts only if the edge's view is still the one that was drawn; otherwise the edge is redone.
//! The tour is therefore that of asking about one edge at a time.

use std::collections::VecDeque;

use super::promising::{Judge, Promising};
use crate::base::city::City;
use crate::base::clock::Clock;
use crate::base::error::{Result, fail};
use crate::inference::{Batch, Contract, Network, Pipeline};
use crate::plain::graph::Neighbours;
use crate::plain::learn::raster::{Decision, Rasterizer, View, Viewer};
use crate::plain::reduce::Costs;
use crate::tour::Fragments;

/// With fewer edges than this for each thread, most views change before their turn, and threads gain nothing.
const EDGES_PER_THREAD: usize = 300;
/// One edge ahead for each so many in the list keeps the share that is redone to a few percent.
const EDGES_PER_IMAGE_AHEAD: usize = 2500;
/// The images in one call on a GPU, unless the network has its own number, and the most on a CPU.
const GPU_BATCH: usize = 256;
const MOST_CPU_BATCH: usize = 16;
/// On a GPU, one call has at most one in so many of the edges.
const FEWEST_GPU_CALLS: usize = 20;
/// While the next edge waits for its score, the others run ahead by so many batches, and one in so many of all edges.
const BATCHES_AHEAD: usize = 4;
const EDGES_PER_SCORE_AHEAD: usize = 1000;

/// The images that a model was trained on, and the depth of its promising list.
pub fn contract_of(network: &Network) -> Result<(Rasterizer, usize)> {
    match network.model.contract {
        Contract::Raster { image_size, turned, depth } => Ok((Rasterizer { size: image_size, turned }, depth)),
        Contract::Graph | Contract::Directed => fail!(BadModel, "a graph model looks at no images"),
    }
}

/// Trusts an edge if the network's probability for its image exceeds the threshold.
pub struct RasterJudge<'a> {
    /// The cities, on a plane or a sphere.
    pub costs: &'a Costs,
    /// At least as many as an image shows.
    pub neighbours: &'a Neighbours,
    /// A raster model.
    pub network: &'a Network,
    /// The probability that an edge must exceed.
    pub threshold: f64,
    /// When it runs out, the remaining edges are passed over.
    pub clock: &'a Clock,
    /// Every decision so far, in order.
    pub decisions: Vec<Decision>,
}

/// A view to score.
struct Question {
    /// Of its edge in the promising list.
    place: usize,
    view: View,
}

/// How far an edge has come on its way to a decision.
enum Scoring {
    /// To be sent, for the first time or again.
    Waiting,
    Sent,
    Scored {
        drawn: View,
        probability: f32,
    },
}

/// The undecided edges that have been looked at, from the next in the list on.
struct Lookahead<'a> {
    edges: &'a [Promising],
    /// The place of the next edge to decide, which is that of the first state.
    first: usize,
    states: VecDeque<Scoring>,
    viewer: Viewer<'a>,
}

impl Judge for RasterJudge<'_> {
    fn add_trusted(&mut self, edges: &[Promising], fragments: &mut Fragments<City>) -> Result<()> {
        let (costs, network) = (self.costs, self.network);
        let (rasterizer, _) = contract_of(network)?;
        let draw = |job: &mut Vec<Question>, batch: &mut Batch| {
            batch.floats.resize(job.len() * rasterizer.values(), 0.0);
            for (question, image) in job.iter().zip(batch.floats.chunks_mut(rasterizer.values())) {
                rasterizer.draw(costs, &question.view, image);
            }
        };
        let threads = self.clock.threads().min(edges.len() / EDGES_PER_THREAD).max(1);
        let batch = batch_size(network, edges.len(), threads);
        let viewer = Viewer::new(costs.cities(), self.neighbours);
        let mut lookahead = Lookahead { edges, first: 0, states: VecDeque::new(), viewer };
        Pipeline::run(network, threads, &draw, |pipeline| {
            while lookahead.first < edges.len() && !self.clock.is_spent() {
                while pipeline.has_room()
                    && let Some(job) = lookahead.next_job(batch, fragments)
                {
                    pipeline.send(job)?;
                }
                if !pipeline.is_idle() {
                    let (job, probabilities) = pipeline.receive()?;
                    lookahead.take_in(job, probabilities);
                }
                self.decide(&mut lookahead, fragments);
                self.clock.report("construct", lookahead.first, edges.len());
            }
            Ok(())
        })
    }
}

/// The images in one call of the network. Larger batches run faster, but more of their views are out of date.
fn batch_size(network: &Network, edges: usize, threads: usize) -> usize {
    let size = if network.is_on_gpu() {
        network.batch.unwrap_or(GPU_BATCH).min(edges / FEWEST_GPU_CALLS)
    } else if threads == 1 {
        1
    } else {
        network.batch.unwrap_or(edges / EDGES_PER_IMAGE_AHEAD / threads / 2).min(MOST_CPU_BATCH)
    };
    size.max(1)
}

impl RasterJudge<'_> {
    /// Decides edges in list order, as far as their scores are in and still hold.
    fn decide(&mut self, lookahead: &mut Lookahead, fragments: &mut Fragments<City>) {
        let mut now = View::default();
        while let Some(state) = lookahead.states.front() {
            let edge = lookahead.edges[lookahead.first];
            let [a, b] = edge.ends;
            if fragments.can_join(a, b) {
                let Scoring::Scored { drawn, probability } = state else { return };
                lookahead.viewer.look(edge.ends, fragments, &mut now);
                if now != *drawn {
                    lookahead.expire_changed(fragments);
                    return;
                }
                let accepted = f64::from(*probability) > self.threshold && fragments.join(a, b);
                self.decisions.push(Decision { ends: edge.ends, probability: *probability, accepted });
            }
            lookahead.states.pop_front();
            lookahead.first += 1;
        }
    }
}

impl Lookahead<'_> {
    /// Up to `batch` feasible edges: first those to redo, then new ones.
    fn next_job(&mut self, batch: usize, fragments: &Fragments<City>) -> Option<Vec<Question>> {
        let most_ahead = BATCHES_AHEAD * batch + self.edges.len() / EDGES_PER_SCORE_AHEAD;
        let mut job = Vec::new();
        for place in self.first..self.edges.len() {
            if job.len() == batch {
                break;
            }
            let ahead = place - self.first;
            if ahead == self.states.len() {
                self.states.push_back(Scoring::Waiting);
            }
            let [a, b] = self.edges[place].ends;
            let state = &mut self.states[ahead];
            if matches!(state, Scoring::Waiting) && fragments.can_join(a, b) {
                let mut view = View::default();
                self.viewer.look(self.edges[place].ends, fragments, &mut view);
                job.push(Question { place, view });
                *state = Scoring::Sent;
            } else if matches!(state, Scoring::Scored { .. }) && ahead > most_ahead {
                // The front is held up. Running further ahead would only make more to redo.
                break;
            }
        }
        (!job.is_empty()).then_some(job)
    }

    /// Notes the network's answers to a job.
    fn take_in(&mut self, job: Vec<Question>, probabilities: Vec<f32>) {
        for (Question { place, view }, probability) in job.into_iter().zip(probabilities) {
            // An edge that became infeasible on the way has been passed over.
            if let Some(state) = place.checked_sub(self.first).and_then(|index| self.states.get_mut(index)) {
                *state = Scoring::Scored { drawn: view, probability };
            }
        }
    }

    /// Marks every score whose view has changed, so that they are redone together.
    fn expire_changed(&mut self, fragments: &Fragments<City>) {
        let mut now = View::default();
        for (state, edge) in self.states.iter_mut().zip(&self.edges[self.first..]) {
            if let Scoring::Scored { drawn, .. } = state {
                self.viewer.look(edge.ends, fragments, &mut now);
                if now != *drawn {
                    *state = Scoring::Waiting;
                }
            }
        }
    }
}
