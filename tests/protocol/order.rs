//! Requests that are sent ahead, wait, run side by side and are cancelled.

use std::io::{self, Write};
use std::sync::{Arc, Mutex};

use serde_json::{Value, json};
use tourstart::unstable::protocol::{Bounds, Output, Server};
use tourstart::{Settings, Solver};

use crate::common::{assert_is_tour, tour_of};
use crate::session::{SQUARE, Session, code, endless};

fn quick(id: impl Into<Value>) -> Value {
    json!({"id": id.into(), "op": "solve", "coords": SQUARE, "method": "savings"})
}

fn row(cities: usize) -> Vec<[usize; 2]> {
    (0..cities).map(|x| [x, 0]).collect()
}

#[test]
fn a_quick_request_passes_a_long_one() {
    let mut session = Session::start(&["--threads", "2"]);
    session.occupy("long");
    assert_eq!(session.ask(quick(1))["length"], 14.0);
}

#[test]
fn ping_stats_and_cancel_are_answered_while_every_worker_is_busy() {
    let mut session = Session::start(&["--threads", "1", "--queue-requests", "2"]);
    session.occupy("long");
    session.send(quick("waits"));
    session.send(json!({"id": "loads", "op": "load", "name": "a", "coords": SQUARE}));
    assert_eq!(session.ask(json!({"id": 1, "op": "ping"}))["ok"], true);
    let stats = session.ask(json!({"op": "stats"}));
    assert_eq!([&stats["running"], &stats["queued"], &stats["requests"]], [1, 2, 5]);

    session.write("{\"id\":\"c\",\"op\":\"cancel\",\"target\":\"l\\u006fads\"}\n");
    let [cancel, loads] = session.replies();
    assert_eq!((&cancel["found"], code(&loads)), (&json!(true), "cancelled"));

    session.send(json!({"id": "c", "op": "cancel", "target": "long"}));
    let [cancel, long, waits] = session.replies();
    assert_eq!(json!([cancel["found"], long["stopped"], waits["length"]]), json!([true, "cancelled", 14.0]));
    assert_is_tour(&tour_of(&long), 500);

    for target in ["long", "never"] {
        assert_eq!(session.ask(json!({"op": "cancel", "target": target}))["found"], false);
    }
    assert_eq!(session.ask(json!({"op": "stats"}))["instances"], json!([]));
    session.finish();
}

#[test]
fn the_input_is_still_read_whichever_thread_runs_a_request() {
    for threads in ["1", "3"] {
        let mut session = Session::start(&["--threads", threads]);
        for round in 0..40 {
            // An odd and an even number of requests, so that the long one meets every thread as the reader.
            for _ in 0..round % 3 {
                assert_eq!(session.ask(quick(round))["length"], 14.0);
            }
            session.occupy("long");
            assert_eq!(session.ask(json!({"op": "stats"}))["running"], 1);
            session.send(json!({"id": "c", "op": "cancel", "target": "long"}));
            assert_eq!(session.replies::<2>()[1]["stopped"], "cancelled");
        }
        session.finish();
    }
}

#[test]
fn the_end_of_the_input_adds_no_worker() {
    let mut session = Session::start(&["--threads", "1"]);
    let mut slow = endless("slow");
    slow["time_limit"] = json!(0.3);
    session.send(slow);
    session.send(quick("waits"));
    session.input = None;
    assert_eq!([session.reply()["id"].take(), session.reply()["id"].take()], ["slow", "waits"]);
    session.finish();
}

