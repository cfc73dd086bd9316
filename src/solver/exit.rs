//! The one exit: from a run's record to its result, in the user's own positions.
//!
//! The record holds only tours that `instance::verify` has checked and measured. Here a tour that still has faults is
//! refused, and a bound that the tour itself refutes is withheld.

use super::no_tour;
use super::results::{Report, Solution};
use super::run::Run;
use crate::base::control::Stop;
use crate::base::error::{Result, fail};
use crate::base::options::Improve;
use crate::base::sum::Sum;
use crate::engine::OPTIMAL_WITHIN;
use crate::instance::ShortestPaths;
use crate::tour::edges_of;

impl Run {
    /// The best tour of the record, with all that is known of it.
    pub fn solution(&self) -> Result<Solution> {
        let (instance, record) = (self.problem.instance(), self.clock.record());
        let best = match record.best() {
            Some(best) if best.score.faults == 0 => best,
            Some(best) if !self.clock.is_cancelled() => return Err(no_tour::not_found(self, &best.tour)),
            _ if self.clock.is_cancelled() => fail!(Cancelled, "cancelled before there was a tour"),
            _ => fail!(Internal, "a bug in tourstart: the engine gave no tour"),
        };
        self.warn_of_closed_roads(&best.tour);
        let tour = self.positions_of(&best.tour);
        let (walk, length) = match self.walk(&tour)? {
            Some((walk, length)) => (Some(walk), length.unwrap_or(best.score.length)),
            None => (None, best.score.length),
        };
        let (lower_bound, optimal) = self.proof(length);

        if self.options.certificate && record.account().certificate.is_none() {
            record.warn("the proof is not complete, so there is no certificate");
        }
        let mut report = self.report();
        if optimal {
            // Whatever was left out on the way could not have given a better tour.
            let has_met_bound = report.improve != Improve::None && (self.options.bound || report.stopped.is_some());
            report.stopped = has_met_bound.then_some(Stop::Optimal);
        }
        let mut account = record.account();
        let mut phase_one = std::mem::take(&mut account.phase_one);
        if self.options.subset.is_some() {
            phase_one.as_flattened_mut().iter_mut().for_each(|end| *end = instance.position(*end as usize) as u32);
        }
        Ok(Solution {
            tour,
            length,
            length_before: account.length_before,
            lower_bound,
            optimal,
            times: instance.rules().times(instance, &best.tour),
            prize: instance.rules().prize(&best.tour),
            walk,
            certificate: account.certificate.take(),
            learned_edges: if account.network.is_some() { phase_one.len() } else { 0 },
            report,
            phase_one,
        })
    }

    /// What really ran.
    pub fn report(&self) -> Report {
        let (whole, own) = (self.whole.instance(), self.problem.instance());
        let mut warnings = whole.warnings().to_vec();
        if !std::ptr::eq(whole, own) {
            warnings.extend_from_slice(own.warnings());
        }
        let account = self.clock.record().account();
        warnings.extend_from_slice(&account.warnings);
        let (engine, device) = account.network.clone().unwrap_or_else(|| ("none".into(), "cpu".into()));
        Report {
            method: account.method,
            improve: account.improve,
            finished_by: None,
            engine,
            device,
            directed: own.is_directed(),
            stopped: self.clock.record().stopped(),
            seconds: self.stopwatch.elapsed().as_secs_f64(),
            warnings,
        }
    }

    /// Cities of this run as the user knows them.
    pub fn positions_of(&self, tour: &[usize]) -> Vec<usize> {
        tour.iter().map(|&city| self.problem.instance().position(city)).collect()
    }

    /// Under `revisit`, every city that a tour of positions passes. Where that is a walk along edges, also its length
    /// by those edges.
    pub fn walk(&self, tour: &[usize]) -> Result<Option<(Vec<usize>, Option<f64>)>> {
        if !self.options.revisit {
            return Ok(None);
        }
        let (whole, closed) = (self.whole.instance(), self.constraints.closed);
        let Some(graph) = &self.graph else {
            let back = tour.first().filter(|_| closed && tour.len() > 1);
            return Ok(Some((tour.iter().chain(back).copied().collect(), None)));
        };
        let Some(walk) = ShortestPaths::new(graph, |city| whole.describe(city))?.walk(tour, closed) else {
            fail!(BadTour, "no path leads from one city of the tour to the next")
        };
        let length = Sum::from_iter(edges_of(&walk, false).map(|[from, to]| whole.distance(from, to))).value();
        Ok(Some((walk, Some(length))))
    }

    /// The lower bound, if it was asked for, and whether a tour of this length is proven optimal.
    fn proof(&self, length: f64) -> (Option<f64>, bool) {
        let record = self.clock.record();
        let is_wanted = self.options.bound || self.options.wants_proof();
        match record.lower_bound() {
            Some(bound) if bound > length + OPTIMAL_WITHIN * length.abs() => {
                debug_assert!(false, "the bound {bound} is above a tour of {length}");
                record.warn("a bug in tourstart: the lower bound was above the tour, and is left out");
                (None, false)
            }
            None if is_wanted && self.clock.is_cancelled() => {
                record.warn("the run was cancelled before it had a lower bound");
                (None, record.is_optimal())
            }
            bound => (bound.filter(|_| is_wanted).map(|bound| bound.min(length)), record.is_optimal()),
        }
    }

    /// Warns of a leg whose huge cost stands for "no road".
    fn warn_of_closed_roads(&self, tour: &[usize]) {
        let instance = self.problem.instance();
        let legs = edges_of(tour, self.constraints.closed).filter(|&[from, to]| !self.constraints.has(from, to));
        let closed = self.problem.preparation().closed_roads(instance, legs);
        if let Some(&[from, to]) = closed.first() {
            let (legs, cost) = (instance.describe_legs(&closed), instance.distance(from, to));
            self.task().warn(format!("the tour takes {legs}; a cost of {cost} seems to mean that there is no road"));
        }
    }
}
