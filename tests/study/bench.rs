use serde_json::{Value, json};

use crate::{Folder, MATRIX, rectangle, tour};

/// The text with every time blanked: those are the numbers with four decimals.
fn timeless(text: &str) -> String {
    let is_time =
        |word: &str| word.parse::<f64>().is_ok() && word.split_once('.').is_some_and(|(_, rest)| rest.len() == 4);
    let line = |line: &str| {
        line.split(' ').map(|word| if is_time(word) { "t.tttt" } else { word }).collect::<Vec<_>>().join(" ")
    };
    text.lines().map(line).collect::<Vec<_>>().join("\n")
}

fn column(list: &Value, field: &str) -> Value {
    list.as_array().unwrap().iter().map(|record| record[field].clone()).collect()
}

#[test]
fn tables_show_gaps_lengths_and_failures() {
    let folder = Folder::solved();
    folder.write("empty/notes.md", "");
    folder.write("set/open_[end].tsp", rectangle("open"));
    for format in ["table", "markdown"] {
        let run = folder.run(&format!("bench empty set --methods savings,greedy,oracle --format {format}"));
        insta::assert_snapshot!(format, timeless(&run.to_string()));
    }
}

#[test]
fn a_bad_instance_or_tour_costs_only_its_own_results() {
    let folder = Folder::solved();
    folder.write("set/0.tsp", "");
    folder.write("set/b.opt.tour", tour("1 1"));
    assert_eq!(folder.run("bench set --methods savings --format json -o out.json").status, Some(1));
    let report: Value = serde_json::from_str(&folder.read("out.json")).unwrap();
    assert_eq!(column(&report["failures"], "file"), json!(["set/0.tsp", "set/b.tsp"]));
    assert_eq!(json!([report["summary"][0]["instances"], report["summary"][0]["with_optimum"]]), json!([3, 2]));
}

#[test]
fn each_length_is_what_solve_gives() {
    let folder = Folder::solved();
    for options in ["--seed 1", "--improve 2opt", "--closed false --start 3", "--depth 4"] {
        let report = folder.run(&format!("bench set/b.tsp --methods always,raster --format json {options}")).json();
        for (run, method) in ["always", "raster"].iter().enumerate() {
            let solved = folder.run(&format!("solve set/b.tsp --method {method} --format json {options}")).json();
            assert_eq!(report["runs"][run]["length"], solved["length"], "{method} {options}");
            assert_eq!(report["runs"][run]["gap"].is_null(), options.contains("closed"), "{options}");
        }
    }
}

#[test]
fn empirical_is_the_mean_and_the_best_of_successive_seeds() {
    let folder = Folder::solved();
    let length = |seed| folder.run(&format!("solve set/a.tsp --method empirical --seed {seed} --format json")).json();
    let lengths: Vec<_> = (5..25).map(|seed| length(seed)["length"].as_f64().unwrap()).collect();
    let report = folder.run("bench set/a.tsp --methods empirical --seed 5 --format json").json();
    assert_eq!(column(&report["runs"], "method"), json!(["empirical", "empirical-best"]));
    let best = lengths.iter().copied().fold(f64::MAX, f64::min);
    assert_eq!(column(&report["runs"], "length"), json!([lengths.iter().sum::<f64>() / 20.0, best]));
}

#[test]
fn optima_are_read_in_each_form_and_outrank_a_tour() {
    let folder = Folder::new();
    folder.write("box.tsp", rectangle("inner"));
    folder.write("box.opt.tour", tour("1 2 3 4"));
    for list in [
        "instance,optimum\nbox,112\nunsolved,\n",
        "\u{feff}Optimum;cities;Instance\r\n\r\n112.0;4;\"BOX.tsp\"\r\n",
        "# TSPLIB\nother : [10,20]\nbox : 112 (CEIL_2D)\n",
        "inner: 112",
    ] {
        folder.write("optima", list);
        let report = folder.run("bench box.tsp --methods savings --optima optima --format json").json();
        assert_eq!(report["summary"][0]["gap"], 25.0, "{list}");
    }
}

