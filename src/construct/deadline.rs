//! Completes a tour within a time limit: each way of joining fragments leaves the next, faster one its time.

use std::time::Duration;

use super::classic;
use crate::base::control::{Budget, Stop};
use crate::base::options::Method;
use crate::instance::{Fragments, Instance};

// About what each way takes for each free end, on the slow side.
const SAVINGS_PACE: Duration = Duration::from_nanos(4000);
const NEAREST_PACE: Duration = Duration::from_nanos(2000);
const SPATIAL_PACE: Duration = Duration::from_nanos(300);

/// Up to this many fragments, savings takes a fraction of a second, and runs even when time is up.
const ALWAYS_AFFORDABLE: usize = 100_000;

/// The budget, less the time to join the fragments at this pace.
fn leaving(pace: Duration, fragments: &Fragments, budget: &Budget) -> Budget {
    let free_ends = fragments.cities().min(2 * (fragments.cities() - fragments.edges()));
    budget.keeping(pace * free_ends as u32)
}

/// The budget of a method's first phase. Where savings could be cut short, it also leaves what savings keeps back in
/// turn, twice over. Graph scores are worth the risk: only whole ones are of use, and they take most work off savings.
pub fn for_phase_one(method: Method, fragments: &Fragments, budget: &Budget) -> Budget {
    let margin = if method == Method::Graph || is_affordable(fragments) { Duration::ZERO } else { 2 * NEAREST_PACE };
    leaving(SAVINGS_PACE + margin, fragments, budget)
}

/// The budget for joining by graph scores, which leaves few free ends to savings.
pub fn for_joining_by_scores(fragments: &Fragments, budget: &Budget) -> Budget {
    leaving(SAVINGS_PACE / 4, fragments, budget)
}

fn is_affordable(fragments: &Fragments) -> bool {
    fragments.cities() - fragments.edges() <= ALWAYS_AFFORDABLE
}

/// Joins the fragments by `join`, which can be stopped and resumed. If time runs out, says why it was not let finish.
pub fn complete(
    instance: &Instance,
    fragments: &mut Fragments,
    budget: &Budget,
    join: impl Fn(&mut Fragments, &Budget),
) -> Option<Stop> {
    let stop = while_there_is_time(NEAREST_PACE, fragments, budget, join)?;
    complete_by_nearest(instance, 0, fragments, budget);
    Some(stop)
}

/// The same for the method `nearest-neighbor`, which only the spatial order can outrun.
pub fn complete_by_nearest(
    instance: &Instance,
    start: usize,
    fragments: &mut Fragments,
    budget: &Budget,
) -> Option<Stop> {
    let join =
        |fragments: &mut Fragments, budget: &Budget| classic::nearest_neighbor(instance, start, fragments, budget);
    let stop = while_there_is_time(SPATIAL_PACE, fragments, budget, join)?;
    classic::in_spatial_order(instance, fragments);
    Some(stop)
}

/// The fewer fragments are left, the less time must be kept back for them. So `join` is resumed while it gains on that.
fn while_there_is_time(
    next_pace: Duration,
    fragments: &mut Fragments,
    budget: &Budget,
    join: impl Fn(&mut Fragments, &Budget),
) -> Option<Stop> {
    let is_affordable = is_affordable(fragments);
    while !fragments.is_complete() {
        let allowance = if is_affordable { Budget::unlimited() } else { leaving(next_pace, fragments, budget) };
        if allowance.is_spent() {
            return allowance.stopped();
        }
        join(fragments, &allowance);
        // Unless it was stopped, it has done all that it can.
        allowance.stopped()?;
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Control;
    use crate::construct::savings;
    use crate::study::generate::{Kind, generate};

    #[test]
    fn a_join_that_is_stopped_and_resumed_gives_the_tour_of_an_unbroken_one() {
        let instance = generate(Kind::Uniform, 3000, 1).unwrap();
        let control = Control::default();
        control.cancel();
        let ways: [fn(&Instance, &mut Fragments, &Budget); 2] = [
            |instance, fragments, budget| savings::complete(instance, 0, fragments, budget),
            |instance, fragments, budget| classic::nearest_neighbor(instance, 7, fragments, budget),
        ];
        for join in ways {
            let [mut unbroken, mut resumed] = [(); 2].map(|()| Fragments::new(3000));
            join(&instance, &mut unbroken, &Budget::unlimited());
            join(&instance, &mut resumed, &Budget::new(&control, None, 1));
            assert!(resumed.edges() > 0 && !resumed.is_complete());
            join(&instance, &mut resumed, &Budget::unlimited());
            assert_eq!(resumed.tour(), unbroken.tour());
        }
    }

    #[test]
    fn the_spatial_order_completes_any_fragments() {
        for cities in 2..70 {
            let mut fragments = Fragments::new(cities);
            for city in (2..cities).step_by(3) {
                fragments.join(city - 1, city);
            }
            classic::in_spatial_order(&generate(Kind::Uniform, cities, 1).unwrap(), &mut fragments);
            assert!(fragments.is_complete(), "{cities} cities");
        }
    }
}
