//! E-sets of several AB-cycles, for changes too large for one: Nagata and Kobayashi's strategy "block2".
//!
//! An E-set is the AB-cycles that are exchanged to make one child. A city lies on at most two AB-cycles. Where one of
//! them is in the E-set and the other is not, the city is on the *border*, and tends to lie on a new subtour. So a tabu
//! search looks for a *block*: an E-set around a given AB-cycle whose border has few cities.
//! Unlike the paper's, it also weighs the gains of the cycles, since a block that loses makes no child.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::ab_cycles::AbCycles;
use super::parameters::TUNED;
use crate::base::city::City;
use crate::base::lists::Lists;

/// The most steps for which a cycle stays where it was put.
const TABU_TENURE: usize = 10;

/// A city on the border counts so much against a block.
const BORDER_CITY: isize = 64;

/// The numbers of the AB-cycles that are exchanged to make one child, sorted.
pub type ESet = Vec<usize>;

/// The search for blocks among the AB-cycles of one pair of parents. Its lists go by the numbers of the cycles.
pub struct BlockSearch {
    /// The other cycle at each city that a cycle shares. One that shares several cities is listed as often.
    neighbours: Lists<usize>,
    /// How many of those are in the block.
    neighbours_inside: Vec<usize>,
    is_inside: Vec<bool>,
    /// The last step at which it may not change sides.
    tabu_until: Vec<usize>,
    /// The cycles that are or were in the block, or beside it. The centre comes first.
    touched: Vec<usize>,
    /// What its gain counts for a block.
    merits: Vec<isize>,
    /// What the block's border counts against it, less the merits of its cycles.
    demerit: isize,
}

impl BlockSearch {
    pub fn new(AbCycles { found: cycles, gains, .. }: &AbCycles) -> Self {
        let count = cycles.cities();
        let usual_gain = (gains.iter().map(|gain| gain.abs() as f64).sum::<f64>() / count as f64).max(1.0);
        let merit = |&gain: &i128| (BORDER_CITY as f64 * TUNED.gain_weight * gain as f64 / usual_gain) as isize;
        // Sorted by city, the two cycles that share one are side by side.
        let cities_of = |cycle: usize| cycles.of(cycle).iter().map(move |&city| (city, cycle));
        let mut by_city: Vec<(City, usize)> = (0..count).flat_map(cities_of).collect();
        by_city.sort_unstable();
        let sharing = by_city.windows(2).filter_map(|pair| {
            let [(city, cycle), (other_city, other)] = [pair[0], pair[1]];
            (city == other_city && cycle != other).then_some([(cycle, other), (other, cycle)])
        });
        Self {
            neighbours: Lists::grouped(count, sharing.flatten()),
            neighbours_inside: vec![0; count],
            is_inside: vec![false; count],
            tabu_until: vec![0; count],
            touched: Vec::new(),
            merits: gains.iter().map(merit).collect(),
            demerit: 0,
        }
    }

    /// A block that holds this cycle.
    pub fn around(&mut self, centre: usize, cycles: &Lists<City>, random: &mut Pcg64Mcg) -> ESet {
        self.start_at(centre, cycles, random);
        let mut best = self.block();
        let mut least_demerit = self.demerit;
        let mut best_step = 0;
        let mut step = 1;
        while step <= best_step + TUNED.block_patience {
            let Some(cycle) = self.best_move(step, least_demerit) else { break };
            self.toggle(cycle);
            self.tabu_until[cycle] = step + random.random_range(1..=TABU_TENURE);
            if self.demerit < least_demerit {
                best = self.block();
                least_demerit = self.demerit;
                best_step = step;
            }
            step += 1;
        }
        best.sort_unstable();
        best
    }

    /// Begins with the centre, and a random half of the smaller cycles beside it.
    fn start_at(&mut self, centre: usize, cycles: &Lists<City>, random: &mut Pcg64Mcg) {
        for cycle in self.touched.drain(..) {
            self.neighbours_inside[cycle] = 0;
            self.is_inside[cycle] = false;
            self.tabu_until[cycle] = 0;
        }
        self.demerit = 0;
        self.touched.push(centre);
        self.toggle(centre);
        for place in 1..self.touched.len() {
            let cycle = self.touched[place];
            if cycles.of(cycle).len() < cycles.of(centre).len() && random.random() {
                self.toggle(cycle);
            }
        }
    }

    /// The cycle in or beside the block whose change of sides leaves the least demerit. It is never the centre. One
    /// that is tabu is taken only if it beats the best block so far, which is the usual aspiration criterion.
    fn best_move(&self, step: usize, least_demerit: isize) -> Option<usize> {
        let is_allowed = |&cycle: &usize| {
            let is_at_hand = self.is_inside[cycle] || self.neighbours_inside[cycle] > 0;
            is_at_hand && (self.tabu_until[cycle] < step || self.demerit + self.demerit_change(cycle) < least_demerit)
        };
        self.touched[1..].iter().copied().filter(is_allowed).min_by_key(|&cycle| self.demerit_change(cycle))
    }

    /// How the demerit grows if a cycle changes sides. When it comes in, the cities that it shares with the block leave
    /// the border, and those that it shares with other cycles join it.
    fn demerit_change(&self, cycle: usize) -> isize {
        let inside = self.neighbours_inside[cycle] as isize;
        let outside = self.neighbours.of(cycle).len() as isize - inside;
        let on_entering = BORDER_CITY * (outside - inside) - self.merits[cycle];
        if self.is_inside[cycle] { -on_entering } else { on_entering }
    }

    /// Takes a cycle into the block, or out of it.
    fn toggle(&mut self, cycle: usize) {
        self.demerit += self.demerit_change(cycle);
        self.is_inside[cycle] = !self.is_inside[cycle];
        for &other in self.neighbours.of(cycle) {
            if self.is_inside[cycle] {
                self.neighbours_inside[other] += 1;
            } else {
                self.neighbours_inside[other] -= 1;
            }
            if !self.touched.contains(&other) {
                self.touched.push(other);
            }
        }
    }

    fn block(&self) -> Vec<usize> {
        self.touched.iter().copied().filter(|&cycle| self.is_inside[cycle]).collect()
    }
}
