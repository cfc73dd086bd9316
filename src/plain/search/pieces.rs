//! Shares a pass between threads, by cutting the tour into pieces.
//!
//! A piece with its two ends held is a problem of its own, and small enough for the cache. Whatever shortens it
//! shortens the tour by as much, so pieces can be searched side by side. The cut depends on the cities and the seed
//! alone, so the result is the same on any number of threads.

use super::graph::SearchGraph;
use super::parameters::TUNED;
use super::pass::{PassWork, SearchPass};
use crate::base::city::{City, Vertex};
use crate::base::threads;
use crate::tour::LOCKED;

/// Copying the graph into pieces pays only if there is work at one in so many cities, or more.
const CITIES_PER_SEARCH: usize = 100;

/// The cities of a pass that fall to one piece, or to the border.
#[derive(Clone, Default)]
struct PieceWork {
    active: Vec<City>,
    targets: Vec<City>,
}

/// A tour cut into pieces of one size, but for the last.
struct Partition {
    /// Each city's place in the tour.
    places: Vec<u32>,
    size: usize,
}

impl Partition {
    fn new(tour: &[City], size: usize) -> Self {
        let mut places = vec![0; tour.len()];
        for (place, &city) in (0..).zip(tour) {
            places[city] = place;
        }
        Self { places, size }
    }

    fn piece_of(&self, city: City) -> usize {
        self.places[city] as usize / self.size
    }

    /// A city's number within a piece. For a city outside it, that is `size` or more.
    fn number_in(&self, piece: usize, city: City) -> City {
        City(self.places[city].wrapping_sub((piece * self.size) as u32))
    }

    /// Whether a city has all its candidates in its own piece.
    fn is_inner(&self, graph: &SearchGraph, city: City) -> bool {
        let piece = self.piece_of(city);
        graph.candidates(city).iter().all(|candidate| self.number_in(piece, candidate.to).index() < self.size)
    }

    /// The work of each piece, in its own numbers, and the work at the border. A descent is worth starting from a city
    /// of the border in both, but a kick counts once.
    fn share_out(&self, work: &PassWork, graph: &SearchGraph) -> (Vec<PieceWork>, PieceWork) {
        let mut pieces = vec![PieceWork::default(); self.places.len().div_ceil(self.size)];
        let mut border = PieceWork::default();
        for &city in work.active {
            let piece = self.piece_of(city);
            pieces[piece].active.push(self.number_in(piece, city));
            if !self.is_inner(graph, city) {
                border.active.push(city);
            }
        }
        for &city in work.targets {
            let piece = self.piece_of(city);
            if self.is_inner(graph, city) {
                pieces[piece].targets.push(self.number_in(piece, city));
            } else {
                border.targets.push(city);
            }
        }
        (pieces, border)
    }
}

/// Runs the pass in each piece, and then on the whole tour for the cities that have a candidate in another piece.
pub fn run(pass: &SearchPass, graph: &SearchGraph, tour: &mut [City]) {
    let most_pairs = tour.len() / (2 * TUNED.piece);
    if most_pairs == 0 || pass.work.active.len() + pass.work.targets.len() < tour.len() / CITIES_PER_SEARCH {
        pass.run(graph, graph.tour(tour, pass.meter.clock.threads()), tour);
        return;
    }
    // The pieces grow in number and in size alike, and two threads get as many each.
    let size = tour.len().div_ceil(2 * most_pairs.isqrt());
    // Each pass cuts at other places.
    tour.rotate_left((pass.seed % size as u64) as usize);
    let partition = Partition::new(tour, size);
    let (piece_works, border) = partition.share_out(&pass.work, graph);

    let clock = pass.meter.clock;
    let jobs = tour.chunks_mut(size).zip(piece_works).enumerate().collect();
    threads::map(jobs, clock.threads(), |(piece, (cities, PieceWork { active, targets }))| {
        if !clock.is_spent() {
            let seed = pass.seed.wrapping_add(piece as u64 + 1);
            let work = PassWork { active: &active, targets: &targets, bridges: &[], ..pass.work };
            let pass = SearchPass { work, seed, ..*pass };
            run_in_piece(&pass, &graph.subset(cities, |city| partition.number_in(piece, city)), cities);
        }
    });
    if !clock.is_spent() {
        let work = PassWork { active: &border.active, targets: &border.targets, ..pass.work };
        SearchPass { work, ..*pass }.run(graph, graph.tour(tour, pass.meter.clock.threads()), tour);
    }
}

/// Searches a piece as a tour with a locked edge from its last city to its first. A pass writes its tour from city 0,
/// and ends at the highest city if that is beside it, so both ends stay where they are.
fn run_in_piece(pass: &SearchPass, piece: &SearchGraph, cities: &mut [City]) {
    let given = cities.to_vec();
    let mut order = Vec::from_iter(City::all(cities.len()));
    let mut tour = piece.tour(&order, 1);
    tour.set_cost(City(0), City::at(order.len() - 1), LOCKED);
    pass.run(piece, tour, &mut order);
    for (city, number) in cities.iter_mut().zip(order) {
        *city = given[number];
    }
}
