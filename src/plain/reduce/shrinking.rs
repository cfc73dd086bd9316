//! The one place where runs of cities shrink to their ends, and grow back.

use crate::base::city::{City, Vertex};
use crate::instance::Vectors;
use crate::spatial::{KdTree, Point, clustered_order};
use crate::tour::Fragments;

/// Runs that a tour passes through whole. Each becomes a locked pair of cities, or one city if it has no way round.
#[derive(Debug)]
pub struct Shrinking<V> {
    /// Run after run.
    members: Vec<V>,
    /// For each city, where its run lies among the members.
    spans: Vec<Span>,
    /// For each city, the other one of its pair, or itself.
    mates: Vec<City>,
    /// For each city, whether it stands for the last member of a pair's run.
    is_last: Vec<bool>,
}

/// The places of a city's own end of its run, and of the far one.
#[derive(Debug, Clone, Copy)]
struct Span {
    own: u32,
    far: u32,
}

impl<V: Vertex> Default for Shrinking<V> {
    fn default() -> Self {
        Self { members: Vec::new(), spans: Vec::new(), mates: Vec::new(), is_last: Vec::new() }
    }
}

impl<V: Vertex> Shrinking<V> {
    /// One run for each fragment.
    pub fn of(fragments: &Fragments<V>) -> Self {
        let mut shrinking = Self::default();
        fragments.starts().for_each(|start| shrinking.add(fragments.walk(start), fragments.far_end(start) != start));
        shrinking
    }

    /// Adds a run of at least one member.
    pub fn add(&mut self, run: impl IntoIterator<Item = V>, is_pair: bool) {
        let (first, city) = (self.members.len() as u32, self.mates.len());
        self.members.extend(run);
        let (last, count) = (self.members.len() as u32 - 1, 1 + usize::from(is_pair));
        self.spans.extend(&[Span { own: first, far: last }, Span { own: last, far: first }][..count]);
        self.mates.extend((city..city + count).rev().map(City::at));
        self.is_last.extend(&[false, true][..count]);
    }

    /// Numbers the cities so that near ones are near in memory. Those without a point come last.
    pub fn sort(&mut self, point: impl Fn(V) -> Option<Point>, threads: usize) {
        let all = City::all(self.cities());
        // Ties go by the members' own numbers, whatever runs they are in.
        let (members, cities) = (all.clone().map(|city| self.member(city)), self.cities_by_member());
        let placed = members.filter_map(|member| Some((City::at(member.index()), point(member)?)));
        let unplaced = all.clone().filter(|&city| point(self.member(city)).is_none());
        let order: Vec<City> = KdTree::order_of(placed, threads).map(|member| cities[member]).chain(unplaced).collect();
        self.renumber(&order);
    }

    /// The same for cities that are rows of vectors. Those without a row come last.
    pub fn sort_rows(&mut self, vectors: &Vectors, threads: usize) {
        let (placed, unplaced): (Vec<City>, Vec<City>) =
            City::all(self.cities()).partition(|&city| self.member(city).index() < vectors.cities());
        let rows: Vec<usize> = placed.iter().map(|&city| self.member(city).index()).collect();
        let order = clustered_order(rows.len(), &|a, b| vectors.fast_distance(rows[a], rows[b]), threads);
        self.renumber(&Vec::from_iter(order.into_iter().map(|place| placed[place]).chain(unplaced)));
    }

    /// Gives the cities their places in this order as their numbers.
    fn renumber(&mut self, order: &[City]) {
        let mut numbers = order.to_vec();
        City::all(order.len()).zip(order).for_each(|(new, &old)| numbers[old] = new);
        self.spans = order.iter().map(|&old| self.spans[old]).collect();
        self.mates = order.iter().map(|&old| numbers[self.mates[old]]).collect();
        self.is_last = order.iter().map(|&old| self.is_last[old]).collect();
    }

    /// The number of cities that are left.
    pub fn cities(&self) -> usize {
        self.mates.len()
    }

    /// The number of members in all runs.
    pub fn members(&self) -> usize {
        self.members.len()
    }

    /// For each city, the other one of its pair, or itself.
    pub fn mates(&self) -> &[City] {
        &self.mates
    }

    /// The member that a city stands for.
    pub fn member(&self, city: City) -> V {
        self.members[self.spans[city].own as usize]
    }

    /// Whether a city stands for the last member of a pair's run.
    pub fn is_last(&self, city: City) -> bool {
        self.is_last[city]
    }

    /// The members of a city's run, from its end.
    pub fn run(&self, city: City) -> impl Iterator<Item = V> + '_ {
        let Span { own, far } = self.spans[city];
        (0..=own.abs_diff(far)).map(move |step| self.members[if own < far { own + step } else { own - step } as usize])
    }

    /// For each member, the first city that stands for it, or [`City::NONE`].
    pub fn cities_by_member(&self) -> Vec<City> {
        let mut cities = vec![City::NONE; self.members.len()];
        City::all(self.cities()).rev().for_each(|city| cities[self.member(city).index()] = city);
        cities
    }

    /// The runs in the order in which a closed tour of all members meets their ends. The tour need not keep them whole.
    pub fn shrink(&self, tour: impl IntoIterator<Item = V>) -> Vec<City> {
        let mut waiting = self.cities_by_member();
        let mut tour = tour.into_iter().peekable();
        // A tour that starts within a run meets its far end first. The run is then taken when the tour comes round.
        let (mut shrunk, mut is_first) = (Vec::with_capacity(self.cities()), true);
        while let Some(member) = tour.next() {
            let city = std::mem::replace(&mut waiting[member.index()], City::NONE);
            if city == City::NONE {
                continue;
            }
            let mate = self.mates[city];
            let leads_out = self.run(city).nth(1).is_some_and(|second| tour.peek() != Some(&second));
            if std::mem::take(&mut is_first) && mate != city && leads_out {
                continue;
            }
            waiting[self.member(mate).index()] = City::NONE;
            shrunk.push(city);
            if mate != city {
                shrunk.push(mate);
            }
        }
        shrunk
    }

    /// The closed tour of all members, from a closed tour of the cities that keeps the pairs.
    pub fn expand(&self, tour: &[City]) -> Vec<V> {
        let starts_within = tour.len() > 2 && self.mates[tour[0]] == tour[tour.len() - 1];
        let mut cities = tour[usize::from(starts_within)..].iter();
        let mut whole = Vec::with_capacity(self.members.len());
        while let Some(&city) = cities.next() {
            whole.extend(self.run(city));
            if self.mates[city] != city {
                let mate = cities.next().or(tour.first());
                debug_assert_eq!(mate, Some(&self.mates[city]), "a locked pair was parted");
            }
        }
        whole
    }
}
