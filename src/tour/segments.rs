//! What an exchange of any edges makes of a tour, found from the places of its cuts alone.
//!
//! Removing k edges cuts a tour into k segments, and the added edges join their ends into subtours. Sorting the cuts
//! and following the joints takes k log k steps, however many cities there are, and leaves the tour as it is. So a
//! search can try many exchanges, and pay only for the one that it makes.

use crate::base::city::City;

/// A joint or a subtour that is not known yet.
const UNSET: u32 = u32::MAX;

/// A closed tour that tells the order of any cities in one step.
pub trait OrderedTour {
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

/// One end of a segment: twice the segment's number, plus its side.
#[derive(Clone, Copy, PartialEq)]
struct SegmentEnd(u32);

impl SegmentEnd {
    #[inline]
    fn new(segment: usize, side: usize) -> Self {
        Self((2 * segment + side) as u32)
    }

    #[inline]
    fn segment(self) -> usize {
        self.0 as usize / 2
    }

    #[inline]
    fn side(self) -> usize {
        self.0 as usize % 2
    }
}

/// A path between two cuts. Side 0 is its first city in the direction of the tour, and side 1 its last.
#[derive(Clone, Copy)]
struct Segment {
    last_key: u32,
    /// The city on each side.
    ends: [City; 2],
    /// For each side, where its added edge leads.
    joints: [SegmentEnd; 2],
    /// The first segment of its subtour.
    subtour: u32,
}

/// Sorts by size.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Subtour {
    /// In keys, which is in proportion to its cities.
    span: u32,
    first_segment: u32,
}

/// How a subtour goes through a segment.
#[derive(Clone, Copy)]
pub struct Passage {
    /// The segment's number.
    pub segment: usize,
    /// Whether it goes the way of the old tour.
    pub is_forwards: bool,
}

/// The paths between the removed edges in the order of the tour, and the subtours that the added edges make of them.
#[derive(Default)]
pub struct Segments {
    segments: Vec<Segment>,
    subtours: Vec<Subtour>,
}

impl Segments {
    /// Takes a change that removes at least two edges.
    pub fn cut(&mut self, tour: &impl OrderedTour, change: &Change) {
        self.find_segments(tour, &change.removed);
        for edge in &change.added {
            let [a, b] = edge.map(|city| self.open_end(tour, city));
            self.segments[a.segment()].joints[a.side()] = b;
            self.segments[b.segment()].joints[b.side()] = a;
        }
        self.find_subtours();
    }

    #[inline]
    fn find_segments(&mut self, tour: &impl OrderedTour, removed: &[[City; 2]]) {
        // Each cut ends one segment and begins the next. Until they are sorted, both cities stay with the former.
        let ending_at = |&[a, b]: &[City; 2]| {
            let [last, after] = if tour.next(a) == b { [a, b] } else { [b, a] };
            Segment { last_key: tour.key(last), ends: [after, last], joints: [SegmentEnd(UNSET); 2], subtour: UNSET }
        };
        self.segments.clear();
        self.segments.extend(removed.iter().map(ending_at));
        self.segments.sort_unstable_by_key(|segment| segment.last_key);
        let mut first = self.segments[self.count() - 1].ends[0];
        for segment in &mut self.segments {
            first = std::mem::replace(&mut segment.ends[0], first);
        }
    }

    /// The end that a city is, and that has no joint yet. A segment of one city has it on both sides.
    #[inline]
    fn open_end(&self, tour: &impl OrderedTour, city: City) -> SegmentEnd {
        let segment = self.holding(tour.key(city));
        let Segment { ends, joints, .. } = self.segments[segment];
        SegmentEnd::new(segment, usize::from((ends[0] != city) | (joints[0] != SegmentEnd(UNSET))))
    }

    #[inline]
    fn find_subtours(&mut self) {
        self.subtours.clear();
        for first in 0..self.count() {
            let mut entry = SegmentEnd::new(first, 0);
            let mut span = 0_u32;
            while self.segments[entry.segment()].subtour == UNSET {
                self.segments[entry.segment()].subtour = first as u32;
                span = span.saturating_add(self.span(entry.segment()));
                entry = self.next_entry(entry);
            }
            if span > 0 {
                self.subtours.push(Subtour { span, first_segment: first as u32 });
            }
        }
    }

    /// Where a subtour that enters a segment here enters the next one.
    #[inline]
    fn next_entry(&self, entry: SegmentEnd) -> SegmentEnd {
        self.segments[entry.segment()].joints[entry.side() ^ 1]
    }

    /// The number of segments.
    pub fn count(&self) -> usize {
        self.segments.len()
    }

    /// The number of subtours, which is 1 if the change leaves a tour.
    pub fn subtours(&self) -> usize {
        self.subtours.len()
    }

    /// The subtour with the fewest cities, by its first segment. Nothing, if the change leaves one tour.
    pub fn smallest_subtour(&self) -> Option<usize> {
        if self.subtours.len() <= 1 {
            return None;
        }
        self.subtours.iter().min().map(|subtour| subtour.first_segment as usize)
    }

    /// The first segment of the subtour that a segment is in.
    #[inline]
    pub fn subtour(&self, segment: usize) -> usize {
        self.segments[segment].subtour as usize
    }

    /// The segment that holds a key. Past the last cut, that is segment 0, which wraps round.
    #[inline]
    pub fn holding(&self, key: u32) -> usize {
        let segment = self.segments.partition_point(|segment| segment.last_key < key);
        if segment == self.count() { 0 } else { segment }
    }

    /// A segment's length in keys.
    #[inline]
    pub fn span(&self, segment: usize) -> u32 {
        let previous = segment.checked_sub(1).unwrap_or(self.count() - 1);
        self.segments[segment].last_key.wrapping_sub(self.segments[previous].last_key)
    }

    /// Whether a key is in a segment. This is quicker than [`holding`](Self::holding).
    #[inline]
    pub fn holds(&self, segment: usize, key: u32) -> bool {
        self.segments[segment].last_key.wrapping_sub(key) < self.span(segment)
    }

    /// A segment's first city and its last.
    #[inline]
    pub fn ends(&self, segment: usize) -> [City; 2] {
        self.segments[segment].ends
    }

    /// The two cities beside a city of this segment, after the change.
    #[inline]
    pub fn links(&self, tour: &impl OrderedTour, segment: usize, city: City) -> [City; 2] {
        let Segment { ends, joints, .. } = self.segments[segment];
        let [a, b] = tour.links(city);
        if !ends.contains(&city) {
            return [a, b];
        }
        let old_by_side = if tour.next(city) == b { [a, b] } else { [b, a] };
        let city_at = |end: SegmentEnd| self.ends(end.segment())[end.side()];
        [0, 1].map(|side| if ends[side] == city { city_at(joints[side]) } else { old_by_side[side] })
    }

    /// The segments of one subtour, from `start` forwards.
    pub fn follow(&self, start: usize) -> impl Iterator<Item = Passage> + '_ {
        let onward = move |&entry: &SegmentEnd| {
            let next = self.next_entry(entry);
            (next.segment() != start).then_some(next)
        };
        std::iter::successors(Some(SegmentEnd::new(start, 0)), onward)
            .map(|entry| Passage { segment: entry.segment(), is_forwards: entry.side() == 0 })
    }
}
