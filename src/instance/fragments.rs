//! A partial tour: paths that share no city.

const NONE: u32 = u32::MAX;

/// Paths that share no city. A city without edges is a fragment of its own.
#[derive(Debug, Clone)]
pub struct Fragments {
    links: Vec<[u32; 2]>,
    /// For a city at the end of a fragment, the other end. Stale for the others.
    far_end: Vec<u32>,
    edges: usize,
}

impl Fragments {
    /// No edges yet.
    pub fn new(cities: usize) -> Self {
        Self { links: vec![[NONE; 2]; cities], far_end: (0..cities as u32).collect(), edges: 0 }
    }

    /// The number of cities.
    pub fn cities(&self) -> usize {
        self.links.len()
    }

    /// The number of edges.
    pub fn edges(&self) -> usize {
        self.edges
    }

    /// Whether one path holds all cities, so that only the closing edge is missing.
    pub fn is_complete(&self) -> bool {
        self.edges + 1 >= self.cities()
    }

    /// Whether the city can take another edge.
    #[inline]
    pub fn is_end(&self, city: usize) -> bool {
        self.links[city][1] == NONE
    }

    /// The cities that can take another edge, in order.
    pub fn ends(&self) -> Vec<u32> {
        (0..self.cities() as u32).filter(|&city| self.is_end(city as usize)).collect()
    }

    /// The other end of the fragment that ends at `end`.
    #[inline]
    pub fn far_end(&self, end: usize) -> usize {
        self.far_end[end] as usize
    }

    /// The cities joined to this one.
    #[inline]
    pub fn linked(&self, city: usize) -> impl Iterator<Item = usize> + '_ {
        self.links[city].iter().take_while(|&&other| other != NONE).map(|&other| other as usize)
    }

    /// Whether the edge is there.
    #[inline]
    pub fn has(&self, a: usize, b: usize) -> bool {
        self.links[a].contains(&(b as u32))
    }

    /// Whether the edge would join the ends of two different fragments.
    #[inline]
    pub fn can_join(&self, a: usize, b: usize) -> bool {
        a != b && self.is_end(a) && self.is_end(b) && self.far_end(a) != b
    }

    /// Adds the edge if it is feasible, and says whether it was.
    pub fn join(&mut self, a: usize, b: usize) -> bool {
        if !self.can_join(a, b) {
            return false;
        }
        let (far_a, far_b) = (self.far_end[a], self.far_end[b]);
        self.far_end[far_a as usize] = far_b;
        self.far_end[far_b as usize] = far_a;
        for (from, to) in [(a, b), (b, a)] {
            let slot = usize::from(self.links[from][0] != NONE);
            self.links[from][slot] = to as u32;
        }
        self.edges += 1;
        true
    }

    /// The cities of the fragment that ends at `end`, from there.
    pub fn walk(&self, end: usize) -> impl Iterator<Item = usize> + '_ {
        let mut previous = usize::MAX;
        std::iter::successors(Some(end), move |&city| {
            let next = self.linked(city).find(|&other| other != previous);
            previous = city;
            next
        })
    }

    /// The tour, once [`is_complete`](Self::is_complete).
    pub fn tour(&self) -> Vec<usize> {
        (0..self.cities()).find(|&city| self.is_end(city)).map_or(Vec::new(), |end| self.walk(end).collect())
    }
}
