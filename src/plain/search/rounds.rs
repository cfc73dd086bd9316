//! The order of the work: descents, and rounds of kicks.
//!
//! A descent followed by kicks is the chained Lin-Kernighan of Applegate, Cook and Rohe. Here the kicks come in rounds,
//! each of which works at two scales and has one temperature. A warm round may end with a longer tour than it began
//! with, so the best is kept aside, and is the one that the search gives.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::annealing::CoolingSchedule;
use super::graph::SearchGraph;
use super::meter::Meter;
use super::outline::Outline;
use super::parameters::{Breadth, TUNED};
use super::pass::{PassWork, SearchPass};
use super::{guided, kicks, pieces};
use crate::base::city::City;
use crate::base::clock::Clock;
use crate::base::options::Improve;

/// Takes a search's best tour and its whole cost, now and then while it runs.
pub type OnTour<'a> = &'a (dyn Fn(i128, &[City]) + Sync);

/// The kicks that an outline is used for.
#[derive(Clone, Copy)]
pub struct OutlineKicks {
    /// Among its own paths, which stay whole.
    pub within: usize,
    /// In the whole tour, at cities that it chooses. Their repairs may cut into its paths.
    pub wide: usize,
}

/// A tour under local search. No step makes it longer.
pub struct LocalSearch<'a> {
    /// The cities in order.
    pub tour: Vec<City>,
    graph: &'a SearchGraph,
    /// Of Lin-Kernighan's descents.
    breadth: Breadth,
    meter: Meter<'a>,
    random: Pcg64Mcg,
}

impl<'a> LocalSearch<'a> {
    /// A search that reports no progress.
    pub fn new(graph: &'a SearchGraph, tour: Vec<City>, seed: u64, clock: &'a Clock) -> Self {
        Self {
            tour,
            graph,
            breadth: graph.breadths().descent,
            meter: Meter::silent(clock),
            random: Pcg64Mcg::seed_from_u64(seed),
        }
    }

    /// The same search with narrow and short chains, for a tour that is one of many.
    pub fn hasty(self) -> Self {
        let narrow = self.graph.breadths().repair;
        Self { breadth: Breadth { depth: TUNED.hasty_depth, ..narrow }, ..self }
    }

    /// Runs a whole search, and reports its progress.
    pub fn run(mut self, improve: Improve, kicks: u64, on_tour: OnTour) -> Vec<City> {
        self.meter.start(kicks);
        match improve {
            Improve::TwoOpt => self.sweep_repeatedly(TUNED.two_opt),
            Improve::OrOpt => self.sweep_repeatedly(TUNED.or_opt),
            _ => {
                self.descend();
                self.kick(kicks, on_tour);
            }
        }
        self.meter.report();
        self.tour
    }

    /// Lin-Kernighan from every city.
    pub fn descend(&mut self) {
        self.sweep(self.breadth);
    }

    /// The tour after that.
    pub fn descended(mut self) -> Vec<City> {
        self.descend();
        self.tour
    }

    /// Lin-Kernighan from these cities alone, and from those whose edges it changes. Then a kick at each target.
    pub fn descend_from(&mut self, active: &[City], targets: &[City]) {
        self.pass(PassWork { breadth: self.breadth, active, targets, ..PassWork::default() });
    }

    /// Makes the alternating cycles that gain, by a search along the probabilities. An effort is the number of paths
    /// that are followed from an edge of mean length that is surely wrong.
    pub fn follow_probabilities(&mut self, effort: f32) {
        if self.can_search() {
            let mut tour = self.graph.tour(&self.tour, self.meter.clock.threads());
            guided::improve(self.graph, &mut tour, effort, self.meter.clock);
            tour.write(&mut self.tour);
        }
    }

