//! Whether there is time for the graph network, where the caller named no method.

use super::networks::Networks;
use super::run::Run;
use crate::base::control::Budget;
use crate::base::options::{Improve, Method, Options};

// Seconds on one core, on the slow side, since a network that is cut short has used the time for nothing.
const LOADING: f64 = 0.02;
const NETWORK_PER_CITY: f64 = 30e-6;
const JOINING_PER_CITY: f64 = 10e-6;
const DESCENT_PER_CITY: f64 = 5e-6;

/// Whether to build the tour by savings in place of `graph`. A model that the caller gave counts as a named method.
///
/// Kicks play no part: the network gains more in its time than they would.
pub(super) fn skips_network(networks: &Networks, run: &Run, options: &Options, budget: &Budget) -> bool {
    let Some(time) = budget.remaining() else { return false };
    if options.method.is_some() || networks.own_methods().next().is_some() {
        return false;
    }
    let (instance, memo, constraints) = run.seen();
    let network = networks.if_loaded(Method::Graph);
    let loading = if network.is_some() { 0.0 } else { LOADING };
    let construction = if constraints.is_free() && network.is_some_and(|network| memo.is_scored(network.id())) {
        JOINING_PER_CITY
    } else {
        // Not all of the work is shared between threads.
        NETWORK_PER_CITY * (0.25 + 0.75 / budget.threads() as f64)
    };
    let descent = if options.improve == Improve::None { 0.0 } else { DESCENT_PER_CITY };
    // The network sees only the cities that lack a fixed edge.
    let free = (0..instance.cities()).filter(|&city| constraints.fixed.is_end(city)).count();
    time.as_secs_f64() < loading + (construction + descent) * free as f64
}
