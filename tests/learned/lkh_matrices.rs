//! Real LKH on matrices that it cannot take as they are.

use rand::{RngExt, SeedableRng};
use serde_json::Value;

use crate::common::{run_with, tour_of};
use crate::outside;

/// Random costs from 1 to 100 times `unit`. A quarter of the roads cost `closed`, but never one to the next city.
fn roads(cities: usize, is_directed: bool, unit: f64, closed: f64) -> Vec<Vec<f64>> {
    let cost = |from: usize, to: usize| {
        let [a, b] = if is_directed { [from, to] } else { [from.min(to), from.max(to)] };
        let mut random = rand_pcg::Pcg32::seed_from_u64((a * cities + b) as u64);
        let is_open = [0, 1, cities - 1].contains(&a.abs_diff(b)) || random.random_bool(0.75);
        if is_open { f64::from(random.random_range(1..=100)) * unit } else { closed }
    };
    (0..cities).map(|from| (0..cities).map(|to| if from == to { 0.0 } else { cost(from, to) }).collect()).collect()
}

fn through_lkh(matrix: &[Vec<f64>], flags: &[&str]) -> (Value, String) {
    let (root, lkh) = (tempfile::tempdir().unwrap(), outside("LKH"));
    let is_directed = matrix.iter().enumerate().any(|(a, row)| (0..a).any(|b| row[b] != matrix[b][a]));
    let numbers: Vec<_> = matrix.iter().flatten().map(f64::to_string).collect();
    let file = format!(
        "TYPE: {}\nDIMENSION: {}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n{}",
        if is_directed { "ATSP" } else { "TSP" },
        matrix.len(),
        numbers.join("\n")
    );
    let [folder, lkh] = [root.path(), &lkh].map(|path| path.to_str().unwrap());
    let common = ["lkh", "-", "--out", folder, "--run", "--lkh", lkh, "--trials", "20", "--format", "json"];
    let ended = run_with(&[&common[..], flags].concat(), file);
    let log = ended.stderr.clone();
    let reply = ended.json();
    assert!(reply["finished_by"] == "LKH" && (reply["directed"] == true) == is_directed, "{log}");
    assert_eq!(root.path().join("linkern.edges").exists(), !is_directed);
    (reply, log)
}

#[test]
#[ignore = "needs LKH"]
fn closed_roads_do_not_round_the_real_costs_away() {
    for is_directed in [false, true] {
        for (unit, closed) in
            [(1.0, f64::INFINITY), (1.0, 2_147_483_647.0), (1.0, 1e14), (1e-4, 1e9), (-1.0, f64::INFINITY)]
        {
            let (reply, log) = through_lkh(&roads(80, is_directed, unit, closed), &["--method", "greedy"]);
            let [before, after] = ["length_before", "length"].map(|field| reply[field].as_f64().unwrap());
            assert!(after < before && after < 80.0 * 100.0 * unit.abs(), "{unit} {closed}: {reply}");
            assert!(unit != 1.0 || log.contains(&format!("Cost.min = {after},")), "{log}");
        }
    }
}

#[test]
#[ignore = "needs LKH"]
fn fixed_edges_and_ends_keep_their_direction() {
    for (cities, is_directed) in [(3, true), (4, true), (40, true), (40, false)] {
        let matrix = roads(cities, is_directed, 1.0, f64::INFINITY);
        for ends in
            [&[][..], &["--start", "2"], &["--closed", "false", "--start", "2"], &["--closed", "false", "--end", "2"]]
        {
            let (reply, log) = through_lkh(&matrix, &[&["--fixed-edges", "1-0"], ends].concat());
            let (tour, is_closed) = (tour_of(&reply), !ends.contains(&"false"));
            let legs: Vec<_> = tourstart::unstable::tour::edges_of(&tour, is_closed).collect();
            assert!(legs.contains(&[1, 0]) || (!is_directed && legs.contains(&[0, 1])), "{tour:?}");
            assert!(ends.is_empty() || tour[if ends.contains(&"--end") { cities - 1 } else { 0 }] == 2, "{tour:?}");
            let length: f64 = legs.iter().map(|&[from, to]| matrix[from][to]).sum();
            assert_eq!(reply["length"], length);
            assert!(log.contains(&format!("Cost.min = {},", length - matrix[1][0])), "{log}");
        }
    }
}
