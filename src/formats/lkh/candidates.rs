//! The edges that LKH will try.

use std::io::{self, Write};

use crate::instance::{Candidates, Instance};
use crate::tour::edges_of;

/// LKH's own number.
pub const PER_CITY: usize = 5;

/// The best neighbours of each of LKH's nodes, counted from 0.
pub struct Lists {
    pub neighbours: Vec<Vec<u32>>,
    /// How many of a node's edges in a tour are chosen from its list.
    chosen: usize,
}

impl Lists {
    /// For directed costs LKH doubles the cities: a tour leaves city `i` from node `i`, and enters it at node `n + i`.
    pub fn new(instance: &Instance, candidates: &Candidates, tour: &[usize]) -> Self {
        let cities = instance.cities();
        let entry = if instance.is_directed() { cities } else { 0 };
        let mut ranked = vec![Vec::new(); cities + entry];
        for from in 0..cities {
            for candidate in candidates.of(from).iter().filter(|c| instance.distance(from, c.to as usize).is_finite()) {
                let to = entry + candidate.to as usize;
                ranked[from].push((candidate.probability, to as u32));
                if instance.is_directed() {
                    ranked[to].push((candidate.probability, from as u32));
                }
            }
        }
        ranked[cities..].iter_mut().for_each(|list| list.sort_by(|a, b| b.0.total_cmp(&a.0)));
        let best = |list: Vec<(f32, u32)>| list.iter().take(PER_CITY).map(|&(_, node)| node).collect();
        let mut neighbours: Vec<Vec<u32>> = ranked.into_iter().map(best).collect();
        // LKH adds the tour's edges itself, but a list may not be empty.
        for [from, to] in edges_of(tour, true) {
            for (node, other) in [(from, entry + to), (entry + to, from)] {
                if neighbours[node].is_empty() {
                    neighbours[node].push(other as u32);
                }
            }
        }
        Self { neighbours, chosen: if instance.is_directed() { 1 } else { 2 } }
    }

    /// LKH sorts by alpha, and builds its later trials from edges of alpha 0. So as many as a tour needs get 0, and the
    /// rest their rank.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", self.neighbours.len())?;
        for (node, list) in self.neighbours.iter().enumerate() {
            write!(out, "{} 0 {}", node + 1, list.len())?;
            for (rank, to) in (1_usize..).zip(list) {
                write!(out, " {} {}", to + 1, rank.saturating_sub(self.chosen))?;
            }
            writeln!(out)?;
        }
        writeln!(out, "-1\nEOF")
    }
}
