//! What the protocol adds to a 100-city `solve`: a round trip through `tourstart serve`, beside the library call.
//! A process that only waits and answers shows how much of that any server behind two pipes would cost on this machine.
//!
//! `cargo bench --bench round_trip`

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};
use tourstart::{Control, Instance, Method, Metric, Options, Problem, Settings, Solver};

const WARM_UP: usize = 20;
const ROUNDS: usize = 1000;
const MOST_SECONDS: u64 = 15;
const MOST_ADDED_MS: f64 = 0.2;

fn quantile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[(values.len() as f64 * share) as usize]
}

/// A child process that answers each line with one.
struct Peer {
    child: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

impl Peer {
    fn start(command: &mut Command) -> anyhow::Result<Self> {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let input = child.stdin.take().context("no input")?;
        Ok(Self { input, output: BufReader::new(child.stdout.take().context("no output")?), child })
    }

    fn ask(&mut self, request: &str) -> anyhow::Result<String> {
        let mut line = String::new();
        self.input.write_all(request.as_bytes())?;
        self.output.read_line(&mut line)?;
        Ok(line)
    }

    fn finish(mut self) -> anyhow::Result<()> {
        drop(self.input);
        ensure!(self.child.wait()?.success(), "the child process failed");
        Ok(())
    }
}

fn spin(time: Duration) {
    let began = Instant::now();
    while began.elapsed() < time {}
}

/// The peer that solves nothing: it is busy for so many milliseconds, and answers.
fn echo(ms: f64) -> anyhow::Result<()> {
    for line in std::io::stdin().lines() {
        line?;
        spin(Duration::from_secs_f64(ms / 1e3));
        println!();
    }
    Ok(())
}

/// What the pipes alone add to so many milliseconds of work. As in the real trips, the two sides are busy in turn.
fn bare_pipes(ms: f64) -> anyhow::Result<f64> {
    let mut peer = Peer::start(Command::new(std::env::current_exe()?).args(["echo", &ms.to_string()]))?;
    let (request, mut added) = (format!("{:4000}\n", ""), Vec::new());
    for _ in 0..ROUNDS.min((MOST_SECONDS as f64 * 500.0 / ms) as usize + 1) {
        spin(Duration::from_secs_f64(ms / 1e3));
        let began = Instant::now();
        peer.ask(&request)?;
        added.push(began.elapsed().as_secs_f64() * 1e3 - ms);
    }
    peer.finish()?;
    Ok(quantile(added.into_iter(), 0.5))
}

fn main() -> anyhow::Result<()> {
    if let [_, role, ms] = &std::env::args().collect::<Vec<_>>()[..]
        && role == "echo"
    {
        return echo(ms.parse()?);
    }
    let mut server = Peer::start(Command::new(env!("CARGO_BIN_EXE_tourstart")).args(["serve", "--threads", "1"]))?;
    let mut settings = Settings::default();
    settings.threads = Some(1);
    let solver = Solver::new(&settings)?;

    println!(
        "| method | engine | library, ms | round trip, ms | added, ms | added, 90th percentile | bare pipes, ms |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    let mut most_added = f64::MIN;
    for method in [Some(Method::Savings), None] {
        let mut options = Options::default();
        options.method = method;
        let (mut random, mut times, mut reply) = (rand_pcg::Pcg32::seed_from_u64(1), Vec::new(), Value::Null);
        let started = Instant::now();
        for id in (0..WARM_UP + ROUNDS).take_while(|&id| id < 2 * WARM_UP || started.elapsed().as_secs() < MOST_SECONDS)
        {
            let coords: Vec<[f64; 2]> = (0..100).map(|_| random.random()).collect();
            let request = format!("{}\n", json!({"id": id, "op": "solve", "coords": coords, "method": method}));

            let began = Instant::now();
            let problem = Problem::new(Instance::from_coordinates(&coords, Metric::Euclidean)?);
            let solution = solver.solve(&problem, &options, &Control::default())?;
            let between = Instant::now();
            let line = server.ask(&request)?;
            times.push([between - began, between.elapsed()].map(|time| time.as_secs_f64() * 1e3));

            reply = serde_json::from_str(&line)?;
            ensure!(reply["tour"] == json!(solution.tour), "the tours differ: {line}");
        }
        let times = &times[WARM_UP..];
        let [library, trip] = [0, 1].map(|side| quantile(times.iter().map(|pair| pair[side]), 0.5));
        let [added, tail] = [0.5, 0.9].map(|share| quantile(times.iter().map(|[library, trip]| trip - library), share));
        let [method, engine] = ["method", "engine"].map(|field| reply[field].as_str().unwrap_or_default());
        let bare = bare_pipes(library)?;
        println!("| {method} | {engine} | {library:.3} | {trip:.3} | {added:.3} | {tail:.3} | {bare:.3} |");
        most_added = most_added.max(added);
    }
    server.finish()?;
    ensure!(most_added <= MOST_ADDED_MS, "the protocol adds more than {MOST_ADDED_MS} ms");
    Ok(())
}
