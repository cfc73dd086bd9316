//! An alternating path by its cities alone, so that it can still be made after others have renumbered the fragments.

use super::region::Region;
use super::strands::Sketches;
use crate::base::city::City;

/// An alternating path from one free end to another.
pub struct Route {
    pub source: City,
    /// For each step, the city that it adds an edge to, and the one that it cuts off from that.
    pub steps: Vec<[City; 2]>,
    pub end: City,
    /// It may close a subtour of at least so many cities.
    pub least_subtour: usize,
}

impl Route {
    /// Makes the path, unless other paths have taken its edges or made it infeasible. `sketches` is room to work in.
    pub fn make(&self, region: &mut Region, sketches: &mut Sketches) -> Option<()> {
        let layout = &region.layout;
        if !region.is_free_end(self.source) || !region.is_free_end(self.end) {
            return None;
        }
        let mut sketch = sketches.restart(layout.whole(self.source), self.source);
        let mut loose = self.source;
        for &[joined, freed] in &self.steps {
            if layout.links(joined).contains(&loose) || !region.can_cut(joined, freed) {
                return None;
            }
            sketch = sketches.step(&sketch, layout.whole(joined), layout.placed(joined), layout.placed(freed))?;
            loose = freed;
        }
        let closing = match sketches.cycle_through(&sketch, self.end) {
            Some(cities) if cities < self.least_subtour => return None,
            Some(_) => Some([loose, self.end]),
            None => {
                sketch = sketches.finish(&sketch, layout.whole(self.end), layout.placed(self.end))?;
                None
            }
        };
        region.adopt(sketches.get(&sketch), closing);
        Some(())
    }
}
