//! The fragments as they would be partway along an alternating path, without changing them.
//!
//! A fragment that the path has touched is cut into pieces, and the pieces are strung into chains. A state lists the
//! chains one after another. The last chain ends at the loose city, which needs the next edge.

use std::ops::Range;

use crate::base::city::City;

/// A city, and its place in its fragment.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Spot {
    pub city: City,
    pub place: i32,
}

/// An unbroken run of one fragment, in the direction of its chain.
#[derive(Debug, Clone, Copy, Default)]
pub struct Piece {
    pub fragment: u32,
    pub from: Spot,
    pub to: Spot,
    pub ends_chain: bool,
}

impl Piece {
    #[inline]
    fn holds(&self, fragment: u32, place: i32) -> bool {
        (self.fragment == fragment)
            & (self.from.place.min(self.to.place) <= place)
            & (place <= self.from.place.max(self.to.place))
    }

    pub fn reversed(self) -> Self {
        Self { from: self.to, to: self.from, ..self }
    }

    pub fn cities(&self) -> u32 {
        self.from.place.abs_diff(self.to.place) + 1
    }
}

/// One state among those of a search.
pub type State = Range<usize>;

/// The states of one search, in one buffer.
#[derive(Default)]
pub struct Chains {
    pieces: Vec<Piece>,
    other: Vec<Piece>,
}

impl Chains {
    /// Forgets all states, and starts from one fragment with its loose city last.
    pub fn restart(&mut self, fragment: Piece) -> State {
        self.pieces.clear();
        self.pieces.push(Piece { ends_chain: true, ..fragment });
        0..1
    }

    pub fn get(&self, state: &State) -> &[Piece] {
        &self.pieces[state.clone()]
    }

    /// The pieces of all states together.
    pub fn size(&self) -> usize {
        self.pieces.len()
    }

    fn chain_around(&self, state: &State, piece: usize) -> Range<usize> {
        let start = (state.start..piece).rfind(|&k| self.pieces[k].ends_chain).map_or(state.start, |k| k + 1);
        start..(piece..state.end).find(|&k| self.pieces[k].ends_chain).map_or(state.end, |k| k + 1)
    }

    /// Copies the chain that holds a city of the fragment `whole` into `other`. Returns where that chain lies, which
    /// is nowhere if the fragment is untouched, and which of its pieces holds the city.
    fn lift(&mut self, state: &State, whole: Piece, spot: Spot) -> (Range<usize>, usize) {
        self.other.clear();
        match self.get(state).iter().rposition(|piece| piece.holds(whole.fragment, spot.place)) {
            Some(index) => {
                let chain = self.chain_around(state, state.start + index);
                self.other.extend_from_slice(&self.pieces[chain.clone()]);
                (chain.clone(), state.start + index - chain.start)
            }
            None => {
                self.other.push(whole);
                (state.start..state.start, 0)
            }
        }
    }

    fn turn_other(&mut self) {
        self.other.reverse();
        self.other.iter_mut().for_each(|piece| *piece = piece.reversed());
    }

    /// Begins a new state with all chains of `state` but one. The last of them stays open.
    fn copy_without(&mut self, state: &State, chain: &Range<usize>) -> usize {
        let start = self.pieces.len();
        self.pieces.extend_from_within(state.start..chain.start);
        self.pieces.extend_from_within(chain.end..state.end);
        if chain.end != state.end {
            self.mark_last(false);
        }
        start
    }

    fn mark_last(&mut self, ends_chain: bool) {
        if let Some(last) = self.pieces.last_mut() {
            last.ends_chain = ends_chain;
        }
    }

    fn push_other(&mut self, range: Range<usize>, backwards: bool) {
        let open = self.other[range].iter().map(|&piece| Piece { ends_chain: false, ..piece });
        if backwards {
            self.pieces.extend(open.rev().map(Piece::reversed));
        } else {
            self.pieces.extend(open);
        }
    }

    /// Joins the loose city to `joined`, and cuts that from its neighbour `freed`, which becomes the loose one. Both are
    /// in the fragment `whole`. Gives nothing if that edge is cut already, or if this would close a cycle.
    pub fn step(&mut self, state: &State, whole: Piece, joined: Spot, freed: Spot) -> Option<State> {
        let (chain, mut index) = self.lift(state, whole, joined);
        let is_own = chain.end == state.end;
        let piece = self.other[index];
        if !piece.holds(whole.fragment, freed.place) {
            return None;
        }
        if (piece.from.place < piece.to.place) != (joined.place < freed.place) {
            if is_own {
                return None;
            }
            self.turn_other();
            index = self.other.len() - 1 - index;
        }
        let piece = self.other[index];
        self.other[index].to = joined;
        self.other.insert(index + 1, Piece { from: freed, ..piece });
        let start = self.copy_without(state, &chain);
        self.push_other(0..index + 1, !is_own);
        self.mark_last(!is_own);
        self.push_other(index + 1..self.other.len(), true);
        self.mark_last(true);
        Some(start..self.pieces.len())
    }

    /// Joins the loose city to the end of another chain. Gives nothing if `joined` is not one.
    pub fn finish(&mut self, state: &State, whole: Piece, joined: Spot) -> Option<State> {
        let (chain, _) = self.lift(state, whole, joined);
        let backwards = self.other[0].from != joined;
        if chain.end == state.end || (backwards && self.other[self.other.len() - 1].to != joined) {
            return None;
        }
        let start = self.copy_without(state, &chain);
        self.push_other(0..self.other.len(), backwards);
        self.mark_last(true);
        Some(start..self.pieces.len())
    }
}
