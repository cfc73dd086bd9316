//! Edge assembly crossover of two parents, and the choice of the child that replaces parent A.
//!
//! A child is parent A with the AB-cycles of an E-set exchanged, and its subtours merged. Of the children that are
//! shorter, the best is the one that gains most for the entropy that the population loses, as in Nagata and Kobayashi.
//!
//! The paper adopts one child for each pair. Here the AB-cycles are cut into batches, and the best child of each batch
//! is adopted. So a generation does as much for each city of a large instance as of a small one.

use std::cmp::Reverse;
use std::ops::Range;

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use super::ab_cycles::AbCycles;
use super::completion::Completion;
use super::counts::EdgeCounts;
use super::e_sets::{BlockSearch, ESet};
use super::member::{Links, Member};
use super::parameters::{StrategyParameters, TUNED};
use crate::base::city::City;
use crate::base::clock::Clock;
use crate::base::order::sorted_by;
use crate::plain::search::{Exchange, SearchGraph, added_edges, fits, removed_edges};
use crate::tour::Change;

/// The centres of the blocks are drawn from so many times as many of the largest AB-cycles.
const CENTRES_PER_BLOCK: usize = 3;

/// How E-sets are chosen.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum ESetStrategy {
    /// Each is one AB-cycle, which changes a tour little and keeps the population diverse.
    Single,
    /// Some are also blocks of AB-cycles, and each is also completed, for when single ones no longer gain.
    Blocks,
}

impl ESetStrategy {
    pub fn tuned(self) -> StrategyParameters {
        match self {
            Self::Single => TUNED.with_single_cycles,
            Self::Blocks => TUNED.with_blocks,
        }
    }
}

/// What all pairs of a generation read.
#[derive(Clone, Copy)]
pub struct Generation<'a> {
    pub graph: &'a SearchGraph,
    pub counts: &'a EdgeCounts,
    /// The cities whose edges the tours disagree on. The rest are not looked at, but a merge may still change them.
    pub disputed: &'a [City],
    pub strategy: ESetStrategy,
    pub clock: &'a Clock,
}

/// What crossing one pair did to parent A.
pub struct Offspring {
    /// The batches that were tried.
    pub batches: usize,
    /// The change for each batch that had a shorter child.
    pub adopted: Vec<Change>,
}

/// Room for one thread to cross parents in.
pub struct Crossover {
    cycles: AbCycles,
    completion: Completion,
    child: Exchange,
    /// Room for [`Member::adopt`].
    moved: Vec<City>,
}

impl Crossover {
    pub fn new(cities: usize) -> Self {
        Self {
            cycles: AbCycles::new(cities),
            completion: Completion::default(),
            child: Exchange::default(),
            moved: Vec::new(),
        }
    }

    /// Replaces parent A by the best child of each batch in turn.
    pub fn cross(
        &mut self,
        generation: Generation,
        parent_a: &mut Member,
        parent_b: &Links,
        random: &mut Pcg64Mcg,
    ) -> Offspring {
        let Generation { graph, disputed, .. } = generation;
        // The tracing starts at a random city, so that the batches differ from time to time.
        let (before, after) = disputed.split_at(random.random_range(0..=disputed.len()));
        self.cycles.trace(&graph.costs, [&parent_a.links, parent_b], after.iter().chain(before).copied(), random);
        let cycles = self.cycles.gains.len();
        let batches = (cycles / generation.strategy.tuned().batch_cycles).max(1);
        let mut blocks = match generation.strategy {
            ESetStrategy::Single => None,
            ESetStrategy::Blocks => Some(BlockSearch::new(&self.cycles)),
        };
        let mut offspring = Offspring { batches: 0, adopted: Vec::new() };
        for number in 0..batches {
            if generation.clock.is_spent() {
                break;
            }
            let batch = number * cycles / batches..(number + 1) * cycles / batches;
            let mut e_sets = self.single_e_sets(batch.clone(), generation.counts);
            if let Some(blocks) = &mut blocks {
                e_sets.extend(self.block_e_sets(batch.clone(), blocks, random));
            }
            self.keep_promising(&mut e_sets, parent_a);
            if blocks.is_some() {
                self.add_completed(&mut e_sets, batch, parent_a);
            }
            if let Some(change) = self.best_child(generation, parent_a, parent_b, e_sets) {
                parent_a.adopt(&change, &mut self.child.segments, &mut self.moved);
                offspring.adopted.push(change);
            }
            offspring.batches += 1;
        }
        debug_assert_eq!(parent_a.total, graph.costs.total(&parent_a.cities), "a child's gain was not as predicted");
        offspring
    }

