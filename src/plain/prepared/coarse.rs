//! A problem seen from afar: a sample of its cities that keeps the shape of its clusters, and little of their insides.
//!
//! Within a cluster, a tour can change where it enters and leaves for about the cost of one short edge. So the order of
//! the clusters, and the long edges between them, hardly depend on the cities inside. The sample is a net: each city
//! lies within some radius of one in it. It prefers the ends of long edges with a low alpha, so that the gaps keep
//! their true widths. Solving a coarse problem first is the multilevel scheme of Walshaw, "A Multilevel Approach to the
//! Travelling Salesman Problem" (Operations Research 50(5), 2002), who coarsens by fixing edges. That would also fix
//! where a cluster is entered.

use crate::base::city::{City, Vertex};
use crate::base::order::sorted_by;
use crate::base::threads;
use crate::plain::graph::CandidateGraph;

use crate::plain::reduce::Costs;
use crate::spatial::boxes;

/// Chosen on generated instances: clusters, nested clusters and boards.
struct Parameters {
    /// By [`Radius`], in the mean unit of the cities.
    radii: [f64; 3],
    /// An edge is long from so many radii.
    long: f64,
    /// Long edges matter from this share of the length of all edges, each counted by its probability.
    least_weight: f64,
    /// In the choice of the net, an edge counts by its cost less so many alphas.
    alphas: f64,
    /// At most this share of the cities may be in locked pairs, which must all be in the net.
    most_paired: f64,
    /// A net of fewer cities has no order to find.
    fewest_cities: usize,
    /// The largest share of the cities in a net.
    largest_share: f64,
}

const TUNED: Parameters = Parameters {
    radii: [3.0, 2.0, 5.0],
    long: 2.0,
    least_weight: 0.005,
    alphas: 3.0,
    most_paired: 0.1,
    fewest_cities: 8,
    largest_share: 0.5,
};

/// The most cities among which one thread chooses.
const BOX_CITIES: usize = 16_384;

/// The radius of a net.
#[derive(Debug, Clone, Copy)]
pub enum Radius {
    /// The one that gives the best single tour.
    Usual,
    /// These two give other tours.
    Narrow,
    /// Likewise.
    Wide,
}

/// How a problem looks at one radius.
#[derive(Debug)]
pub enum Scale<T> {
    /// Its cities lie nowhere, or too many are locked, so this is not known.
    Unknown,
    /// It has no gaps to speak of.
    Even,
    /// It has clusters, and this is what is known of their net.
    Clustered(T),
}

/// The cities of a coarse problem.
#[derive(Debug)]
pub struct Net {
    /// In order.
    pub cities: Vec<City>,
    /// An edge that costs more than this crosses a gap, and is no mere step from one city of the net to the next.
    pub long: f64,
}

impl Net {
    /// Whether the cities lie somewhere, and few of them are locked.
    pub fn suits(costs: &Costs) -> bool {
        !costs.points().is_empty() && costs.paired() as f64 <= TUNED.most_paired * costs.cities() as f64
    }

    /// The net of a radius, by the probabilities and the alphas of the edges.
    pub fn new(
        graph: &CandidateGraph,
        probabilities: &[f32],
        alphas: &[f32],
        radius: Radius,
        threads: usize,
    ) -> Scale<Self> {
        let costs = &graph.cities;
        let placed = costs.points().len();
        let is_kept = |city: City| costs.mate(city) != city || costs.is_free(city);
        if !Self::suits(costs) {
            return Scale::Unknown;
        }
        let radius = TUNED.radii[radius as usize] * graph.units[..placed].iter().sum::<f64>() / placed as f64;
        let long = TUNED.long * radius;
        let sums = threads::blocks(graph.edges.len(), threads, |block| {
            // Each edge has a small probability, however long it is.
            let probable = block.filter(|&edge| probabilities[edge] > 0.1);
            probable.fold([0.0; 2], |[of_long, of_all], edge| {
                let length = graph.costs[edge] * f64::from(probabilities[edge]);
                [of_long + if graph.costs[edge] > long { length } else { 0.0 }, of_all + length]
            })
        });
        let [of_long, of_all] = sums.fold([0.0; 2], |sum, block| [sum[0] + block[0], sum[1] + block[1]]);
        if of_long <= TUNED.least_weight * of_all {
            return Scale::Even;
        }

        let chosen = threads::map(boxes(placed, BOX_CITIES), threads, |range| choose(graph, alphas, range, radius));
        let mut cities = Vec::from_iter(City::all(graph.cities()).filter(|&city| is_kept(city)));
        cities.extend(chosen.into_iter().flatten().filter(|&city| !is_kept(city)));
        cities.sort_unstable();
        let is_useful =
            cities.len() >= TUNED.fewest_cities && cities.len() as f64 <= TUNED.largest_share * placed as f64;
        if is_useful { Scale::Clustered(Self { cities, long }) } else { Scale::Unknown }
    }
}

/// Takes the cities of a range by their reach, each unless it is within the radius of an earlier one.
fn choose(graph: &CandidateGraph, alphas: &[f32], range: std::ops::Range<usize>, radius: f64) -> Vec<City> {
    let reach = |city: City| {
        let worth = |&edge: &u32| graph.costs[edge as usize] - TUNED.alphas * f64::from(alphas[edge as usize].max(0.0));
        graph.units[city] + graph.at(city).iter().map(worth).fold(0.0, f64::max)
    };
    let (mut chosen, mut waiting) = (Vec::new(), Vec::new());
    let mut is_covered = vec![false; range.len()];
    for centre in sorted_by(range.start as u32..range.end as u32, |city| -reach(City(city))).into_iter().map(City) {
        if std::mem::replace(&mut is_covered[centre.index() - range.start], true) {
            continue;
        }
        chosen.push(centre);
        waiting.push(centre);
        while let Some(city) = waiting.pop() {
            for other in graph.at(city).iter().map(|&edge| graph.across(edge, city)) {
                if let Some(is_covered) = is_covered.get_mut(other.index().wrapping_sub(range.start))
                    && !*is_covered
                    && graph.cities.real(centre, other) < radius
                {
                    *is_covered = true;
                    waiting.push(other);
                }
            }
        }
    }
    chosen
}
