//! Completes an E-set: other AB-cycles of the same parents merge the subtours that it leaves.
//!
//! Late in a search, a 2-opt move between two subtours costs more than most E-sets gain. But an AB-cycle that passes
//! through both often merges them too, wherever it lies, and is made of edges that a good tour has. It may even gain,
//! as each half of a double bridge may. So a greedy search takes cycles into the E-set, or out of it, while that leaves
//! fewer subtours and some gain. It counts the subtours exactly, where Nagata and Kobayashi's blocks only estimate
//! them.

use std::cmp::Reverse;
use std::ops::Range;

use super::ab_cycles::AbCycles;
use super::e_sets::ESet;
use super::member::Member;
use super::parameters::TUNED;
use crate::base::city::City;
use crate::plain::search::{fits, write_change};
use crate::tour::{Change, OrderedTour, Segments};

/// Room to complete E-sets in.
#[derive(Default)]
pub struct Completion {
    change: Change,
    /// What the present E-set makes of parent A.
    segments: Segments,
    /// The same for one that is being tried.
    trial: Segments,
}

/// A cycle that comes into the E-set, or leaves it.
#[derive(Clone, Copy)]
struct Toggle {
    cycle: usize,
    gain: i128,
}

impl Completion {
    /// An E-set that still gains and differs from `start` by some of the `spare` cycles, if the search finds one. It
    /// may still leave subtours. All cycles of `start` must fit parent A.
    pub fn complete(
        &mut self,
        cycles: &AbCycles,
        parent_a: &Member,
        start: &ESet,
        spare: Range<usize>,
    ) -> Option<ESet> {
        let mut e_set = start.clone();
        let mut toggled = Vec::new();
        let mut trials_left = TUNED.completion_trials;
        let mut level_steps_left = TUNED.level_steps;
        self.count_subtours(cycles, parent_a, &e_set);
        std::mem::swap(&mut self.segments, &mut self.trial);
        while trials_left > 0
            && let Some(smallest) = self.segments.smallest_subtour()
        {
            let subtours = self.segments.subtours();
            let untried = spare.clone().filter(|cycle| !toggled.contains(cycle));
            let toggles = self.toggles_across(smallest, cycles, parent_a, &e_set, untried);
            let mut merging = None;
            let mut level = None;
            for Toggle { cycle, .. } in toggles.into_iter().take(trials_left) {
                trials_left -= 1;
                let left = self.count_subtours(cycles, parent_a, &with_toggled(&e_set, cycle));
                if left < subtours {
                    merging = Some(cycle);
                    break;
                }
                if left == subtours && level_steps_left > 0 {
                    level.get_or_insert(cycle);
                }
            }
            // A cycle that merges one subtour and closes another may lead to a merge in the next step.
            let Some(cycle) = merging.or(level) else { break };
            e_set = with_toggled(&e_set, cycle);
            toggled.push(cycle);
            if merging.is_none() {
                level_steps_left -= 1;
                self.count_subtours(cycles, parent_a, &e_set);
            }
            std::mem::swap(&mut self.segments, &mut self.trial);
        }
        (!toggled.is_empty()).then_some(e_set)
    }

    /// Makes this E-set the trial.
    fn count_subtours(&mut self, cycles: &AbCycles, parent_a: &Member, e_set: &ESet) -> usize {
        write_change(&mut self.change, e_set.iter().map(|&cycle| cycles.found.of(cycle)));
        self.trial.cut(parent_a, &self.change);
        self.trial.subtours()
    }

    /// The toggles that leave a gain, and whose cycles lie partly on this subtour. The one that gains most comes first.
    fn toggles_across(
        &self,
        subtour: usize,
        cycles: &AbCycles,
        parent_a: &Member,
        e_set: &ESet,
        spare: impl Iterator<Item = usize>,
    ) -> Vec<Toggle> {
        let gain = cycles.gain(e_set);
        let is_on_subtour = |&city: &City| self.segments.subtour(self.segments.holding(parent_a.key(city))) == subtour;
        let mut toggles = Vec::new();
        for cycle in spare {
            let is_inside = e_set.binary_search(&cycle).is_ok();
            let toggle = Toggle { cycle, gain: if is_inside { -cycles.gains[cycle] } else { cycles.gains[cycle] } };
            if gain + toggle.gain <= 0 {
                continue;
            }
            // The child has every other edge of the cycle, and both ends of such an edge lie on one subtour.
            let cities = cycles.found.of(cycle);
            let first_side = is_on_subtour(&cities[0]);
            if cities.iter().step_by(2).skip(1).any(|city| is_on_subtour(city) != first_side) && fits(parent_a, cities)
            {
                toggles.push(toggle);
            }
        }
        toggles.sort_by_key(|toggle| Reverse(toggle.gain));
        toggles
    }
}

fn with_toggled(e_set: &ESet, cycle: usize) -> ESet {
    let mut changed = e_set.clone();
    match changed.binary_search(&cycle) {
        Ok(place) => _ = changed.remove(place),
        Err(place) => changed.insert(place, cycle),
    }
    changed
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Completes the first of these cycles in the tour 0, 1, ..., 39. Each is given with its gain.
    fn completed(given: &[([u32; 4], i128)]) -> Option<ESet> {
        let mut cycles = AbCycles::new(40);
        for (cities, gain) in given {
            cycles.found.push(cities.map(City));
            cycles.gains.push(*gain);
        }
        let parent_a = Member::new(City::all(40).collect(), 0);
        Completion::default().complete(&cycles, &parent_a, &vec![0], 0..given.len())
    }

    /// Closes the cities after `first`, up to `last`, into a subtour.
    fn splitting(first: u32, last: u32) -> [u32; 4] {
        [first, first + 1, last, last + 1]
    }

    #[test]
    fn half_a_double_bridge_gets_the_best_other_half() {
        let [first, beside, across, also_across] = [[2, 12], [20, 30], [6, 24], [8, 34]].map(|[a, b]| splitting(a, b));
        assert_eq!(completed(&[(first, 10), (beside, 5), (across, -7), (also_across, -3)]), Some(vec![0, 3]));
    }

    #[test]
    fn no_cycle_is_taken_that_uses_up_the_gain() {
        assert_eq!(completed(&[(splitting(2, 12), 10), (splitting(6, 24), -10)]), None);
    }

    #[test]
    fn an_e_set_without_subtours_stays_as_it_is() {
        let reversing = [2, 3, 13, 12];
        assert_eq!(completed(&[(reversing, 10), (splitting(6, 24), 5)]), None);
    }
}
