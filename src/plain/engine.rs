//! The plain engine behind the interface of all engines: from a task to prepared cities, and their tours back.

use std::sync::{Arc, Mutex};

use super::construct::paper::Paper;
use super::construct::{Built, Recipe, graph, paths};
use super::evolve::{Evolution, brood};
use super::incumbents::Incumbents;
use super::networks::{Networks, Role};
use super::prepared::{Guidance, Preparation, Prepared, Source};
use super::proof;
use super::reduce::Reduction;
use super::search::LocalSearch;
use crate::base::city::City;
use crate::base::error::{Result, fail};
use crate::base::options::{Improve, Method};
use crate::base::threads::{self, lock};
use crate::engine::{Pace, Task, TourEngine, Variation, plan};
use crate::tour::edges_of;

/// From so many cities the tour before its polish is offered too, since ending the polish takes too long for a cancel.
const EARLY_OFFER: usize = 300_000;

/// The plain engine for one instance under one set of constraints. All tours of a run share its prepared problem, even
/// one that time cut short.
pub struct Plain<'a> {
    pub(super) preparation: &'a Preparation,
    pub(super) networks: &'a Networks,
    method: Method,
    prepared: Mutex<Option<Arc<Prepared>>>,
    guidance: Mutex<Option<Arc<Guidance>>>,
}

impl TourEngine for Plain<'_> {
    fn construct(&self, task: Task) -> Result<()> {
        self.build(task, Recipe::new(self.method, task.options))
    }

    /// Only the graph method has scores to perturb.
    fn vary(&self, task: Task, Variation { seed, temperature }: Variation) -> Result<bool> {
        if self.method == Method::Graph {
            self.build(task, Recipe { seed, temperature, ..Recipe::new(self.method, task.options) })?;
        }
        Ok(self.method == Method::Graph)
    }

    fn search(&self, task: Task, seed: u64, parents: &[Vec<usize>]) -> Result<()> {
        let search = choose_search(task)?;
        task.account().improve = search;
        self.improve(task, search, seed, parents)?;
        if self.release_forced_edges(task) {
            self.improve(task, search, seed, parents)?;
        }
        Ok(())
    }

    fn bound(&self, task: Task) -> Result<()> {
        proof::prove(task, self.preparation.range(task.instance), || {
            let prepared = self.prepared(task);
            if prepared.simplifications.forces_edges() { unforced(task, &prepared) } else { prepared }
        });
        Ok(())
    }
}

impl<'a> Plain<'a> {
    /// An engine that constructs by this method. `preparation` must belong to the instance of all its tasks.
    pub fn new(preparation: &'a Preparation, networks: &'a Networks, method: Method) -> Self {
        Self { preparation, networks, method, prepared: Mutex::default(), guidance: Mutex::default() }
    }

    /// The prepared problem.
    pub fn prepared(&self, task: Task) -> Arc<Prepared> {
        lock(&self.prepared).get_or_insert_with(|| self.preparation.prepared(task)).clone()
    }

    /// What is known of its candidate edges. The first call settles the source. The network stands in for a lean one
    /// that does not suit the cities. Nothing, if time runs out first.
    pub fn guidance(&self, task: Task, source: Source) -> Result<Option<Arc<Guidance>>> {
        let mut guidance = lock(&self.guidance);
        if guidance.is_none() && source == Source::Lean {
            *guidance = self.prepared(task).lean_guidance(task.clock);
        }
        if guidance.is_none() {
            let networks = (source != Source::Ascent).then_some(self.networks);
            *guidance = self.prepared(task).guidance(task.instance, networks, task.clock)?;
        }
        Ok(guidance.clone())
    }

    /// A construction may be lean, unless a long search will want all candidates, or the caller has shown interest in a
    /// network.
    fn source_for(&self, task: Task) -> Source {
        let has_search = task.options.improvement().fills_time() || task.options.kicks > 0;
        let wants_network = self.networks.is_own(Role::Graph) || task.options.threshold.is_some();
        if has_search || wants_network { Source::Network } else { Source::Lean }
    }

    /// An edge that is locked for its low cost can rule out every tour that avoids the missing edges. So if the best
    /// tour takes one of those, the run goes on without such locks. Says whether there were any.
    fn release_forced_edges(&self, task: Task) -> bool {
        let mut prepared = lock(&self.prepared);
        let Some(forced) = prepared.as_ref().filter(|prepared| prepared.simplifications.forces_edges()) else {
            return false;
        };
        if task.record().length().is_some() || task.clock.is_spent() {
            return false;
        }
        *prepared = Some(unforced(task, forced));
        drop(prepared);
        *lock(&self.guidance) = None;
        true
    }

