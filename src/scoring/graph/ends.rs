//! The free ends of a partial tour, as a smaller instance.

use crate::instance::{Fragments, Instance, KdTree};

/// The free ends, numbered so that near ones are near in memory too.
#[derive(Debug)]
pub struct Ends {
    /// The original number of each.
    pub cities: Vec<u32>,
    /// The other end of each one's fragment, or the end itself.
    pub mates: Vec<u32>,
    /// None for a whole matrix, which is in order already and dear to copy.
    part: Option<Instance>,
}

impl Ends {
    /// Linear in the cities, apart from sorting the free ends.
    pub fn new(instance: &Instance, fixed: &Fragments) -> Self {
        let mut cities = fixed.ends();
        if instance.dimensions() > 0 {
            cities = KdTree::new(instance, cities.into_iter()).order().collect();
        }
        let mut places = vec![0; fixed.cities()];
        (0..).zip(&cities).for_each(|(place, &end)| places[end as usize] = place);
        let mates = cities.iter().map(|&end| places[fixed.far_end(end as usize)]).collect();
        let is_whole = instance.dimensions() == 0 && cities.len() == instance.cities();
        Self { part: (!is_whole).then(|| instance.subset(&cities)), cities, mates }
    }

    /// The ends as an instance, given the one that they were taken from.
    pub fn instance<'a>(&'a self, whole: &'a Instance) -> &'a Instance {
        self.part.as_ref().unwrap_or(whole)
    }
}
