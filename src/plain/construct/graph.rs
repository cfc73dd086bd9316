//! The graph method: a coarse tour's long edges, the most probable edges, alternating paths, and a second look.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::augment::{self, Frame};
use super::parameters::TUNED;
use super::polish::{self, Look};
use super::recipe::{Built, Recipe};
use crate::base::city::City;
use crate::base::clock::Clock;
use crate::base::memory;
use crate::base::options::Method;
use crate::base::order::sorted_by;
use crate::engine::plan;
use crate::plain::graph::CandidateGraph;
use crate::plain::prepared::{Averaged, Coarse, Guidance, Net, Radius, Scale, Source};
use crate::plain::reduce::Costs;
use crate::plain::search::SearchGraph;
use crate::tour::{Fragments, edges_of, in_tour};

/// How a tour gets its long edges. No one way suits all instances, so tours that are one of many take them in turn.
#[derive(Clone, Copy)]
enum Crossing {
    /// From a tour of the coarse problem, which suits round clusters.
    Coarse(Radius),
    /// From the alternating paths, which suits rows of cities.
    ByPaths,
    /// The same, but the paths may close subtours, which suits clusters of all sizes.
    ByPatches,
}

const CROSSINGS: [Crossing; 5] = [
    Crossing::ByPatches,
    Crossing::ByPaths,
    Crossing::Coarse(Radius::Narrow),
    Crossing::Coarse(Radius::Wide),
    Crossing::Coarse(Radius::Usual),
];

/// The turns of varied tours repeat after so many seeds.
pub const TURNS: u64 = 2 * CROSSINGS.len() as u64;

/// The probabilities that a tour is built by.
#[derive(Clone, Copy)]
pub struct Leaning<'a> {
    /// For each candidate edge, in phase one.
    pub probabilities: &'a [f32],
    /// For the second look.
    pub search: &'a SearchGraph,
}

impl<'a> Leaning<'a> {
    /// Those of the network or the ascent, as they are.
    pub fn of(guidance: &'a Guidance) -> Self {
        Self { probabilities: &guidance.probabilities, search: &guidance.search }
    }
}

/// Builds a tour. Without a threshold in the recipe, it takes the one for the ascent's own probabilities.
/// `on_joined` gets the first whole tour, before its polish.
pub fn build(guidance: &Guidance, recipe: &Recipe, on_joined: &dyn Fn(&[City]), clock: &Clock) -> Built {
    build_leaning(guidance, Leaning::of(guidance), recipe, on_joined, clock)
}

/// Where both directions of most edges cost about the same, the ascent cannot choose between them, and phase one takes
/// stretches that run against each other. So there a tour of the averaged costs gives the direction for a second try,
/// or for every second one of many tours.
fn build_leaning(
    guidance: &Guidance,
    leaning: Leaning,
    recipe: &Recipe,
    on_joined: &dyn Fn(&[City]),
    clock: &Clock,
) -> Built {
    let plain = || from_probabilities(guidance, leaning, recipe, on_joined, clock);
    let led = || guidance.averaged(clock).and_then(|averaged| led_by(averaged, guidance, leaning, recipe, clock));
    if recipe.temperature > 0.0 {
        return recipe.seed.is_multiple_of(2).then(led).flatten().unwrap_or_else(plain);
    }
    let (plain, costs) = (plain(), &guidance.graph.cities);
    led().filter(|led| costs.total(&led.tour) < costs.total(&plain.tour)).unwrap_or(plain)
}

/// One of many different tours.
pub fn varied(guidance: &Guidance, temperature: f64, seed: u64, clock: &Clock) -> Vec<City> {
    one_of_many(guidance, Leaning::of(guidance), temperature, seed, false, clock)
}

/// The same for a population. It also gets a short search for cycles, which gains more than it costs in variety.
pub fn parent(guidance: &Guidance, leaning: Leaning, temperature: f64, seed: u64, clock: &Clock) -> Vec<City> {
    one_of_many(guidance, leaning, temperature, seed, true, clock)
}