    /// Constructs a tour, by a faster method if time is too short for that of the recipe.
    fn build(&self, task: Task, recipe: Recipe) -> Result<()> {
        task.account().method = Some(recipe.method);
        if recipe.method != Method::Graph {
            return self.by_the_paper(task, recipe);
        }
        if self.has_time_for_graph(task) && self.by_graph(task, recipe)? {
            if self.release_forced_edges(task) {
                self.by_graph(task, recipe)?;
            }
            return Ok(());
        }
        let is_unstored = task.instance.points().is_empty() && task.instance.matrix().is_none();
        if is_unstored && task.clock.is_cancelled() {
            // Every other method looks at all pairs, and could not be stopped.
            fail!(Cancelled, "cancelled before there was a tour");
        }
        // On a matrix, savings is not much faster than `graph`.
        let method = if task.instance.points().is_empty() { Method::NearestNeighbor } else { Method::Savings };
        let cause = match task.clock.is_cancelled() {
            true => "the run was cancelled during",
            false => "the time limit is too short for",
        };
        task.warn(format!("{cause} graph, so {method} ran in its place"));
        task.clock.cut_short();
        self.build(task, Recipe { method, ..recipe })
    }

    fn has_time_for_graph(&self, task: Task) -> bool {
        let is_begun = lock(&self.guidance).is_some() || self.preparation.has_graph(task.constraints);
        let ends = task.instance.cities().min(2 * task.constraints.fixed.count());
        is_begun || plan::has_time_for_graph(task.clock, task.instance, ends)
    }

    /// Says whether there was time for a tour.
    fn by_graph(&self, task: Task, recipe: Recipe) -> Result<bool> {
        let Some(guidance) = self.guidance(task.on(&task.clock.covering(0.0, 0.6)), self.source_for(task))? else {
            return Ok(false);
        };
        let threshold = recipe.threshold.or(self.credit(task, &guidance)?);
        let reduction = &self.prepared(task).reduction;
        let joining = plan::joins(&task.clock.covering(0.6, 0.8), guidance.step_time);
        let offer_early = |tour: &[City]| {
            if tour.len() >= EARLY_OFFER && recipe.temperature == 0.0 {
                // If it is invalid, so is the polished one, whose offer reports that.
                drop(task.offer(reduction.expand(tour)));
            }
        };
        // A search by a population makes a brood needless, and one of many tours has none.
        let has_population = recipe.temperature == 0.0 && task.options.improvement().fills_time();
        let brood = if has_population || recipe.temperature > 0.0 { 0 } else { brood::size(&guidance, &joining) };
        let recipe = Recipe { threshold, is_bred: brood > 0 || has_population, ..recipe };
        let was_stopped = task.record().stopped().is_some();
        let mut built = graph::build(&guidance, &recipe, &offer_early, &joining);
        if brood > 0 {
            built.tour = brood::breed(&guidance, built.tour, brood, &joining.covering(1.0, 1.0));
        }
        let is_cut_short = joining.has_struck() || (task.record().stopped().is_some() && !was_stopped);
        if built.rushed || (is_cut_short && !task.record().is_optimal()) {
            task.warn("graph was cut short, so its last steps were made in haste or left out");
        }
        offer(task, reduction, &built).map(|()| true)
    }

    /// Says in the account where the probabilities came from. Gives the threshold of the network, if it ran.
    pub(super) fn credit(&self, task: Task, guidance: &Guidance) -> Result<Option<f64>> {
        if guidance.source == Source::Lean {
            return Ok(None);
        }
        if guidance.source == Source::Ascent {
            task.clock.cut_short();
            task.warn("there was no time for the network, so the ascent's own edge frequencies took its place");
            return Ok(None);
        }
        if !guidance.graph.is_whole {
            task.warn("time was too short to look for all candidate edges");
        }
        task.account().network = Some(self.networks.engine_and_device()?);
        Ok(Some(self.networks.get(self.networks.scorer(guidance.graph.cities.is_directed()))?.model.threshold))
    }

