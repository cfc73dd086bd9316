//! One running server.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, sync_channel};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

/// No test measures time. This only turns a hang into a failure.
pub const HANG: Duration = Duration::from_secs(120);

pub const SQUARE: [[u8; 2]; 4] = [[0, 0], [3, 4], [3, 0], [0, 4]];

/// A request that runs until it is stopped.
pub fn endless(id: &str) -> Value {
    json!({"id": id, "op": "solve", "path": "fixtures/board-500.tsp", "method": "savings", "improve": "lk",
        "kicks": u64::MAX, "progress": true})
}

/// The process, killed when the test ends.
pub struct Process(pub Child);

impl Process {
    pub fn start(flags: &[&str]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tourstart"));
        command.arg("serve").args(flags).current_dir(env!("CARGO_MANIFEST_DIR"));
        Self(command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap())
    }

    /// Waits for the end, and leaves the input as it is.
    pub fn status(&mut self) -> ExitStatus {
        let began = Instant::now();
        while began.elapsed() < HANG {
            match self.0.try_wait().unwrap() {
                Some(status) => return status,
                None => std::thread::sleep(Duration::from_millis(10)),
            }
        }
        panic!("the server does not end");
    }

    /// A line of /proc/PID/status, in kB.
    #[cfg(target_os = "linux")]
    pub fn memory(&self, field: &str) -> u64 {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.0.id())).unwrap();
        let line = status.lines().find(|line| line.starts_with(field)).unwrap();
        line.split_whitespace().nth(1).unwrap().parse().unwrap()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Session {
    pub process: Process,
    pub input: Option<ChildStdin>,
    lines: Receiver<String>,
}

impl Session {
    pub fn start(flags: &[&str]) -> Self {
        let mut process = Process::start(flags);
        let (input, output) = (process.0.stdin.take(), process.0.stdout.take().unwrap());
        let (sender, lines) = sync_channel(1000);
        std::thread::spawn(move || {
            BufReader::new(output).lines().map_while(Result::ok).all(|line| sender.send(line).is_ok())
        });
        Self { process, input, lines }
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) {
        self.input.as_mut().unwrap().write_all(bytes.as_ref()).unwrap();
    }

    pub fn send(&mut self, request: Value) {
        self.write(format!("{request}\n"));
    }

    #[track_caller]
    pub fn line(&self) -> String {
        self.lines.recv_timeout(HANG).expect("a line comes")
    }

    /// The next reply or event.
    #[track_caller]
    pub fn message(&self) -> Value {
        serde_json::from_str(&self.line()).unwrap()
    }

    /// The next final reply.
    #[track_caller]
    pub fn reply(&self) -> Value {
        let began = Instant::now();
        let mut messages = std::iter::repeat_with(|| self.message()).take_while(|_| began.elapsed() < HANG);
        messages.find(|message| message.get("ok").is_some()).expect("a final reply comes")
    }

    /// The next final replies, sorted by id.
    #[track_caller]
    pub fn replies<const N: usize>(&self) -> [Value; N] {
        let mut replies = std::array::from_fn(|_| self.reply());
        replies.sort_by_key(|reply| reply["id"].to_string());
        replies
    }

    #[track_caller]
    pub fn ask(&mut self, request: Value) -> Value {
        let id = request["id"].clone();
        self.send(request);
        let reply = self.reply();
        assert_eq!(reply["id"], id, "{reply}");
        reply
    }

    /// Keeps a worker busy, from now until the request is cancelled.
    pub fn occupy(&mut self, id: &str) {
        self.send(endless(id));
        while self.message()["id"] != id {}
    }

    /// Ends the input. The server must have nothing more to say, and succeed.
    #[track_caller]
    pub fn finish(mut self) {
        self.input = None;
        assert_eq!(self.lines.recv_timeout(HANG).ok(), None);
        assert!(self.process.status().success());
    }
}

#[track_caller]
pub fn code(reply: &Value) -> &str {
    reply["error"]["code"].as_str().unwrap_or_else(|| panic!("not an error: {reply}"))
}
