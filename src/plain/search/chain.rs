//! The search for one improving chain of exchanges, after Lin and Kernighan, "An Effective Heuristic Algorithm for the
//! Traveling-Salesman Problem" (Operations Research 21(2), 1973).
//!
//! A chain removes an edge at its anchor (their t₁), and then adds and removes edges in turn at the other end of the
//! path that is left. `steps.rs` has the kinds of step. Wherever there is no loop, an edge back to the
//! anchor would close a tour, and the best such closing is made in the end. The first steps are searched with
//! backtracking, as widely as the [`Breadth`] says, and the rest greedily. 2-opt and Or-opt are the same search, with
//! chains of one step and of two.
//!
//! Two rules of the paper bound the search. By the gain criterion, a step is tried only if the chain's gain after the
//! added edge is still above that of the best closing. And no edge is removed twice, nor one that the chain has added.
//! Until a chain is made, the tour is changed in nothing but the locks that keep the second rule.

use super::graph::SearchGraph;
use super::parameters::Breadth;
use super::steps::{ChainStep, OnPath, PathOrder, Shortlist, StepKind, make_steps};
use crate::base::city::City;
use crate::tour::{Cost, LOCKED, Tour, TourEdge, is_same_edge};

/// Less than any gain, and yet more than any gain plus [`LOCKED`].
const HOPELESS: Cost = Cost::MIN / 2;

/// Room for a search, kept between searches.
#[derive(Default)]
pub struct Chain {
    pub breadth: Breadth,
    /// The ends of the first edge that is removed.
    anchor: City,
    first_free: City,
    /// The steps that are being tried, and the path that they leave.
    steps: Vec<ChainStep>,
    order: PathOrder,
    /// The steps of the best chain so far, its gain once it is closed, and the cost of the edge that closes it.
    best_steps: Vec<ChainStep>,
    best_gain: Cost,
    closing_cost: Cost,
}

/// The steps from one free end that are worth going on from.
struct NextSteps {
    /// Those that leave one path.
    paths: Shortlist,
    /// Those that leave a path and a loop.
    loops: Shortlist,
}

impl Chain {
    /// Looks for a chain that starts by removing an edge of the tour, and makes it. Gives its gain, or 0.
    pub fn improve(&mut self, graph: &SearchGraph, tour: &mut Tour, [anchor, first_free]: [City; 2]) -> Cost {
        let removed_cost = tour.cost(anchor, first_free);
        let cheapest = graph.candidates(first_free).first();
        if removed_cost == LOCKED || cheapest.is_none_or(|cheapest| cheapest.cost >= removed_cost) {
            return 0;
        }
        self.anchor = anchor;
        self.first_free = first_free;
        self.best_gain = 0;
        self.order.start(tour, anchor, first_free);
        tour.set_cost(anchor, first_free, LOCKED);
        self.extend(graph, tour, first_free, removed_cost, None);
        tour.set_cost(anchor, first_free, removed_cost);
        if self.best_gain > 0 {
            self.make_best(tour);
            debug_assert!(self.is_made_in(tour), "a chain's flips did not give the edges that it added");
            debug_assert_eq!(i128::from(self.best_gain), graph.costs.gain(self.removed(), self.added()));
        }
        self.best_gain
    }

