//! `solve`, `improve`, `length` and `completions` as users run them.

use crate::common::{run, run_with};

const STOPS: &str = "id,x,y\n10,0,0\n20,3,4\n30,3,0\n40,0,4\n";

/// Each command with its standard input, and all that it gave.
pub fn transcript(runs: &[(&str, &str)]) -> String {
    let one = |&(command, stdin): &(&str, &str)| {
        format!("$ tourstart {command}\n{}\n", run_with(&command.split(' ').collect::<Vec<_>>(), stdin))
    };
    runs.iter().map(one).collect()
}

#[test]
fn tours_are_written_in_each_format() {
    insta::assert_snapshot!(transcript(&[
        ("solve fixtures/uniform-8.tsp --method greedy", ""),
        ("solve - --method greedy --format ids", STOPS),
        ("solve - --method greedy --format linkern", STOPS),
        ("solve - --method greedy --open --start 2 --improve 2opt", STOPS),
        ("solve - --method greedy --metric man_2d --format tour", "A title\nx y\n0 0\n1 1\n"),
        ("length fixtures/uniform-8.tsp -", "1 2 3 4 5 6 7 8"),
        ("length fixtures/uniform-8.tsp - --open", "1 2 3 4 5 6 7 8"),
        ("length fixtures/inputs/fixed-edges.tsp fixtures/inputs/in-order-40.tour", ""),
        ("improve fixtures/uniform-8.tsp -", "1 2 3 4 5 6 7 8"),
    ]));
}

#[test]
fn mistakes_are_named() {
    insta::assert_snapshot!(transcript(&[
        ("solve -", ""),
        ("solve - --threshold 2", STOPS),
        ("solve - --start 4", STOPS),
        ("solve - --reference fixtures/inputs/wrapped.tour", STOPS),
        ("solve - --metric EUC_3D", STOPS),
        ("solve fixtures/inputs/in-order-4.tour", ""),
        ("solve fixtures/inputs/matrix-upper_row.tsp --metric EUC_2D", ""),
        ("length - -", STOPS),
        ("length fixtures/uniform-8.tsp fixtures/uniform-8.tsp", ""),
        ("length fixtures/uniform-8.tsp fixtures/inputs/in-order-4.tour", ""),
        ("improve fixtures/uniform-8.tsp - --method greedy", ""),
    ]));
}

#[test]
fn json_is_the_reply_on_one_line() {
    let text = run_with(&["solve", "-", "--method", "greedy", "--format", "json"], STOPS).success();
    assert!(text.starts_with(r#"{"ok":true,"tour":[0,2,1,3],"length":14.0,"#) && text.lines().count() == 1, "{text}");
}

#[test]
fn every_format_carries_several_tours_back_to_length() {
    let solve = ["solve", "fixtures/uniform-100.tsp", "--method", "savings", "--count", "3", "--format"];
    let lengths = run(&[&solve[..], &["json"]].concat()).json()["lengths"].clone();
    let expected: String = (0..3).map(|k| format!("{}\n", lengths[k].as_f64().unwrap())).collect();
    for format in ["tour", "json", "ids", "linkern"] {
        let tours = run(&[&solve[..], &[format]].concat()).success();
        assert_eq!(run_with(&["length", "fixtures/uniform-100.tsp", "-"], tours).success(), expected, "{format}");
    }
}

#[test]
fn the_comment_tells_of_a_time_limit() {
    let instance = run(&["generate", "--cities", "3000"]).success();
    let tour = run_with(&["solve", "-", "--method", "farthest-insertion", "--time-limit", "0"], instance).success();
    assert!(tour.contains("stopped by the time limit"), "{:?}", tour.lines().nth(1));
}

#[test]
fn control_characters_from_a_file_reach_neither_terminal_nor_tour() {
    let header = "NAME : a\x1b[2Jb\nred \x1b[31m title\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n";
    for row in ["1 0 0", "1 0 \x1b[0m"] {
        let all = run_with(&["solve", "-", "--method", "greedy"], format!("{header}{row}")).to_string();
        assert!(!all.contains('\x1b') && all.contains("\\u{1b}"), "{all}");
    }
}

#[test]
fn each_commands_help_begins_with_its_line_in_the_list() {
    let help = run(&["--help"]).success();
    let list = help.lines().skip_while(|&line| line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands = Vec::from_iter(list.filter_map(|line| line.trim().split_once(' ')).filter(|line| line.0 != "help"));
    assert!(commands.len() >= 12, "{help}");
    for (name, about) in commands {
        assert_eq!(run(&[name, "--help"]).success().lines().next(), Some(about.trim()), "{name}");
    }
}

#[test]
fn completions_know_the_flags() {
    assert!(run(&["completions", "bash"]).success().contains("--time-limit"));
}

#[test]
fn several_tours_are_whole_tour_files_as_lkh_needs() {
    let tours = run(&["solve", "fixtures/uniform-100.tsp", "--method", "savings", "--count", "3"]).success();
    assert_eq!(["TOUR_SECTION", "\n-1\n", "\n-1\nEOF\n"].map(|part| tours.matches(part).count()), [3; 3]);
}

#[test]
fn generate_writes_the_same_to_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.tsp");
    assert_eq!(run(&["generate", "--cities", "9", "-o", file.to_str().unwrap()]).success(), "");
    assert_eq!(std::fs::read_to_string(file).unwrap(), run(&["generate", "--cities", "9"]).success());
}
