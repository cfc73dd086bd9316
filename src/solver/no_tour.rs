//! Why there is no tour: a proof that none exists, or an account of what the search could not avoid.
//!
//! Whether a graph has a Hamiltonian cycle is NP-complete, so the proofs here are necessary conditions alone. Each
//! names the city at which it fails. They take time in proportion to the edges.

use super::run::Run;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::lists::Lists;
use crate::base::memory;
use crate::instance::{Constraints, Instance};

/// Up to so many cities a search fails sooner than the proofs are checked.
const FEW_CITIES: usize = 64;

/// Refuses, before the long work, an instance that has no tour for a reason that is quick to see.
pub fn refuse_early(run: &Run) -> Result<()> {
    let instance = run.problem.instance();
    if !instance.may_lack_edges() || instance.rules().may_leave_out() {
        return Ok(());
    }
    let is_open = || obstacle(instance, &Constraints::none(instance)).is_none();
    let found = match missing_fixed_edge(instance, &run.constraints) {
        None if instance.cities() <= FEW_CITIES || run.problem.is_well_connected(is_open) => None,
        None => obstacle(instance, &run.constraints),
        missing => missing,
    };
    found.map_or(Ok(()), Err)
}

/// An engine's error. If it is that there is no tour, then with the city that is to blame, where one is.
pub fn explained(run: &Run, error: Error) -> Error {
    let instance = run.problem.instance();
    if error.kind() != ErrorKind::NoTour || !instance.may_lack_edges() || instance.rules().may_leave_out() {
        return error;
    }
    obstacle(instance, &run.constraints).unwrap_or(error)
}

/// The error for a run whose best tour still has faults.
pub fn not_found(run: &Run, best: &[usize]) -> Error {
    let faults = match faults_of(run, best) {
        Ok(faults) => faults,
        Err(error) => return error,
    };
    let has_rules = run.problem.instance().rules().restricts();
    let was_limited = run.options.seconds().is_some() && run.clock.record().stopped().is_some();
    let mut advice = vec![if was_limited { "allow more time" } else { "search for longer, as by --search 10s" }];
    if has_rules {
        advice.push("or loosen the rules");
    } else {
        if !run.options.wants_proof() {
            advice.push("let the method exact settle it");
        }
        advice.push(if run.options.revisit {
            "or give more costs"
        } else {
            "or let the tour pass cities again with revisit"
        });
    }
    let message = format!("no tour was found, though one may exist. Of the best try, {faults}; {}", advice.join(", "));
    explained(run, Error::new(ErrorKind::NoTour, message))
}

/// What is wrong with a tour, in words.
pub fn faults_of(run: &Run, tour: &[usize]) -> Result<String> {
    const NAMED: usize = 3;
    let instance = run.problem.instance();
    let breaches = instance.breaches(&run.constraints, tour)?;
    if breaches.is_empty() {
        let missing = instance.missing_legs(tour, run.constraints.closed);
        return Ok(format!("there is no edge for {}", instance.describe_legs(&missing)));
    }
    let named = Vec::from_iter(breaches.iter().take(NAMED).map(|breach| breach.message.as_str())).join("; ");
    Ok(if breaches.len() > NAMED { format!("{named}; and {} more", breaches.len() - NAMED) } else { named })
}

fn proof(kind: ErrorKind, reason: String) -> Error {
    Error::new(kind, format!("no tour exists: {reason}")).proven()
}

fn missing_fixed_edge(instance: &Instance, constraints: &Constraints) -> Option<Error> {
    let leg = constraints.fixed_legs().find(|&[from, to]| instance.distance(from, to).is_infinite())?;
    let [from, to] = leg.map(|city| instance.describe(city));
    Some(proof(ErrorKind::BadConstraints, format!("it must go from {from} to {to}, where there is no edge")))
}

/// A proof that no tour has these ends.
fn obstacle(instance: &Instance, constraints: &Constraints) -> Option<Error> {
    let roads = Roads::new(instance, constraints)?;
    if let Some(reason) = roads.unreachable() {
        return Some(proof(ErrorKind::BadInstance, reason));
    }
    let reason = roads.dead_end().or_else(|| roads.crowded_city()).or_else(|| roads.cut_city())?;
    Some(proof(ErrorKind::NoTour, format!("{reason}; give more costs, or let the tour pass cities again with revisit")))
}

/// The edges that exist.
struct Roads<'a> {
    instance: &'a Instance,
    constraints: &'a Constraints,
    successors: Lists<u32>,
    predecessors: Lists<u32>,
    /// Both together, each once.
    neighbours: Lists<u32>,
}

impl<'a> Roads<'a> {
    /// Nothing, if there is nothing to prove or no room for it.
    fn new(instance: &'a Instance, constraints: &'a Constraints) -> Option<Self> {
        let count = instance.cities();
        let mut successors = Lists::default();
        if let Some(legs) = instance.legs() {
            (0..count).for_each(|city| successors.push(legs.out_of(city).iter().map(|leg| leg.city as u32)));
        } else {
            let matrix = instance.matrix()?;
            let missing = matrix.entries().iter().filter(|cost| cost.is_infinite()).count();
            // With half of all edges to and from each city there is a tour, by the theorems of Dirac and Ghouila-Houri.
            if 2 * (missing + 1) <= count {
                return None;
            }
            let edges = (matrix.entries().len() - missing) as u64;
            memory::check(32 * edges, "the edges").ok()?;
            matrix.visit_rows(&Vec::from_iter(0..count), false, |from, row| {
                successors.push((0..count as u32).filter(|&to| to as usize != from && row[to as usize].is_finite()));
            });
        }
        let backwards =
            (0..count).flat_map(|from| successors.of(from).iter().map(move |&to| (to as usize, from as u32)));
        let predecessors = Lists::grouped(count, backwards);
        let mut neighbours = Lists::default();
        for city in 0..count {
            let mut both = [successors.of(city), predecessors.of(city)].concat();
            both.sort();
            both.dedup();
            neighbours.push(both);
        }
        (count > 1).then_some(Self { instance, constraints, successors, predecessors, neighbours })
    }

