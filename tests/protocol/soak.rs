//! A long, mixed session.
#![cfg(target_os = "linux")]

use std::io::{BufWriter, Write};

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;
use serde_json::json;

use crate::session::Session;

/// Every tenth request is bad, and no other may fail except by being cancelled.
fn is_bad(id: usize) -> bool {
    id % 10 == 9
}

fn request(id: usize, random: &mut Pcg32) -> String {
    let cities = random.random_range(4..14);
    let coords: Vec<[u16; 2]> = (0..cities).map(|_| random.random()).collect();
    let tour: Vec<_> = (0..cities).collect();
    let mut request = match (is_bad(id), random.random_range(0..100)) {
        (true, 0..20) => return format!(r#"{{"id":{id},"op":"solve","coords":[[0,"#),
        (true, 20..40) => json!({"op": "dance"}),
        (true, 40..55) => json!({"op": "solve", "instance": format!("missing {id}")}),
        (true, 55..70) => json!({"op": "load", "name": "kept", "tsplib": "DIMENSION : 3\nNODE_COORD_SECTION\n1 x"}),
        (true, 70..85) => json!({"op": "solve", "coords": coords, "fixed_edges": [[0, 1], [0, 2], [0, 3]]}),
        (true, _) => json!({"op": "improve", "coords": coords, "tour": [0, 0]}),
        (_, 0..1) => json!({"op": "edges", "instance": "kept"}),
        (_, 1..3) => json!({"op": "solve", "coords": coords}),
        (_, 3..30) => json!({"op": "solve", "coords": coords, "method": "savings", "typo": id}),
        (_, 30..45) => json!({"op": "solve", "instance": "kept", "method": "first", "fixed_edges": [[0, 2]]}),
        (_, 45..50) => json!({"op": "solve", "coords": coords, "closed": false, "time_limit": 0}),
        (_, 50..60) => json!({"op": "sample", "instance": "kept", "method": "greedy", "count": 3, "progress": true}),
        (_, 60..70) => json!({"op": "improve", "coords": coords, "tour": tour}),
        (_, 70..78) => json!({"op": "length", "coords": coords, "tour": tour}),
        (_, 78..85) => json!({"op": "load", "name": "kept", "coords": coords}),
        (_, 85..93) => json!({"op": "cancel", "target": id.saturating_sub(random.random_range(1..30))}),
        (_, 93..97) => json!({"op": "ping"}),
        _ => json!({"op": "stats"}),
    };
    request["id"] = json!(id);
    request.to_string()
}

/// Sends the requests as fast as they are taken. Returns the resident memory after each tenth, in kB.
fn soak(requests: usize) -> Vec<u64> {
    let mut session = Session::start(&["--threads", "2"]);
    session.ask(json!({"op": "load", "name": "kept", "path": "fixtures/uniform-8.tsp"}));
    let mut input = BufWriter::new(session.input.take().unwrap());
    let writer = std::thread::spawn(move || {
        let mut random = Pcg32::seed_from_u64(1);
        (0..requests).for_each(|id| writeln!(input, "{}", request(id, &mut random)).unwrap());
        input.into_inner().unwrap()
    });
    let (mut answered, mut cancelled, mut memory) = (vec![false; requests], 0, Vec::new());
    for count in 1..=requests {
        let reply = session.reply();
        let id = reply["id"].as_u64().unwrap() as usize;
        assert!(!std::mem::replace(&mut answered[id], true), "a second reply: {reply}");
        let was_cancelled = reply["error"]["code"] == "cancelled";
        assert!(was_cancelled || (reply["ok"] != is_bad(id) && reply["error"]["code"] != "internal"), "{reply}");
        cancelled += usize::from(was_cancelled);
        if count % (requests / 10) == 0 {
            memory.push(session.process.memory("VmRSS"));
        }
    }
    session.input = Some(writer.join().unwrap());
    let stats = session.ask(json!({"op": "stats"}));
    assert_eq!([&stats["running"], &stats["queued"], &stats["queued_bytes"]], [0; 3]);
    session.finish();
    assert!(cancelled > 0);
    println!("{requests} requests, {cancelled} cancelled; resident kB after each tenth: {memory:?}");
    memory
}

#[test]
fn mixed_requests_get_one_final_reply_each() {
    soak(2000);
}

#[test]
#[ignore = "long; CI runs it"]
fn memory_is_flat_over_100_000_requests() {
    let memory = soak(100_000);
    // By the third tenth the models are loaded and the queue has been full. A leak of 50 bytes a request would show.
    let (early, late) = (memory[..3].iter().max().unwrap(), memory[3..].iter().max().unwrap());
    assert!(*late < early + 3000, "{memory:?}");
}
