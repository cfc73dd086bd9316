use std::path::Path;

use serde_json::json;

use crate::common::{Run, assert_is_tour, fixture, run, run_with, tour_of};
use crate::outside;

fn text(path: &Path) -> &str {
    path.to_str().unwrap()
}

#[test]
fn the_parameter_file_names_its_files_in_full() {
    let root = tempfile::tempdir().unwrap();
    let folder = root.path().canonicalize().unwrap().join("my run");
    let printed = run(&["lkh", "fixtures/uniform-100.tsp", "--out", text(&folder), "--trials", "7"]).success();
    assert_eq!(printed.trim_end(), text(&folder.join("run.par")));
    insta::assert_snapshot!(std::fs::read_to_string(folder.join("run.par")).unwrap().replace(text(&folder), "DIR"));
    let edges = std::fs::read_to_string(folder.join("linkern.edges")).unwrap();
    assert_eq!(edges.lines().next().unwrap(), format!("100 {}", edges.lines().count() - 1));
}

#[test]
fn what_would_lose_the_input_or_mislead_lkh_is_refused() {
    let root = tempfile::tempdir().unwrap();
    let (input, broken) = (root.path().join("problem.tsp"), root.path().join("a\nRUNS = 9"));
    std::fs::copy(fixture("uniform-8.tsp"), &input).unwrap();
    for (arguments, reason) in [
        (vec![text(&input), "--out", text(root.path())], "would be replaced"),
        (vec![text(&input), "--out", text(&broken)], "line break"),
        (vec!["fixtures/inputs/cities-2.tsp", "--out", text(root.path())], "at least 3"),
        (vec![text(&input), "--out", text(&broken), "--run", "--lkh", "no/such/LKH"], "no LKH program"),
    ] {
        let refused = run(&[&["lkh"], &arguments[..]].concat());
        assert!(refused.status != Some(0) && refused.stderr.contains(reason), "{refused}");
    }
    assert_eq!(std::fs::read(input).unwrap(), std::fs::read(fixture("uniform-8.tsp")).unwrap());
}

#[test]
fn the_protocol_writes_the_same_files_unless_files_are_off() {
    let root = tempfile::tempdir().unwrap();
    let [by_flag, by_request] = ["a", "b"].map(|name| root.path().join(name));
    run(&["lkh", "fixtures/uniform-100.tsp", "--out", text(&by_flag)]).success();
    let tsplib = std::fs::read_to_string(fixture("uniform-100.tsp")).unwrap();
    let request = json!({"id": 1, "op": "lkh", "tsplib": tsplib, "out": by_request}).to_string();
    assert_eq!(run_with(&["serve", "--no-files"], request.clone()).json()["ok"], false);
    assert!(!by_request.exists());
    assert!(run_with(&["serve"], request).json()["parameter_file"].as_str().unwrap().ends_with("run.par"));
    for name in ["problem.tsp", "start.tour", "candidates.txt"] {
        assert_eq!(std::fs::read(by_flag.join(name)).unwrap(), std::fs::read(by_request.join(name)).unwrap());
    }
}

#[test]
fn a_reused_folder_keeps_nothing_of_the_earlier_run() {
    let root = tempfile::tempdir().unwrap();
    let exist = || ["ids.txt", "lkh.tour", "notes.txt"].map(|name| root.path().join(name).exists());
    run(&["lkh", "fixtures/inputs/same-ids-from-zero.tsp", "--out", text(root.path())]).success();
    ["lkh.tour", "notes.txt"].iter().for_each(|name| std::fs::write(root.path().join(name), "").unwrap());
    assert_eq!(exist(), [true; 3]);
    run(&["lkh", "fixtures/uniform-8.tsp", "--out", text(root.path())]).success();
    assert_eq!(exist(), [false, false, true]);
}

#[test]
#[ignore = "needs LKH"]
fn lkh_reads_the_files_from_any_folder_and_skips_its_ascent() {
    let root = tempfile::tempdir().unwrap();
    let reply =
        run(&["lkh", "fixtures/board-500.tsp", "--out", text(root.path()), "--trials", "1", "--format", "json"]).json();
    let log =
        Run::of(assert_cmd::Command::new(outside("LKH")).arg(root.path().join("run.par")).current_dir("/")).success();
    assert!(log.contains("Reading CANDIDATE_FILE") && !log.contains("Ascent time"), "{log}");
    let length: f64 = run(&["length", "fixtures/board-500.tsp", text(&root.path().join("lkh.tour"))])
        .success()
        .trim()
        .parse()
        .unwrap();
    assert!(length <= reply["length"].as_f64().unwrap() && log.contains(&format!("Cost.min = {length},")));
}

#[test]
#[ignore = "needs LKH"]
fn lkh_improves_what_it_could_not_have_read() {
    let (root, lkh) = (tempfile::tempdir().unwrap(), outside("LKH"));
    let folder = root.path().join("$1; x");
    let places: String = (0..40)
        .map(|k| format!("{},{}\n", 47.0 + f64::from(k * k % 41) / 9e3, 8.0 + f64::from(k * 7 % 37) / 9e3))
        .collect();
    std::fs::write(root.path().join("town.csv"), format!("latitude,longitude\n{places}")).unwrap();
    let names = "clean.csv same-gzip.tsp.gz same-ids-from-zero.tsp huge-coordinates.tsp matrix-fractions.tsp geo-date-line.tsp \
                 metric-man_3d.tsp many-duplicates.tsp all-one-point.tsp cities-3.tsp cities-4.tsp fixed-edges.tsp";
    let files = names.split(' ').map(|name| fixture("inputs").join(name)).chain([root.path().join("town.csv")]);
    let mut shortened = 0;
    for file in files {
        for path in [&[][..], &["--closed", "false", "--start", "1"]] {
            let common = ["lkh", text(&file), "--out", text(&folder), "--run", "--lkh", text(&lkh), "--trials", "3"];
            let reply =
                run(&[&common[..], &["--method", "nearest-neighbor", "--format", "json"], path].concat()).json();
            let tour = tour_of(&reply);
            assert_is_tour(&tour, tour.len());
            assert_eq!((tour[0], &reply["finished_by"]), (usize::from(!path.is_empty()), &json!("LKH")));
            let [before, after] = ["length_before", "length"].map(|field| reply[field].as_f64().unwrap());
            assert!(after <= before, "{file:?} {path:?}");
            shortened += usize::from(after < before);
        }
    }
    // Nearest neighbour leaves nothing to gain on five of the small or degenerate ones.
    assert!(shortened >= 16, "{shortened}");
    let file = fixture("inputs/same-ids-from-zero.tsp");
    let ids =
        run(&["lkh", text(&file), "--out", text(&folder), "--run", "--lkh", text(&lkh), "--format", "ids"]).success();
    assert_is_tour(&ids.lines().map(|id| id.parse().unwrap()).collect::<Vec<_>>(), 40);
}

#[test]
#[ignore = "needs LKH"]
fn lkh_is_ended_on_time_with_its_best_tour() {
    let root = tempfile::tempdir().unwrap();
    let lkh = outside("LKH");
    let [folder, lkh] = [root.path(), &lkh].map(|path| path.to_str().unwrap());
    let common = ["lkh", "fixtures/board-500.tsp", "--out", folder, "--run", "--lkh", lkh, "--format", "json"];
    let reply = run(&[&common[..], &["--trials", "2000000000", "--time-limit", "2"]].concat()).json();
    assert!(reply["stopped"] == "time_limit" && reply["finished_by"] == "LKH", "{reply}");
}
