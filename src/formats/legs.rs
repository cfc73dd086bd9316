//! Costs that come as a list of legs: from, to, cost. A list with most legs becomes a matrix, and any other stays
//! sparse.

use std::collections::{HashMap, HashSet};

use super::costs::{self, key, refuse_metric};
use super::memory::{collect, out_of_memory, push};
use super::numbers::whole;
use super::quantities::is_quantity;
use super::reading::Reading;
use super::status::ASK_FOR_THE_SAME;
use super::text::{Warnings, quoted};
use crate::LIMITS;
use crate::base::error::{Result, fail};
use crate::instance::{Instance, Leg, Legs};

/// A leg of a graph takes the memory of four cells of a matrix.
const CELLS_IN_A_LEG: usize = 4;

/// What a file says of the way back.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Direction {
    /// Nothing. Where no leg is listed both ways, each counts for both.
    #[default]
    Unstated,
    OneWay,
    BothWays,
}

/// The error where three columns of numbers have two readings.
pub(super) const LEGS_OR_PLACES: &str = "the rows may be legs, as from,to,cost, or places, as x,y,z; put such a header above \
                                         them, or give --metric explicit or euclidean";

/// The first two cells of a row that may be a leg, and whether some later one is 0.
pub(super) type Start<'a> = ([&'a str; 2], bool);

/// Whether labels recur in the first rows as the ends of legs do. `is_whole` says that there are no more rows.
pub(super) fn look_like_legs(rows: &[Start], is_whole: bool) -> bool {
    let is_label = |cell: &&str| !cell.is_empty() && (!is_quantity(cell) || whole(cell).is_some_and(|id| id >= 0));
    let is_leg = |(ends, is_free): &Start| ends.iter().all(is_label) && (ends[0] != ends[1] || *is_free);
    let [starts, ends] = [0, 1].map(|side| rows.iter().map(|row| row.0[side]).collect::<HashSet<_>>());
    let pairs: HashSet<_> = rows.iter().map(|row| row.0).collect();
    let (shared, are_numbers) = (starts.intersection(&ends).count(), starts.iter().all(|cell| is_quantity(cell)));
    // The first rows of a long list all leave one city.
    let is_first_city = !is_whole && are_numbers && starts.len() == 1 && ends.len() == rows.len();
    // Numbers that all differ are ids, unless the second column has the very same.
    let may_be_ids = are_numbers && starts.len() == rows.len() && (starts != ends || rows.len() < 4);
    let recurs = 2 * shared >= starts.len().min(ends.len()) && !may_be_ids;
    rows.len() >= 3 && rows.iter().all(is_leg) && 4 * pairs.len() >= 3 * rows.len() && (recurs || is_first_city)
}

/// The cities and legs so far.
#[derive(Default)]
pub(super) struct LegList {
    pub direction: Direction,
    labels: Vec<String>,
    cities: HashMap<String, u32>,
    /// An infinite cost is a leg that is listed as missing.
    legs: Vec<([u32; 2], f64)>,
    /// The finite costs from cities to themselves.
    loops: Vec<f64>,
}

impl LegList {
    /// The city with this label, which may be new.
    pub fn city(&mut self, label: &str) -> Result<u32> {
        let key = key(label);
        if let Some(&city) = self.cities.get(&key) {
            return Ok(city);
        }
        if self.labels.len() == LIMITS.cities {
            fail!(TooLarge, "there are more cities than the limit of {}", LIMITS.cities);
        }
        let city = self.labels.len() as u32;
        self.cities.try_reserve(1).map_err(out_of_memory)?;
        self.cities.insert(key, city);
        push(&mut self.labels, label.to_owned()).map(|()| city)
    }

    /// A cost of NaN says that there is no such edge.
    pub fn add(&mut self, from: &str, to: &str, cost: f64) -> Result<()> {
        let ends = [self.city(from)?, self.city(to)?];
        if ends[0] == ends[1] {
            return if cost.is_finite() { push(&mut self.loops, cost) } else { Ok(()) };
        }
        push(&mut self.legs, (ends, if cost.is_nan() { f64::INFINITY } else { cost }))
    }

