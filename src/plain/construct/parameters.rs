//! The tuned numbers of the graph method, chosen on generated instances: uniform, clustered, boards, towns and roads.

pub struct Parameters {
    /// The threshold of phase one where the probabilities are the ascent's own.
    pub threshold: f64,
    /// That of a tour that is one of many, whose probabilities have noise.
    pub varied_threshold: f64,

    // Phase two: the alternating paths.
    /// The cities that a search for a path may visit in the first pass. Each pass doubles them.
    pub first_reach: usize,
    /// The same in the last pass.
    pub last_reach: usize,
    /// All searches together may visit so many cities for each city, several times the usual number. This keeps the
    /// time linear where the prices mislead.
    pub visits_per_city: usize,
    /// They may make so many of the longest searches besides.
    pub spare_searches: usize,
    /// The first paths are made in regions of at least so many cities.
    pub region: usize,
    /// And in at most so many regions.
    pub most_regions: usize,
    /// A search in a region visits at most one in so many of its cities.
    pub cities_per_visit: usize,
    /// From this reach, a search heads for the nearest other end.
    pub aimed_reach: usize,
    /// It does not, if there are more ends than so many for each city that it may visit.
    pub ends_per_visit: usize,
    /// It guesses that the rest of a path costs this share of the distance to that end.
    pub pull: f64,
    /// If a lack of time has raised that share so many times, any path that a search finds will do.
    pub greedy_hurry: f64,
    /// From this reach on, the share grows with the square root of the reach. The fourth power of the haste brings that
    /// forward: in a large problem, long paths get rare enough to matter little, and would take most of the time.
    pub hasty_reach: f64,
    /// No city counts as farther from that end than so many times the source.
    pub widest_detour: f64,
    /// A step can gain, so a search goes on this far past its best path, in the source's unit of length.
    pub slack: f64,
    /// An edge that the network rules out costs this much more, in its city's unit of length.
    pub distrust: f64,
    /// With so few fragments left, a path may also end with a straight edge to any of them.
    pub few_fragments: usize,

    /// From this reach, a path may close a subtour, where that is allowed at all.
    pub closing_reach: usize,
    /// The subtour must have so many cities, since a small one has no cheap patch.
    pub least_subtour: usize,
    /// The same in a greedy hurry, where a path may close one from the first pass.
    pub least_hurried_subtour: usize,

    // The second look.
    /// The effort of the quick search for cycles.
    pub quick_effort: f32,
    /// That of the thorough one, in a small problem.
    pub thorough_effort: f64,
    /// And in a large problem.
    pub hasty_effort: f64,
    /// The share of that before a tour is bred.
    pub brief_share: f64,
    /// The effort for each tour of a population.
    pub varied_effort: f32,
    /// An edge is long if it costs so many times the tour's mean.
    pub long: f64,
    /// At least so many of the longest edges are revisited.
    pub fewest_long: usize,
    /// And at most this share of all.
    pub long_share: f64,
    /// Past so many cities, that share falls with the square root of their number.
    pub full_share_cities: f64,
    /// Kicks for each long edge while their order is settled, in one tour of many.
    pub kicks_per_long: f64,
    /// The same in the one best tour, times the square of their weight, which is their share of its length.
    pub kicks_per_weight: f64,
    /// A large problem leaves their order alone if they weigh less.
    pub least_weight: f64,
    /// Chains start at so many suspect edges for each long one.
    pub chains_per_long: f64,
    /// In a large problem they start at so many in all, among which are the straight joins that no path was found for.
    pub late_chains: f64,
    /// Kicks at the long edges in the whole tour, times their weight.
    pub wide_kicks: f64,
    /// There is at most one of those for so many cities.
    pub cities_per_wide_kick: usize,
    /// An edge that is certain is as suspect as a wrong one of this share of its length.
    pub least_suspicion: f32,
    /// While the tour takes a closed road, it is kicked there so often in a round.
    pub kicks_per_closed: usize,
    /// It gives up after so many rounds in a row that avoided none.
    pub futile_rounds: usize,
}

pub const TUNED: Parameters = Parameters {
    threshold: 0.4,
    varied_threshold: 0.2,
    first_reach: 20,
    last_reach: 20 << 9,
    visits_per_city: 60,
    spare_searches: 10,
    region: 5000,
    most_regions: 16,
    cities_per_visit: 4,
    aimed_reach: 80,
    ends_per_visit: 10,
    pull: 0.04,
    greedy_hurry: 2.0,
    hasty_reach: 1280.0,
    widest_detour: 1.5,
    slack: 0.15,
    distrust: 0.03,
    few_fragments: 8,
    closing_reach: 40,
    least_subtour: 60,
    least_hurried_subtour: 10,
    quick_effort: 3.0,
    thorough_effort: 90.0,
    hasty_effort: 30.0,
    brief_share: 0.1,
    varied_effort: 18.0,
    long: 2.5,
    fewest_long: 12,
    long_share: 0.1,
    full_share_cities: 2500.0,
    kicks_per_long: 0.25,
    kicks_per_weight: 8.0,
    least_weight: 0.1,
    chains_per_long: 0.3,
    late_chains: 20.0,
    wide_kicks: 80.0,
    cities_per_wide_kick: 15,
    least_suspicion: 0.02,
    kicks_per_closed: 30,
    futile_rounds: 8,
};
