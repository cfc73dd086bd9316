//! The graph method: a network scores all candidate edges at once, and the most probable go first.
//!
//! It works on the free ends alone, with each fragment of fixed edges shrunk to one edge between its ends. So the cost
//! of completing a partial tour follows the free part.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::augment::{self, Terrain};
use crate::base::control::Budget;
use crate::base::error::Result;
use crate::inference::{Batch, Contract, Network, Pipeline};
use crate::instance::{Candidates, Fragments, Instance};
use crate::scoring::graph::{Ends, Scene};

/// The network's opinion of the edges between free ends.
#[derive(Debug)]
pub struct Scores {
    ends: Ends,
    prices: Vec<f64>,
    scales: Vec<f64>,
    /// By place among the ends.
    candidates: Candidates,
}

impl Scores {
    /// Asks the network, or gives nothing if the budget runs out.
    pub fn new(instance: &Instance, fixed: &Fragments, network: &Network, budget: &Budget) -> Result<Option<Self>> {
        let ends = Ends::new(instance, fixed);
        let Some(scene) = Scene::new(instance, &ends, budget) else { return Ok(None) };
        let Some(probabilities) = ask(network, &scene, ends.cities.len(), budget)? else { return Ok(None) };
        let candidates = Candidates::from_edges(ends.cities.len(), scene.edges(&probabilities).iter().copied());
        Ok(Some(Self { ends, prices: scene.prices(), scales: scene.scales().to_vec(), candidates }))
    }

    /// The scored edges, between the instance's own cities.
    pub fn candidates(&self, cities: usize) -> Candidates {
        let scored = self.candidates.edges().filter(|&(_, probability)| probability > 0.0);
        let edges = scored.map(|(edge, p)| (edge.map(|place| self.ends.cities[place as usize]), p));
        Candidates::from_edges(cities, edges)
    }

    /// Both phases. Returns the fragments as they were after the first.
    pub fn complete(&self, instance: &Instance, taste: Taste, fragments: &mut Fragments, budget: &Budget) -> Fragments {
        let Ends { cities, mates, .. } = &self.ends;
        let mut random = Pcg64::seed_from_u64(taste.seed);
        let mut edges: Vec<_> = self.candidates.edges().collect();
        if taste.temperature > 0.0 {
            edges.iter_mut().for_each(|(_, p)| *p = shaken(*p, taste.temperature, &mut random));
        }
        edges.retain(|&(_, probability)| f64::from(probability) > taste.threshold);
        edges.sort_by_key(|(_, probability)| !probability.to_bits());

        let (mut shrunk, mut trusted) = (Fragments::new(cities.len()), fragments.clone());
        for (end, &mate) in mates.iter().enumerate() {
            shrunk.join(end, mate as usize);
        }
        let original = |edge: [u32; 2]| edge.map(|place| cities[place as usize] as usize);
        for (edge, _) in edges {
            if shrunk.join(edge[0] as usize, edge[1] as usize) {
                let [a, b] = original(edge);
                trusted.join(a, b);
            }
        }
        let mut order = shrunk.ends();
        if taste.temperature > 0.0 {
            order.shuffle(&mut random);
        }
        let terrain = Terrain {
            instance: self.ends.instance(instance),
            candidates: &self.candidates,
            mates,
            prices: &self.prices,
            scales: &self.scales,
        };
        for [a, b] in augment::join(&terrain, &shrunk, order, budget).into_iter().map(original) {
            fragments.join(a, b);
        }
        trusted
    }
}

/// Which edges phase one takes.
#[derive(Clone, Copy)]
pub struct Taste {
    /// An edge above this probability is trusted.
    pub threshold: f64,
    /// Noise on the probabilities, for variety.
    pub temperature: f64,
    /// Seeds the noise.
    pub seed: u64,
}

/// The probability of every slot, tile by tile.
fn ask(network: &Network, scene: &Scene, cities: usize, budget: &Budget) -> Result<Option<Vec<f32>>> {
    let mut probabilities = vec![0.0; cities * Contract::SLOTS];
    let fill = |tile: &mut std::ops::Range<usize>, batch: &mut Batch| scene.fill(tile.clone(), batch);
    let threads = budget.threads().min(scene.tiles().count());
    Pipeline::run(network, threads, &fill, |pipeline| {
        let mut tiles = scene.tiles();
        loop {
            while let Some(tile) = pipeline.has_room().then(|| tiles.next()).flatten() {
                pipeline.send(tile)?;
            }
            if pipeline.is_idle() {
                return Ok(Some(probabilities));
            }
            if budget.is_spent() {
                return Ok(None);
            }
            let (tile, output) = pipeline.receive()?;
            let own = &mut probabilities[tile.start * Contract::SLOTS..tile.end * Contract::SLOTS];
            own.copy_from_slice(&output[..own.len()]);
        }
    })
}

/// The probability with logistic noise on its log-odds.
fn shaken(probability: f32, temperature: f64, random: &mut Pcg64) -> f32 {
    let log_odds = |p: f64| (p.max(1e-9) / (1.0 - p).max(1e-9)).ln();
    let noisy = log_odds(f64::from(probability)) + temperature * log_odds(random.random());
    (1.0 / (1.0 + (-noisy).exp())) as f32
}
