//! The tour structure against a plain array.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use tourstart::unstable::base::city::City;
use tourstart::unstable::tour::{Tour, edges_of};

/// Unlike that of any other edge.
fn cost(City(a): City, City(b): City) -> i64 {
    i64::from(a.min(b)) << 32 | i64::from(a.max(b))
}

#[track_caller]
fn assert_same(tour: &Tour, array: &[City]) {
    let mut array = array.to_vec();
    if tour.next(array[0]) != array[1] {
        array.reverse();
    }
    for [a, b] in edges_of(&array, true) {
        assert_eq!((tour.next(a), tour.cost(a, b), tour.cost(b, a)), (b, cost(a, b), cost(a, b)));
    }
    let places: Vec<u32> = array.iter().map(|&city| tour.key(city).wrapping_sub(tour.key(array[0]))).collect();
    assert!(places.is_sorted_by(|a, b| a < b && b - a >= tour.step()), "the keys do not follow the tour");
}

#[test]
fn flips_and_reverts_match_a_plain_array() {
    for cities in [3, 4, 5, 6, 9, 17, 100, 1500] {
        let random = &mut Pcg64::seed_from_u64(cities as u64);
        let mut array: Vec<City> = super::shuffled(cities, 1).into_iter().map(|city| City(city as u32)).collect();
        let mut tour = Tour::new(&array, cost);
        let mut remembered = array.clone();
        tour.remember();
        for _ in 0..2000 {
            array.rotate_left(random.random_range(0..cities));
            let longest = if random.random() { cities - 1 } else { (cities - 1).min(30) };
            let last = random.random_range(1..=longest);
            let [a, b, c, d] = [0, 1, last, (last + 1) % cities].map(|place| array[place]);
            tour.flip([a, b, c, d], [cost(a, c), cost(b, d)]);
            array[1..=last].reverse();
            match random.random_range(0..200) {
                0..3 => {
                    tour.remember();
                    remembered.clone_from(&array);
                }
                3..6 => {
                    tour.revert();
                    array.clone_from(&remembered);
                }
                _ => {}
            }
            assert_same(&tour, &array);
        }
    }
}
