//! Large-neighbourhood search on the library: free the edges around a city, have the tour repaired, keep it if shorter.
//!
//! `cargo run --release --example ruin_and_repair`

use tourstart::{Control, Improve, Instance, Metric, Options, Problem, Settings, Solver};

const CITIES: usize = 300;
const FREED_CITIES: usize = 25;
const ROUNDS: usize = 60;

fn main() -> tourstart::Result<()> {
    // Scattered by two chaotic waves, to need no random numbers.
    let scatter = |k: f64| [(k * k).sin() * 1000.0, (k * k * k).cos() * 1000.0];
    let coordinates: Vec<_> = (0..CITIES).map(|city| scatter(city as f64)).collect();
    // Both are kept: the solver holds the models, and the problem its neighbour lists and scores.
    let problem = Problem::new(Instance::from_coordinates(&coordinates, Metric::Euclidean)?);
    let solver = Solver::new(&Settings::default())?;

    let mut options = Options::default();
    let mut best = solver.solve(&problem, &options, &Control::default())?;
    println!("constructed: {:.0}", best.length);

    // The construction alone would put back the edges that it chose before. Local search keeps fixed edges too.
    options.improve = Improve::Lk;
    for centre in 0..ROUNDS {
        let away = |city: usize| problem.instance().distance(centre, city);
        let mut distances: Vec<_> = (0..CITIES).map(away).collect();
        distances.sort_by(f64::total_cmp);
        let edges = (0..CITIES).map(|place| [best.tour[place], best.tour[(place + 1) % CITIES]]);
        options.fixed_edges =
            edges.filter(|edge| edge.iter().all(|&city| away(city) >= distances[FREED_CITIES])).collect();

        let repaired = solver.solve(&problem, &options, &Control::default())?;
        if repaired.length < best.length {
            best = repaired;
        }
    }
    println!("after {ROUNDS} repairs: {:.0}", best.length);
    Ok(())
}