fn one_of_many(
    guidance: &Guidance,
    leaning: Leaning,
    temperature: f64,
    seed: u64,
    is_bred: bool,
    clock: &Clock,
) -> Vec<City> {
    let recipe = Recipe { method: Method::Graph, threshold: None, depth: None, seed, temperature, is_bred };
    build_leaning(guidance, leaning, &recipe, &|_| (), &plan::joins(clock, guidance.step_time)).tour
}

/// A tour that leans towards one of the averaged costs, in the cheaper direction. Nothing, if time runs out first.
fn led_by(
    Averaged { guidance: averaged, entries }: &Averaged,
    guidance: &Guidance,
    leaning: Leaning,
    recipe: &Recipe,
    clock: &Clock,
) -> Option<Built> {
    let costs = &guidance.graph.cities;
    let undirected = from_probabilities(averaged, Leaning::of(averaged), recipe, &|_| (), clock).tour;
    if clock.is_spent() {
        return None;
    }
    let mut forwards: Vec<City> =
        undirected.iter().flat_map(|&stop| [entries[stop], costs.mate(entries[stop])]).collect();
    let backwards: Vec<City> = forwards.rchunks(2).flatten().copied().collect();
    if costs.total(&backwards) < costs.total(&forwards) {
        forwards = backwards;
    }
    let is_along = in_tour(&forwards);
    let edges = guidance.graph.edges.iter().zip(leaning.probabilities);
    let probabilities = &Vec::from_iter(edges.map(|(&edge, probability)| probability.midpoint(is_along(edge).into())));
    Some(from_probabilities(guidance, Leaning { probabilities, ..leaning }, recipe, &|_| (), clock))
}

fn from_probabilities(
    guidance: &Guidance,
    Leaning { probabilities, search }: Leaning,
    recipe: &Recipe,
    on_joined: &dyn Fn(&[City]),
    clock: &Clock,
) -> Built {
    let is_varied = recipe.temperature > 0.0;
    let mut random = Pcg64::seed_from_u64(recipe.seed);
    let frame = frame(guidance, recipe, clock);
    let trusted = phase_one(&guidance.graph, frame.held.clone(), probabilities, recipe, &mut random);
    let paths = plan::paths(clock);
    let mut fragments = augment::join(guidance, &frame, &trusted, is_varied.then_some(&mut random), &paths);
    // A network gets no credit for the edges of the frame.
    let trusted = match guidance.source {
        Source::Network => Fragments::of(trusted.cities(), trusted.pairs().filter(|&[a, b]| !frame.held.has(a, b))),
        Source::Ascent | Source::Lean => trusted,
    };
    let is_framed = frame.held.pairs().any(|[a, b]| guidance.graph.cities.mate(a) != b);
    drop(frame);
    let rushed = paths.has_struck();
    let loose_ends = if rushed { fragments.ends() } else { Vec::new() };
    join_greedily(&guidance.graph.cities, &mut fragments);
    let tour = { fragments }.tour();
    memory::give_back(tour.len());
    on_joined(&tour);
    let look = match recipe {
        _ if is_varied => Look::Hasty { seed: recipe.seed, is_bred: recipe.is_bred },
        Recipe { is_bred: true, .. } => Look::Brief,
        _ if is_framed => Look::Framed,
        _ => Look::Close,
    };
    let tour = polish::mend_joins(search, tour, &loose_ends, clock);
    let tour = polish::polish(search, tour, look, clock);
    Built { tour, trusted, rushed }
}

