//! `bench`, `study` and `plot`, through the real binary.

mod bench;
#[path = "../common/mod.rs"]
mod common;
mod plot;
mod rates;
mod statistics;

use std::path::PathBuf;

use common::{Run, tourstart};
use tempfile::TempDir;

/// A folder to run in, so that messages hold short, fixed paths.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// Three generated instances in `set`, each with the shortest tour of four methods standing in for an optimal one.
    fn solved() -> Self {
        let folder = Self::new();
        for (name, kind, cities) in [("a", "uniform", 40), ("b", "clustered", 60), ("c", "board", 50)] {
            folder.write(
                &format!("set/{name}.tsp"),
                folder.run(&format!("generate --kind {kind} --cities {cities}")).success(),
            );
            let solve = |method| format!("solve set/{name}.tsp --method {method}");
            let length =
                |method| folder.run(&format!("{} --format json", solve(method))).json()["length"].as_f64().unwrap();
            let methods = ["savings", "greedy", "first", "farthest-insertion"];
            let best = methods.into_iter().min_by_key(|&method| length(method) as u64).unwrap();
            folder.run(&format!("{} -o set/{name}.opt.tour", solve(best))).success();
        }
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn run(&self, line: &str) -> Run {
        Run::of(tourstart().current_dir(self.0.path()).args(line.split(' ')).write_stdin(""))
    }
}

fn instance(name: &str, metric: &str, points: &[&str]) -> String {
    let lines: String = points.iter().zip(1..).map(|(point, id)| format!("{id} {point}\n")).collect();
    let cities = points.len();
    format!(
        "NAME : {name}\nTYPE : TSP\nDIMENSION : {cities}\nEDGE_WEIGHT_TYPE : {metric}\nNODE_COORD_SECTION\n{lines}EOF\n"
    )
}

/// A rectangle of 30 by 40, whose best tour measures 140.
fn rectangle(name: &str) -> String {
    instance(name, "EUC_2D", &["0 0", "30 0", "30 40", "0 40"])
}

fn tour(ids: &str) -> String {
    format!("TYPE : TOUR\nTOUR_SECTION\n{}\n-1\nEOF\n", ids.replace(' ', "\n"))
}

const MATRIX: &str = "NAME : matrix\nTYPE : TSP\nDIMENSION : 4\nEDGE_WEIGHT_TYPE : EXPLICIT\n\
    EDGE_WEIGHT_FORMAT : UPPER_ROW\nEDGE_WEIGHT_SECTION\n3 5 4\n4 5\n3\n";