    fn cities(&self) -> std::ops::Range<usize> {
        0..self.instance.cities()
    }

    fn name(&self, city: usize) -> String {
        self.instance.describe(city)
    }

    /// A city or a part that no road leads to or from.
    fn unreachable(&self) -> Option<String> {
        let Constraints { closed, start, end, .. } = *self.constraints;
        // An open path need not come back, so only a given end has to reach all others, or be reached by them.
        let [start, end] = if closed { [Some(0); 2] } else { [start, end] };
        for city in self.cities() {
            let (is_entered, is_left) = (!self.predecessors.of(city).is_empty(), !self.successors.of(city).is_empty());
            let is_needed = |own: Option<usize>| closed || own.is_some_and(|own| own != city);
            if !is_entered && (!is_left || is_needed(start)) {
                return Some(format!("no road leads to {}; remove it, or give it a cost", self.name(city)));
            }
            if !is_left && is_needed(end) {
                return Some(format!("no road leads from {}; remove it, or give it a cost", self.name(city)));
            }
        }
        let [from, to] = (start.and_then(|start| Some([start, out_of_reach(&self.successors, start)?])))
            .or_else(|| end.and_then(|end| Some([out_of_reach(&self.predecessors, end)?, end])))
            .or_else(|| Some([0, out_of_reach(&self.neighbours, 0)?]))?
            .map(|city| self.name(city));
        Some(format!("{to} cannot be reached from {from} by any roads; remove one of them, or give more costs"))
    }

    /// A city with one neighbour, which only an end of a path can be.
    fn dead_end(&self) -> Option<String> {
        let Constraints { closed, start, end, .. } = *self.constraints;
        let free_ends = if closed { 0 } else { usize::from(start.is_none()) + usize::from(end.is_none()) };
        let is_given_end = |city: usize| !closed && [start, end].contains(&Some(city));
        let is_dead_end = |&city: &usize| self.neighbours.of(city).len() == 1 && !is_given_end(city);
        let city = self.cities().filter(is_dead_end).nth(free_ends).filter(|_| self.cities().len() > 2)?;
        let (name, only) = (self.name(city), self.name(self.neighbours.of(city)[0] as usize));
        let why = if closed { "a closed tour needs two" } else { "the path has no end left for it" };
        Some(format!("{name} has only one neighbour, {only}, and {why}"))
    }

    /// In a closed tour, a city that more others depend on than it has edges.
    fn crowded_city(&self) -> Option<String> {
        if !self.constraints.closed {
            return None;
        }
        // The lists of a city's choices, and how many of them it needs.
        for (choices, needs) in [(&self.neighbours, 2), (&self.successors, 1), (&self.predecessors, 1)] {
            let mut dependants = vec![Vec::new(); self.cities().len()];
            for city in self.cities().filter(|&city| choices.of(city).len() == needs) {
                choices.of(city).iter().for_each(|&other| dependants[other as usize].push(city));
            }
            if let Some(city) = self.cities().find(|&city| dependants[city].len() > needs) {
                let (name, others) = (self.name(city), self.instance.describe_all(&dependants[city]));
                return Some(format!("{others} each need an edge with {name}, which has too few for them all"));
            }
        }
        None
    }

    /// A city without which the others fall into more parts than a tour can join: two for a closed one, three for a
    /// path. This is the depth-first search for articulation points of Hopcroft and Tarjan (1973).
    fn cut_city(&self) -> Option<String> {
        const UNSEEN: usize = usize::MAX;
        let count = self.cities().len();
        let (mut depth, mut lowest) = (vec![UNSEEN; count], vec![0; count]);
        // The parts that each city's removal leaves. Every city but the root has the one above it.
        let mut parts = vec![1; count];
        (depth[0], parts[0]) = (0, 0);
        let mut path = vec![(0, self.neighbours.of(0_usize).iter())];
        while let Some((city, untried)) = path.last_mut() {
            let city = *city;
            match untried.next().map(|&other| other as usize) {
                Some(other) if depth[other] == UNSEEN => {
                    (depth[other], lowest[other]) = (path.len(), path.len());
                    path.push((other, self.neighbours.of(other).iter()));
                }
                Some(other) => lowest[city] = lowest[city].min(depth[other]),
                None => {
                    path.pop();
                    if let Some(&(parent, _)) = path.last() {
                        lowest[parent] = lowest[parent].min(lowest[city]);
                        parts[parent] += usize::from(lowest[city] >= depth[parent]);
                    }
                }
            }
        }
        let city = self.cities().find(|&city| parts[city] > if self.constraints.closed { 1 } else { 2 })?;
        Some(format!("{} is the only way between {} parts, so it would be passed twice", self.name(city), parts[city]))
    }
}

/// The first city that no steps lead to from `start`.
fn out_of_reach(steps: &Lists<u32>, start: usize) -> Option<usize> {
    let mut is_seen = vec![false; steps.cities()];
    let mut waiting = vec![start];
    is_seen[start] = true;
    while let Some(city) = waiting.pop() {
        let next = steps.of(city).iter().map(|&other| other as usize);
        waiting.extend(next.filter(|&other| !std::mem::replace(&mut is_seen[other], true)));
    }
    is_seen.iter().position(|is_seen| !is_seen)
}
