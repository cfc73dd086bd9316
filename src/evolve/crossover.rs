//! The best child of two parents: the one that gains most for the least loss of the population's variety.

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use super::blocks::Blocks;
use super::child::{Change, Child, Parent};
use super::counts::Counts;
use super::cycles::{self, Cycles};
use super::order::{Links, Order};
use super::parameters::TUNED;
use crate::base::city::City;
use crate::base::knob;
use crate::search::SearchGraph;

/// How children are made.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Stage {
    /// From one cycle each.
    Single,
    /// From blocks of cycles.
    Blocks,
}

/// What all pairs of a generation read.
#[derive(Clone, Copy)]
pub struct Generation<'a> {
    pub graph: &'a SearchGraph,
    pub counts: &'a Counts,
    /// The cities whose edges the tours disagree on. The rest are not looked at, but a merge may still change them.
    pub disputed: &'a [City],
    pub stage: Stage,
}

/// Room for one thread to cross parents in.
pub struct Crossover {
    cycles: Cycles,
    child: Child,
    gains: Vec<i128>,
    ranked: Vec<(f64, usize)>,
    most: [usize; 3],
}

impl Crossover {
    pub fn new(cities: usize) -> Self {
        let most =
            [knob("CYC", TUNED.cycles as f64), knob("CH", TUNED.children as f64), knob("BLK", TUNED.blocks as f64)]
                .map(|k| k as usize);
        Self { cycles: Cycles::new(cities), child: Child::new(cities), gains: Vec::new(), ranked: Vec::new(), most }
    }

    /// Turns the first parent's array into that of the best child, if any is shorter, and gives the change.
    pub fn cross(
        &mut self,
        generation: Generation,
        parents: [&Links; 2],
        order: &mut Order,
        random: &mut Pcg64Mcg,
    ) -> Option<Change> {
        let Generation { graph, counts, disputed, stage } = generation;
        // Cities near each other have numbers near each other, so the cycles from one stretch are quick to trace.
        let (before, after) = disputed.split_at(random.random_range(0..=disputed.len()));
        let most = if stage == Stage::Single { self.most[0] } else { 20 * self.most[0] };
        self.cycles.trace(parents, after.iter().chain(before).copied(), most, random);
        let found = &self.cycles.found;
        let cost = |edges: &mut dyn Iterator<Item = [City; 2]>| {
            edges.map(|[a, b]| i128::from(graph.costs.whole(a, b))).sum::<i128>()
        };
        self.gains.clear();
        self.gains.extend(
            (0..found.cities())
                .map(|k| cycles::edges(found.of(k)))
                .map(|[mut own, mut new]| cost(&mut own) - cost(&mut new)),
        );

        let (parent, mut best) = (Parent { links: parents[0], order }, (0.0, None));
        let mut try_child = |chosen: &[usize]| {
            let gain = chosen.iter().map(|&k| self.gains[k]).sum();
            if gain > 0 && self.child.build(graph, parent, chosen.iter().map(|&k| found.of(k)), gain) {
                let Change { removed, added, gain } = &self.child.change;
                // A copy of the second parent would only take the place of a different tour.
                let is_copy = chosen.len() == found.cities()
                    && chosen.len() < most
                    && added.iter().all(|&[a, b]| parents[1][a].contains(&b));
                let merit = merit(*gain, counts.loss(removed.iter().copied(), added.iter().copied()));
                if merit > best.0 && !is_copy {
                    best = (merit, Some(self.child.change.clone()));
                }
            }
        };
        self.ranked.clear();
        for k in (0..found.cities()).filter(|&k| self.gains[k] > 0) {
            let [removed, added] = cycles::edges(found.of(k));
            self.ranked.push((merit(self.gains[k], counts.loss(removed, added)), k));
        }
        self.ranked.sort_unstable_by(|p, q| q.0.total_cmp(&p.0).then(p.1.cmp(&q.1)));
        if knob("SHUF", 0.0) > 0.0 {
            self.ranked.shuffle(random);
        }
        self.ranked.iter().take(self.most[1]).for_each(|&(_, k)| try_child(&[k]));
        if stage == Stage::Blocks {
            let (mut blocks, mut centres) = (Blocks::new(found), Vec::from_iter(0..found.cities()));
            centres.shuffle(random);
            centres.sort_by_key(|&k| std::cmp::Reverse(found.of(k).len()));
            centres.truncate(3 * self.most[2]);
            centres.shuffle(random);
            centres.into_iter().take(self.most[2]).for_each(|centre| try_child(&blocks.around(centre, found, random)));
        }
        best.1.inspect(|change| self.child.adopt(parents[0], order, change))
    }
}

/// The gain for each unit of entropy that is lost. A child that loses none beats all that do.
fn merit(gain: i128, loss: f32) -> f64 {
    gain as f64 / f64::from(loss).max(knob("EPS", 0.3))
}
