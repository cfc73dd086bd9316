//! The tuned numbers of the graph method, chosen on generated instances: uniform, clustered, boards, towns and roads.

pub struct Parameters {
    /// The threshold of phase one where the probabilities are the ascent's own.
    pub threshold: f64,
    /// The cities that a search for a path may visit, in the first pass and in the last. Each pass doubles them, so that
    /// the ends with a cheap path get theirs before a dear one can spoil it.
    pub reach: [usize; 2],
    /// All searches together may visit so many cities for each city, several times the usual number, and the last reach
    /// tenfold besides. This keeps the time linear where the prices mislead.
    pub visits_per_city: usize,
    /// A step can gain, so a search goes on this far past its best path, in the source's unit of length.
    pub slack: f64,
    /// An edge that the network rules out costs this much more, in its city's unit of length.
    pub distrust: f64,
    /// With so few fragments left, a path may also end with a straight edge to any of them.
    pub few_fragments: usize,
    /// An edge is long if it costs so many times the tour's mean.
    pub long: f64,
    /// At least so many of the longest edges are revisited, and at most this share of all.
    pub fewest_long: usize,
    pub long_share: f64,
    /// Kicks for each of them while their order is settled.
    pub kicks_per_long: usize,
    /// The cities of the last joins that are revisited: at least so many, or this share of all.
    pub fewest_last: usize,
    pub last_share: f64,
    /// As many joins are revisited because they are less probable than this.
    pub doubted: f32,
    /// While the tour takes a closed road, it is kicked there so often in a round. It gives up after so many rounds in
    /// a row that avoided none.
    pub kicks_per_closed: usize,
    pub futile_rounds: usize,
}

pub const TUNED: Parameters = Parameters {
    threshold: 0.4,
    reach: [20, 20 << 10],
    visits_per_city: 60,
    slack: 0.15,
    distrust: 0.03,
    few_fragments: 8,
    long: 3.0,
    fewest_long: 12,
    long_share: 0.1,
    kicks_per_long: 1,
    fewest_last: 16,
    last_share: 0.03,
    doubted: 0.05,
    kicks_per_closed: 30,
    futile_rounds: 8,
};