    /// The edges that the last chain added, the closing one last.
    pub fn added(&self) -> impl Iterator<Item = [City; 2]> + '_ {
        let free_ends = std::iter::once(self.first_free).chain(self.best_steps.iter().map(|step| step.free));
        let reached = self.best_steps.iter().map(|step| step.to).chain([self.anchor]);
        free_ends.zip(reached).map(|(from, to)| [from, to])
    }

    /// The edges that the last chain removed.
    fn removed(&self) -> impl Iterator<Item = [City; 2]> + '_ {
        self.best_steps.iter().map(|step| [step.to, step.free]).chain([[self.anchor, self.first_free]])
    }

    /// Whether the tour has each edge that the last chain added, and did not also remove.
    fn is_made_in(&self, tour: &Tour) -> bool {
        let is_removed = |edge: [City; 2]| self.removed().any(|removed| is_same_edge(removed, edge));
        self.added().all(|[a, b]| tour.node(a).links.contains(&b) || is_removed([a, b]))
    }

    /// Tries the steps from a free end, until one has led to a chain that gains. If there is a loop, it takes up the
    /// places from 0 to `loop_end`.
    fn extend(&mut self, graph: &SearchGraph, tour: &mut Tour, free: City, gain: Cost, loop_end: Option<u32>) {
        let has_choice = self.steps.len() < self.breadth.paths.len().max(self.breadth.loops.len());
        if loop_end.is_none() && !has_choice {
            self.dive(graph, tour, free, gain);
            return;
        }
        let depth = self.steps.len();
        let Breadth { paths, loops, depth: most_steps, .. } = self.breadth;
        let may_go_on = depth + 1 < most_steps;
        let mut next = NextSteps {
            paths: Shortlist::new(if may_go_on { paths.get(depth).copied().unwrap_or(1) } else { 0 }),
            loops: Shortlist::new(loops.get(depth).copied().unwrap_or(0)),
        };
        self.list_steps(graph, tour, free, gain, loop_end, &mut next);
        for step in next.paths.steps().iter().chain(next.loops.steps()) {
            self.try_step(graph, tour, step, loop_end);
            if self.best_gain > 0 {
                return;
            }
        }
    }

    /// Offers each step from a free end to its shortlist. The closing after it is tried whether it gets there or not.
    #[inline(always)]
    fn list_steps(
        &mut self,
        graph: &SearchGraph,
        tour: &Tour,
        free: City,
        gain: Cost,
        loop_end: Option<u32>,
        next: &mut NextSteps,
    ) {
        let linked = tour.node(free).links;
        for candidate in graph.candidates(free) {
            let to = candidate.to;
            let open_gain = gain - candidate.cost;
            // The gain criterion. The later candidates cost more, and fail it too.
            if open_gain <= self.best_gain {
                break;
            }
            if to == linked[0] || to == linked[1] || to == self.anchor {
                continue;
            }
            let node = tour.node(to);
            let OnPath { place, back } = self.order.locate(tour.locate(node));
            let removing = |side: usize, kind: StepKind| {
                let TourEdge { to: free, cost: removed_cost } = node.edge(side);
                (removed_cost != LOCKED).then(|| ChainStep {
                    gain: open_gain + removed_cost,
                    added_cost: candidate.cost,
                    removed_cost,
                    to,
                    free,
                    place,
                    kind,
                })
            };
            let ahead = back ^ 1;
            let (leaving_path, leaving_loop) = match loop_end {
                None => ([removing(back, StepKind::Reverse), None], removing(ahead, StepKind::CloseLoop)),
                // Either edge at a city of the loop opens it.
                Some(end) if place <= end => {
                    ([removing(back, StepKind::OpenBefore), removing(ahead, StepKind::OpenAfter)], None)
                }
                // Beyond the loop, the edge ahead would close off a second one.
                Some(_) => ([None, None], removing(back, StepKind::Reverse)),
            };
            for step in leaving_path.into_iter().flatten() {
                self.try_closing(graph, step);
                next.paths.offer(step);
            }
            if let Some(step) = leaving_loop {
                next.loops.offer(step);
            }
        }
    }

    /// Takes a step, searches on from it, and takes it back.
    #[inline]
    fn try_step(&mut self, graph: &SearchGraph, tour: &mut Tour, step: &ChainStep, loop_end: Option<u32>) {
        let reversals = self.order.reversals();
        let loop_end = self.order.take(step, loop_end, tour.key_step());
        // The tour still has the removed edge, in the place where the path has the added one. So one lock keeps the
        // first from being removed again, and the second from being removed at all.
        tour.set_cost(step.to, step.free, LOCKED);
        self.steps.push(*step);
        self.extend(graph, tour, step.free, step.gain, loop_end);
        self.steps.pop();
        tour.set_cost(step.to, step.free, step.removed_cost);
        self.order.go_back_to(reversals);
    }

    /// Goes on from a free end by the best reversal each time, and then takes all those steps back. This is where most
    /// of the time goes, so it is a loop of its own, without recursion or shortlists.
    fn dive(&mut self, graph: &SearchGraph, tour: &mut Tour, mut free: City, mut gain: Cost) {
        let depth = self.steps.len();
        let reversals = self.order.reversals();
        while self.steps.len() < self.breadth.depth {
            let step = self.best_reversal(graph, tour, free, gain);
            if step.gain == HOPELESS {
                break;
            }
            self.try_closing(graph, step);
            // A chain that has strayed far from its anchor seldom finds its way back.
            if graph.exceeds(step.free, self.anchor, step.gain, self.breadth.stray) {
                break;
            }
            self.order.reverse(0, step.place - tour.key_step());
            tour.set_cost(step.to, step.free, LOCKED);
            self.steps.push(step);
            free = step.free;
            gain = step.gain;
        }
        for step in self.steps.drain(depth..) {
            tour.set_cost(step.to, step.free, step.removed_cost);
        }
        self.order.go_back_to(reversals);
    }

    /// The reversal from a free end that leaves the highest gain. That gain is [`HOPELESS`] if there is none.
    #[inline(always)]
    fn best_reversal(&self, graph: &SearchGraph, tour: &Tour, free: City, gain: Cost) -> ChainStep {
        let linked = tour.node(free).links;
        let mut best = ChainStep { gain: HOPELESS, ..ChainStep::default() };
        for candidate in graph.candidates(free) {
            let to = candidate.to;
            let open_gain = gain - candidate.cost;
            if open_gain <= self.best_gain {
                break;
            }
            if to == linked[0] || to == linked[1] || to == self.anchor {
                continue;
            }
            // Locating a city takes a pass over the mirrors, which is spared if neither of its edges would do.
            let node = tour.node(to);
            if open_gain + node.costs[0].max(node.costs[1]) <= best.gain {
                continue;
            }
            let OnPath { place, back } = self.order.locate(tour.locate(node));
            let removed = node.edge(back);
            // A locked edge needs no test, since it makes the gain worse than hopeless.
            let step = ChainStep {
                gain: open_gain + removed.cost,
                added_cost: candidate.cost,
                removed_cost: removed.cost,
                to,
                free: removed.to,
                place,
                kind: StepKind::Reverse,
            };
            best = std::hint::select_unpredictable(step.gain > best.gain, step, best);
        }
        best
    }

    /// Keeps the chain that ends with this step and the edge back to the anchor, if it is the best so far.
    #[inline(always)]
    fn try_closing(&mut self, graph: &SearchGraph, step: ChainStep) {
        if let Some(closing_cost) = graph.reduced_cost_below(step.free, self.anchor, step.gain - self.best_gain) {
            self.note_best(step, closing_cost);
        }
    }

    #[cold]
    fn note_best(&mut self, step: ChainStep, closing_cost: Cost) {
        self.best_gain = step.gain - closing_cost;
        self.closing_cost = closing_cost;
        self.best_steps.clone_from(&self.steps);
        self.best_steps.push(step);
    }

    fn make_best(&self, tour: &mut Tour) {
        make_steps(tour, self.anchor, self.first_free, &self.best_steps);
        let costs = self.best_steps.iter().map(|step| step.added_cost).chain([self.closing_cost]);
        for ([a, b], cost) in self.added().zip(costs) {
            tour.set_cost(a, b, cost);
        }
    }
}
