//! For each city, the edges most likely to be in a good tour.

use crate::base::lists::Lists;

/// An edge from some city.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Candidate {
    /// The position of the other end.
    pub to: u32,
    /// A network's probability that an optimal tour has the edge.
    pub probability: f32,
}

/// For each position the edges from it, the most probable first. With symmetric costs, an edge is listed at both ends.
pub type Candidates = Lists<Candidate>;