#[test]
fn cancel_ends_every_request_with_the_id_and_no_other() {
    let mut session = Session::start(&["--threads", "1"]);
    session.occupy("7");
    [quick("7"), quick(7), quick("7")].into_iter().for_each(|request| session.send(request));
    session.send(json!({"id": 8, "op": "cancel", "target": "7"}));
    let [first, second, third, number, _] = session.replies();
    let mut ends = [first, second, third].map(|reply| json!([reply["stopped"], reply["error"]["code"]]).to_string());
    ends.sort();
    assert_eq!(ends, [r#"["cancelled",null]"#, r#"[null,"cancelled"]"#, r#"[null,"cancelled"]"#]);
    assert_eq!(number["length"], 14.0);
}

#[test]
fn a_time_limit_that_strikes_in_the_queue_is_answered_without_a_free_worker() {
    let mut session = Session::start(&["--threads", "1"]);
    session.ask(json!({"op": "load", "name": "u", "path": "fixtures/uniform-100.tsp"}));
    session.occupy("long");
    // Alone, this would be done long before its limit.
    let reply =
        session.ask(json!({"op": "solve", "instance": "u", "method": "first", "improve": "lk", "time_limit": 0.3}));
    assert_eq!(reply["stopped"], "time_limit");
    assert_is_tour(&tour_of(&reply), 100);
}

#[test]
fn each_request_sees_the_loads_before_it_and_none_after() {
    let mut session = Session::start(&["--threads", "4"]);
    let mut expected = Vec::new();
    for round in 0..60 {
        // A slow load and then a quick one, which would pass it if it could.
        let cities = if round % 2 == 0 { 3000 + round } else { round };
        let solve = json!({"op": "solve", "instance": "a", "method": "nearest-neighbor", "time_limit": round % 3});
        let mut steps = vec![(json!({"op": "load", "name": "a", "coords": row(cities)}), json!(cities))];
        steps.extend([(solve.clone(), json!(cities)), (solve.clone(), json!(cities))]);
        if round % 5 == 0 {
            steps.extend([(json!({"op": "unload", "name": "a"}), json!(cities)), (solve, json!("unknown_instance"))]);
        }
        for (mut request, outcome) in steps {
            request["id"] = json!(expected.len());
            session.send(request);
            expected.push(outcome);
        }
    }
    for _ in 0..expected.len() {
        let reply = session.reply();
        let cities = reply["tour"].as_array().map_or(reply["cities"].clone(), |tour| json!(tour.len()));
        let outcome = if reply["ok"] == true { cities } else { json!(code(&reply)) };
        assert_eq!(outcome, expected[reply["id"].as_u64().unwrap() as usize], "request {}", reply["id"]);
    }
    session.finish();
}

#[test]
fn a_load_that_fails_loses_nothing_and_unload_makes_room() {
    let mut session = Session::start(&["--loaded-bytes", "1M"]);
    let mut load = |name, cities| session.ask(json!({"op": "load", "name": name, "coords": row(cities)}));
    let each = load("a", 1000)["bytes"].as_u64().unwrap() as usize;
    let most = 1000 * ((1 << 20) - each / 4) / each;
    assert_eq!(load("a", most)["ok"], true, "what it replaces does not count");
    assert_eq!(code(&load("b", 1000)), "too_large");
    assert_eq!(code(&load("a", 2 * most)), "too_large");
    assert_eq!(code(&load("a", 0)), "bad_instance");
    assert_eq!(session.ask(json!({"op": "unload", "name": "a"}))["cities"], most);
    let loaded = session.ask(json!({"op": "load", "name": "b", "coords": row(1000)}));
    let stats = session.ask(json!({"op": "stats"}));
    assert_eq!((&stats["instances"], &stats["loaded_bytes"]), (&json!(["b"]), &loaded["bytes"]));
}

#[test]
fn a_flood_waits_outside_the_queue() {
    let line_bytes = quick(100).to_string().len();
    for (flag, bound) in [("--queue-requests", 5), ("--queue-bytes", 5 * line_bytes)] {
        let mut session = Session::start(&["--threads", "1", flag, &bound.to_string()]);
        session.send(json!({"id": "slow", "op": "solve", "path": "fixtures/board-500.tsp", "method": "savings",
            "improve": "lk", "kicks": u64::MAX, "time_limit": 0.2}));
        for id in 100..300 {
            session.send(quick(id));
            session.send(json!({"op": "stats"}));
        }
        let replies: Vec<_> = (0..401).map(|_| session.reply()).collect();
        assert!(replies.iter().all(|reply| reply["ok"] == true));
        assert!(replies.iter().filter_map(|reply| reply["queued"].as_u64()).max().unwrap() <= 5);
        session.finish();
    }
}

#[test]
fn events_come_only_to_those_who_ask_and_only_before_the_reply() {
    let mut session = Session::start(&[]);
    for progress in [true, false] {
        session.send(json!({"id": 1, "op": "sample", "coords": row(30), "method": "savings", "progress": progress}));
        let events = std::iter::repeat_with(|| session.message()).take_while(|line| line["event"] == "progress");
        assert_eq!(events.count() > 0, progress);
    }
    session.finish();
}

/// Panics on an event, which is written from inside the solver and under the output's lock.
struct Brittle(Arc<Mutex<Vec<u8>>>);

impl Write for Brittle {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        assert!(!String::from_utf8_lossy(bytes).contains("\"event\""), "on purpose");
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_panic_is_the_error_of_one_request() {
    let written = Arc::new(Mutex::new(Vec::new()));
    let output = Output::new(Brittle(written.clone()), |error| panic!("{error}"));
    let mut settings = Settings::default();
    settings.threads = Some(1);
    let panics = json!({"id": 1, "op": "sample", "coords": row(30), "method": "savings", "progress": true});
    let server = Server::new(Solver::new(&settings).unwrap(), Bounds::default(), Arc::new(output));
    server.run(format!("{panics}\n{}\n", quick(2)).as_bytes()).unwrap();

    let written = written.lock().unwrap();
    let replies: Vec<Value> = serde_json::Deserializer::from_slice(&written).into_iter().map(Result::unwrap).collect();
    assert_eq!(replies[0]["error"], json!({"code": "internal", "message": "a bug in tourstart: on purpose"}));
    assert_eq!((replies.len(), &replies[1]["length"]), (2, &json!(14.0)));
}
