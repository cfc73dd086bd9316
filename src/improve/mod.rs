//! Local search: 2-opt, Or-opt and chained Lin-Kernighan, as one search for chains of exchanges at three breadths.

mod candidates;
mod chain;
mod coarse;
mod costs;
mod descent;
mod field;
mod geometry;
mod heat;
mod kicks;
mod pass;
mod pieces;
mod rounds;
#[doc(hidden)]
pub mod tour;
mod watch;

use costs::{Costs, GHOST, Ruler};
use tour::{LOCKED, Leg};

use crate::base::control::Budget;
use crate::base::options::Options;
use crate::instance::{Candidates, Constraints, Instance, edges_of};

/// What a local search works on.
pub struct Search<'a> {
    /// The cities. No two free ones share a point.
    pub instance: &'a Instance,
    /// The fixed edges and path ends to keep.
    pub constraints: &'a Constraints,
    /// The graph network's opinion, where it was asked.
    pub candidates: Option<&'a Candidates>,
    /// The kind of search, its kicks and its seed.
    pub options: &'a Options,
    /// The time and threads.
    pub budget: &'a Budget,
}

/// A tour that is no longer, and keeps the same constraints.
pub fn improve(search: &Search, tour: Vec<usize>) -> Vec<usize> {
    search.improved(&tour).unwrap_or(tour)
}

impl Search<'_> {
    /// Nothing, if there is no other tour or the budget runs out before the search begins.
    ///
    /// The search sees each fragment of fixed edges as one locked edge, so a repair costs what its free part costs.
    fn improved(&self, tour: &[usize]) -> Option<Vec<usize>> {
        let fixed = &self.constraints.fixed;
        let ends: Vec<usize> = tour.iter().copied().filter(|&city| fixed.is_end(city)).collect();
        let ghost = (!self.constraints.closed).then_some(GHOST);
        let names: Vec<u32> = ends.iter().map(|&city| city as u32).chain(ghost).collect();
        if names.len() < 4 || self.budget.is_spent() {
            return None;
        }
        let costs = Costs::new(Ruler::new(self.instance, &ends, self.budget)?, names);
        let field = candidates::choose(costs, self.candidates, self.budget)?;
        let legs = rounds::search(&field, self.legs(&field.costs), self.options, self.budget);

        let mut names: Vec<u32> = legs.iter().map(|leg| field.costs.names[leg.city as usize]).collect();
        if let Some(place) = names.iter().position(|&name| name == GHOST) {
            names.rotate_left(place + 1);
            names.pop();
        }
        let mut whole = Vec::with_capacity(tour.len());
        for [from, to] in edges_of(&names, true).map(|edge| edge.map(|name| name as usize)) {
            match fixed.far_end(from) == to {
                true => whole.extend(fixed.walk(from).take_while(|&city| city != to)),
                false => whole.push(from),
            }
        }
        Some(whole)
    }

    /// The tour as given, with the constraints as locked edges.
    fn legs(&self, costs: &Costs) -> Vec<Leg> {
        let Constraints { fixed, start, end, .. } = self.constraints;
        let leg = |(city, names): (u32, [u32; 2])| {
            let is_locked = match names {
                [GHOST, other] | [other, GHOST] => [*start, *end].contains(&Some(other as usize)),
                [a, b] => fixed.far_end(a as usize) == b as usize,
            };
            let next = (city + 1) % costs.names.len() as u32;
            Leg { city, cost: if is_locked { LOCKED } else { costs.between(city, next) } }
        };
        (0..).zip(edges_of(&costs.names, true)).map(leg).collect()
    }
}
