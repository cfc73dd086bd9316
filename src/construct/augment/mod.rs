//! Phase two of the graph method: joins fragments by the cheapest alternating paths.
//!
//! Trusted edges leave some free ends with no other nearby. An edge straight to the next one is long, and such edges
//! are most of what savings loses. An alternating path gets there in short steps, as in a matching algorithm: it adds
//! an edge, gives up one of phase one, adds another, and so on until it meets a free end. Each path leaves one edge
//! more than it found, and the last one closes the tour.

mod chains;
mod layout;
mod search;

use search::Search;

use super::parameters::TUNED;
use crate::base::city::City;
use crate::base::control::Budget;
use crate::base::knob;
use crate::prepared::Guidance;
use crate::tour::Fragments;

/// Joins the fragments, trying their free `ends` in the order given. Some may be left, where no path was found or the
/// budget ran out. Also gives the cities that the paths have passed, the latest last.
pub fn join(
    guidance: &Guidance,
    trusted: &Fragments<City>,
    mut ends: Vec<City>,
    budget: &Budget,
) -> (Fragments<City>, Vec<City>) {
    let mut search = Search::new(guidance, trusted, &ends);
    let [mut reach, last_reach] = TUNED.reach;
    let last_reach = knob("REACH", last_reach as f64) as usize;
    let most_visits = TUNED.visits_per_city * trusted.cities() + 10 * last_reach;
    while reach <= last_reach && search.layout.count > 1 && budget.stopped().is_none() {
        for &end in &ends {
            while search.layout.count > 1 && search.layout.is_end(end) && !budget.is_spent() {
                if search.visited > most_visits || !search.augment(end, reach, 2 * reach > last_reach) {
                    break;
                }
            }
        }
        ends.retain(|&end| search.layout.is_end(end));
        budget.report("join", trusted.cities() - search.layout.count, trusted.cities());
        reach *= 2;
    }
    if search.layout.count == 1 && !budget.is_spent() {
        search.augment(search.layout.whole(City(0)).to.city, last_reach, true);
    }
    (Fragments::of(trusted.cities(), search.layout.edges()), search.joined)
}
