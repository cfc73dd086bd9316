//! A route that a person can use: their own rows, and ends by name.

use crate::commands::transcript;
use crate::common::{run, run_with};

const STOPS: &str =
    "id,name,x,y,note\n007,\"Depot, \"\"A\"\"\",0,0,=1+1\n8,Café – Nord,3.0,-4,+46-8\n9,Mill,3,0,@x\n10,Quay,0,-4,-5\n";

#[test]
fn rows_come_back_as_they_were_written() {
    insta::assert_snapshot!(transcript(&[
        ("solve - --method greedy --format csv", STOPS),
        ("solve - --method greedy --format csv --open --start-id mill --end-id 007", STOPS),
        ("solve - --method greedy --format csv", "\u{feff}Ort;x;y;total\nÄ;0;0;1\nB;0,1;0;2\nC;0,3;0;3\n"),
        ("solve - --method greedy --format csv", "New York 0 0\nRome 3 4\nOslo 3 0\n"),
        ("solve - --method greedy --format csv --start-id B", ",A,B,C\nA,0,1,2\nB,1,0,4\nC,2,4,0\n"),
        ("solve - --method greedy --format csv --start-id 3", "[[0,0],[3,4],[3,0]]"),
        ("solve - --method greedy --format ids", STOPS),
        ("solve - --start-id Mil", STOPS),
        ("solve - --start-id A", "name,x,y\nA,0,0\nA,1,1\n"),
    ]));
}

#[test]
fn a_route_and_a_list_of_names_are_tours() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("stops.csv");
    std::fs::write(&file, STOPS).unwrap();
    let file = file.to_str().unwrap();
    let route = run(&["solve", file, "--method", "greedy", "--format", "csv"]).success();
    assert_eq!(run_with(&["length", file, "-"], route).success(), "14\n");
    assert_eq!(run_with(&["length", file, "-"], "Mill\nquay\n007\nCafé - Nord\nMill\n").success(), "18\n");
    assert!(run_with(&["length", file, "-"], "Mill\nKey\n").stderr.contains("line 2: \"Key\" is the name of no city"));
}

#[test]
fn an_ending_that_promises_another_format_gets_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    for (name, words) in
        [("a.csv", "--format csv"), ("a.JSON", "--format json"), ("a.svg", "--plot"), ("a.png", "--plot")]
    {
        let path = folder.path().join(name);
        let solve = ["solve", "-", "--method", "greedy", "-o", path.to_str().unwrap()];
        assert!(run_with(&solve, STOPS).stderr.contains(words), "{name}");
        assert!(std::fs::read_to_string(&path).unwrap().contains("TOUR_SECTION"));
        assert_eq!(run_with(&[&solve[..], &["--format", "tour"]].concat(), STOPS).stderr, "");
    }
}

#[test]
fn length_goes_in_the_direction_of_the_tour_and_names_a_missing_leg() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("times.csv");
    std::fs::write(&file, ",A,B,C\nA,0,1,-1\nB,10,0,2\nC,4,20,0\n").unwrap();
    let length = |tour, more: &[&str]| run_with(&[&["length", file.to_str().unwrap(), "-"], more].concat(), tour);
    assert_eq!([length("1 2 3", &[]).success(), length("3 2 1", &[]).success()], ["7\n", "29\n"]);
    let refusal = length("3 2 1", &["--no-edge", "-1"]);
    assert_eq!(refusal.stderr, "error: the tour goes from A (city 0) to C (city 2), where there is no edge\n");
    assert_eq!(length("3 2 1", &["--no-edge", "-1", "--open"]).success(), "30\n");
}
