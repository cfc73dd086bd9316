//! Random instances of the kinds that the networks are trained on.

mod matrices;
mod points;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::base::error::{Result, fail};
use crate::base::limits::LIMITS;
use crate::base::memory;
use crate::base::options::display_as_flag_value;
use crate::instance::{Instance, Matrix, Metric};

/// How the cities lie.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    /// Anywhere in a square
    Uniform,
    /// In clouds of different sizes and shapes, over a thin background
    Clustered,
    /// On a lattice with holes
    Grid,
    /// In rows and blocks, like the holes of a drilled board
    Board,
    /// Those four kinds in turn
    Mixed,
    /// In clusters of clusters, like the places of a country
    Nested,
    /// A board with small whole distances, and so with many ties
    Chip,
    /// Addresses with several stops each
    Repeated,
    /// Driving times through one-way streets and main roads, as a directed matrix
    Roads,
    /// Changeover times between jobs, as a directed matrix
    Jobs,
    /// Those nine kinds in turn
    Varied,
    /// Driving times in a town of one-way streets, as a directed matrix
    Streets,
    /// Delays between jobs that may not wait between machines, as a directed matrix
    FlowShop,
    /// Moves that are slower upwards than downwards, as a directed matrix
    Slope,
    /// Empty moves between loads, as a directed matrix
    Crane,
    /// Distances with a random delay each way, as a directed matrix
    Traffic,
    /// Independent random costs, as a directed matrix
    Random,
    /// The eight directed kinds in turn
    Directed,
}
display_as_flag_value!(Kind);

/// An `EUC_2D` instance with whole coordinates, or a matrix of whole costs. Where kinds take turns, the seed picks one.
pub fn generate(kind: Kind, cities: usize, seed: u64) -> Result<Instance> {
    use Kind::*;
    let turns: &[Kind] = match kind {
        Mixed => &[Uniform, Clustered, Grid, Board],
        Varied => &[Uniform, Clustered, Grid, Board, Nested, Chip, Repeated, Roads, Jobs],
        Directed => &[Roads, Jobs, Streets, FlowShop, Slope, Crane, Traffic, Random],
        _ => &[kind],
    };
    let kind = turns[(seed % turns.len() as u64) as usize];
    let directed: Option<fn(usize, &mut Pcg64) -> Vec<f64>> = match kind {
        Roads => Some(matrices::roads),
        Jobs => Some(matrices::jobs),
        Streets => Some(matrices::streets),
        FlowShop => Some(matrices::flow_shop),
        Slope => Some(matrices::slope),
        Crane => Some(matrices::crane),
        Traffic => Some(matrices::traffic),
        Random => Some(matrices::independent),
        _ => None,
    };
    let (most, bytes) =
        if directed.is_some() { (LIMITS.matrix_cities, cities.saturating_mul(8)) } else { (LIMITS.cities, 80) };
    if !(1..=most).contains(&cities) {
        fail!(BadOption, "cannot generate {cities} cities; the range is 1 to {most}");
    }
    memory::check(bytes as u64 * cities as u64, format_args!("an instance of {cities} cities"))?;
    let random = &mut Pcg64::seed_from_u64(seed);
    let mut instance = match directed {
        Some(costs) => Instance::explicit(Matrix::from_square(cities, costs(cities, random))?),
        None => in_plane(kind, cities, random)?,
    };
    instance.set_name(format!("{kind}-{cities}-{seed}"));
    Ok(instance)
}

fn in_plane(kind: Kind, cities: usize, random: &mut Pcg64) -> Result<Instance> {
    let mut points = match kind {
        Kind::Clustered => points::clustered(cities, random),
        Kind::Grid => points::grid(cities, random),
        Kind::Board => points::board(cities, None, random),
        Kind::Chip => points::board(cities, Some(random.random_range(1..=3).into()), random),
        Kind::Nested => points::nested(cities, random),
        Kind::Repeated => points::repeated(cities, random),
        _ => points::uniform(cities, random),
    };
    points.shuffle(random);
    let points = points[..cities].iter().map(|[x, y]| [x.round() + 0.0, y.round() + 0.0, 0.0]).collect();
    Instance::from_points(points, 2, Metric::Euc2d)
}
