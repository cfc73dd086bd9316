//! Whether the graph network is worth its time under a time limit, where the caller named no method.

use super::networks::Networks;
use crate::control::Budget;
use crate::error::Result;
use crate::inference::Engine;
use crate::options::{Improve, Method, Options};

// Rough seconds on one core. They only choose between two methods, and either still keeps the limit.
const LOADING: f64 = 0.03;
const NETWORK_PER_CITY: f64 = 30e-6;
const EMBEDDED_NETWORK_PER_CITY: f64 = 60e-6;
const DESCENT_PER_CITY: f64 = 6e-6;
const KICK: f64 = 30e-6;

/// Kicks that use up the time gain more from it than the network does, unless it takes no more than this share.
const SHARE_BESIDE_KICKS: f64 = 0.2;

/// Whether to build the tour by savings in place of `graph`. A model that the caller gave counts as a named method.
pub(super) fn skips_network(networks: &Networks, cities: usize, options: &Options, budget: &Budget) -> Result<bool> {
    if options.time_limit.is_none() || options.method.is_some() || networks.own_methods().next().is_some() {
        return Ok(false);
    }
    let is_too_slow = |loading: f64, per_city: f64| {
        let seconds = budget.remaining().map_or(f64::INFINITY, |time| time.as_secs_f64());
        // Not all of the work is shared between threads.
        let network = loading + per_city * cities as f64 * (0.25 + 0.75 / budget.threads() as f64);
        let descent = if options.improve == Improve::None { 0.0 } else { DESCENT_PER_CITY * cities as f64 };
        network + descent + KICK * options.kicks as f64 > seconds && network > SHARE_BESIDE_KICKS * seconds
    };
    // Finding out which engine there is takes time too, so first ask whether even the faster one would do.
    Ok(is_too_slow(if networks.is_loaded(Method::Graph) { 0.0 } else { LOADING }, NETWORK_PER_CITY)
        || (networks.backend()?.engine() == Engine::Embedded && is_too_slow(0.0, EMBEDDED_NETWORK_PER_CITY)))
}