/// What is settled before phase one. From a coarse tour, that is its long edges, and the ends of an open path.
fn frame(guidance: &Guidance, recipe: &Recipe, clock: &Clock) -> Frame {
    let costs = &guidance.graph.cities;
    let mut held = costs.locked();
    let crossing = match recipe.temperature > 0.0 {
        true => CROSSINGS[(recipe.seed % CROSSINGS.len() as u64) as usize],
        // A tour that is bred may gamble, since the others do not.
        false if !recipe.is_bred && guidance.graph.is_board() => Crossing::ByPatches,
        false => Crossing::Coarse(Radius::Usual),
    };
    if !Net::suits(costs) {
        return Frame { held, may_close: false };
    }
    let radius = match crossing {
        Crossing::Coarse(radius) if plan::has_time_for_coarse(clock, guidance.step_time) => radius,
        Crossing::Coarse(_) | Crossing::ByPatches => return Frame { held, may_close: true },
        Crossing::ByPaths => Radius::Usual,
    };
    let may_close = match (guidance.coarse(radius, clock), crossing) {
        (Scale::Even, _) => true,
        (Scale::Unknown, _) | (_, Crossing::ByPaths) => false,
        (Scale::Clustered(coarse), _) => {
            let Coarse { net, guidance: coarse } = &**coarse;
            // Nothing is bred with the coarse tour, so the one best tour needs a close look at it.
            let recipe = Recipe { threshold: None, is_bred: recipe.is_bred && recipe.temperature > 0.0, ..*recipe };
            let tour = build(coarse, &recipe, &|_| (), &plan::coarse(clock)).tour;
            for [a, b] in edges_of(&tour, true).map(|ends| ends.map(|end| net.cities[end])) {
                if costs.real(a, b) > net.long || costs.is_free_edge([a, b]) {
                    held.join(a, b);
                }
            }
            true
        }
    };
    Frame { held, may_close }
}

/// Adds the edges that are probable enough to those that are `trusted` already.
fn phase_one(
    graph: &CandidateGraph,
    mut trusted: Fragments<City>,
    probabilities: &[f32],
    recipe: &Recipe,
    random: &mut Pcg64,
) -> Fragments<City> {
    let usual = if recipe.temperature > 0.0 { TUNED.varied_threshold } else { TUNED.threshold };
    let threshold = recipe.threshold.unwrap_or(usual);
    let mut ranked = Vec::new();
    for (edge, &probability) in probabilities.iter().enumerate() {
        let is_shaken = recipe.temperature > 0.0 && probability > 1e-4;
        let probability = if is_shaken { shaken(probability, recipe.temperature, random) } else { probability };
        if f64::from(probability) > threshold {
            ranked.push(u64::from(!probability.to_bits()) << 32 | edge as u64);
        }
    }
    ranked.sort_unstable();
    for [a, b] in ranked.into_iter().map(|key| graph.edges[key as u32 as usize]) {
        trusted.join(a, b);
    }
    trusted
}

/// The probability with logistic noise on its log-odds.
fn shaken(probability: f32, temperature: f64, random: &mut Pcg64) -> f32 {
    let odds = |p: f32| p.max(1e-9) / (1.0 - p).max(1e-9);
    let noise = odds(random.random());
    1.0 / (1.0 + 1.0 / (odds(probability) * if temperature == 1.0 { noise } else { noise.powf(temperature as f32) }))
}

/// Joins what the alternating paths have left, the cheapest edge first.
fn join_greedily(costs: &Costs, fragments: &mut Fragments<City>) {
    while !fragments.is_complete() {
        let (shrinking, ends) = costs.shrink(fragments);
        let Some(graph) = CandidateGraph::new(ends.into(), &Clock::unlimited()) else { return };
        // An open path ends wherever the other joins leave off.
        let cost = |edge: u32| if graph.is_free(edge) { f64::MAX } else { graph.costs[edge as usize] };
        let last = if fragments.count() > 2 { f64::MAX } else { f64::INFINITY };
        for edge in sorted_by(0..graph.edges.len() as u32, cost).into_iter().filter(|&edge| cost(edge) < last) {
            let [a, b] = graph.edges[edge as usize].map(|end| shrinking.member(end));
            fragments.join(a, b);
        }
    }
}
