//! Phase two of the graph method: joins fragments by the cheapest alternating paths.
//!
//! Trusted edges leave some free ends with no other nearby. An edge straight to the next one is long, and such edges
//! are most of what savings loses. An alternating path gets there in short steps, as in a matching algorithm: it adds
//! an edge, gives up one of phase one, adds another, and so on until it meets a free end. Each path leaves one edge
//! more than it found, and the last one closes the tour. Nothing is done to the finished tour.

mod chains;
mod layout;
mod search;

use search::Search;

use crate::base::control::Budget;
use crate::instance::{Candidates, Fragments, Instance};

/// The cities that a search may visit in the first pass. Each further pass doubles them, so that the ends with a cheap
/// path get theirs before a dear one can spoil it.
const FIRST_REACH: usize = 20;
/// Ends that are further apart than this are so few that a straight edge between them costs next to nothing.
const LAST_REACH: usize = FIRST_REACH << 10;
/// All searches together may visit so many cities for each city, several times the usual number, and the last reach
/// tenfold besides. This keeps the time linear where the prices mislead.
const VISITS_PER_CITY: usize = 60;

/// Where the paths may run.
pub struct Terrain<'a> {
    pub instance: &'a Instance,
    /// The edges that a path may add.
    pub candidates: &'a Candidates,
    /// For each city, the one that its edge to must stay, or the city itself.
    pub mates: &'a [u32],
    /// What an edge at each city is worth, by the ascent. It makes paths that end at different cities comparable.
    pub prices: &'a [f64],
    /// Each city's unit of length.
    pub scales: &'a [f64],
}

/// The edges of the joined fragments, whose free `ends` are tried in the order given. Some may be left unjoined, where
/// no path was found or the budget ran out.
pub fn join(terrain: &Terrain, trusted: &Fragments, mut ends: Vec<u32>, budget: &Budget) -> Vec<[u32; 2]> {
    let mut search = Search::new(terrain, trusted, &ends);
    let (mut reach, most_visits) = (FIRST_REACH, VISITS_PER_CITY * trusted.cities() + 10 * LAST_REACH);
    while reach <= LAST_REACH && search.layout.count > 1 && budget.stopped().is_none() {
        for &end in &ends {
            while search.layout.count > 1 && search.layout.is_end(end) && !budget.is_spent() {
                if search.visited > most_visits || !search.augment(end, reach, reach == LAST_REACH) {
                    break;
                }
            }
        }
        ends.retain(|&end| search.layout.is_end(end));
        budget.report("join", trusted.cities() - search.layout.count, trusted.cities());
        reach *= 2;
    }
    if search.layout.count == 1 && !budget.is_spent() {
        search.augment(search.layout.whole(0).to.city, LAST_REACH, true);
    }
    search.layout.edges().collect()
}
