//! The edges that LKH will try.

use std::io::{self, Write};

use crate::base::lists::Lists;
use crate::instance::{Candidates, Instance};
use crate::tour::edges_of;

/// The probable edges of each city, which is LKH's own number, and the most with the further ones.
const PER_CITY: usize = 5;
pub const MOST: usize = 8;

/// The best neighbours of each of LKH's nodes, counted from 0.
pub struct CandidateFile {
    pub neighbours: Lists<u32>,
    /// How many of a node's edges in a tour are chosen from its list.
    chosen: usize,
}

impl CandidateFile {
    /// For directed costs LKH doubles the cities: a tour leaves city `i` from node `i`, and enters it at node `n + i`.
    pub fn new(instance: &Instance, [candidates, further]: [&Candidates; 2], tour: &[usize]) -> Self {
        let cities = instance.cities();
        let entry = if instance.is_directed() { cities } else { 0 };
        let is_open = |from: usize, to: u32| instance.distance(from, to as usize).is_finite();
        let leaving = |from: usize| candidates.of(from).iter().filter(move |edge| is_open(from, edge.to));
        let reversed = |from: usize| leaving(from).map(move |edge| (edge.to as usize, (edge.probability, from as u32)));
        let mut entering = Lists::grouped(entry, (0..entry).flat_map(reversed));
        // LKH adds the tour's edges itself, but a list may not be empty.
        let mut in_tour = vec![0; cities + entry];
        edges_of(tour, true).for_each(|[from, to]| (in_tour[from], in_tour[entry + to]) = (entry + to, from));

        let mut neighbours = Lists::default();
        let mut add = |best: Vec<u32>| {
            neighbours.push(if best.is_empty() { vec![in_tour[neighbours.cities()] as u32] } else { best })
        };
        for from in 0..cities {
            let mut best: Vec<u32> = leaving(from).take(PER_CITY).map(|edge| edge.to).collect();
            for edge in further.of(from) {
                if best.len() < MOST && is_open(from, edge.to) && !best.contains(&edge.to) {
                    best.push(edge.to);
                }
            }
            add(best.into_iter().map(|to| entry as u32 + to).collect());
        }
        for to in 0..entry {
            entering.of_mut(to).sort_by(|a, b| b.0.total_cmp(&a.0));
            add(entering.of(to).iter().take(PER_CITY).map(|&(_, from)| from).collect());
        }
        Self { neighbours, chosen: if instance.is_directed() { 1 } else { 2 } }
    }

    /// LKH sorts by alpha, and builds its later trials from edges of alpha 0. So as many as a tour needs get 0, and the
    /// rest their rank.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", self.neighbours.cities())?;
        for node in 0..self.neighbours.cities() {
            let list = self.neighbours.of(node);
            write!(out, "{} 0 {}", node + 1, list.len())?;
            for (rank, to) in (1_usize..).zip(list) {
                write!(out, " {} {}", to + 1, rank.saturating_sub(self.chosen))?;
            }
            writeln!(out)?;
        }
        writeln!(out, "-1\nEOF")
    }
}
