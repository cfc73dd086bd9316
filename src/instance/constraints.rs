//! Fixed edges and path ends.

use super::{Fragments, Instance, edges_of};
use crate::base::error::{Result, fail};

/// What a tour must keep to, checked to be possible.
#[derive(Debug, Clone)]
pub struct Constraints {
    /// The fixed edges. Where they are a whole cycle, one is left for the closing edge.
    pub fixed: Fragments,
    /// The first city.
    pub start: Option<usize>,
    /// The last city. On a closed tour with a start, the edge between the two is among the fixed ones.
    pub end: Option<usize>,
    /// Whether the tour returns to its first city.
    pub closed: bool,
}

impl Constraints {
    /// A closed tour and nothing more.
    pub fn none(cities: usize) -> Self {
        Self { fixed: Fragments::new(cities), start: None, end: None, closed: true }
    }

    /// The instance's own fixed edges, and those of a request.
    pub fn new(
        instance: &Instance,
        edges: &[[usize; 2]],
        [mut start, end]: [Option<usize>; 2],
        closed: bool,
    ) -> Result<Self> {
        let cities = instance.cities();
        for (role, city) in [("start", start), ("end", end)] {
            if let Some(city) = city.filter(|&city| city >= cities) {
                fail!(BadConstraints, "{role} is city {city}, but cities go from 0 to {}", cities - 1);
            }
        }
        let all = [instance.fixed_edges(), edges].concat();
        let mut fixed = join_all(cities, &all, closed, |city| city.to_string())?;
        // A closed tour ends where it starts anyway.
        let end = end.filter(|_| !closed || start != end);
        if let (true, Some(end)) = (closed, end) {
            start = start.or((end != 0).then_some(0));
            let closes = |start| fixed.is_complete() && fixed.is_end(start) && fixed.is_end(end);
            if let Some(start) = start.filter(|&start| !fixed.has(start, end) && !closes(start))
                && !fixed.join(start, end)
            {
                fail!(
                    BadConstraints,
                    "a closed tour from city {start} that ends at city {end} needs the edge between them, which the \
                     fixed edges rule out"
                );
            }
        }
        let constraints = Self { fixed, start, end, closed };
        if !closed {
            constraints.check_path_ends()?;
        }
        Ok(constraints)
    }

    fn check_path_ends(&self) -> Result<()> {
        for (role, city) in [("start", self.start), ("end", self.end)] {
            if let Some(city) = city.filter(|&city| !self.fixed.is_end(city)) {
                fail!(BadConstraints, "the path cannot {role} at city {city}, which has two fixed edges");
            }
        }
        let (Some(start), Some(end)) = (self.start, self.end) else { return Ok(()) };
        if start == end && self.fixed.cities() > 1 {
            fail!(BadConstraints, "an open path cannot start and end at city {start}; ask for a closed tour");
        }
        if self.fixed.far_end(start) == end && !self.fixed.is_complete() {
            fail!(BadConstraints, "fixed edges lead from start {start} to end {end} and leave other cities out");
        }
        Ok(())
    }

    /// Whether any closed tour will do.
    pub fn is_free(&self) -> bool {
        self.closed && self.fixed.edges() == 0
    }

    /// Refuses a tour that breaks a constraint. An open path may be given in either direction.
    pub fn check(&self, tour: &[usize]) -> Result<()> {
        let mut kept = Fragments::new(tour.len());
        for [a, b] in edges_of(tour, self.closed).filter(|&[a, b]| self.fixed.has(a, b)) {
            kept.join(a, b);
        }
        for a in 0..tour.len() {
            if let Some(b) = self.fixed.linked(a).find(|&b| !kept.has(a, b)) {
                fail!(BadConstraints, "the tour lacks the fixed edge {a}-{b}");
            }
        }
        for (role, city) in [("start", self.start), ("end", self.end)].into_iter().filter(|_| !self.closed) {
            if let Some(city) = city.filter(|city| ![tour.first(), tour.last()].contains(&Some(city))) {
                fail!(BadConstraints, "the path does not {role} at city {city}");
            }
        }
        Ok(())
    }

    /// Turns a tour to its one written form: from `start` or city 0, to `end` or else the lower-numbered way.
    pub fn orient(&self, tour: &mut [usize]) {
        let Some(last) = tour.len().checked_sub(1).filter(|&last| last > 0) else { return };
        if self.closed {
            let first = self.start.or(self.end).unwrap_or(0);
            let position = tour.iter().position(|&city| city == first).unwrap_or(0);
            tour.rotate_left(position);
            if self.end.filter(|_| self.start.is_some()).map_or(tour[1] > tour[last], |end| tour[last] != end) {
                tour[1..].reverse();
            }
            if self.start.is_none() && self.end.is_some() {
                tour.rotate_left(1);
            }
        } else if match (self.start, self.end) {
            (Some(start), _) => tour[0] != start,
            (None, Some(end)) => tour[last] != end,
            (None, None) => tour[0] > tour[last],
        } {
            tour.reverse();
        }
    }
}

/// The fragments of `edges`, or the reason why no tour has them all. An edge given twice counts once.
pub(super) fn join_all(
    cities: usize,
    edges: &[[usize; 2]],
    closed: bool,
    name: impl Fn(usize) -> String,
) -> Result<Fragments> {
    let mut fragments = Fragments::new(cities);
    for &[a, b] in edges {
        if a.max(b) >= cities {
            fail!(BadConstraints, "a fixed edge has city {}, but cities go from 0 to {}", a.max(b), cities - 1);
        }
        if a == b {
            fail!(BadConstraints, "a fixed edge joins city {} to itself", name(a));
        }
        if fragments.has(a, b) || fragments.join(a, b) {
            continue;
        }
        if let Some(full) = [a, b].into_iter().find(|&city| !fragments.is_end(city)) {
            fail!(BadConstraints, "city {} has more than two fixed edges", name(full));
        }
        if !(closed && fragments.is_complete()) {
            let (size, a, b) = (fragments.walk(a).count(), name(a), name(b));
            let why = if closed { "leaves the others out" } else { "no open path can have" };
            fail!(BadConstraints, "the fixed edge {a}-{b} closes a cycle of {size} cities, which {why}");
        }
    }
    Ok(fragments)
}
