//! For each city, the edges most likely to be in a good tour.

/// An edge from some city.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Candidate {
    /// The other end.
    pub to: u32,
    /// A network's probability that an optimal tour has the edge.
    pub probability: f32,
}

/// For each city its candidate edges, the most probable first. An edge is listed at both ends.
#[derive(Debug, Clone, Default)]
pub struct Candidates {
    starts: Vec<u32>,
    entries: Vec<Candidate>,
}

impl Candidates {
    /// Lists each edge at both ends. An edge given several times keeps its highest probability.
    pub fn from_edges(cities: usize, edges: impl Iterator<Item = ([u32; 2], f32)> + Clone) -> Self {
        let mut starts = vec![0_u32; cities + 1];
        for end in edges.clone().flat_map(|(ends, _)| ends) {
            starts[end as usize] += 1;
        }
        for city in 0..cities {
            starts[city + 1] += starts[city];
        }
        let mut entries = vec![Candidate { to: 0, probability: 0.0 }; starts[cities] as usize];
        for ([a, b], probability) in edges {
            for (from, to) in [(a, b), (b, a)] {
                starts[from as usize] -= 1;
                entries[starts[from as usize] as usize] = Candidate { to, probability };
            }
        }
        let mut kept = 0;
        for city in 0..cities {
            let given = starts[city] as usize..starts[city + 1] as usize;
            entries[given.clone()]
                .sort_unstable_by(|a, b| b.probability.total_cmp(&a.probability).then(a.to.cmp(&b.to)));
            starts[city] = kept as u32;
            for index in given {
                if entries[starts[city] as usize..kept].iter().all(|other| other.to != entries[index].to) {
                    entries[kept] = entries[index];
                    kept += 1;
                }
            }
        }
        starts[cities] = kept as u32;
        entries.truncate(kept);
        Self { starts, entries }
    }

    /// The number of cities.
    pub fn cities(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    /// The candidates of a city. There may be none.
    #[inline]
    pub fn of(&self, city: usize) -> &[Candidate] {
        &self.entries[self.starts[city] as usize..self.starts[city + 1] as usize]
    }

    /// Each edge once, with its lower-numbered city first.
    pub fn edges(&self) -> impl Iterator<Item = ([u32; 2], f32)> + Clone + '_ {
        let from =
            move |a: u32| self.of(a as usize).iter().filter(move |c| a < c.to).map(move |c| ([a, c.to], c.probability));
        (0..self.cities() as u32).flat_map(from)
    }

    /// The memory that it holds.
    pub fn bytes(&self) -> usize {
        size_of_val(self.starts.as_slice()) + size_of_val(self.entries.as_slice())
    }
}
