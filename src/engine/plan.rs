//! The one planner: how a time limit is shared out between the stages of a run.
//!
//! Each stage gets a share of the time that is left when it begins, less what the stages after it cannot do without.
//! Time that it leaves goes to those. Stages that only refine come to an end at any moment with something to show, so a
//! short limit thins them all out a little, and drops none whole. Without a limit, every clock here is unlimited.

use std::time::Duration;

use super::pace::Pace;
use crate::base::clock::Clock;
use crate::base::options::{Improve, Options};
use crate::instance::Instance;

/// Chosen on generated instances: uniform and clustered points, and random, road and job matrices.
struct Parameters {
    /// The bound's share before a search.
    bound: f64,
    /// Held-Karp's share of that.
    held_karp: f64,
    /// The time for a rescue.
    rescue: Duration,
    /// The shares of a matrix's offsets, of the edges between its clusters, and of the ascent.
    offsets: f64,
    skeleton: f64,
    /// That of approximate neighbours.
    neighbours: f64,
    ascent: f64,
    /// The ascent makes so many steps in any case.
    fewest_steps: usize,
    /// What later stages take, in steps of the ascent: the graph network, the wider directed one, and the alternating
    /// paths.
    network_steps: u32,
    directed_network_steps: u32,
    path_steps: u32,
    /// A coarse tour with the paths after it, likewise.
    coarse_steps: u32,
    /// With less time than this the paths hurry, likewise, and at most so many times.
    unhurried_steps: u32,
    most_hurry: f64,
    /// The paths with the polish, and the greedy joins that complete a tour which was cut short, likewise.
    joining_steps: u32,
    completing_steps: u32,
    /// About what it takes to load a network, which cannot be measured without doing it.
    loading: Duration,
    /// The hastiest run of `graph` on a surface, in space and on a matrix, and the verifying and writing of a tour, in
    /// simple passes.
    hastiest_passes: u32,
    hastiest_passes_in_space: u32,
    hastiest_matrix_passes: u32,
    writing_passes: u32,
    /// A run on a surface with all candidate edges and all joins, likewise.
    whole_graph_passes: u32,
    /// The alternating paths' share of the joins and the polish, and the regions' share of that.
    paths: f64,
    regions: f64,
    /// The share of a coarse tour, before the joins.
    coarse: f64,
    /// That of a brood.
    brood: f64,
    /// A matrix that takes less than this is always prepared, as no other method would be much quicker.
    no_time: Duration,
    /// The share of a bound's time for its ascent, where the proof needs a 1-tree of more cities afterwards.
    merged_ascent: f64,
    /// Until it is timed, pricing all pairs is taken to last so many steps of the ascent. It gets so many times its
    /// time.
    pricing_steps: u32,
    pricing_reserve: f64,
    /// A long search is preceded by one that is so many times shorter, down to this time.
    rehearsal: u32,
    shortest_rehearsal: Duration,
}

const TUNED: Parameters = Parameters {
    bound: 0.25,
    held_karp: 0.5,
    rescue: Duration::from_secs(5),
    offsets: 0.3,
    skeleton: 0.3,
    neighbours: 0.5,
    ascent: 0.35,
    fewest_steps: 4,
    network_steps: 30,
    directed_network_steps: 70,
    path_steps: 20,
    coarse_steps: 50,
    unhurried_steps: 45,
    most_hurry: 30.0,
    joining_steps: 60,
    completing_steps: 1,
    loading: Duration::from_millis(2),
    hastiest_passes: 12,
    hastiest_passes_in_space: 40,
    whole_graph_passes: 85,
    paths: 0.9,
    regions: 0.88,
    coarse: 0.25,
    brood: 0.8,
    hastiest_matrix_passes: 3,
    writing_passes: 4,
    no_time: Duration::from_millis(10),
    merged_ascent: 0.7,
    pricing_steps: 100,
    pricing_reserve: 1.3,
    rehearsal: 16,
    shortest_rehearsal: Duration::from_millis(200),
};

/// The stages of a run. Each is asked for when it begins.
pub struct Stages<'a> {
    clock: &'a Clock,
    instance: &'a Instance,
    has_search: bool,
    /// The shares of the run's progress after the construction, and after the bound.
    constructed: f64,
    bounded: f64,
}

