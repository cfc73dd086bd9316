//! `lkh --run` with scripts in the place of LKH, which misbehave on cue.

use std::os::unix::fs::PermissionsExt;

use serde_json::{Value, json};

use crate::common::{Run, run};

const INSTANCE: &str = "fixtures/uniform-100.tsp";

/// In the script, `$GOOD` is a tour file that beats the start.
fn with_script(script: &str, flags: &[&str]) -> (Run, Value) {
    let root = tempfile::tempdir().unwrap();
    let [program, good, folder] = ["LKH", "good.tour", "run"].map(|name| root.path().join(name).display().to_string());
    run(&["solve", INSTANCE, "--method", "savings", "--improve", "lk", "-o", &good]).success();
    std::fs::write(&program, format!("#!/bin/sh\nGOOD='{good}'\n{script}\n")).unwrap();
    std::fs::set_permissions(&program, PermissionsExt::from_mode(0o755)).unwrap();
    let common = ["lkh", INSTANCE, "--method", "nearest-neighbor", "--format", "json", "--out", &folder, "--run"];
    let ended = run(&[&common[..], &["--lkh", &program], flags].concat());
    let reply: Value = serde_json::from_str(&ended.stdout).unwrap_or_else(|_| panic!("{ended}"));
    assert_eq!(root.path().join("run/lkh.tour").exists(), reply["finished_by"] == "LKH");
    (ended, reply)
}

#[test]
fn the_starting_tour_stands_in_for_one_that_lkh_does_not_deliver() {
    let start = run(&["solve", INSTANCE, "--method", "nearest-neighbor", "--format", "json"]).json();
    for (script, words) in [
        ("exit 3", "LKH failed (exit status: 3)"),
        ("true", "LKH wrote no tour"),
        ("head -n 50 $GOOD > lkh.tour", "unusable"),
        ("(echo TOUR_SECTION; seq 100; echo -1) > lkh.tour", "longer"),
    ] {
        let (ended, reply) = with_script(script, &[]);
        assert!(
            ended.status == Some(0) && ended.stderr.contains(words) && ended.stderr.contains("starting tour"),
            "{ended}"
        );
        assert_eq!((&reply["tour"], &reply["finished_by"]), (&start["tour"], &Value::Null));
    }
}

// Each `sleep` holds standard error open, so that a run whose script had survived would not come back.
#[test]
#[cfg(target_os = "linux")]
fn the_time_limit_holds_by_the_clock() {
    for limit in ["0", "0.5"] {
        let (ended, reply) = with_script("sleep 100000; true", &["--time-limit", limit]);
        assert!(ended.status == Some(0) && ended.stderr.contains("no tour within the time limit"), "{ended}");
        assert_eq!(reply["stopped"], "time_limit");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_signal_ends_lkh_and_keeps_its_last_whole_tour() {
    let script = "cp $GOOD 20.trial; head -n 50 $GOOD > 10.trial; sleep 100000 & kill -TERM $PPID; wait";
    let (ended, reply) = with_script(script, &[]);
    assert_eq!((ended.status, &reply["stopped"], &reply["finished_by"]), (None, &json!("cancelled"), &json!("LKH")));
    assert!(reply["length"].as_f64() < reply["length_before"].as_f64());
}
