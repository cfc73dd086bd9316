//! A tour as an array, in which a child's subtours are found from the places of its cuts alone.

use crate::base::city::City;
use crate::tour::edges_of;

/// For each city of a tour, the two beside it.
pub type Links = Vec<[City; 2]>;

pub fn links_of(tour: &[City]) -> Links {
    let mut links = vec![[City::NONE; 2]; tour.len()];
    edges_of(tour, true).for_each(|[a, b]| (links[a][1], links[b][0]) = (b, a));
    links
}

pub struct Order {
    pub cities: Vec<City>,
    places: Vec<u32>,
}

/// What is left of a tour when some edges are cut. Segment `k` ends at cut `k`, and segment 0 wraps round.
#[derive(Default)]
pub struct Segments {
    /// The place before each cut, sorted.
    cuts: Vec<u32>,
    cities: u32,
}

impl Order {
    pub fn new(cities: Vec<City>) -> Self {
        let mut places = vec![0; cities.len()];
        (0..).zip(&cities).for_each(|(place, &city)| places[city] = place);
        Self { cities, places }
    }

    #[inline]
    pub fn place(&self, city: City) -> u32 {
        self.places[city]
    }

    /// The city at a place, which may be up to one round past the end.
    #[inline]
    pub fn at(&self, place: u32) -> City {
        let count = self.cities.len() as u32;
        self.cities[if place >= count { place - count } else { place } as usize]
    }

    /// Rewrites the array for a tour that lacks the cut edges, and has these links. Its longest segment stays in place.
    pub fn rearrange(&mut self, segments: &Segments, links: impl Fn(City) -> [City; 2], moved: &mut Vec<City>) {
        let longest = (0..segments.count()).max_by_key(|&segment| segments.span(segment).1).unwrap_or(0);
        let (first, length) = segments.span(longest);
        moved.clear();
        segments.follow(self, longest, links, |segment, is_forwards| {
            let ((first, length), start) = (segments.span(segment), moved.len());
            if segment != longest {
                let (before, after) = self.cities.split_at(first as usize);
                moved.extend_from_slice(&after[..after.len().min(length as usize)]);
                moved.extend_from_slice(&before[..(length as usize).saturating_sub(after.len())]);
            }
            if !is_forwards {
                moved[start..].reverse();
            }
        });
        debug_assert_eq!(moved.len() + length as usize, self.cities.len(), "a child has a subtour");
        let start = (first + length) % segments.cities;
        let (head, tail) = moved.split_at(moved.len().min((segments.cities - start) as usize));
        for (start, cities) in [(start, head), (0, tail)] {
            self.cities[start as usize..][..cities.len()].copy_from_slice(cities);
            (start..).zip(cities).for_each(|(place, &city)| self.places[city] = place);
        }
    }
}

impl Segments {
    /// Cuts at least one edge of a tour.
    pub fn cut(&mut self, order: &Order, edges: &[[City; 2]]) {
        let before =
            |&[a, b]: &[City; 2]| if order.at(order.place(a) + 1) == b { order.place(a) } else { order.place(b) };
        self.cities = order.cities.len() as u32;
        self.cuts.clear();
        self.cuts.extend(edges.iter().map(before));
        self.cuts.sort_unstable();
    }

    pub fn count(&self) -> usize {
        self.cuts.len()
    }

    /// The segment that holds a place.
    #[inline]
    pub fn holding(&self, place: u32) -> usize {
        let segment = self.cuts.partition_point(|&cut| cut < place);
        if segment == self.cuts.len() { 0 } else { segment }
    }

    /// A segment's first place, and its number of cities.
    #[inline]
    pub fn span(&self, segment: usize) -> (u32, u32) {
        match segment.checked_sub(1) {
            Some(before) => (self.cuts[before] + 1, self.cuts[segment] - self.cuts[before]),
            None => {
                let last = self.cuts[self.cuts.len() - 1];
                ((last + 1) % self.cities, self.cuts[0] + self.cities - last)
            }
        }
    }

    /// Visits the segments of one subtour of these links, from `start` forwards, each with whether it is passed forwards.
    pub fn follow(
        &self,
        order: &Order,
        start: usize,
        links: impl Fn(City) -> [City; 2],
        mut visit: impl FnMut(usize, bool),
    ) {
        let (mut segment, mut is_forwards) = (start, true);
        let mut previous = links(order.at(self.span(start).0))[0];
        loop {
            visit(segment, is_forwards);
            let (first, length) = self.span(segment);
            let exit = order.at(if is_forwards { first + length - 1 } else { first });
            if length > 1 {
                previous = order.at(if is_forwards { first + length - 2 } else { first + 1 });
            }
            let [left, right] = links(exit);
            let entry = order.place(if left == previous { right } else { left });
            (previous, segment) = (exit, self.holding(entry));
            is_forwards = entry == self.span(segment).0;
            if segment == start {
                break;
            }
        }
    }
}