impl<'a> Stages<'a> {
    /// For one tour under these options.
    pub fn new(clock: &'a Clock, instance: &'a Instance, options: &Options) -> Self {
        let bound = if options.bound { 10.0 } else { 0.0 };
        let search = match options.improvement() {
            Improve::None => 0.0,
            // Its progress is then that of the time.
            _ if options.seconds().is_some() && (options.improvement().fills_time() || options.kicks > 0) => 1e6,
            Improve::TwoOpt | Improve::OrOpt | Improve::Lk => {
                0.5 + 5.0 * options.kicks as f64 / instance.cities() as f64
            }
            _ => 50.0,
        };
        let all = 1.0 + bound + search;
        Self { clock, instance, has_search: search > 0.0, constructed: 1.0 / all, bounded: (1.0 + bound) / all }
    }

    /// The construction may take all the time, since no search gains as fast.
    pub fn construction(&self) -> Clock {
        self.clock.covering(0.0, self.constructed)
    }

    /// The lower bound.
    pub fn bound(&self) -> Clock {
        self.clock.share(if self.has_search { TUNED.bound } else { 1.0 }).covering(self.constructed, self.bounded)
    }

    /// The search, for a tour with so many more of its sample to come.
    pub fn search(&self, waiting: usize) -> Clock {
        let writing = Pace::of(self.instance, self.clock).passes(TUNED.writing_passes, self.instance.points().len());
        self.clock.leaving(writing).share(1.0 / (waiting + 1) as f64).covering(self.bounded, 1.0)
    }
}

/// The share of a bound's time for Held-Karp, where cuts follow it.
pub fn held_karp(clock: &Clock) -> Clock {
    clock.share(TUNED.held_karp)
}

/// Branch and cut in place of a heuristic that has found no tour. It could take for ever, and the caller did not ask
/// for that, so it has a limit of its own.
pub fn rescue(clock: &Clock) -> Clock {
    clock.at_most(TUNED.rescue)
}

/// One of a batch's tours, with so many still to begin, itself included. A search gets its part of the time.
pub fn batch_entry(clock: &Clock, options: &Options, waiting: usize) -> Clock {
    let is_open_ended = options.improvement().fills_time() || options.kicks > 0;
    clock.share(if is_open_ended { clock.threads() as f64 / waiting as f64 } else { 1.0 })
}

/// Whether the time allows for a candidate graph of so many of an instance's cities, and a tour from it.
pub fn has_time_for_graph(clock: &Clock, instance: &Instance, cities: usize) -> bool {
    if instance.points().is_empty() && instance.matrix().is_none() {
        // Every other method looks at all pairs.
        return true;
    }
    let pace = Pace::of(instance, clock);
    if instance.matrix().is_none() {
        let passes = if instance.dimensions() == 2 { TUNED.hastiest_passes } else { TUNED.hastiest_passes_in_space };
        return clock.has_time_for(pace.passes(passes, cities));
    }
    let time = pace.passes(TUNED.hastiest_matrix_passes, cities);
    time < TUNED.no_time || clock.has_time_for(time)
}

/// Whether, on a plane or a sphere, it also allows for all candidate edges.
pub fn has_time_for_whole_graph(clock: &Clock, instance: &Instance, cities: usize) -> bool {
    clock.has_time_for(Pace::of(instance, clock).passes(TUNED.whole_graph_passes, cities))
}

/// The search for the offsets of a matrix, which gets nothing until the hastiest tour is provided for.
pub fn offsets(clock: &Clock, instance: &Instance) -> Clock {
    let hastiest = Pace::of(instance, clock).passes(TUNED.hastiest_matrix_passes, instance.cities());
    let reserve = if instance.matrix().is_some() { hastiest } else { Duration::ZERO };
    clock.leaving(reserve).share(TUNED.offsets)
}

/// The search for approximate neighbours.
pub fn neighbours(clock: &Clock) -> Clock {
    clock.share(TUNED.neighbours)
}

/// The search for the edges between the clusters of a matrix.
pub fn skeleton(clock: &Clock) -> Clock {
    clock.share(TUNED.skeleton)
}

/// How many of the `wanted` steps the ascent makes, if one takes so long.
pub fn ascent_steps(clock: &Clock, step: Duration, wanted: usize) -> usize {
    let Some(time) = clock.leaving(step * TUNED.path_steps).share(TUNED.ascent).remaining() else {
        return wanted;
    };
    (time.div_duration_f64(step) as usize).max(TUNED.fewest_steps).min(wanted)
}

