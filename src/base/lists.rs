//! The one adjacency structure: a list for each city, all in one buffer.

use super::city::Vertex;

/// A list for each city.
#[derive(Debug, Clone)]
pub struct Lists<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T: Copy> Lists<T> {
    /// Sorts items to their cities, and keeps their order within each.
    pub fn grouped<V: Vertex>(cities: usize, pairs: impl Iterator<Item = (V, T)> + Clone) -> Self
    where
        T: Default,
    {
        let mut starts = vec![0_u32; cities + 2];
        pairs.clone().for_each(|(city, _)| starts[city.index() + 2] += 1);
        (2..cities + 2).for_each(|city| starts[city] += starts[city - 1]);
        let mut items = vec![T::default(); starts[cities + 1] as usize];
        pairs.for_each(|(city, item)| {
            items[starts[city.index() + 1] as usize] = item;
            starts[city.index() + 1] += 1;
        });
        starts.pop();
        Self { starts, items }
    }

    /// The lists of all parts, one part after another.
    pub fn concat(parts: impl Iterator<Item = Self>) -> Self {
        let mut all = Self::default();
        for part in parts {
            all.starts.extend(part.starts[1..].iter().map(|start| start + all.items.len() as u32));
            all.items.extend(part.items);
        }
        all.items.shrink_to_fit();
        all
    }

    /// Adds the list of the next city.
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len() as u32);
    }

    /// Forgets all lists, and keeps their room.
    pub fn clear(&mut self) {
        self.starts.truncate(1);
        self.items.clear();
    }

    /// The number of lists.
    pub fn cities(&self) -> usize {
        self.starts.len() - 1
    }

    /// The list of a city.
    #[inline]
    pub fn of(&self, city: impl Vertex) -> &[T] {
        &self.items[self.starts[city.index()] as usize..self.starts[city.index() + 1] as usize]
    }

    /// The same, to change.
    #[inline]
    pub fn of_mut(&mut self, city: impl Vertex) -> &mut [T] {
        &mut self.items[self.starts[city.index()] as usize..self.starts[city.index() + 1] as usize]
    }
}
