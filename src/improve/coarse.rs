//! The tour seen from afar: a few of its edges, mostly long ones, are free, and each path between them is one locked
//! edge. The order in which clusters are visited is settled here, since among all cities the ends of two long edges
//! are too many candidates apart for a chain or a kick to reach both.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::costs::{Costs, GHOST};
use super::field::Field;
use super::pass::Pass;
use super::tour::{LOCKED, Leg};
use super::{candidates, kicks};
use crate::base::control::Budget;
use crate::instance::edges_of;

/// The ends of the free edges, as a problem of their own.
pub struct Outline<'a> {
    field: Field<'a>,
    legs: Vec<Leg>,
    /// The place of each of its cities in the whole tour.
    places: Vec<usize>,
}

impl<'a> Outline<'a> {
    /// Nothing, if the tour has no more free edges than that, or the budget runs out.
    pub fn new(whole: &Field<'a>, legs: &[Leg], free: usize, random: &mut Pcg64Mcg, budget: &Budget) -> Option<Self> {
        let is_free = draw(whole, legs, free, random)?;
        let is_end = |&place: &usize| is_free[place] || is_free[place.checked_sub(1).unwrap_or(legs.len() - 1)];
        let places: Vec<usize> = (0..legs.len()).filter(is_end).collect();
        let names = places.iter().map(|&place| whole.costs.names[legs[place].city as usize]).collect();
        let field = candidates::choose(Costs::new(whole.costs.ruler, names), None, budget)?;
        let cost = |place: usize| if is_free[place] { legs[place].cost } else { LOCKED };
        let legs = (0..).zip(&places).map(|(city, &place)| Leg { city, cost: cost(place) }).collect();
        Some(Self { field, legs, places })
    }

    /// Kicks for the whole tour whose edges are near each other only at this scale.
    pub fn bridges(&self, whole: &[Leg], count: usize, random: &mut Pcg64Mcg) -> Vec<[u32; 4]> {
        let targets = kicks::aim(&self.field, &self.legs, count, random);
        let cities = targets.into_iter().map(|city| kicks::spread(&self.field, city, random));
        cities.map(|cities| cities.map(|city| whole[self.places[city as usize]].city)).collect()
    }

    /// Improves the outline, and with it the whole tour. Gives the cities whose edges changed.
    pub fn improve(mut self, pass: &Pass, whole: &mut Vec<Leg>, kicks: usize, random: &mut Pcg64Mcg) -> Vec<u32> {
        let all: Vec<u32> = (0..self.legs.len() as u32).collect();
        let targets = kicks::aim(&self.field, &self.legs, kicks, random);
        Pass { active: &all, targets: &targets, seed: random.random(), ..*pass }.run(&self.field, &mut self.legs);

        let count = whole.len();
        let at = |place: usize| whole[if place < count { place } else { place - count }];
        let path = |first: usize, last: usize| first..if first < last { last } else { last + count };
        let follows = |a: Leg, b: Leg| (a.city as usize + 1) % all.len() == b.city as usize;
        let (mut legs, mut changed) = (Vec::with_capacity(count), Vec::new());
        for [from, to] in edges_of(&self.legs, true) {
            let [first, last] = [from, to].map(|leg| self.places[leg.city as usize]);
            if from.cost != LOCKED {
                legs.push(Leg { city: at(first).city, cost: from.cost });
                if !follows(from, to) && !follows(to, from) {
                    changed.extend([at(first).city, at(last).city]);
                }
            } else if follows(from, to) {
                legs.extend(path(first, last).map(at));
            } else {
                legs.extend(
                    path(last, first).rev().map(|place| Leg { city: at(place + 1).city, cost: at(place).cost }),
                );
            }
        }
        *whole = legs;
        changed
    }
}

/// For each edge, whether it is among `count` drawn at random, the longer the likelier.
fn draw(field: &Field, legs: &[Leg], count: usize, random: &mut Pcg64Mcg) -> Option<Vec<bool>> {
    let is_city = |leg: &Leg| field.costs.names[leg.city as usize] != GHOST;
    let floor = kicks::floor(legs);
    let free =
        (0_u32..).zip(edges_of(legs, true)).filter(|(_, ends)| ends[0].cost != LOCKED && ends.iter().all(is_city));
    let mut lot = |leg: Leg| (random.random::<f32>() / (leg.cost - floor) as f32).to_bits();
    let mut lots: Vec<(u32, u32)> = free.map(|(place, [leg, _])| (lot(leg), place)).collect();
    if lots.len() <= count {
        return None;
    }
    let mut is_free = vec![false; legs.len()];
    lots.select_nth_unstable(count).0.iter().for_each(|&(_, place)| is_free[place as usize] = true);
    Some(is_free)
}
