//! The order of the work: a first descent, and then rounds of kicks.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::chain::Breadth;
use super::coarse::Outline;
use super::field::Field;
use super::heat::Heat;
use super::pass::{Pass, REPAIR};
use super::tour::{LOCKED, Leg};
use super::watch::Watch;
use super::{kicks, pieces};
use crate::base::control::Budget;
use crate::base::options::{Improve, Options};

const TWO_OPT: Breadth = Breadth { paths: &[0], loops: &[], depth: 1, stray: 0.0 };
const OR_OPT: Breadth = Breadth { paths: &[5, 0], loops: &[5], depth: 2, stray: 0.0 };
const LK: Breadth = Breadth { paths: &[5, 3, 2], loops: &[2, 1], depth: 40, stray: 8.0 };

/// A round has one kick for so many cities, within these bounds.
const CITIES_PER_KICK: u64 = 4;
const ROUND: std::ops::RangeInclusive<u64> = 100..=100_000;

/// Of a round's kicks, the percentage made within an outline, and the percentage that an outline aims.
const OUTLINE_KICKS: usize = 15;
const WIDE_KICKS: usize = 6;

/// The outlines of the rounds have, in turn, one free edge for so many cities, within these bounds.
const SCALES: [usize; 4] = [8, 24, 8, 72];
const FREE_EDGES: std::ops::RangeInclusive<usize> = 8..=20_000;

/// A city is doubted, and searched early, if the network's doubt is above this.
const DOUBTED: f64 = 0.3;

/// The tour, improved as the options say.
pub fn search(field: &Field, legs: Vec<Leg>, options: &Options, budget: &Budget) -> Vec<Leg> {
    let watch = Watch::new(budget, options.kicks);
    watch.report();
    let breadth = match options.improve {
        Improve::TwoOpt => TWO_OPT,
        Improve::OrOpt => OR_OPT,
        _ => LK,
    };
    let idle = Pass { breadth, active: &[], bridges: &[], targets: &[], heat: 0.0, seed: 0, watch: &watch };
    let mut rounds = Rounds { field, legs, idle, random: Pcg64Mcg::seed_from_u64(options.seed) };
    if options.improve == Improve::Lk {
        rounds.descend();
        rounds.kick(options.kicks);
    } else {
        // A move can open up another far from it. These searches are cheap enough to look everywhere again.
        for _ in 0..3 {
            rounds.descend();
        }
    }
    watch.report();
    rounds.legs
}

struct Rounds<'a> {
    field: &'a Field<'a>,
    legs: Vec<Leg>,
    /// A pass without any work.
    idle: Pass<'a>,
    random: Pcg64Mcg,
}

impl Rounds<'_> {
    fn descend(&mut self) {
        if self.idle.watch.budget.is_spent() {
            return;
        }
        let is_doubted = |city: &u32| self.field.doubts.get(*city as usize).is_some_and(|&d| f64::from(d) > DOUBTED);
        let (mut active, trusted): (Vec<u32>, Vec<u32>) = self.legs.iter().map(|leg| leg.city).partition(is_doubted);
        active.extend(trusted);
        pieces::run(&Pass { active: &active, seed: self.random.random(), ..self.idle }, self.field, &mut self.legs);
    }

    fn kick(&mut self, kicks: u64) {
        if kicks == 0 || self.legs.iter().filter(|leg| leg.cost != LOCKED).count() < 4 {
            return;
        }
        let (cities, budget) = (self.field.cities(), self.idle.watch.budget);
        let round = (cities as u64 / CITIES_PER_KICK).clamp(*ROUND.start(), *ROUND.end());
        let (heat, mut done) = (Heat::new(cities, kicks), 0);
        let mut best = (length(&self.legs), self.legs.clone());
        for scale in SCALES.iter().cycle() {
            if done == kicks || budget.is_spent() {
                break;
            }
            let count = round.min(kicks - done);
            self.round(count as usize, cities / scale, heat.after(done, budget));
            done += count;
            let length = length(&self.legs);
            if length <= best.0 {
                best.0 = length;
                best.1.copy_from_slice(&self.legs);
            }
        }
        self.legs = best.1;
    }

    /// Kicks at two scales: in an outline with about so many free edges, and among all cities.
    fn round(&mut self, mut kicks: usize, free: usize, heat: f64) {
        let (field, budget, random) = (self.field, self.idle.watch.budget, &mut self.random);
        let (mut active, mut bridges) = (Vec::new(), Vec::new());
        let free = free.clamp(*FREE_EDGES.start(), *FREE_EDGES.end()).min(4 * kicks.max(2));
        if let Some(outline) = Outline::new(field, &self.legs, free, random, budget) {
            let [within, wide] = [OUTLINE_KICKS, WIDE_KICKS].map(|share| free.min(kicks * share / 100));
            kicks -= within + wide;
            bridges = outline.bridges(&self.legs, wide, random);
            active = outline.improve(&Pass { breadth: REPAIR, ..self.idle }, &mut self.legs, within, random);
        }
        if budget.is_spent() {
            return;
        }
        let targets = kicks::aim(field, &self.legs, kicks, random);
        let (active, bridges, targets) = (&active, &bridges, &targets);
        pieces::run(
            &Pass { active, bridges, targets, heat, seed: random.random(), ..self.idle },
            field,
            &mut self.legs,
        );
    }
}

/// The cost of the free edges.
fn length(legs: &[Leg]) -> i128 {
    legs.iter().filter(|leg| leg.cost != LOCKED).map(|leg| i128::from(leg.cost)).sum()
}