#[test]
fn a_bad_list_of_optima_is_refused_with_its_line() {
    let folder = Folder::new();
    folder.write("box.tsp", rectangle("box"));
    let lists = [
        "",
        "a,b\n1,2\n",
        "instance,optimum\r\nx,1\r\nbox,1O0\r\n",
        "instance,optimum\nbox\n",
        "a : 1\nb\n",
        "a : 1\na : 2",
        "a : nan",
    ];
    let refusal = |list: &str| {
        folder.write("optima", list);
        format!("{list:?}\n{}", folder.run("bench box.tsp --methods savings --optima optima"))
    };
    insta::assert_snapshot!(lists.map(refusal).concat());
}

#[test]
fn ties_win_for_both_and_the_oracle_takes_no_win_away() {
    let folder = Folder::solved();
    let wins = |methods: &str| {
        column(&folder.run(&format!("bench set --methods {methods} --format json")).json()["summary"], "wins")
    };
    assert_eq!(wins("nearest-neighbor,oracle"), json!([3, 3]));
    folder.write("box.tsp", rectangle("box"));
    let report = folder.run("bench box.tsp --methods savings,greedy --format json").json();
    assert_eq!(column(&report["summary"], "wins"), json!([1, 1]));
}

#[test]
fn a_substituted_method_is_named_and_wins_nothing() {
    let folder = Folder::new();
    folder.write("matrix.tsp", MATRIX);
    let report = folder.run("bench matrix.tsp --methods raster --format json").json();
    let (run, summary) = (&report["runs"][0], &report["summary"][0]);
    assert_eq!(json!([run["method"], run["substituted"], summary["wins"]]), json!(["raster", true, 0]));
    let ran = run["ran"].as_str().unwrap();
    assert!(folder.run("bench matrix.tsp --methods raster").success().contains(&format!("({ran}) 14")));
}

#[test]
fn csv_is_one_rectangle_without_formulas() {
    let folder = Folder::new();
    folder.write("=1+1,x.tsp", rectangle("box"));
    let run = folder.run("bench =1+1,x.tsp @missing.tsp --methods savings --format csv");
    let records: Vec<_> = csv::Reader::from_reader(run.stdout.as_bytes()).records().map(Result::unwrap).collect();
    let kinds: Vec<_> = records.iter().map(|record| &record[0]).collect();
    assert_eq!((kinds, &records[0][1], run.status), (vec!["run", "summary", "failure"], "'=1+1,x", Some(1)));
    assert!(!records.iter().flatten().any(|field| field.starts_with(['=', '@'])), "{records:?}");
}

#[test]
fn files_count_once_and_namesakes_are_told_apart() {
    let folder = Folder::new();
    ["x/box.tsp", "y/box.tsp"].iter().for_each(|name| folder.write(name, rectangle("box")));
    let report = folder.run("bench x y ./x/box.tsp --methods savings,savings --format json").json();
    assert_eq!(column(&report["runs"], "instance"), json!(["x/box.tsp", "y/box.tsp"]));
}

#[test]
fn bad_usage_is_refused_before_any_work() {
    let folder = Folder::solved();
    let before = [folder.read("set/a.tsp"), folder.read("set/b.opt.tour")];
    for flags in ["-o set/a.tsp", "-o set/b.opt.tour", "--baseline greedy", "--threshold 2", "--empirical-runs 0"] {
        let run = folder.run(&format!("bench set --methods savings {flags}"));
        assert_eq!((run.status, &*run.stdout), (Some(2), ""), "{flags}");
    }
    assert_eq!([folder.read("set/a.tsp"), folder.read("set/b.opt.tour")], before);
}

#[test]
fn each_model_gets_a_column() {
    let folder = Folder::solved();
    let shipped = std::fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/onnx/raster.onnx")).unwrap();
    ["old.onnx", "new.onnx"].iter().for_each(|name| folder.write(name, &shipped));
    let report = folder.run("bench set/a.tsp --methods savings --model old.onnx --model new.onnx --format json").json();
    assert_eq!(column(&report["runs"], "method"), json!(["savings", "raster:old", "raster:new"]));
    assert_eq!(column(&report["runs"], "ran"), json!(["savings", "raster", "raster"]));
}
