//! The two ways to number cities: a user's position is a `usize`, and a city of a prepared problem is a [`City`].

use std::ops::{Index, IndexMut};

/// A city of a prepared problem. Only `reduce` turns one into a position, or back.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct City(pub u32);

impl City {
    /// No city.
    pub const NONE: Self = Self(u32::MAX);

    /// The cities of a problem that has so many.
    pub fn all(count: usize) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (0..count as u32).map(Self)
    }
}

/// Either kind of number, for the structures that serve both.
pub trait Vertex: Copy + Ord {
    /// The one at this index.
    fn at(index: usize) -> Self;
    /// Where it stands in a list of all.
    fn index(self) -> usize;
}

impl Vertex for usize {
    #[inline]
    fn at(index: usize) -> Self {
        index
    }

    #[inline]
    fn index(self) -> usize {
        self
    }
}

impl Vertex for City {
    #[inline]
    fn at(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    fn index(self) -> usize {
        self.0 as usize
    }
}

macro_rules! index_by_city {
    ($($list:ty),*) => {$(
        impl<T> Index<City> for $list {
            type Output = T;

            #[inline]
            fn index(&self, city: City) -> &T {
                &self[city.0 as usize]
            }
        }

        impl<T> IndexMut<City> for $list {
            #[inline]
            fn index_mut(&mut self, city: City) -> &mut T {
                &mut self[city.0 as usize]
            }
        }
    )*};
}
index_by_city!([T], Vec<T>);
