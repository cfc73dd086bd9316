use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use crate::common::{assert_is_tour, run, tour_of};

const BOARD: &str = "fixtures/board-500.tsp";
const ENDLESS: [&str; 6] = ["--improve", "lk", "--kicks", "999999999999", "--format", "json"];

/// Starts an endless run, and waits until it catches SIGTERM, which is the last signal that it asks for.
fn start(arguments: &[&str]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tourstart"));
    command.args(arguments).args(ENDLESS).current_dir(env!("CARGO_MANIFEST_DIR"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    loop {
        assert_eq!(child.try_wait().unwrap(), None);
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:\t")).unwrap();
        std::thread::sleep(Duration::from_millis(20));
        if u64::from_str_radix(caught, 16).unwrap() >> (Signal::TERM.as_raw() - 1) & 1 == 1 {
            return child;
        }
    }
}

#[test]
fn a_signal_leaves_the_best_tour_and_ends_the_program_as_usual() {
    let root = tempfile::tempdir().unwrap();
    let [given, folder] = ["given.tour", "run"].map(|name| root.path().join(name).display().to_string());
    run(&["solve", BOARD, "-o", &given]).success();
    let lkh = ["lkh", BOARD, "--out", &folder, "--run", "--lkh", "/bin/false"];
    for arguments in [&["solve", BOARD][..], &["improve", BOARD, &given], &lkh] {
        for signal in [Signal::INT, Signal::TERM] {
            let child = start(arguments);
            kill_process(Pid::from_child(&child), signal).unwrap();
            let ended = child.wait_with_output().unwrap();
            let said = String::from_utf8_lossy(&ended.stderr);
            assert!(ended.status.signal() == Some(signal.as_raw()) && said.contains("interrupted;"), "{said}");
            let reply: serde_json::Value = serde_json::from_slice(&ended.stdout).unwrap();
            assert_is_tour(&tour_of(&reply), 500);
            assert_eq!(reply["stopped"], "cancelled");
        }
    }
}

#[test]
fn a_second_signal_ends_a_program_that_cannot_write() {
    let root = tempfile::tempdir().unwrap();
    let pipe = root.path().join("unread");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let mut child = start(&["solve", BOARD, "-o", pipe.to_str().unwrap()]);
    while child.try_wait().unwrap().is_none() {
        kill_process(Pid::from_child(&child), Signal::INT).unwrap();
        std::thread::sleep(Duration::from_millis(100));
    }
    assert_eq!(child.wait().unwrap().signal(), Some(Signal::INT.as_raw()));
}

#[test]
fn bench_prints_what_it_has() {
    for signal in [Signal::INT, Signal::TERM] {
        let child = start(&["bench", BOARD, "--methods", "savings"]);
        kill_process(Pid::from_child(&child), signal).unwrap();
        let ended = child.wait_with_output().unwrap();
        let report: serde_json::Value = serde_json::from_slice(&ended.stdout).unwrap();
        assert!(ended.status.code() == Some(1) && report["failures"].to_string().contains("interrupted"), "{report}");
    }
}
