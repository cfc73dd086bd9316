//! A child as its changes to the first parent, so that it costs what it changes.

use super::cycles;
use super::order::{Links, Order, Segments};
use super::parameters::TUNED;
use crate::base::city::City;
use crate::reduce::BARRED;
use crate::search::SearchGraph;

/// The edges by which a child differs from its parent.
#[derive(Clone, Default)]
pub struct Change {
    pub removed: Vec<[City; 2]>,
    pub added: Vec<[City; 2]>,
    pub gain: i128,
}

/// The parent that a child is made from.
#[derive(Clone, Copy)]
pub struct Parent<'a> {
    pub links: &'a Links,
    pub order: &'a Order,
}

/// The links that differ from the parent's.
struct Overlay {
    links: Links,
    touched: Vec<City>,
}

const UNTOUCHED: [City; 2] = [City(0); 2];

impl Overlay {
    #[inline]
    fn get(&self, parent: &Links, city: City) -> [City; 2] {
        if self.links[city] == UNTOUCHED { parent[city] } else { self.links[city] }
    }

    fn exchange(&mut self, parent: &Links, removed: &[[City; 2]], added: &[[City; 2]]) {
        let mut relink = |city: City, old: City, new: City| {
            let mut links = self.get(parent, city);
            links[usize::from(links[1] == old)] = new;
            self.links[city] = links;
            self.touched.push(city);
        };
        for &[a, b] in removed {
            relink(a, b, City::NONE);
            relink(b, a, City::NONE);
        }
        for &[a, b] in added {
            relink(a, City::NONE, b);
            relink(b, City::NONE, a);
        }
    }

    fn reset(&mut self, parent: &Links, change: &Change) {
        self.touched.drain(..).for_each(|city| self.links[city] = UNTOUCHED);
        self.exchange(parent, &change.removed, &change.added);
    }
}

/// Room to build children in.
pub struct Child {
    pub change: Change,
    overlay: Overlay,
    segments: Segments,
    /// The subtour of each segment, and the number of cities in each subtour that is left.
    subtours: Vec<u32>,
    sizes: Vec<(u32, u32)>,
    moved: Vec<City>,
}

impl Child {
    pub fn new(cities: usize) -> Self {
        let overlay = Overlay { links: vec![UNTOUCHED; cities], touched: Vec::new() };
        let (change, segments, subtours, sizes, moved) = Default::default();
        Self { change, overlay, segments, subtours, sizes, moved }
    }

    /// Exchanges some cycles, which gains so much, and merges the subtours. Says whether a shorter tour came of it.
    pub fn build<'a>(
        &mut self,
        graph: &SearchGraph,
        parent: Parent,
        chosen: impl Iterator<Item = &'a [City]>,
        gain: i128,
    ) -> bool {
        self.change.removed.clear();
        self.change.added.clear();
        self.change.gain = gain;
        for [removed, added] in chosen.map(cycles::edges) {
            self.change.removed.extend(removed);
            self.change.added.extend(added);
        }
        self.overlay.reset(parent.links, &self.change);
        self.find_subtours(parent);
        while self.sizes.len() > 1 && self.change.gain > 0 {
            let smallest = (0..self.sizes.len()).min_by_key(|&k| self.sizes[k].1).unwrap_or(0);
            let (subtour, size) = self.sizes.swap_remove(smallest);
            let Some((loss, [a, after_a, b, after_b])) = self.cheapest_merge(graph, parent, subtour) else {
                return false;
            };
            let other = self.subtours[self.segments.holding(parent.order.place(b))];
            self.subtours.iter_mut().filter(|own| **own == subtour).for_each(|own| *own = other);
            self.sizes.iter_mut().filter(|(own, _)| *own == other).for_each(|(_, cities)| *cities += size);
            let (removed, added) = ([[a, after_a], [b, after_b]], [[a, b], [after_a, after_b]]);
            self.overlay.exchange(parent.links, &removed, &added);
            removed.into_iter().for_each(|edge| note(edge, &mut self.change.removed, &mut self.change.added));
            added.into_iter().for_each(|edge| note(edge, &mut self.change.added, &mut self.change.removed));
            self.change.gain -= i128::from(loss);
        }
        self.change.gain > 0
    }

    fn find_subtours(&mut self, Parent { links, order }: Parent) {
        self.segments.cut(order, &self.change.removed);
        self.sizes.clear();
        self.subtours.clear();
        self.subtours.resize(self.segments.count(), u32::MAX);
        for start in 0..self.segments.count() {
            if self.subtours[start] == u32::MAX {
                let mut size = 0;
                self.segments.follow(
                    order,
                    start,
                    |city| self.overlay.get(links, city),
                    |segment, _| {
                        self.subtours[segment] = start as u32;
                        size += self.segments.span(segment).1;
                    },
                );
                self.sizes.push((start as u32, size));
            }
        }
    }

    /// The exchange of two edges that joins a subtour to another at the least loss. Long segments are searched near
    /// their ends alone.
    fn cheapest_merge(
        &self,
        graph: &SearchGraph,
        Parent { links, order }: Parent,
        subtour: u32,
    ) -> Option<(i64, [City; 4])> {
        // An edge against the direction of travel is never worth a gain.
        let affordable = self.change.gain.min(i128::from(BARRED / 4)) as i64;
        let (costs, mut best) = (&*graph.costs, (affordable, [City::NONE; 4]));
        let free =
            |city: City| self.overlay.get(links, city).into_iter().filter(move |&other| other != costs.mate(city));
        for segment in (0..self.subtours.len()).filter(|&segment| self.subtours[segment] == subtour) {
            let (first, length) = self.segments.span(segment);
            let (head, tail) = (length.min(TUNED.merge_reach), length.saturating_sub(TUNED.merge_reach));
            for a in (0..head).chain(tail.max(head)..length).map(|step| order.at(first + step)) {
                // One of the two new edges costs little more than the edge that it replaces.
                let dearest = free(a).map(|after_a| graph.net(a, after_a)).fold(0, i64::max);
                for arc in graph.arcs(a).iter().take(TUNED.merge_arcs) {
                    if arc.cost - dearest > best.0 / 2 {
                        break;
                    }
                    let (b, place) = (arc.to, order.place(arc.to));
                    if place.wrapping_sub(first) < length || self.subtours[self.segments.holding(place)] == subtour {
                        continue;
                    }
                    for after_b in free(b) {
                        let so_far = arc.cost + graph.price(a, b) - costs.whole(b, after_b);
                        for after_a in free(a) {
                            let loss = so_far + costs.whole(after_a, after_b) - costs.whole(a, after_a);
                            best = if loss < best.0 { (loss, [a, after_a, b, after_b]) } else { best };
                        }
                    }
                }
            }
        }
        (best.1[0] != City::NONE).then_some(best)
    }

    /// Makes a change to the parent itself.
    pub fn adopt(&mut self, links: &mut Links, order: &mut Order, change: &Change) {
        self.overlay.reset(links, change);
        self.overlay.touched.iter().for_each(|&city| links[city] = self.overlay.links[city]);
        self.segments.cut(order, &change.removed);
        order.rearrange(&self.segments, |city| links[city], &mut self.moved);
    }
}

/// Puts an edge on a list, unless that undoes its entry on the opposite one.
fn note([a, b]: [City; 2], list: &mut Vec<[City; 2]>, opposite: &mut Vec<[City; 2]>) {
    match opposite.iter().position(|&edge| edge == [a, b] || edge == [b, a]) {
        Some(place) => _ = opposite.swap_remove(place),
        None => list.push([a, b]),
    }
}