    /// Settles the order of the paths between the `count` longest edges.
    pub fn reorder(&mut self, count: usize, kicks: OutlineKicks) {
        let clock = self.meter.clock;
        if !clock.is_spent()
            && let Some(outline) = Outline::new(&self.graph.costs, &self.tour, count, |cost| cost, clock)
        {
            let bridges = outline.bridges(kicks.wide, &mut self.random);
            let changed = outline.improve(&self.meter, &mut self.tour, kicks.within, &mut self.random);
            self.pass(PassWork { breadth: self.breadth, active: &changed, bridges: &bridges, ..PassWork::default() });
        }
    }

    /// Disturbs and repairs the tour so many times.
    pub fn kick(&mut self, kicks: u64, on_tour: OnTour) {
        let costs = &self.graph.costs;
        // A double bridge takes four edges that are not locked.
        if kicks == 0 || costs.unlocked_edges() < 4 {
            return;
        }
        let cities = self.graph.cities();
        let clock = self.meter.clock;
        let (fewest, most) = TUNED.kicks_per_round.into_inner();
        let kicks_per_round = (cities as u64 / TUNED.cities_per_kick).clamp(fewest, most);
        let schedule = CoolingSchedule::new(cities, kicks, clock);
        let mut best_tour = self.tour.clone();
        let mut best_cost = costs.total(&best_tour);
        let mut done = 0;
        for scale in TUNED.outline_scales.iter().cycle() {
            on_tour(best_cost, &best_tour);
            if done == kicks || clock.is_spent() {
                break;
            }
            let count = kicks_per_round.min(kicks - done);
            self.round(count as usize, cities / scale, schedule.temperature(done));
            done += count;
            let cost = costs.total(&self.tour);
            if cost <= best_cost {
                best_cost = cost;
                best_tour.copy_from_slice(&self.tour);
            }
        }
        self.tour = best_tour;
    }

    /// Kicks at two scales: in an outline with about so many free edges, and among all cities.
    fn round(&mut self, kicks: usize, free_edges: usize, temperature: f64) {
        let graph = self.graph;
        let random = &mut self.random;
        let (fewest, most) = TUNED.outline_edges.into_inner();
        let free_edges = free_edges.clamp(fewest, most).min(TUNED.outline_edges_per_kick * kicks.max(2));
        // The edges with the highest lots are freed. So the longer an edge, the likelier it is drawn.
        let lot = |cost: f64| cost.max(kicks::LEAST_LENGTH) / random.random::<f64>();
        let mut local_kicks = kicks;
        let mut changed = Vec::new();
        let mut bridges = Vec::new();
        if let Some(outline) = Outline::new(&graph.costs, &self.tour, free_edges, lot, self.meter.clock) {
            let within = free_edges.min(kicks * TUNED.percent_in_outline / 100);
            let wide = free_edges.min(kicks * TUNED.percent_wide / 100);
            local_kicks -= within + wide;
            bridges = outline.bridges(wide, random);
            changed = outline.improve(&self.meter, &mut self.tour, within, random);
        }
        let targets = kicks::aim(graph, &self.tour, local_kicks, random);
        let breadth = graph.breadths().descent;
        self.pass(PassWork { breadth, active: &changed, bridges: &bridges, targets: &targets, temperature });
    }

    fn sweep_repeatedly(&mut self, breadth: Breadth) {
        for _ in 0..TUNED.cheap_sweeps {
            self.sweep(breadth);
        }
    }

    /// A descent from every city: first from those where the probabilities are unsure.
    fn sweep(&mut self, breadth: Breadth) {
        let is_doubted = |&city: &City| self.graph.doubt(city) > TUNED.early_doubt;
        let (mut active, trusted): (Vec<City>, Vec<City>) = self.tour.iter().copied().partition(is_doubted);
        active.extend(trusted);
        self.pass(PassWork { breadth, active: &active, ..PassWork::default() });
    }

    fn pass(&mut self, work: PassWork) {
        if !work.is_empty() && self.can_search() {
            let pass = SearchPass { work, seed: self.random.random(), meter: &self.meter };
            pieces::run(&pass, self.graph, &mut self.tour);
        }
    }

    /// Three cities have only one tour.
    fn can_search(&self) -> bool {
        self.tour.len() > 3 && !self.meter.clock.is_spent()
    }
}
