//! The graph network as the decision-taker, in both phases.
//!
//! A round scores the candidate edges between all free ends, and adds the most probable first. The fragments then
//! shrink to their ends, and the next round scores that smaller problem afresh. So the last, long edges are chosen with
//! as much care as the first, and all later rounds together cost about as much as the first.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::{Memo, exact};
use crate::control::Budget;
use crate::error::Result;
use crate::inference::{Batch, Contract, Network, Pipeline};
use crate::instance::{Candidates, Fragments, Instance, KdTree};
use crate::scoring::graph::Scene;
use crate::scoring::tune;

/// The network's opinion of one partial tour.
#[derive(Debug)]
pub struct Round {
    /// The free ends in spatial order, each with its penalty after the ascent.
    ends: Vec<(u32, f64)>,
    /// The candidate edges, the most probable first.
    edges: Vec<([u32; 2], f32)>,
}

impl Round {
    /// The edges, listed by city.
    pub fn candidates(&self, cities: usize) -> Candidates {
        Candidates::from_edges(cities, self.edges.iter().copied())
    }
}

/// Is shown each round's free ends and what the network sees of them.
pub type Observer<'a> = &'a dyn Fn(&[u32], &Scene);

/// Builds tours with the graph network.
pub struct GraphJudge<'a> {
    /// The cities.
    pub instance: &'a Instance,
    /// A graph model.
    pub network: &'a Network,
    /// When it runs out, no more rounds are scored.
    pub budget: &'a Budget,
    /// For collecting training samples.
    pub observer: Option<Observer<'a>>,
}

/// Which edges a round takes.
#[derive(Clone, Copy)]
pub struct Taste {
    /// An edge above this probability is trusted.
    pub threshold: f64,
    /// Noise on the probabilities, for variety.
    pub temperature: f64,
    /// Seeds the noise.
    pub seed: u64,
}

