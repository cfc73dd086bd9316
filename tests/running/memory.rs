use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use assert_cmd::Command;
use serde_json::{Value, json};

use crate::common::{Run, run, run_with};

const CAP_KILOBYTES: u64 = 500_000;

fn capped(arguments: &[&str], stdin: String) -> Run {
    capped_at(CAP_KILOBYTES, arguments, stdin)
}

/// Runs the program with so much address space.
fn capped_at(kilobytes: u64, arguments: &[&str], stdin: String) -> Run {
    let mut command = Command::new("sh");
    let script = format!(r#"ulimit -v {kilobytes} && exec "$@""#);
    command.args(["-c", &script, "sh", env!("CARGO_BIN_EXE_tourstart")]).args(arguments);
    Run::of(command.current_dir(env!("CARGO_MANIFEST_DIR")).write_stdin(stdin))
}

fn coordinates(cities: usize) -> String {
    let places: Vec<_> = (0..cities).map(|city| format!("[{city},{}]", city * city % 9973)).collect();
    format!(r#""coords":[{}]"#, places.join(","))
}

fn replies(ended: Run) -> Vec<Value> {
    let mut replies: Vec<Value> = ended.success().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    replies.sort_by_key(|reply| reply["id"].as_u64());
    replies
}

/// The megabytes that are lacking, by a refusal that must give both figures and name its bound.
#[track_caller]
fn lacking(message: &str, bound: &str) -> u64 {
    let words: Vec<_> = message.split(' ').collect();
    let figures: Vec<u64> =
        words.windows(2).filter(|pair| pair[1].starts_with("MB")).map(|pair| pair[0].parse().unwrap()).collect();
    assert!(matches!(figures[..], [needed, free] if needed > free) && message.contains(bound), "{message}");
    figures[0] - figures[1]
}

#[test]
fn the_server_refuses_what_does_not_fit_and_goes_on() {
    let requests = [
        format!(r#""op":"solve",{}"#, coordinates(700_000)),
        format!(r#""op":"load","name":"large",{}"#, coordinates(4_000_000)),
        format!(r#""op":"solve","tsplib":"{}""#, " ".repeat(500 << 20)),
        format!(r#""op":"sample","count":100000,{}"#, coordinates(1000)),
        format!(r#""op":"solve",{}"#, coordinates(5)),
    ];
    let lines = requests.iter().enumerate().map(|(id, fields)| format!("{{\"id\":{id},{fields}}}\n"));
    let replies = replies(capped(&["serve", "--threads", "1", "--engine", "embedded"], lines.collect()));
    assert_eq!((replies.len(), &replies[4]["ok"]), (5, &json!(true)));
    for refused in &replies[..4] {
        assert_eq!(refused["error"]["code"], "too_large");
        lacking(refused["error"]["message"].as_str().unwrap(), "ulimit -v");
    }
}

#[test]
fn runs_that_fit_only_one_at_a_time_take_turns() {
    // Each counts for over 100 MB, and stays until it is cancelled or has drawn its tours.
    let request = |id: u32, field: &str| {
        format!(r#"{{"id":{id},"op":"sample","method":"savings","count":100000,{field},{}}}"#, coordinates(50))
    };
    let mut server = std::process::Command::new(env!("CARGO_BIN_EXE_tourstart"));
    server.args(["serve", "--threads", "2", "--memory", "220M"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut server = server.spawn().unwrap();
    let (mut input, output) = (server.stdin.take().unwrap(), BufReader::new(server.stdout.take().unwrap()));
    let mut lines = output.lines().map(|line| serde_json::from_str::<Value>(&line.unwrap()).unwrap());
    let watched = |id| request(id, r#""progress":true"#);

    writeln!(input, "{}", watched(1)).unwrap();
    assert_eq!(lines.next().unwrap()["event"], "progress");
    // With no time to wait, it is refused.
    writeln!(input, "{}", request(2, r#""time_limit":0"#)).unwrap();
    assert_eq!(lines.find(|line| line["id"] == 2).unwrap()["error"]["code"], "too_large");
    writeln!(input, "{}\n{}", watched(3), json!({"op": "cancel", "target": 1})).unwrap();
    assert_eq!(lines.find(|line| line["id"] == 3).unwrap()["event"], "progress");
    server.kill().unwrap();
    server.wait().unwrap();
}

#[test]
fn commands_refuse_what_does_not_fit() {
    let root = tempfile::tempdir().unwrap();
    let picture = root.path().join("large.png");
    let cities: String = (0..1_000_000_u64).map(|city| format!("{city},{}\n", city * city % 9973)).collect();
    let plot = ["plot", "fixtures/uniform-8.tsp", "--width", "16000", "-o", picture.to_str().unwrap()];
    for (refused, bound) in [
        (capped(&["solve", "-"], cities.clone()), "ulimit -v"),
        (capped(&["generate", "--cities", "20000000"], String::new()), "ulimit -v"),
        (capped(&plot, String::new()), "ulimit -v"),
        (run_with(&["solve", "-", "--memory", "300M"], cities), "--memory"),
        (run(&[&plot[..], &["--memory", "1G"]].concat()), "--memory"),
    ] {
        assert_eq!(refused.status, Some(1), "{refused}");
        lacking(&refused.stderr, bound);
    }
    assert_eq!(root.path().read_dir().unwrap().count(), 0);
}

#[test]
fn a_run_that_is_only_just_let_in_does_not_run_out() {
    const TOO_LITTLE: u64 = 90_000;
    let instance = run(&["generate", "--kind", "clustered", "--cities", "80000"]).success();
    for flags in [&["--method", "savings", "--improve", "2opt"][..], &["--kicks", "100"]] {
        let arguments = [&["solve", "-", "--threads", "2", "--engine", "embedded"], flags].concat();
        let megabytes = lacking(&capped_at(TOO_LITTLE, &arguments, instance.clone()).stderr, "a run on");
        capped_at(TOO_LITTLE + 1000 * (megabytes + 1), &arguments, instance.clone()).success();
    }
}