    /// The AB-cycles of a batch that would make the best children if they left no subtours, each as an E-set.
    fn single_e_sets(&self, batch: Range<usize>, counts: &EdgeCounts) -> Vec<ESet> {
        let merit_of = |number: u32| {
            let cycle = self.cycles.found.of(number as usize);
            merit(self.cycles.gains[number as usize], counts.entropy_loss(removed_edges(cycle), added_edges(cycle)))
        };
        let gaining = batch.filter(|&cycle| self.cycles.gains[cycle] > 0).map(|cycle| cycle as u32);
        let best_first = sorted_by(gaining, |cycle| -merit_of(cycle));
        best_first.into_iter().take(TUNED.children).map(|cycle| vec![cycle as usize]).collect()
    }

    /// Blocks around some of the largest AB-cycles of a batch.
    fn block_e_sets(&self, batch: Range<usize>, blocks: &mut BlockSearch, random: &mut Pcg64Mcg) -> Vec<ESet> {
        let cycles = &self.cycles.found;
        let mut centres = Vec::from_iter(batch);
        // The sort is stable, so the shuffle breaks its ties.
        centres.shuffle(random);
        centres.sort_by_key(|&cycle| Reverse(cycles.of(cycle).len()));
        centres.truncate(CENTRES_PER_BLOCK * TUNED.blocks);
        centres.shuffle(random);
        centres.into_iter().take(TUNED.blocks).map(|centre| blocks.around(centre, cycles, random)).collect()
    }

    /// Leaves each E-set that gains, once, and with those of its cycles whose edges no earlier child has changed.
    fn keep_promising(&self, e_sets: &mut Vec<ESet>, parent_a: &Member) {
        e_sets.retain_mut(|e_set| {
            e_set.retain(|&cycle| fits(parent_a, self.cycles.found.of(cycle)));
            self.cycles.gain(e_set) > 0
        });
        e_sets.sort_unstable();
        e_sets.dedup();
    }

    /// Adds the completion of each promising E-set of a batch. Those gain and fit parent A as well.
    fn add_completed(&mut self, e_sets: &mut Vec<ESet>, batch: Range<usize>, parent_a: &Member) {
        // Cycles are numbered as they were traced, so those that are near in number mostly lie near each other.
        let last = self.cycles.gains.len().min(batch.end + TUNED.spare_cycles);
        let spare = batch.start.saturating_sub(TUNED.spare_cycles)..last;
        let complete = |e_set| self.completion.complete(&self.cycles, parent_a, e_set, spare.clone());
        let completed = Vec::from_iter(e_sets.iter().filter_map(complete));
        e_sets.extend(completed);
        e_sets.sort_unstable();
        e_sets.dedup();
    }

    /// The best of the children from these E-sets, if any is shorter than parent A.
    fn best_child(
        &mut self,
        generation: Generation,
        parent_a: &Member,
        parent_b: &Links,
        e_sets: Vec<ESet>,
    ) -> Option<Change> {
        let found = &self.cycles.found;
        let mut best = None;
        let mut best_merit = 0.0;
        for e_set in e_sets {
            let gain = self.cycles.gain(&e_set);
            let cycles = e_set.iter().map(|&cycle| found.of(cycle));
            if !self.child.attempt(generation.graph, parent_a, cycles, gain, TUNED.merge_reach) {
                continue;
            }
            let Change { removed, added, gain } = &self.child.change;
            // A copy of parent B would only take the place of a different tour.
            let is_copy = e_set.len() == found.cities() && added.iter().all(|&[a, b]| parent_b[a].contains(&b));
            let merit = merit(*gain, generation.counts.entropy_loss(removed.iter().copied(), added.iter().copied()));
            if merit > best_merit && !is_copy {
                best_merit = merit;
                best = Some(self.child.change.clone());
            }
        }
        best
    }
}

/// The gain for each unit of entropy that is lost. Children that lose little or none are ranked by their gains.
fn merit(gain: i128, entropy_loss: f32) -> f64 {
    gain as f64 / f64::from(entropy_loss).max(TUNED.least_loss)
}
