//! Output appears whole or not at all, wherever it is sent.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Stdio;

use tempfile::TempDir;
use tourstart::unstable::formats::write_file;

use crate::common::{Run, fixture};

const TOUR: &str = "1\n2\n3\n";

/// A folder with in.csv and old.tour.
fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("in.csv"), "x,y\n0,0\n0,3\n4,0\n").unwrap();
    fs::write(folder.path().join("old.tour"), "old").unwrap();
    folder
}

/// Runs a script in the folder, with `solve` as a short form.
fn shell(folder: &TempDir, script: &str) -> Run {
    let script = format!("solve() {{ \"$0\" solve --method greedy --format ids \"$@\"; }}; {script}");
    Run::of(assert_cmd::Command::new("sh").current_dir(folder).args(["-c", &script, env!("CARGO_BIN_EXE_tourstart")]))
}

fn content(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

#[test]
fn a_failure_leaves_the_old_file_and_nothing_else() {
    let folder = folder();
    let half = |out: &mut dyn std::io::Write| out.write_all(&[0; 100_000]).and(Err(std::io::Error::other("failed")));
    assert!(write_file(&folder.path().join("old.tour"), half).is_err());
    for script in ["solve in.csv --start 9 -o old.tour", "trap '' XFSZ; ulimit -f 0; solve in.csv -o old.tour"] {
        assert_eq!(shell(&folder, script).status, Some(1), "{script}");
    }
    assert_eq!((content(&folder, "old.tour").as_str(), fs::read_dir(&folder).unwrap().count()), ("old", 2));
}

#[test]
fn a_link_is_followed_and_permissions_stay() {
    let folder = folder();
    fs::set_permissions(folder.path().join("old.tour"), fs::Permissions::from_mode(0o640)).unwrap();
    for (link, target) in [("link", "old.tour"), ("dangling", "new.tour")] {
        symlink(target, folder.path().join(link)).unwrap();
        shell(&folder, &format!("umask 022; solve in.csv -o {link}")).success();
        assert!(folder.path().join(link).is_symlink() && content(&folder, target) == TOUR);
    }
    let mode = |name| fs::metadata(folder.path().join(name)).unwrap().permissions().mode() & 0o777;
    assert_eq!((mode("old.tour"), mode("new.tour")), (0o640, 0o644));
}

#[test]
fn streams_are_written_in_place() {
    for (script, expected) in [
        ("solve in.csv -o -", TOUR),
        ("solve in.csv -o /dev/stdout | cat", TOUR),
        ("solve in.csv -o /dev/stdout >> old.tour; cat old.tour", "old1\n2\n3\n"),
        ("solve in.csv -o /dev/fd/3 3>> old.tour; cat old.tour", "old1\n2\n3\n"),
        ("mkfifo pipe; cat pipe & solve in.csv -o pipe; wait; test -p pipe", TOUR),
    ] {
        assert_eq!(shell(&folder(), script).success(), expected, "{script}");
    }
}

#[test]
fn the_input_is_never_replaced() {
    let folder = folder();
    for script in ["solve in.csv -o ./in.csv", "ln -s in.csv link; solve in.csv -o link", "solve - -o in.csv < in.csv"]
    {
        let run = shell(&folder, script);
        assert!(run.status == Some(2) && run.stderr.contains("would replace"), "{script}: {run}");
    }
    assert!(content(&folder, "in.csv").starts_with("x,y"));
}

#[test]
fn a_bad_destination_is_refused_before_the_input_is_read() {
    for path in ["missing/a.tour", ".", "new/"] {
        let run = shell(&folder(), &format!("solve absent.csv -o {path}"));
        assert!(run.status == Some(1) && run.stderr.contains("cannot write"), "{path}: {run}");
    }
}

#[test]
fn a_full_disk_is_an_error() {
    for script in ["solve in.csv > /dev/full", "solve in.csv -o /dev/stdout > /dev/full"] {
        let run = shell(&folder(), script);
        assert!(run.status == Some(1) && run.stderr.contains("No space left"), "{script}: {run}");
    }
}

#[test]
fn a_closed_pipe_is_not() {
    for output in ["-", "/dev/stdout"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_tourstart"));
        command.args(["solve", "--method", "greedy", "-o", output]).arg(fixture("uniform-8.tsp"));
        let done = command.env_remove("RUST_LOG").stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!((done.status.code(), done.stderr), (Some(0), vec![]));
    }
}

#[test]
fn a_file_has_no_name_until_it_is_whole() {
    let folder = tempfile::tempdir().unwrap();
    let count = || fs::read_dir(&folder).unwrap().count();
    tourstart::unstable::formats::write_file(&folder.path().join("a"), |out| write!(out, "{} files", count())).unwrap();
    assert_eq!((content(&folder, "a").as_str(), count()), ("0 files", 1));
}
