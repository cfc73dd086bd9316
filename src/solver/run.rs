//! One tour, from constraints to the finished order of cities.

use super::problem::{Merged, Problem};
use super::{Report, Solution, paths};
use crate::base::control::Budget;
use crate::base::error::Result;
use crate::base::options::{Improve, Options};
use crate::construct::{Built, Memo, Recipe, construct};
use crate::improve::{self, Search};
use crate::instance::{Candidates, Constraints, Instance, edges_of};
use std::sync::Arc;
use std::time::Duration;

/// About what it takes for each city to measure and write a tour. The local search leaves that much of a time limit.
const FINISHING_PACE: Duration = Duration::from_nanos(250);

/// A problem as the methods see it: under its constraints, and with duplicate cities merged.
pub(super) struct Run<'a> {
    problem: &'a Problem,
    constraints: &'a Constraints,
    merged: Option<(Arc<Merged>, Constraints)>,
}

impl<'a> Run<'a> {
    pub fn new(problem: &'a Problem, constraints: &'a Constraints) -> Self {
        let merged = problem.merged(constraints).map(|merged| (merged.clone(), merged.constraints(constraints)));
        Self { problem, constraints, merged }
    }

    pub fn seen(&self) -> (&Instance, &Memo, &Constraints) {
        match &self.merged {
            Some((merged, constraints)) => (&merged.instance, &merged.memo, constraints),
            None => (&self.problem.instance, &self.problem.memo, self.constraints),
        }
    }

    /// A tour of all cities, without those that another stands for.
    fn shrink(&self, tour: &[usize]) -> Vec<usize> {
        match &self.merged {
            Some((merged, _)) => tour.iter().filter_map(|&city| merged.number(city)).collect(),
            None => tour.to_vec(),
        }
    }

    /// The reverse, in the tour's written form, and with its length.
    fn expand(&self, tour: &[usize]) -> Result<(Vec<usize>, f64)> {
        let mut tour = self.merged.as_ref().map_or_else(|| tour.to_vec(), |(merged, _)| merged.expand(tour));
        self.constraints.orient(&mut tour);
        let length = self.problem.instance.length(&tour, self.constraints.closed)?;
        Ok((tour, length))
    }

    /// The same edges between the original cities. Those on one point are chained, as they are in a tour.
    pub fn expand_candidates(&self, candidates: &Candidates) -> Candidates {
        let Some((merged, _)) = &self.merged else { return candidates.clone() };
        let mut edges = Vec::new();
        let mut last = merged.kept.clone();
        for &[leader, follower] in &merged.followers {
            let number = merged.number(leader as usize).unwrap_or(0);
            edges.push(([std::mem::replace(&mut last[number], follower), follower], 1.0));
        }
        // A tour enters a chain at its first city and leaves at its last.
        for (a, &last) in last.iter().enumerate() {
            edges.extend(candidates.of(a).iter().map(|c| ([last, merged.kept[c.to as usize]], c.probability)));
        }
        Candidates::from_edges(self.problem.instance.cities(), edges.iter().copied())
    }

    /// Constructs a tour, and then improves it if the options say so.
    pub fn solve(&self, recipe: &Recipe, options: &Options, budget: &Budget, mut report: Report) -> Result<Solution> {
        let (instance, memo, constraints) = self.seen();
        let reference = self.shrink(recipe.reference);
        let recipe = Recipe { reference: &reference, start: constraints.start.unwrap_or(0), ..*recipe };
        // The best of several would take from the variety that noise is there to give.
        let is_thorough = recipe.temperature == 0.0;
        let built = paths::build(instance, constraints, is_thorough, |fixed| {
            construct(instance, memo, fixed, &recipe, budget)
        })?;
        if built.rushed {
            let warning = "there was no time left for savings; the last fragments were joined to near ones in haste";
            report.warnings.push(warning.into());
        }
        report.stopped = built.stopped;

        let original = |city: usize| self.merged.as_ref().map_or(city as u32, |(merged, _)| merged.kept[city]);
        let is_trusted = |&[a, b]: &[usize; 2]| built.trusted.has(a, b) && !constraints.fixed.has(a, b);
        let phase_one: Vec<_> =
            edges_of(&built.tour, constraints.closed).filter(is_trusted).map(|edge| edge.map(original)).collect();
        let learned_edges = if recipe.method.is_learned() { phase_one.len() } else { 0 };
        let (tour, length) = self.expand(&built.tour)?;
        let solution = Solution { tour, length, length_before: None, learned_edges, report, phase_one };
        self.improve(solution, Some(&built), options, budget)
    }

    /// Runs the local search of the options, if any. The result is never longer.
    pub fn improve(
        &self,
        mut solution: Solution,
        built: Option<&Built>,
        options: &Options,
        budget: &Budget,
    ) -> Result<Solution> {
        if options.improve == Improve::None {
            return Ok(solution);
        }
        let (instance, _, constraints) = self.seen();
        let candidates =
            built.and_then(|built| built.scores.as_ref()).map(|scores| scores.candidates(instance.cities()));
        let budget = &budget.keeping(FINISHING_PACE * solution.tour.len() as u32);
        let search = Search { instance, constraints, candidates: candidates.as_ref(), options, budget };
        let (tour, length) = self.expand(&improve::improve(&search, self.shrink(&solution.tour)))?;
        solution.length_before = Some(solution.length);
        if length <= solution.length {
            (solution.tour, solution.length) = (tour, length);
        }
        solution.report.improve = options.improve;
        solution.report.stopped = solution.report.stopped.or(budget.stopped());
        Ok(solution)
    }
}
