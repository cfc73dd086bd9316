use crate::common::{fixture, run, run_with};

#[test]
fn a_file_without_a_subcommand_is_solved() {
    let file = "fixtures/uniform-8.tsp";
    let solved = run(&["solve", file, "--format", "ids"]).success();
    assert_eq!(run(&[file, "--format", "ids"]).success(), solved);
    assert_eq!(run(&["--format", "ids", file]).success(), solved);
    assert_eq!(run_with(&["-", "--format", "ids"], std::fs::read(fixture("uniform-8.tsp")).unwrap()).success(), solved);
}

#[test]
fn a_mistake_is_not_taken_for_a_file() {
    for (arguments, status, words) in [
        (&["slove", "fixtures/uniform-8.tsp"][..], 2, "'solve'"),
        (&["length", "fixtures/uniform-8.tsp"], 2, "tourstart length"),
        (&["missing.tsp"], 1, "missing.tsp"),
        (&[], 2, "Commands:"),
    ] {
        let refused = run(arguments);
        assert!(refused.status == Some(status) && refused.stderr.contains(words), "{refused}");
    }
}
