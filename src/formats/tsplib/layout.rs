//! The nine ways in which TSPLIB lists a matrix.

/// An `EDGE_WEIGHT_FORMAT`, as the parts of each row that it lists.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Layout {
    /// As TSPLIB spells it.
    pub name: &'static str,
    pub(super) lower: bool,
    pub(super) diagonal: bool,
    pub(super) upper: bool,
}

/// In a symmetric matrix, the columns of one triangle are the rows of the other.
pub const LAYOUTS: [Layout; 9] = [
    Layout { name: "FULL_MATRIX", lower: true, diagonal: true, upper: true },
    Layout { name: "UPPER_ROW", lower: false, diagonal: false, upper: true },
    Layout { name: "LOWER_ROW", lower: true, diagonal: false, upper: false },
    Layout { name: "UPPER_DIAG_ROW", lower: false, diagonal: true, upper: true },
    Layout { name: "LOWER_DIAG_ROW", lower: true, diagonal: true, upper: false },
    Layout { name: "UPPER_COL", lower: true, diagonal: false, upper: false },
    Layout { name: "LOWER_COL", lower: false, diagonal: false, upper: true },
    Layout { name: "UPPER_DIAG_COL", lower: true, diagonal: true, upper: false },
    Layout { name: "LOWER_DIAG_COL", lower: false, diagonal: true, upper: true },
];

impl Layout {
    /// How many numbers come before a row.
    fn before(self, row: usize, cities: usize) -> usize {
        let below = row * row.saturating_sub(1) / 2;
        let above = row * cities - row - below;
        usize::from(self.lower) * below + usize::from(self.diagonal) * row + usize::from(self.upper) * above
    }

    pub(super) fn count(self, cities: usize) -> usize {
        self.before(cities, cities)
    }

    /// The place in the file of a cell that the layout lists.
    pub(super) fn place(self, row: usize, column: usize, cities: usize) -> usize {
        self.before(row, cities) + column - if self.lower { 0 } else { row + usize::from(!self.diagonal) }
    }
}