    fn by_the_paper(&self, task: Task, recipe: Recipe) -> Result<()> {
        let Task { instance, constraints, clock, .. } = task;
        let cities = &self.preparation.as_given(instance, constraints);
        let reduction = &cities.reduction;
        let mut reference = Vec::new();
        if recipe.method == Method::Oracle {
            let Some(tour) = &task.options.reference else {
                fail!(BadOption, "the method oracle needs a reference tour")
            };
            let tour = Vec::from_iter(tour.iter().filter_map(|&position| instance.city_at(position)));
            instance.check_tour(&tour)?;
            reference = reduction.shrink(&tour);
        }
        let network = recipe.method.is_learned().then(|| self.networks.get(recipe.method.into())).transpose()?;
        if network.is_some() {
            task.account().network = Some(self.networks.engine_and_device()?);
        }
        let (fixed, ends) = reduction.fixed(constraints);
        let start = ends[0].or(reduction.costs.free().first().copied()).unwrap_or_default();
        let paper = Paper { cities, recipe, network, start, reference: &reference, pace: Pace::of(instance, clock) };
        let built = match constraints.closed || instance.is_directed() {
            true => paper.build(&fixed, clock)?,
            // The best of several would take from the variety that noise is there to give.
            false => paths::build(&reduction.costs, &fixed, ends, recipe.temperature == 0.0, clock, |fixed| {
                paper.build(fixed, clock)
            })?,
        };
        if built.rushed {
            task.warn("there was no time left for savings; the last fragments were joined to near ones in haste");
        }
        offer(task, reduction, &built)
    }

    fn improve(&self, task: Task, search: Improve, seed: u64, parents: &[Vec<usize>]) -> Result<()> {
        let Some(best) = task.best().filter(|_| !task.clock.is_spent()) else { return Ok(()) };
        let Some(guidance) = self.guidance(task.on(&task.clock.covering(0.0, 0.0)), Source::Ascent)? else {
            return Ok(());
        };
        let reduction = &self.prepared(task).reduction;
        let start = reduction.shrink(&best.tour);
        let incumbents = Incumbents::new(task, reduction);
        let on_tour = |cost: i128, tour: &[City]| incumbents.note(cost, tour);
        if search != Improve::Eax {
            let local_search = LocalSearch::new(&guidance.search, start, seed, task.clock);
            return task.offer(reduction.expand(&local_search.run(search, task.options.kicks, &on_tour)));
        }
        let wanted = task.options.population;
        let mut evolution = Evolution::new(&guidance, start, &on_tour, seed);
        match parents {
            [] => evolution.run(wanted, task.clock),
            _ => evolution.recombine(parents.iter().map(|tour| reduction.shrink(tour)).collect(), wanted, task.clock),
        }
        let bred = evolution.largest_population();
        if task.record().stopped().is_some() && !task.record().is_optimal() {
            if let Some(wanted) = wanted.filter(|&wanted| bred < wanted) {
                task.warn(format!("the population had {bred} of {wanted} tours, as there was no time to build more"));
            } else if bred < 2 {
                task.account().improve = Improve::Lk;
                if task.options.improvement() == Improve::Eax {
                    task.warn("time was too short or costs too often tied for eax, so lk with kicks ran in its place");
                }
            }
        }
        task.offer(reduction.expand(evolution.best()))
    }
}

/// The search of the options, or the one that takes its place.
fn choose_search(task: Task) -> Result<Improve> {
    Ok(match task.options.improvement() {
        Improve::Best => Improve::Eax,
        Improve::Ruled => fail!(BadOption, "the search ruled is for an instance with rules; use best"),
        Improve::TwoOpt if task.instance.is_directed() => {
            task.warn("2opt reverses paths, which directed costs rule out, so oropt ran in its place");
            Improve::OrOpt
        }
        named => named,
    })
}

/// The same problem without the locks on edges that are forced by their cost.
fn unforced(task: Task, prepared: &Prepared) -> Arc<Prepared> {
    let simplifications = prepared.simplifications.without_forced_edges().into();
    Prepared::new(task.instance, simplifications, task.constraints, task.clock.threads()).into()
}

/// Offers a construction's tour, and notes which of its edges phase one chose.
fn offer(task: Task, reduction: &Reduction, built: &Built) -> Result<()> {
    let is_trusted = |&[a, b]: &[City; 2]| built.trusted.has(a, b) && reduction.costs.mate(a) != b;
    let is_closed = task.constraints.closed || reduction.closes_paths();
    let trusted = edges_of(&built.tour, is_closed).filter(is_trusted).filter_map(|edge| reduction.leg(edge));
    let chosen = trusted.filter(|&[a, b]| !task.constraints.fixed.has(a, b));
    let threads = threads::worthwhile(built.tour.len(), task.clock.threads());
    let phase_one = || task.account().phase_one = chosen.map(|edge| edge.map(|end| end as u32)).collect();
    let (offered, ()) = threads::both(threads, || task.offer(reduction.expand(&built.tour)), phase_one);
    offered
}
