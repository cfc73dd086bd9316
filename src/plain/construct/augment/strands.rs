//! The fragments as they would be partway along an alternating path, without changing them.
//!
//! A step of a path is feasible only if it closes no cycle, and that depends on all steps before it. So each city that
//! the search visits has a *sketch* of its own. A sketch leaves out the fragments that the path has not touched. The
//! others are cut into *sections*, which are strung into *strands*: the fragments that there would be. It lists the
//! strands one after another, and the last of them ends at the loose city, which needs the next edge. A step adds one
//! or two sections, so it takes time for the length of the path, and not for the number of cities.

use std::ops::Range;

use crate::base::city::City;

/// A city, and its place in its fragment.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct PlacedCity {
    pub city: City,
    pub place: i32,
}

/// An unbroken part of one fragment, in the direction of its strand.
#[derive(Debug, Clone, Copy, Default)]
pub struct Section {
    pub fragment: u32,
    pub from: PlacedCity,
    pub to: PlacedCity,
    pub ends_strand: bool,
}

impl Section {
    /// Without a branch, since a search asks this of each section in turn.
    #[inline]
    fn holds(&self, fragment: u32, place: i32) -> bool {
        (self.fragment == fragment)
            & (self.from.place.min(self.to.place) <= place)
            & (place <= self.from.place.max(self.to.place))
    }

    pub fn places(&self) -> std::ops::RangeInclusive<i32> {
        self.from.place.min(self.to.place)..=self.from.place.max(self.to.place)
    }

    pub fn reversed(self) -> Self {
        Self { from: self.to, to: self.from, ..self }
    }

    pub fn cities(&self) -> u32 {
        self.from.place.abs_diff(self.to.place) + 1
    }
}

/// One sketch, as the range of its sections in [`Sketches`].
pub type Sketch = Range<usize>;

/// Where a city is in a sketch, by places in the buffer.
struct InSketch {
    section: usize,
    strand: Range<usize>,
}

/// The sketches of one search, in one buffer. A new one is written at the end, and none is ever changed.
#[derive(Default)]
pub struct Sketches {
    sections: Vec<Section>,
}

impl Sketches {
    /// Forgets all sketches, and starts from one fragment with its loose city last.
    pub fn restart(&mut self, fragment: Section, loose: City) -> Sketch {
        let fragment = if fragment.to.city == loose { fragment } else { fragment.reversed() };
        self.sections.clear();
        self.sections.push(Section { ends_strand: true, ..fragment });
        0..1
    }

    pub fn get(&self, sketch: &Sketch) -> &[Section] {
        &self.sections[sketch.clone()]
    }

    /// The sections of all sketches together.
    pub fn size(&self) -> usize {
        self.sections.len()
    }

    /// Joins the loose city to `joined`, and cuts that from its neighbour `freed`, which becomes the loose one. Both
    /// are in the fragment `whole`. Gives nothing if that edge is cut already, or if this would close a cycle.
    #[inline]
    pub fn step(&mut self, sketch: &Sketch, whole: Section, joined: PlacedCity, freed: PlacedCity) -> Option<Sketch> {
        let InSketch { section: index, strand } = self.find(sketch, whole, joined);
        let section = self.sections[index];
        let is_loose_strand = strand.end == sketch.end;
        let is_joined_first = (section.from.place < section.to.place) == (joined.place < freed.place);
        // In the loose strand, the new edge closes a cycle, which only a cut between its ends opens again.
        if !section.holds(whole.fragment, freed.place) || (is_loose_strand && !is_joined_first) {
            return None;
        }
        // The cut parts the strand in two. Both parts have the section that is cut, and trim it below.
        let (head, tail) = (strand.start..index + 1, index..strand.end);
        let [with_joined, with_freed] = if is_joined_first { [head, tail] } else { [tail, head] };
        let start = self.sections.len();
        if is_loose_strand {
            // As in 2-opt: the strand runs up to `joined`, and goes on with the rest in reverse.
            self.sections.extend_from_within(sketch.start..index + 1);
            *self.last() = Section { to: joined, ends_strand: false, ..section };
        } else {
            // The loose strand goes on with the part from `joined`, and the other part becomes the new loose strand.
            self.copy_all_but(sketch, &strand);
            let first = self.sections.len();
            self.copy_to_end_strand(with_joined, is_joined_first);
            self.sections[first].from = joined;
        }
        self.copy_to_end_strand(with_freed, is_joined_first);
        self.last().to = freed;
        Some(start..self.sections.len())
    }

    /// Joins the loose city to the end of another strand. Gives nothing if `joined` is not one.
    pub fn finish(&mut self, sketch: &Sketch, whole: Section, joined: PlacedCity) -> Option<Sketch> {
        let InSketch { strand, .. } = self.find(sketch, whole, joined);
        let is_first = self.sections[strand.start].from == joined;
        let is_last = self.sections[strand.end - 1].to == joined;
        if strand.end == sketch.end || !(is_first || is_last) {
            return None;
        }
        let start = self.sections.len();
        self.copy_all_but(sketch, &strand);
        self.copy_to_end_strand(strand, !is_first);
        Some(start..self.sections.len())
    }

    /// The cities of the cycle that an edge from the loose city to this one would close. Nothing, if it would close
    /// none.
    pub fn cycle_through(&self, sketch: &Sketch, end: City) -> Option<usize> {
        let loose_strand = self.get(sketch).split_inclusive(|section| section.ends_strand).next_back()?;
        (loose_strand[0].from.city == end).then(|| loose_strand.iter().map(|section| section.cities() as usize).sum())
    }

    /// Finds a city of the fragment `whole`. A fragment that the path has not touched is put after all sketches, as a
    /// strand of its own.
    #[inline]
    fn find(&mut self, sketch: &Sketch, whole: Section, city: PlacedCity) -> InSketch {
        let sections = self.get(sketch);
        let Some(index) = sections.iter().rposition(|section| section.holds(whole.fragment, city.place)) else {
            let section = self.sections.len();
            self.sections.push(whole);
            return InSketch { section, strand: section..section + 1 };
        };
        let ends_strand = |section: &Section| section.ends_strand;
        let start = sections[..index].iter().rposition(ends_strand).map_or(0, |last| last + 1);
        let end = sections[index..].iter().position(ends_strand).map_or(sections.len(), |last| index + last + 1);
        InSketch { section: sketch.start + index, strand: sketch.start + start..sketch.start + end }
    }

    /// Copies a sketch without one strand, which may lie after it. The loose strand is left open, to be continued.
    fn copy_all_but(&mut self, sketch: &Sketch, strand: &Range<usize>) {
        self.sections.extend_from_within(sketch.start..strand.start.min(sketch.end));
        self.sections.extend_from_within(strand.end.min(sketch.end)..sketch.end);
        self.last().ends_strand = false;
    }

    /// Copies a part of one strand, and ends a strand with it.
    #[inline]
    fn copy_to_end_strand(&mut self, part: Range<usize>, is_reversed: bool) {
        let start = self.sections.len();
        self.sections.extend_from_within(part);
        if is_reversed {
            self.sections[start..].reverse();
            for section in &mut self.sections[start..] {
                *section = Section { ends_strand: false, ..section.reversed() };
            }
        }
        self.last().ends_strand = true;
    }

    fn last(&mut self) -> &mut Section {
        let last = self.sections.len() - 1;
        &mut self.sections[last]
    }
}
