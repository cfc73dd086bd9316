//! Which method runs, and the engine that has it.

use super::run::Run;
use super::tolls::Tolls;
use crate::base::error::{Result, fail};
use crate::base::options::Method;
use crate::engine::TourEngine;
use crate::exact::BranchAndCut;
use crate::plain::Plain;
use crate::plain::learn::raster::Rasterizer;
use crate::ruled::Ruled;
use crate::small::{Small, USUAL_STOPS, count_stops, usual_heuristic_stops};

pub const NOTHING_TO_DRAW: &str = "raster needs cities on a plane or a sphere to draw, so graph ran in its place";

impl Run {
    /// The method of the options, or the one that takes its place. A warning gives the reason.
    pub fn method(&self) -> Result<Method> {
        let rules = self.problem.instance().rules();
        if rules.restricts() {
            let names = rules.names().join(", ");
            return match self.options.method {
                _ if self.options.certificate => fail!(BadOption, "there is no certificate for a tour under {names}"),
                // The ruled engine has an exact method of its own.
                None | Some(Method::Ruled | Method::Exact) => Ok(Method::Ruled),
                Some(method) => fail!(BadOption, "the method {method} cannot keep {names}; leave the method out"),
            };
        }
        let stops = count_stops(&self.constraints);
        Ok(match self.options.method.or_else(|| self.networks.own_method()) {
            _ if self.options.certificate => Method::Exact,
            Some(Method::Ruled) => fail!(BadOption, "the method ruled needs windows, precedences, prizes or groups"),
            None if stops <= USUAL_STOPS => Method::Exact,
            None if stops <= usual_heuristic_stops(self.problem.instance()) && self.options.threshold.is_none() => {
                Method::Small
            }
            None => Method::Graph,
            Some(Method::Raster) if !Rasterizer::can_draw(self.problem.instance()) => {
                self.task().warn(NOTHING_TO_DRAW);
                Method::Graph
            }
            Some(method) => method,
        })
    }

    /// The method whose engine searches from a tour that the caller gave.
    pub fn method_of_search(&self) -> Method {
        if self.problem.instance().rules().restricts() { Method::Ruled } else { Method::Graph }
    }

    /// Lends `work` the engine of `solve`. Where no method is named, the costs may call for one of their own.
    pub fn with_best_engine(&self, work: impl FnOnce(&dyn TourEngine) -> Result<()>) -> Result<()> {
        let method = self.method()?;
        let is_open = method == Method::Graph && self.options.method.is_none() && self.constraints.is_free();
        match is_open.then(|| self.problem.cycles()).flatten() {
            Some(cycles) => work(&Tolls::new(cycles, &self.plain(method))),
            None => self.with_engine(method, work),
        }
    }

    /// Lends `work` a fresh engine that constructs by this method.
    pub fn with_engine<T>(&self, method: Method, work: impl FnOnce(&dyn TourEngine) -> T) -> T {
        match method {
            Method::Exact if count_stops(&self.constraints) > USUAL_STOPS || self.options.certificate => {
                work(&BranchAndCut { heuristic: &self.plain(Method::Graph) })
            }
            Method::Ruled => work(&Ruled::new(&self.plain(Method::Graph))),
            Method::Exact => work(&Small::exact(&self.plain(Method::Graph))),
            Method::Small => work(&Small::heuristic(&self.plain(Method::Graph))),
            _ => work(&self.plain(method)),
        }
    }

    /// The plain engine, with all that earlier runs on the problem have prepared.
    pub fn plain(&self, method: Method) -> Plain<'_> {
        Plain::new(self.problem.preparation(), &self.networks, method)
    }
}