/// The network, unless it would take the time of the joins. `step` is that of the ascent.
pub fn network(clock: &Clock, step: Duration, is_directed: bool, is_loaded: bool) -> Option<Clock> {
    let scoring = clock.leaving(step * TUNED.joining_steps);
    let loading = if is_loaded { Duration::ZERO } else { TUNED.loading };
    let steps = if is_directed { TUNED.directed_network_steps } else { TUNED.network_steps };
    scoring.has_time_for(step * steps + loading).then_some(scoring)
}

/// The joins and the polish of the graph method.
pub fn joins(clock: &Clock, step: Duration) -> Clock {
    clock.leaving(step * TUNED.completing_steps)
}

/// Whether the time allows for some work. If not, the record is told, but what takes its place still has the time.
fn affords(clock: &Clock, work: Duration) -> bool {
    let has_time = clock.has_time_for(work);
    if !has_time {
        clock.clone().cut_short();
    }
    has_time
}

/// Whether the time allows for a coarse tour besides the joins. If not, the run counts as cut short.
pub fn has_time_for_coarse(clock: &Clock, step: Duration) -> bool {
    affords(clock, step * TUNED.coarse_steps)
}

/// How many times as greedy as usual the alternating paths must be to end in time, from 1.
pub fn hurry(clock: &Clock, step: Duration) -> f64 {
    if affords(clock, step * TUNED.unhurried_steps) {
        return 1.0;
    }
    let time = clock.remaining().unwrap_or_default();
    (step * TUNED.unhurried_steps).div_duration_f64(time).powi(4).min(TUNED.most_hurry)
}

/// The tour of a coarse problem, which comes first.
pub fn coarse(clock: &Clock) -> Clock {
    clock.share(TUNED.coarse).covering(0.0, 0.0)
}

/// The tours that are bred with the first, which leave time for a last look.
pub fn brood(clock: &Clock) -> Clock {
    clock.share(TUNED.brood)
}

/// The alternating paths among the joins. They leave time to mend the greedy joins that take the place of the last
/// ones.
pub fn paths(clock: &Clock) -> Clock {
    clock.share(TUNED.paths)
}

/// The paths within all regions.
pub fn regions(clock: &Clock) -> Clock {
    clock.share(TUNED.regions)
}

/// One region or tile among so many that are still to begin, itself included. Each does first what gains most, so
/// equal parts spend the time best.
pub fn region(clock: &Clock, waiting: usize) -> Clock {
    clock.share(1.0 / waiting.div_ceil(clock.threads()) as f64).with_threads(1)
}

/// A way to join fragments into a tour, with about what it takes for each free end, in simple passes, on the slow side.
#[derive(Clone, Copy)]
pub enum Completion {
    /// Savings that may be cut short, and twice what that keeps back in turn.
    SavingsThenNearest = 120,
    /// Savings among points.
    Savings = 60,
    /// Nearest neighbour.
    Nearest = 30,
    /// Savings on a matrix, where a pass is a whole row.
    SavingsOnMatrix = 7,
    /// A walk through a k-d tree.
    SpatialOrder = 5,
}

/// Work after which so many free ends must still be joined.
pub fn before_completion(clock: &Clock, pace: Pace, completion: Completion, ends: usize) -> Clock {
    clock.leaving(pace.passes(completion as u32, ends))
}

/// A bound's ascent on merged stops.
pub fn merged_ascent(clock: &Clock) -> Clock {
    clock.share(TUNED.merged_ascent)
}

/// A bound's steps, which prove nothing unless the pricing of all pairs after them still fits.
pub fn before_pricing(clock: &Clock, step: Duration, pricing: Option<Duration>) -> Clock {
    clock.ending_earlier(pricing.unwrap_or(step * TUNED.pricing_steps).mul_f64(TUNED.pricing_reserve))
}

/// The shares of what is then left for the short searches that precede a long one, the shortest first. A population
/// that is sized to a long limit gains nothing for a long while, and these give a caller who stops early its due.
pub fn rehearsals(clock: &Clock) -> Vec<f64> {
    let (mut shares, mut divisor) = (Vec::new(), TUNED.rehearsal);
    while shares.len() < 4 && clock.remaining().is_some_and(|time| time / divisor >= TUNED.shortest_rehearsal) {
        shares.insert(0, 1.0 / f64::from(divisor));
        divisor *= TUNED.rehearsal;
    }
    shares
}