impl GraphJudge<'_> {
    /// The first round. Without fixed edges it depends on the instance alone, and is kept.
    pub fn first_round(&self, memo: &Memo, fixed: &Fragments) -> Result<Option<Arc<Round>>> {
        let score = || {
            let mut ends = fixed.ends();
            if self.instance.dimensions() > 0 {
                ends = KdTree::new(self.instance, ends.into_iter()).order().collect();
            }
            self.score(&ends, vec![0.0; ends.len()], fixed, tune("S1", 50.0) as usize)
        };
        if fixed.edges() == 0 { memo.first_round(self.network.id(), score) } else { Ok(score()?.map(Arc::new)) }
    }

    /// Joins the fragments from the first round on, unless the budget runs out. Returns them with only the edges that
    /// were above the threshold.
    pub fn complete(&self, first: Arc<Round>, taste: Taste, fragments: &mut Fragments) -> Result<Fragments> {
        let (mut round, mut trusted) = (first, fragments.clone());
        let mut random = Pcg64::seed_from_u64(taste.seed);
        loop {
            let open = fragments.cities() - fragments.edges();
            let shaken = (taste.temperature > 0.0).then(|| shake(&round.edges, taste.temperature, &mut random));
            // Where too few edges are trusted, the next best follow, so that the rounds shrink geometrically.
            let quota = fragments.edges()
                + (open as f64 * if open < tune("SMALL", 100.0) as usize { tune("QS", 0.3) } else { tune("Q", 0.3) })
                    .ceil() as usize;
            for &(ends, probability) in shaken.as_ref().unwrap_or(&round.edges) {
                let ([a, b], is_trusted) = (ends.map(|end| end as usize), f64::from(probability) > taste.threshold);
                if !is_trusted && fragments.edges() >= quota {
                    break;
                }
                if fragments.join(a, b) && is_trusted {
                    trusted.join(a, b);
                }
            }
            self.budget.report("construct", fragments.edges(), fragments.cities());
            let (ends, mut penalties): (Vec<_>, Vec<_>) =
                round.ends.iter().copied().filter(|&(end, _)| fragments.is_end(end as usize)).unzip();
            let warm = tune("WARM", 1.0);
            penalties.iter_mut().for_each(|p| *p *= warm);
            let left = fragments.cities() - fragments.edges();
            if left <= exact::MOST_FRAGMENTS {
                exact::complete(self.instance, &ends, fragments);
                return Ok(trusted);
            }
            match self.score(
                &ends,
                penalties,
                fragments,
                if left < tune("SMALL", 100.0) as usize { tune("S3", 50.0) } else { tune("S2", 50.0) } as usize,
            )? {
                Some(next) if left < open => round = Arc::new(next),
                _ => return Ok(trusted),
            }
        }
    }

    fn score(&self, ends: &[u32], penalties: Vec<f64>, fragments: &Fragments, steps: usize) -> Result<Option<Round>> {
        let mut places = vec![0; fragments.cities()];
        (0..).zip(ends).for_each(|(place, &end)| places[end as usize] = place);
        let mates = ends.iter().map(|&end| places[fragments.far_end(end as usize)]).collect();
        drop(places);
        // A whole matrix is in order already, and dear to copy.
        let is_whole = self.instance.dimensions() == 0 && ends.len() == self.instance.cities();
        let part = (!is_whole).then(|| self.instance.subset(ends));
        let Some(scene) = Scene::new(part.as_ref().unwrap_or(self.instance), mates, penalties, steps, self.budget)
        else {
            return Ok(None);
        };
        self.observer.inspect(|observe| observe(ends, &scene));
        let Some(probabilities) = self.ask(&scene, ends.len())? else { return Ok(None) };
        let mut edges = scene.edges(&probabilities);
        edges.iter_mut().for_each(|(edge, _)| *edge = edge.map(|place| ends[place as usize]));
        sort(&mut edges);
        Ok(Some(Round { ends: ends.iter().copied().zip(scene.penalties().iter().copied()).collect(), edges }))
    }

    /// The probability of every slot, tile by tile.
    fn ask(&self, scene: &Scene, cities: usize) -> Result<Option<Vec<f32>>> {
        let mut probabilities = vec![0.0; cities * Contract::SLOTS];
        let fill = |tile: &mut std::ops::Range<usize>, batch: &mut Batch| scene.fill(tile.clone(), batch);
        let threads = self.budget.threads().min(scene.tiles().count());
        Pipeline::run(self.network, threads, &fill, |pipeline| {
            let mut tiles = scene.tiles();
            loop {
                while let Some(tile) = pipeline.has_room().then(|| tiles.next()).flatten() {
                    pipeline.send(tile)?;
                }
                if pipeline.is_idle() {
                    return Ok(Some(probabilities));
                }
                if self.budget.is_spent() {
                    return Ok(None);
                }
                let (tile, output) = pipeline.receive()?;
                let own = &mut probabilities[tile.start * Contract::SLOTS..tile.end * Contract::SLOTS];
                own.copy_from_slice(&output[..own.len()]);
            }
        })
    }
}

fn sort(edges: &mut [([u32; 2], f32)]) {
    edges.sort_unstable_by_key(|&([a, b], probability)| {
        u128::from(!probability.to_bits()) << 64 | u128::from(a) << 32 | u128::from(b)
    });
}

/// The edges with logistic noise on their log-odds, sorted again.
fn shake(edges: &[([u32; 2], f32)], temperature: f64, random: &mut Pcg64) -> Vec<([u32; 2], f32)> {
    let log_odds = |p: f64| (p.max(1e-9) / (1.0 - p).max(1e-9)).ln();
    let mut noisy = |p: f32| log_odds(f64::from(p)) + tune("NOISE", 0.5) * temperature * log_odds(random.random());
    let mut shaken: Vec<_> = edges.iter().map(|&(ends, p)| (ends, (1.0 / (1.0 + (-noisy(p)).exp())) as f32)).collect();
    sort(&mut shaken);
    shaken
}