    /// Refuses a service's reply, in which origins and destinations are numbered apart, if they are not the same
    /// places.
    pub fn check_reply(&self) -> Result<()> {
        let [origins, destinations] =
            [0, 1].map(|side| self.legs.iter().map(|leg| leg.0[side]).collect::<HashSet<_>>().len());
        if origins != destinations && self.labels.len() > 2 || origins < self.labels.len() && !self.loops.is_empty() {
            fail!(
                BadInstance,
                "not all {} places are both origins and destinations; {ASK_FOR_THE_SAME}",
                self.labels.len()
            );
        }
        let costs = || self.legs.iter().map(|leg| leg.1).filter(|cost| cost.is_finite());
        let mean = costs().sum::<f64>() / costs().count() as f64;
        if 2 * self.loops.iter().filter(|&&cost| cost > 0.0 && 4.0 * cost > mean).count() > self.labels.len() {
            fail!(BadInstance, "most origins are far from the destination of the same number; {ASK_FOR_THE_SAME}");
        }
        Ok(())
    }

    /// Numbered cities are put in order.
    pub fn finish(mut self, reading: &Reading, warnings: &mut Warnings) -> Result<Instance> {
        refuse_metric(reading)?;
        self.order_numbered_cities()?;
        for (_, cost) in self.legs.iter_mut().filter(|(_, cost)| Some(*cost) == reading.no_edge) {
            *cost = f64::INFINITY;
        }
        self.sort();
        let has_way_back =
            |&([from, to], _): &([u32; 2], f64)| self.legs.binary_search_by_key(&[to, from], |(ends, _)| *ends).is_ok();
        let is_unstated = self.direction == Direction::Unstated;
        let one_way = if is_unstated { self.legs.iter().filter(|leg| !has_way_back(leg)).count() } else { 0 };
        if one_way > 0 && one_way == self.legs.len() {
            warnings.add("no leg is listed both ways, so each counts for the way back too");
            self.direction = Direction::BothWays;
        }
        if self.direction == Direction::BothWays {
            for place in 0..self.legs.len() {
                let ([from, to], cost) = self.legs[place];
                push(&mut self.legs, ([to, from], cost))?;
            }
            self.sort();
        }
        self.keep_the_cheapest(warnings);

        let (cities, listed) = (self.labels.len(), self.legs.len());
        let mut instance = if cities <= LIMITS.matrix_cities && CELLS_IN_A_LEG * listed >= cities * cities {
            let all = cities * cities.saturating_sub(1);
            if listed < all {
                warnings.add(format!("{} of {all} legs are not listed, and are taken as \"no edge\"", all - listed));
            }
            let mut cells = collect(std::iter::repeat_n(f64::INFINITY, cities * cities))?;
            for ([from, to], cost) in self.legs {
                cells[from as usize * cities + to as usize] = cost;
            }
            costs::square(cities, cells, reading)?
        } else {
            if one_way > 0 && self.direction == Direction::Unstated {
                warnings.add(format!("{one_way} of {listed} legs have no way back listed, and are taken as one-way"));
            }
            let leg = |([from, to], cost): ([u32; 2], f64)| Leg { from: from as usize, to: to as usize, cost };
            Instance::from_graph(Legs::new(Some(cities), collect(self.legs.into_iter().map(leg))?)?)
        };
        costs::label(&mut instance, &self.labels).map(|()| instance)
    }

    fn sort(&mut self) {
        self.legs.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        self.legs.dedup();
    }

    fn keep_the_cheapest(&mut self, warnings: &mut Warnings) {
        let Some(pair) = self.legs.windows(2).find(|pair| pair[0].0 == pair[1].0) else { return };
        let [from, to] = pair[0].0.map(|city| quoted(&self.labels[city as usize]));
        warnings.add(format!(
            "of legs between the same cities the cheapest counts, as from {from} to {to}: {}, not {}",
            pair[0].1, pair[1].1
        ));
        self.legs.dedup_by_key(|(ends, _)| *ends);
    }

    fn order_numbered_cities(&mut self) -> Result<()> {
        let Some(numbers) = self.labels.iter().map(|label| whole(label)).collect::<Option<Vec<_>>>() else {
            return Ok(());
        };
        let mut order = collect(0..numbers.len())?;
        order.sort_by_key(|&city| numbers[city]);
        let mut places = collect(std::iter::repeat_n(0, order.len()))?;
        order.iter().zip(0..).for_each(|(&city, place)| places[city] = place);
        self.labels = collect(order.iter().map(|&city| std::mem::take(&mut self.labels[city])))?;
        self.legs.iter_mut().for_each(|(ends, _)| *ends = ends.map(|city| places[city as usize]));
        Ok(())
    }
}
