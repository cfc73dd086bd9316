//! Searches that stay near a given tour: one that mends it where cities came and went, and one that varies it.

use super::annealing::{Cooling, RatedTour};
use super::insertion::Terms;
use super::state::Annealer;
use crate::base::clock::Clock;
use crate::ruled::tuned::TUNED;

impl Annealer<'_> {
    /// Improves the route around some cities, and leaves the rest of it alone. `effort` multiplies the usual work.
    pub fn mend_around(&mut self, changed: &[usize], effort: u64, clock: &Clock) -> RatedTour {
        let model = self.model;
        let changed = Vec::from_iter(changed.iter().copied().filter(|&city| !model.choices.is_barred(city)));
        for &city in &changed {
            if !self.route.serves(city) {
                self.insert(city, Terms { eagerness: 1.0, looks_far: true, takes_any: true, is_strict: false });
            }
        }
        self.is_frozen = vec![true; model.cities];
        let mut focus = Vec::new();
        for &city in &changed {
            let near = self.neighbours.successors.of(city).iter().take(TUNED.mended).map(|neighbour| neighbour.city);
            focus.extend(model.choices.alternatives(city).chain(near));
            if self.route.visits(city) {
                let first = (0..TUNED.mended).fold(city, |city, _| self.route.previous(city));
                focus.extend(self.route.cities_from(first).take(2 * TUNED.mended + 1));
            }
        }
        focus.retain(|&city| std::mem::take(&mut self.is_frozen[city]));
        focus.iter().for_each(|&city| self.activate(city));
        self.descend(u64::MAX, clock);
        self.route.commit();
        if focus.is_empty() {
            return self.rated_tour();
        }
        let work = effort * TUNED.mending_work * focus.len() as u64;
        self.anneal(
            Cooling { work, heat: TUNED.reheat, follows_clock: false, focus: &focus, donors: &[] },
            clock,
            &|_| (),
        )
    }

    /// Makes some random changes to a valid route, each of which keeps it valid. With the temperature they get more,
    /// and rougher, so that in the end any valid tour of a few cities can come out.
    pub fn wander(&mut self, temperature: f64, clock: &Clock) -> RatedTour {
        let cities = self.route.totals.cities as f64;
        let mean = (temperature * (0.5 + TUNED.wandering * cities)).min(2.0 * self.model.cities as f64);
        let changes = 1 + self.draw(mean as usize + 1);
        let mut site = self.route.start();
        for _ in (0..changes).take_while(|_| !clock.is_spent()) {
            for attempt in 0..TUNED.wandering_attempts {
                let checkpoint = self.route.checkpoint();
                let roughness = temperature * f64::from(attempt + 1) / f64::from(TUNED.wandering_attempts);
                let is_rough = self.chance(roughness * roughness);
                site = self.next_site(site, &[]);
                let is_whole = if is_rough { self.displace() } else { self.kick(site, &[]) };
                if is_whole && !is_rough {
                    self.activate_changes(0);
                    self.descend(u64::MAX, clock);
                }
                self.activate_changes(0);
                let is_kept = is_whole && !self.active.is_empty() && self.fitness().violation == 0.0;
                self.deactivate_all();
                if !is_kept {
                    self.route.roll_back(checkpoint);
                }
                self.route.commit();
                if is_kept {
                    break;
                }
            }
            if self.model.start.is_none() {
                self.move_start();
            }
        }
        self.rated_tour()
    }

    /// Puts a random city in a random place, or leaves its group out. Says whether that keeps groups and precedences.
    fn displace(&mut self) -> bool {
        let model = self.model;
        let city = self.draw(model.cities);
        if model.choices.is_barred(city) {
            return false;
        }
        if let Some(standing) = model.choices.alternatives(city).find(|&other| self.route.visits(other)) {
            if !self.route.can_move(standing) {
                return false;
            }
            self.route.remove(standing);
            if model.choices.is_optional(city) && self.chance(0.5) {
                return true;
            }
        }
        let place = self.draw(self.route.totals.cities);
        let after = self.route.cities_from(self.route.start()).nth(place);
        let after = after.filter(|&after| self.route.can_cut_after(after) && self.route.admits(after, city));
        after.inspect(|&after| self.route.insert(city, after)).is_some()
    }
}
