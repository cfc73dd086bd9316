//! The routes that a search begins with: one built by insertion, or a given tour made fit.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::insertion::Terms;
use super::state::Annealer;
use crate::base::clock::Clock;
use crate::base::order::sorted_by;
use crate::ruled::model::Window;
use crate::ruled::tuned::TUNED;

/// Orders that are tried before precedences among groups count as too tangled.
const ATTEMPTS: usize = 20;

impl Annealer<'_> {
    /// Builds a route by insertion: the mandatory cities by their deadlines, or else at random, and then optional ones.
    /// Says no if it finds no order that keeps the precedences. With `may_sort`, a route that is late gives way to the
    /// plain order of the windows if that is less so.
    pub fn build(&mut self, may_sort: bool, clock: &Clock) -> bool {
        let model = self.model;
        let keys = Vec::from_iter((0..model.cities).map(|city| self.urgency(city)));
        let Some(order) = self.valid_order(|city| !model.choices.is_optional(city), &keys) else { return false };
        let inner = 1..order.len() - usize::from(model.end.is_some());
        self.route.load(&[&order[..1], &order[inner.end..]].concat());
        self.insert_mandatory(&order[inner], clock);
        if may_sort && self.route.warp() > 0.0 {
            self.try_sorted_orders();
        }
        if model.has_optional {
            let rate = std::mem::take(&mut self.rates.prize);
            self.descend_everywhere(clock);
            self.rates.prize = rate;
            self.insert_optional(clock);
            self.calibrate();
        }
        self.descend_everywhere(clock);
        true
    }

    /// Takes over as much of a tour as the groups and precedences allow, and inserts the mandatory cities that it
    /// lacks. Says no if it finds no order that keeps the precedences.
    pub fn adopt(&mut self, tour: &[usize], clock: &Clock) -> bool {
        let model = self.model;
        let mut keys = vec![-1.0; model.cities];
        let mut is_given = vec![false; model.choices.groups()];
        let turn = tour.iter().position(|&city| model.constraints.closed && Some(city) == model.start).unwrap_or(0);
        let from_start = tour[turn..].iter().chain(&tour[..turn]).copied();
        for (place, city) in from_start.filter(|&city| !model.choices.is_barred(city)).enumerate() {
            keys[city] = place as f64;
            is_given[model.choices.group_of(city)] = true;
        }
        let is_wanted = |city: usize| {
            keys[city] >= 0.0 || !(model.choices.is_optional(city) || is_given[model.choices.group_of(city)])
        };
        let order = self.valid_order(is_wanted, &keys);
        let Some(order) = order.or_else(|| self.valid_order(|city| !model.choices.is_optional(city), &keys)) else {
            return false;
        };
        // A new city with precedences stands where the order has it, which is valid, until it is moved to a better
        // place.
        let is_placed = |&city: &usize| {
            keys[city] >= 0.0 || model.precedences.binds(city) || city == order[0] || Some(city) == model.end
        };
        let (placed, missing): (Vec<_>, Vec<_>) = order.iter().copied().partition(is_placed);
        self.route.load(&placed);
        self.gaps.clear();
        for &city in placed.iter().filter(|&&city| keys[city] < 0.0) {
            if self.route.can_move(city) && !clock.is_cancelled() {
                self.route.remove(city);
                self.insert(city, Terms { eagerness: 1.0, looks_far: true, takes_any: false, is_strict: false });
            }
        }
        self.insert_mandatory(&missing, clock);
        self.route.commit();
        self.calibrate();
        true
    }

    /// Loads the cities in the order of their deadlines, or of their windows' middles, if either has less warp. Where
    /// the windows were laid around a good tour, insertion cannot match that tour, but sorting finds it again.
    fn try_sorted_orders(&mut self) {
        let model = self.model;
        let mut best = self.rated_tour();
        for earliness in [0.0, 0.5] {
            let key = |window: &Window| window.latest - earliness * (window.latest - window.earliest).min(f64::MAX);
            let keys = Vec::from_iter(model.windows.iter().map(key));
            if let Some(order) = self.valid_order(|city| !model.choices.is_optional(city), &keys) {
                self.route.load(&order);
                best = self.rated_tour().or_better(best);
            }
        }
        self.route.load(&best.tour);
    }

    pub(super) fn calibrate(&mut self) {
        let totals = self.route.totals;
        self.rates.calibrate(self.model, self.route.length(), totals.prize, totals.cities);
    }

    /// Lower for a city that is inserted earlier.
    fn urgency(&mut self, city: usize) -> f64 {
        let luck = self.random.random::<f64>();
        match self.model.windows.get(city) {
            Some(window) if window.latest.is_finite() => window.latest,
            // After all deadlines, which are within 10¹⁵.
            Some(_) => 1e16 * (1.0 + luck),
            None => luck,
        }
    }

    /// An order that keeps the precedences, with the ends in their places.
    fn valid_order(&mut self, offered: impl Fn(usize) -> bool, keys: &[f64]) -> Option<Vec<usize>> {
        let model = self.model;
        let is_inner = |city: usize| offered(city) && Some(city) != model.start && Some(city) != model.end;
        let mut attempts = (0..ATTEMPTS)
            .map(|_| model.precedences.order(&model.choices, is_inner, |city| keys[city], &mut self.random));
        let inner = attempts.find_map(|order| order)?;
        self.route.work += 20 * model.cities as u64;
        Some(model.start.into_iter().chain(inner).chain(model.end).collect())
    }

    /// Inserts cities, none of which must come before a visited one. So the end of the route is always a place, and
    /// once the clock is spent it is the only one.
    fn insert_mandatory(&mut self, cities: &[usize], clock: &Clock) {
        let model = self.model;
        let most_work = self.work() + TUNED.building_work * (model.cities as u64 + 1000);
        let mut is_late = false;
        for (count, &city) in cities.iter().enumerate() {
            is_late = is_late || (count % 256 == 255 && clock.is_spent());
            let last = self.route.previous(model.end.unwrap_or(self.route.start()));
            self.gaps.clear();
            if model.has_windows() {
                let before = |&city: &usize| (city != self.route.start()).then(|| self.route.previous(city));
                self.gaps.extend(std::iter::successors(Some(last), before).take(TUNED.last_places));
            }
            let takes_any = count > 2 && !model.choices.alternatives(city).any(|other| model.precedences.binds(other));
            let terms = Terms { eagerness: 1.0, looks_far: true, takes_any, is_strict: false };
            if is_late || self.work() > most_work || !self.insert(city, terms) {
                self.route.insert(city, last);
            }
            self.route.commit();
        }
        self.gaps.clear();
    }

    /// Under a budget, inserts what fits around a few random cities, which varies the part of the map that a route
    /// covers. Without one, inserts all, since a cluster may pay though none of its cities does.
    fn insert_optional(&mut self, clock: &Clock) {
        let model = self.model;
        let is_open =
            |&city: &usize| !model.choices.is_barred(city) && !self.route.serves(city) && model.prizes[city] > 0.0;
        let mut cities = Vec::from_iter((0..model.cities).filter(is_open));
        cities.shuffle(&mut self.random);
        if model.has_budget() {
            let start = self.route.start();
            let is_in_reach = |&city: &usize| model.cost(start, city) + model.cost(city, start) <= model.budget;
            let count = self.draw(TUNED.anchors + 1);
            let anchors = Vec::from_iter(cities.iter().copied().filter(is_in_reach).take(count));
            let power = self.random.random::<f64>();
            let key = |city: u32| {
                let away = anchors.iter().chain([&start]).map(|&anchor| model.cost(anchor, city as usize));
                away.fold(f64::INFINITY, f64::min) / model.prizes[city as usize].powf(power)
            };
            cities =
                sorted_by(cities.iter().map(|&city| city as u32), key).into_iter().map(|city| city as usize).collect();
        }
        let mut refusals = 0;
        for (count, city) in cities.into_iter().enumerate() {
            if count % 256 == 255 && clock.is_spent() {
                break;
            }
            let terms = Terms { eagerness: f64::INFINITY, looks_far: refusals < 50, takes_any: false, is_strict: true };
            if !self.route.serves(city) {
                refusals = if self.insert(city, terms) { 0 } else { refusals + 1 };
            }
            self.route.commit();
        }
    }

    pub fn descend_everywhere(&mut self, clock: &Clock) {
        let tour = self.route.tour();
        // Insertions have left the labels uneven.
        self.route.load(&tour);
        tour.into_iter().for_each(|city| self.activate(city));
        self.descend(self.work() + TUNED.building_work * (self.model.cities as u64 + 1000), clock);
        self.route.commit();
    }

    /// Inserts each optional city that pays and still fits, the highest prizes first.
    pub(super) fn fill(&mut self) {
        let model = self.model;
        let open = (0..model.cities).filter(|&city| !model.choices.is_barred(city) && !self.route.serves(city));
        let open = open.filter(|&city| model.prizes[city] > 0.0).map(|city| city as u32);
        let eagerness = if model.has_budget() { f64::INFINITY } else { 1.0 };
        let terms =
            Terms { eagerness, looks_far: model.cities <= TUNED.longest_scan, takes_any: false, is_strict: true };
        self.gaps.clear();
        for city in sorted_by(open, |city| -model.prizes[city as usize]) {
            if !self.route.serves(city as usize) {
                self.insert(city as usize, terms);
            }
        }
        self.route.commit();
    }
}
