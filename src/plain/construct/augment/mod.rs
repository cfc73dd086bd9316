//! Phase two of the graph method: joins fragments by the cheapest alternating paths.
//!
//! Trusted edges leave some free ends with no other nearby. An edge straight to the next one is long, and such edges
//! are most of what savings loses. An alternating path gets there in short steps, as in a matching algorithm: it adds
//! an edge, gives up one of phase one, adds another, and so on until it meets a free end. Each path leaves one edge
//! more than it found, and the last one closes the tour. That is what matching calls an augmenting path, but
//! with one more rule: no step may close a cycle, so that there are fragments after each path.

mod layout;
mod passes;
mod patching;
mod region;
mod route;
mod search;
mod strands;

use layout::FragmentLayout;
use passes::{Joining, RegionPasses};
use patching::patched;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64;
use region::Region;

use super::parameters::TUNED;
use crate::base::city::City;
use crate::base::clock::Clock;
use crate::base::threads::{self, Pool};
use crate::engine::plan;
use crate::plain::prepared::Guidance;
use crate::tour::Fragments;

/// Free ends are shuffled in groups of so many, which keeps the searches near each other in memory.
const SHUFFLED_ENDS: usize = 256;

/// What is settled before the fragments are joined.
pub struct Frame {
    /// The edges that no path may cut: the locked pairs, and the long edges of a coarse tour.
    pub held: Fragments<City>,
    /// Whether no gap is left to cross. Any large subtour then runs close to another somewhere, so a path may close it.
    pub may_close: bool,
}

/// Joins the fragments, trying their free ends in order, or for one tour of many at random. Some may be left, where no
/// path was found or the clock ran out.
pub fn join(
    guidance: &Guidance,
    &Frame { ref held, may_close }: &Frame,
    trusted: &Fragments<City>,
    mut random: Option<&mut Pcg64>,
    clock: &Clock,
) -> Fragments<City> {
    let cities = trusted.cities();
    let hurry = plan::hurry(clock, guidance.step_time);
    let joining = Joining { hurry, may_close, searches: &Pool::default(), clock };
    let mut failed_reach = vec![0; cities];

    let mut after_regions = None;
    if guidance.graph.cities.points().len() >= 2 * TUNED.region {
        let ends = ends_to_try(trusted, random.as_deref_mut());
        after_regions = Some(join_in_regions(guidance, held, trusted, &ends, &mut failed_reach, joining));
    }
    let fragments = after_regions.as_ref().unwrap_or(trusted);
    let all = 0..cities as u32;
    let layout = FragmentLayout::new(fragments);
    let whole = Region::new(guidance, held, layout, all, &ends_to_try(fragments, random), clock.threads());
    let mut passes = RegionPasses::new(whole, &mut failed_reach, joining);
    passes.run((2 * cities).clamp(TUNED.first_reach, TUNED.last_reach), true);
    patched(&guidance.search, held, passes.region.edges(), clock.threads())
}

fn ends_to_try(fragments: &Fragments<City>, random: Option<&mut Pcg64>) -> Vec<City> {
    let mut ends = fragments.ends();
    if let Some(random) = random {
        for group in ends.chunks_mut(SHUFFLED_ENDS) {
            group.shuffle(random);
        }
    }
    ends
}

/// Makes the paths that stay within one region, in all regions at once. Those depend on the cities alone, and so the
/// tour is the same on any number of threads.
fn join_in_regions(
    guidance: &Guidance,
    held: &Fragments<City>,
    trusted: &Fragments<City>,
    ends: &[City],
    failed_reach: &mut [u16],
    joining: Joining,
) -> Fragments<City> {
    // A power of two, so that each region is a box of the k-d tree that ordered the cities. They grow in number and in
    // size alike, since the paths across their borders are left to one thread.
    let regions = 1 << (2 * trusted.cities() / TUNED.region).isqrt().min(TUNED.most_regions).ilog2();
    let size = trusted.cities().div_ceil(regions);
    let layout = FragmentLayout::new(trusted);
    let stage = plan::regions(joining.clock);
    let jobs = failed_reach.chunks_mut(size).enumerate().collect();
    let edges = threads::map(jobs, joining.clock.threads(), |(number, failed_reach)| {
        let alone = Joining { clock: &plan::region(&stage, regions - number), ..joining };
        let first = number * size;
        let cities = first as u32..(first + failed_reach.len()) as u32;
        let region = Region::new(guidance, held, layout.clone(), cities, ends, 1);
        let mut passes = RegionPasses::new(region, failed_reach, alone);
        passes.run((size / TUNED.cities_per_visit).min(TUNED.last_reach), false);
        Vec::from_iter(passes.region.edges())
    });
    // Paths of two regions may also close a subtour together. Where gaps are left to cross, its patch would cross one
    // twice, so it loses its last edge instead.
    let edges = edges.into_iter().flatten();
    match joining.may_close {
        true => patched(&guidance.search, held, edges, joining.clock.threads()),
        false => Fragments::of(held.cities(), held.pairs().chain(edges)),
    }
}
