//! What the protocol adds to a 100-city `solve`: a round trip through `tourstart serve`, beside the library call.
//!
//! `cargo bench --bench round_trip`

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::time::Instant;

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

fn main() -> anyhow::Result<()> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tourstart"));
    let mut server = command.args(["serve", "--threads", "1"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let mut input = server.stdin.take().context("no input")?;
    let mut output = BufReader::new(server.stdout.take().context("no output")?);
    let mut settings = Settings::default();
    settings.threads = Some(1);
    let solver = Solver::new(&settings)?;

    println!("| method | engine | library, ms | round trip, ms | added, ms | added, 90th percentile |");
    println!("| --- | --- | --- | --- | --- | --- |");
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
            let mut line = String::new();

            let began = Instant::now();
            let problem = Problem::new(Instance::from_coordinates(&coords, Metric::Euclidean)?);
            let solution = solver.solve(&problem, &options, &Control::default())?;
            let between = Instant::now();
            input.write_all(request.as_bytes())?;
            output.read_line(&mut line)?;
            times.push([between - began, between.elapsed()].map(|time| time.as_secs_f64() * 1e3));

            reply = serde_json::from_str(&line)?;
            ensure!(reply["tour"] == json!(solution.tour), "the tours differ: {line}");
        }
        let times = &times[WARM_UP..];
        let [library, trip] = [0, 1].map(|side| quantile(times.iter().map(|pair| pair[side]), 0.5));
        let [added, tail] = [0.5, 0.9].map(|share| quantile(times.iter().map(|[library, trip]| trip - library), share));
        let [method, engine] = ["method", "engine"].map(|field| reply[field].as_str().unwrap_or_default());
        println!("| {method} | {engine} | {library:.3} | {trip:.3} | {added:.3} | {tail:.3} |");
        most_added = most_added.max(added);
    }
    drop(input);
    ensure!(server.wait()?.success(), "the server failed");
    ensure!(most_added <= MOST_ADDED_MS, "the protocol adds more than {MOST_ADDED_MS} ms");
    Ok(())
}
