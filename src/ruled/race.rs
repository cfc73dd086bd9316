//! A race of annealings by successive halving (Jamieson and Talwalkar, 2016).
//!
//! One annealing seldom leaves the broad shape that its first route gave it: which clusters it visits, in which order
//! it sweeps the map. So many routes start with little work each. After each round the worse half is out, and the
//! others get twice the work. All of them borrow parts from the tours of the round before. The runners of a round
//! share nothing that changes, so the outcome does not depend on the threads.

use super::beam;
use super::model::{LikelyLegs, RuleModel};
use super::search::{Annealer, Cooling, Donor, RatedTour};
use super::tuned::TUNED;
use crate::base::clock::Clock;
use crate::base::threads;

/// What all runners share.
#[derive(Clone, Copy)]
pub struct Course<'a> {
    pub model: &'a RuleModel<'a>,
    pub neighbours: &'a LikelyLegs,
    /// Is shown the best tour of the leading runner now and then.
    pub watch: &'a (dyn Fn(&RatedTour) + Sync),
    pub seed: u64,
}

/// The plan of one race.
#[derive(Clone, Copy)]
pub struct Race<'a> {
    pub work: u64,
    /// Tours that take part. The other runners build their own.
    pub entrants: &'a [RatedTour],
    /// Whether `work` only estimates what the clock allows. It then sets the number of runners, and the clock their
    /// pace.
    pub fills_time: bool,
}

struct Runner<'a> {
    search: Annealer<'a>,
    /// Nothing until it has built a route.
    best: Option<RatedTour>,
}

impl<'a> Course<'a> {
    /// The best tour of a race. Nothing, if no order was found that keeps the precedences.
    pub fn run(self, race: Race, clock: &Clock) -> Option<RatedTour> {
        let finalists = if race.fills_time { clock.threads() } else { 1 };
        let beamed = self.beam(race.work / finalists as u64, clock);
        let work = if beamed.is_some() { (race.work as f64 * (1.0 - TUNED.beam_share)) as u64 } else { race.work };
        let race = Race { work, entrants: &[race.entrants, beamed.as_slice()].concat(), ..race };
        let mut runners = self.line_up(race, finalists);
        let rounds = runners.len().div_ceil(finalists).next_power_of_two().ilog2() + 1;
        let mut donors = Vec::new();
        for round in 0..rounds {
            let is_last = round + 1 == rounds;
            let weight = if is_last { TUNED.last_round } else { 1.0 };
            let share_from = |first: u32| weight / (f64::from(rounds - 1 - first) + TUNED.last_round);
            let work = (race.work as f64 * share_from(0)) as u64 / runners.len() as u64;
            let cooling = Cooling {
                work: match race.fills_time {
                    true if is_last => u64::MAX,
                    true => work.saturating_mul(TUNED.misjudged),
                    false => work,
                },
                heat: if round == 0 { TUNED.heat } else { TUNED.reheat },
                follows_clock: is_last || race.fills_time,
                focus: &[],
                donors: &donors,
            };
            // A time limit that is too short for the plan cuts each round, and so leaves some time for the last.
            let overrun = if race.fills_time { 1.0 } else { TUNED.overrun };
            let (stage, count) = (clock.share((overrun * share_from(round)).min(1.0)), runners.len());
            let numbered = runners.into_iter().enumerate().collect();
            runners = threads::map(numbered, clock.threads(), |(k, runner)| {
                let share = if race.fills_time { (clock.threads() as f64 / (count - k) as f64).min(1.0) } else { 1.0 };
                self.advance(runner, k == 0, cooling, &stage, share)
            });
            runners.retain(|runner| runner.best.is_some());
            runners.sort_by_key(|runner| runner.best.as_ref().map(|best| best.fitness));
            donors = self.donors_after(&runners, donors);
            runners.truncate(runners.len().div_ceil(2).max(finalists));
            clock.report("search", round as usize + 1, rounds as usize);
            if runners.is_empty() || clock.is_cancelled() {
                break;
            }
        }
        runners.into_iter().next()?.best
    }

    /// The same with other random numbers.
    pub fn reseeded(self) -> Self {
        Self { seed: self.seed.wrapping_add(0x9E37_79B9_7F4A_7C15), ..self }
    }

    /// The tour of a beam search with its share of so much work, if one suits the model.
    fn beam(self, work: u64, clock: &Clock) -> Option<RatedTour> {
        let stage = clock.share(TUNED.overrun * TUNED.beam_share);
        let tour = beam::search(self.model, (work as f64 * TUNED.beam_share) as u64, &stage)?;
        let mut search = Annealer::new(self.model, self.neighbours, self.seed);
        search.resume(&tour);
        Some(search.rated_tour())
    }

    /// As many runners as can each have some work for each city in the first round.
    fn line_up(self, race: Race, finalists: usize) -> Vec<Runner<'a>> {
        let per_group = if self.model.has_budget() { TUNED.budget_entry_work } else { TUNED.entry_work };
        let entry_work = per_group * self.model.choices.groups() as u64;
        let is_affordable =
            |&halvings: &u32| (u64::from(halvings + 1) * entry_work) << halvings <= race.work / finalists as u64;
        let halvings = (0..=TUNED.most_halvings).take_while(is_affordable).last().unwrap_or(0);
        let runner = |k: usize| Runner {
            search: Annealer::new(self.model, self.neighbours, self.seed.wrapping_add((k as u64) << 32)),
            best: race.entrants.get(k).cloned(),
        };
        (0..race.entrants.len().max(finalists << halvings)).map(runner).collect()
    }

    /// One runner's round, in its share of the time that is left. Once the time is up, only the first still builds a
    /// route.
    fn advance(
        self,
        mut runner: Runner<'a>,
        is_first: bool,
        cooling: Cooling,
        clock: &Clock,
        share: f64,
    ) -> Runner<'a> {
        let (before, own_time) = (runner.search.work(), clock.share(share));
        match &runner.best {
            _ if !is_first && clock.is_spent() => return runner,
            Some(best) => runner.search.resume(&best.tour),
            None if runner.search.build(is_first, clock) => {}
            None => return runner,
        }
        let work = cooling.work.saturating_sub(runner.search.work() - before).max(cooling.work / 2);
        let watch = if is_first { self.watch } else { &|_: &RatedTour| () };
        runner.best = Some(runner.search.anneal(Cooling { work, ..cooling }, &own_time, watch));
        runner
    }

    /// The tours of the runners, and where those are few, some from earlier rounds.
    fn donors_after(self, runners: &[Runner], earlier: Vec<Donor>) -> Vec<Donor> {
        let tours = runners.iter().filter_map(|runner| runner.best.as_ref());
        let donors = tours.map(|rated| Donor::new(self.model.cities, &rated.tour)).chain(earlier);
        donors.take(TUNED.donors.max(runners.len())).collect()
    }
}
