//! The ways in which a server ends.

use serde_json::json;

use crate::common::run;
use crate::session::Session;

fn send_work(session: &mut Session) {
    for id in 0..40 {
        session.send(json!({"id": id, "op": "solve", "path": "fixtures/board-500.tsp", "method": "savings"}));
    }
}

#[test]
fn nothing_is_written_unasked() {
    let done = run(&["serve"]);
    assert_eq!((done.status, done.stdout.as_str(), done.stderr.as_str()), (Some(0), "", ""));
}

#[test]
fn the_end_of_input_lets_all_work_finish() {
    let mut session = Session::start(&[]);
    send_work(&mut session);
    session.input = None;
    assert!(session.replies::<40>().iter().all(|reply| reply["ok"] == true && reply.get("stopped").is_none()));
    session.finish();
}

#[test]
fn quit_is_answered_last_and_needs_no_end_of_input() {
    let mut session = Session::start(&[]);
    send_work(&mut session);
    session.write("{\"id\":\"q\",\"op\":\"quit\"}\n{\"id\":\"late\",\"op\":\"ping\"}\n");
    assert!(session.replies::<40>().iter().all(|reply| reply["tour"].is_array()));
    assert_eq!(session.reply(), json!({"id": "q", "ok": true}));
    assert!(session.process.status().success());
    session.finish();
}

#[cfg(unix)]
mod unix {
    use std::io::{BufRead, BufReader, Read, Write};
    use std::os::unix::process::ExitStatusExt;
    use std::process::{ChildStdout, Command};

    use serde_json::{Value, json};

    use crate::session::{Process, endless};

    /// A server that has been sent the requests and has begun to write. Its input stays open.
    fn writing(requests: &[Value]) -> (Process, BufReader<ChildStdout>) {
        let mut process = Process::start(&["--threads", "2"]);
        requests.iter().for_each(|request| writeln!(process.0.stdin.as_ref().unwrap(), "{request}").unwrap());
        let mut output = BufReader::new(process.0.stdout.take().unwrap());
        assert!(!output.fill_buf().unwrap().is_empty());
        (process, output)
    }

    /// Its reply is far more than a pipe holds.
    fn long_reply() -> Value {
        json!({"id": "x".repeat(2 << 20), "op": "ping"})
    }

    fn signal(process: &Process, number: i32) {
        let mut kill = Command::new("sh");
        assert!(kill.args(["-c", &format!("kill -{number} {}", process.0.id())]).status().unwrap().success());
    }

    #[test]
    fn a_closed_output_stops_it_in_mid_solve() {
        let mut silent = endless("long");
        silent["progress"] = json!(false);
        let (mut process, output) = writing(&[silent, json!({"op": "ping"})]);
        drop(output);
        assert_eq!(process.status().code(), Some(0));
    }

    #[test]
    fn a_signal_ends_it_after_the_line_that_it_is_writing() {
        for number in [2, 15] {
            let mut silent = endless("long");
            silent["progress"] = json!(false);
            let (mut process, mut output) = writing(&[silent, long_reply()]);
            signal(&process, number);
            let mut text = String::new();
            output.read_to_string(&mut text).unwrap();
            assert!(text.ends_with("\"ok\":true}\n") && text.lines().count() == 1);
            assert_eq!(process.status().signal(), Some(number));
        }
    }

    #[test]
    fn a_signal_ends_it_even_if_the_client_never_reads() {
        let (mut process, _output) = writing(&[long_reply()]);
        signal(&process, 15);
        assert_eq!(process.status().signal(), Some(15));
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_full_disk_is_a_failure() {
        let mut server = Command::new(env!("CARGO_BIN_EXE_tourstart"));
        let pipe = std::process::Stdio::piped;
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        let child = server.arg("serve").stdin(pipe()).stderr(pipe()).stdout(full).spawn().unwrap();
        writeln!(child.stdin.as_ref().unwrap(), "{}", json!({"op": "ping"})).unwrap();
        let done = child.wait_with_output().unwrap();
        assert_eq!(done.status.code(), Some(1));
        assert!(String::from_utf8_lossy(&done.stderr).starts_with("error: cannot write a reply"));
    }
}
