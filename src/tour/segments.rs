//! What an exchange of any edges makes of a tour, found from the places of its cuts alone.

use crate::base::city::City;

const OPEN: u32 = u32::MAX;

/// A closed tour that tells the order of any cities in one step.
pub trait Ring {
    /// The two cities beside this one.
    fn links(&self, city: City) -> [City; 2];
    /// The city after this one.
    fn next(&self, city: City) -> City;
    /// A key that grows evenly along the tour, through all 32 bits, and wraps round once.
    fn key(&self, city: City) -> u32;
}

/// The edges by which one tour differs from another.
#[derive(Clone, Default)]
pub struct Change {
    /// Edges of the tour.
    pub removed: Vec<[City; 2]>,
    /// As many others, which give each city its two edges back.
    pub added: Vec<[City; 2]>,
    /// The costs removed less the costs added.
    pub gain: i128,
}

#[derive(Clone, Copy)]
struct Segment {
    /// Of its last city.
    key: u32,
    ends: [City; 2],
    /// For each end, the one that it is joined to: twice the segment's number, plus 1 for its last city.
    joints: [u32; 2],
    subtour: u32,
}

/// The paths between the removed edges in the order of the tour, and the subtours that the added edges make of them.
#[derive(Default)]
pub struct Segments {
    segments: Vec<Segment>,
    /// For each subtour its span in keys, and its first segment.
    subtours: Vec<(u32, u32)>,
}

impl Segments {
    /// Takes a change that removes at least two edges.
    pub fn cut(&mut self, tour: &impl Ring, change: &Change) {
        let segment = |&[a, b]: &[City; 2]| {
            let [last, after] = if tour.next(a) == b { [a, b] } else { [b, a] };
            Segment { key: tour.key(last), ends: [after, last], joints: [OPEN; 2], subtour: OPEN }
        };
        self.segments.clear();
        self.segments.extend(change.removed.iter().map(segment));
        self.segments.sort_unstable_by_key(|segment| segment.key);
        let mut first = self.segments[self.count() - 1].ends[0];
        self.segments.iter_mut().for_each(|segment| std::mem::swap(&mut segment.ends[0], &mut first));
        for edge in &change.added {
            let [a, b] = edge.map(|city| {
                let number = self.holding(tour.key(city));
                let Segment { ends, joints, .. } = self.segments[number];
                2 * number + usize::from((ends[0] != city) | (joints[0] != OPEN))
            });
            self.segments[a / 2].joints[a % 2] = b as u32;
            self.segments[b / 2].joints[b % 2] = a as u32;
        }
        self.subtours.clear();
        for start in 0..self.count() {
            let (mut entry, mut span) = (2 * start, 0_u32);
            while self.segments[entry / 2].subtour == OPEN {
                self.segments[entry / 2].subtour = start as u32;
                span = span.saturating_add(self.span(entry / 2));
                entry = self.segments[entry / 2].joints[!entry & 1] as usize;
            }
            if span > 0 {
                self.subtours.push((span, start as u32));
            }
        }
    }

    /// The number of segments.
    pub fn count(&self) -> usize {
        self.segments.len()
    }

    /// The subtour with the fewest cities, by its first segment. Nothing, if the change leaves one tour.
    pub fn smallest_subtour(&self) -> Option<usize> {
        self.subtours.iter().min().filter(|_| self.subtours.len() > 1).map(|&(_, start)| start as usize)
    }

    /// The first segment of the subtour that a segment is in.
    #[inline]
    pub fn subtour(&self, segment: usize) -> usize {
        self.segments[segment].subtour as usize
    }

    /// The segment that holds a key.
    #[inline]
    pub fn holding(&self, key: u32) -> usize {
        let segment = self.segments.partition_point(|segment| segment.key < key);
        if segment == self.count() { 0 } else { segment }
    }

    /// A segment's length in keys.
    #[inline]
    pub fn span(&self, segment: usize) -> u32 {
        self.segments[segment].key.wrapping_sub(self.segments[segment.checked_sub(1).unwrap_or(self.count() - 1)].key)
    }

    /// Whether a key is in a segment.
    #[inline]
    pub fn holds(&self, segment: usize, key: u32) -> bool {
        self.segments[segment].key.wrapping_sub(key) < self.span(segment)
    }

    /// A segment's first city and its last.
    #[inline]
    pub fn ends(&self, segment: usize) -> [City; 2] {
        self.segments[segment].ends
    }

    /// The two cities beside a city of this segment, after the change.
    #[inline]
    pub fn links(&self, tour: &impl Ring, segment: usize, city: City) -> [City; 2] {
        let (Segment { ends, joints, .. }, [a, b]) = (self.segments[segment], tour.links(city));
        if !ends.contains(&city) {
            return [a, b];
        }
        let old = if tour.next(city) == b { [a, b] } else { [b, a] };
        let across = |side: usize| self.ends(joints[side] as usize / 2)[joints[side] as usize % 2];
        [0, 1].map(|side| if ends[side] == city { across(side) } else { old[side] })
    }

    /// The segments of one subtour, from `start` forwards, each with whether it is passed forwards.
    pub fn follow(&self, start: usize) -> impl Iterator<Item = (usize, bool)> + '_ {
        let onward = move |&entry: &usize| {
            Some(self.segments[entry / 2].joints[!entry & 1] as usize).filter(|next| next / 2 != start)
        };
        std::iter::successors(Some(2 * start), onward).map(|entry| (entry / 2, entry % 2 == 0))
    }
}
