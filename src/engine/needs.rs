//! The memory that a run takes.

use std::time::Duration;

use crate::base::clock::Clock;
use crate::base::error::{Result, fail};
use crate::base::memory::{self, Claim};
use crate::base::options::{Improve, Method, Options};

/// What a tour of a population takes for each city.
pub const MEMBER_BYTES: u64 = 16;
/// What the rest of a population search takes, likewise.
pub const PREPARED_BYTES: u64 = 1_100;

/// The size of a population without a time limit.
pub const USUAL_POPULATION: usize = 60;
/// The least size under one.
pub const LEAST_POPULATION: usize = 4;
/// The most cities in all tours of a population whose size is not given.
pub const POPULATION_CITIES: usize = 30_000_000;

/// What a run is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Work {
    /// So many tours, which it returns or is given.
    Tours(usize),
    /// A tour that keeps most of a given one.
    Update,
    /// Scored edges.
    Edges,
    /// LKH's files.
    HandOff,
    /// The length of a given tour.
    Measure,
}

/// The peak of a run, beyond the instance itself. The figures are bytes a city, from the address space that 30,000 and
/// 200,000 clustered cities took, with a tenth to spare.
pub fn run_bytes(cities: usize, options: &Options, work: Work) -> u64 {
    /// The network takes the cities in parts, so its own memory stops growing about here.
    const PART: u64 = 30_000;
    let is_learned = !matches!(work, Work::Tours(_)) || options.method.is_none_or(Method::is_learned);
    let (construction, network) = if is_learned { (850, 2_800) } else { (280, 0) };
    let search = match options.improvement() {
        Improve::None if !options.bound => construction,
        // Under a time limit, the size of a population follows the memory that is free.
        Improve::Eax | Improve::Best => {
            let usual = (POPULATION_CITIES / cities.max(1)).clamp(LEAST_POPULATION, USUAL_POPULATION);
            let size = if options.seconds().is_some() { LEAST_POPULATION } else { usual };
            PREPARED_BYTES + MEMBER_BYTES * options.population.unwrap_or(size) as u64
        }
        _ => 950 + construction / 2,
    };
    // A number is held as such, and as the text of a reply, whose buffer doubles.
    let results = match work {
        Work::Tours(count) => (count as u64).saturating_mul(8 + 2 * 8),
        Work::Edges | Work::HandOff => 400,
        Work::Update => 8 + 2 * 8,
        Work::Measure => return 40 * cities as u64,
    };
    let cities = cities as u64;
    cities.saturating_mul(results.saturating_add(search)).saturating_add(cities.min(PART) * network)
}

/// Sets that memory aside. It waits for other runs to give theirs back, until it is cancelled or its time is up.
pub fn claim(cities: usize, options: &Options, work: Work, clock: &Clock) -> Result<Claim> {
    let is_patient = || !clock.is_cancelled() && clock.has_time_for(Duration::ZERO);
    let claim = memory::claim(run_bytes(cities, options, work), format_args!("a run on {cities} cities"), is_patient);
    if claim.is_err() && clock.is_cancelled() {
        fail!(Cancelled, "cancelled while waiting for memory");
    }
    claim
}
