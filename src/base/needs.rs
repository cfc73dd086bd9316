//! The memory that a run takes.

use super::control::{Budget, Control};
use super::error::{Result, fail};
use super::memory::{self, Claim};
use super::options::{Improve, Method, Options};

/// The peak beyond the instance itself, for a run that returns or is given so many tours. The figures are bytes a city,
/// from the peak address space of `solve` on a million uniform cities, with a tenth to spare.
pub fn run_bytes(cities: usize, options: &Options, tours: usize) -> u64 {
    let construction = if options.method.is_none_or(Method::is_learned) { 650 } else { 300 };
    let search = match options.improve {
        Improve::None => 0,
        _ => 650,
    };
    // As numbers, and as the text of a reply, whose buffer doubles.
    let results = (tours as u64).saturating_mul(8 + 2 * 8);
    (cities as u64).saturating_mul(results.saturating_add(construction.max(search)))
}

/// Sets that memory aside. It waits for other runs to give theirs back, until it is cancelled or its time is up.
pub fn claim(cities: usize, options: &Options, tours: usize, control: &Control) -> Result<Claim> {
    let budget = Budget::new(control, options.time_limit, 1);
    let claim = memory::claim(run_bytes(cities, options, tours), format_args!("a run on {cities} cities"), || {
        !budget.is_spent()
    });
    if claim.is_err() && control.is_cancelled() {
        fail!(Cancelled, "cancelled while waiting for memory");
    }
    claim
}
