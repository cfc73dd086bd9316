//! The methods and models that a run compares.

use std::path::PathBuf;
use std::sync::Arc;

use super::cases::stem;
use super::generate::{Kind, generate};
use crate::{Control, Instance, Method, Options, Problem, Result, Settings, Solution, Solver};

/// A method, with a solver that has its model loaded.
pub struct Entrant {
    /// The method's name, and after a colon the model's where the method has several.
    pub label: String,
    /// The method that is asked for.
    pub method: Method,
    /// The model file, unless it is a shipped one.
    pub model: Option<PathBuf>,
    /// The solver.
    pub solver: Arc<Solver>,
    /// The options of each run.
    pub options: Options,
}

/// One entrant for each method, or for each model of that method. A model enters even if its method is not listed.
pub fn entrants(methods: &[Method], options: &Options, settings: &Settings) -> Result<Vec<Entrant>> {
    options.check()?;
    let solver_of = |models: &[PathBuf]| Solver::new(&Settings { models: models.to_vec(), ..settings.clone() });
    let mut models = Vec::new();
    for path in &settings.models {
        let solver = solver_of(std::slice::from_ref(path))?;
        let kind = warm_up(&solver, None)?.report.method;
        models.extend(kind.map(|kind| (kind, path, Arc::new(solver))));
    }
    let shipped = Arc::new(solver_of(&[])?);
    let mut entrants: Vec<Entrant> = Vec::new();
    for method in methods.iter().copied().chain(models.iter().map(|model| model.0)) {
        if entrants.iter().any(|entrant| entrant.method == method) {
            continue;
        }
        let mut enter = |label: String, model: Option<&PathBuf>, solver: &Arc<Solver>| {
            let options = Options { method: Some(method), ..options.clone() };
            entrants.push(Entrant { label, method, model: model.cloned(), solver: solver.clone(), options });
        };
        let own: Vec<_> = models.iter().filter(|model| model.0 == method).collect();
        for (place, (_, path, solver)) in own.iter().enumerate() {
            let label = match own.iter().filter(|other| stem(other.1) == stem(path)).count() {
                _ if own.len() == 1 => method.to_string(),
                1 => format!("{method}:{}", stem(path)),
                _ => format!("{method}:{}:{}", stem(path), place + 1),
            };
            enter(label, Some(path), solver);
        }
        if own.is_empty() {
            if method.is_learned() {
                warm_up(&shipped, Some(method))?;
            }
            enter(method.to_string(), None, &shipped);
        }
    }
    Ok(entrants)
}

/// A solver loads its engine and model on first use, which must not count as the first instance's time.
fn warm_up(solver: &Solver, method: Option<Method>) -> Result<Solution> {
    let problem = Problem::new(generate(Kind::Uniform, 100, 0)?);
    solver.solve(&problem, &Options { method, ..Options::default() }, &Control::default())
}

impl Entrant {
    /// Solves a fresh problem, so that no run profits from the neighbour lists of another. `run` moves the seed on.
    pub fn solve(
        &self,
        instance: &Instance,
        optimal: Option<&[usize]>,
        run: u64,
        control: &Control,
    ) -> Result<Solution> {
        let options = Options {
            seed: self.options.seed.wrapping_add(run),
            reference: optimal.filter(|_| self.method == Method::Oracle).map(<[usize]>::to_vec),
            ..self.options.clone()
        };
        self.solver.solve(&Problem::new(instance.clone()), &options, control)
    }
}
