//! One stretch of search on one thread: a descent, and then some kicks.

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::chain::Breadth;
use super::descent::Descent;
use super::field::Field;
use super::kicks;
use super::tour::{LOCKED, Leg, Tour};
use super::watch::Watch;

/// After a kick, many narrow searches gain more than a few wide ones.
pub const REPAIR: Breadth = Breadth { paths: &[2, 1], loops: &[1], depth: 40, stray: 4.0 };

/// The work to do.
#[derive(Clone, Copy)]
pub struct Pass<'a> {
    /// How widely the descent searches.
    pub breadth: Breadth,
    /// The cities that the descent starts from, in this order.
    pub active: &'a [u32],
    /// Kicks whose four cities are chosen already.
    pub bridges: &'a [[u32; 4]],
    /// One city for each other kick.
    pub targets: &'a [u32],
    /// How much longer a kick may leave the tour.
    pub heat: f64,
    pub seed: u64,
    pub watch: &'a Watch<'a>,
}

impl Pass<'_> {
    /// Searches the tour, which then starts at city 0.
    pub fn run(&self, field: &Field, legs: &mut [Leg]) {
        add_prices(field, legs, -1);
        let mut descent = Descent::new(field, Tour::new(legs), self.watch);
        descent.chain.breadth = self.breadth;
        descent.run(self.active);
        descent.chain.breadth = REPAIR;
        let mut random = Pcg64Mcg::seed_from_u64(self.seed);
        let near = self.targets.iter().map(|&city| kicks::spread(field, city, &mut random));
        for cities in self.bridges.iter().copied().chain(near) {
            if descent.must_stop() {
                break;
            }
            kicks::kick(&mut descent, cities, self.heat);
            descent.kicks += 1;
        }
        descent.finish().write(legs);
        add_prices(field, legs, 1);
    }
}

fn add_prices(field: &Field, legs: &mut [Leg], sign: i64) {
    let mut next = legs[0].city;
    for leg in legs.iter_mut().rev() {
        if leg.cost != LOCKED {
            leg.cost += sign * field.costs.price(leg.city, next);
        }
        next = leg.city;
    }
}
