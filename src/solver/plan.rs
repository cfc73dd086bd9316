//! Whether there is time for the graph network, where the caller named no method.

use super::networks::Networks;
use crate::control::Budget;
use crate::options::{Improve, Method, Options};

// Seconds on one core, on the slow side, since a network that is cut short has used the time for nothing.
const LOADING: f64 = 0.02;
const NETWORK_PER_CITY: f64 = 30e-6;
const DESCENT_PER_CITY: f64 = 5e-6;

/// Whether to build the tour by savings in place of `graph`. A model that the caller gave counts as a named method.
///
/// Kicks play no part: the network gains more in its time than they would.
pub(super) fn skips_network(networks: &Networks, cities: usize, options: &Options, budget: &Budget) -> bool {
    let is_named = options.method.is_some() || networks.own_methods().next().is_some();
    let loading = if networks.is_loaded(Method::Graph) { 0.0 } else { LOADING };
    // Not all of the work is shared between threads.
    let network = NETWORK_PER_CITY * (0.25 + 0.75 / budget.threads() as f64);
    let descent = if options.improve == Improve::None { 0.0 } else { DESCENT_PER_CITY };
    !is_named
        && budget.remaining().is_some_and(|time| time.as_secs_f64() < loading + (network + descent) * cities as f64)
}
