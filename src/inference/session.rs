//! The one trait that both engines implement.

/// A named input.
pub struct Tensor<'a, T> {
    pub name: &'static str,
    pub shape: Vec<usize>,
    pub values: &'a [T],
}

impl<'a, T> Tensor<'a, T> {
    /// So many rows of an input, which is a name and the shape of one row.
    pub fn of((name, row): (&'static str, Vec<usize>), rows: usize, values: &'a [T]) -> Self {
        Self { name, shape: [vec![rows], row].concat(), values }
    }
}

/// A loaded model that one thread runs at a time. An error is the engine's own words.
pub trait Session: Send {
    /// Runs the model, and appends its output to `out`.
    fn run(&mut self, floats: Tensor<f32>, integers: Option<Tensor<i32>>, out: &mut Vec<f32>) -> Result<(), String>;
}
