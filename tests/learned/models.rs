use crate::common::{Run, assert_is_tour, fixture, run, tour_of};

fn solve_with(model: &[u8]) -> Run {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, model).unwrap();
    let path = file.path().to_str().unwrap();
    run(&["solve", "fixtures/uniform-100.tsp", "--model", path, "--engine", "embedded", "--format", "json"])
}

fn stored(name: &str) -> Vec<u8> {
    std::fs::read(fixture("stored").join(name)).unwrap()
}

fn replaced(mut bytes: Vec<u8>, old: &[u8], new: &[u8]) -> Vec<u8> {
    let place = bytes.windows(old.len()).position(|window| window == old).unwrap();
    bytes[place..place + old.len()].copy_from_slice(new);
    bytes
}

/// These files stand for users' own. They are never regenerated.
#[test]
fn models_of_every_format_open_and_choose_their_method() {
    for (kind, format) in [("raster", 1), ("graph", 1), ("graph", 2)] {
        let reply = solve_with(&stored(&format!("{kind}-{format}.onnx"))).json();
        assert_eq!(reply["method"], kind);
        assert_is_tour(&tour_of(&reply), 100);
    }
}

#[test]
fn a_directed_model_serves_directed_costs_alone_and_a_graph_model_serves_any() {
    let edges = |instance: &str, models: &[&str]| {
        let flags = models.iter().flat_map(|&model| ["--model", model]);
        let solve = ["solve", instance, "--method", "graph", "--engine", "embedded", "--format", "json"];
        run(&Vec::from_iter(solve.into_iter().chain(flags))).json()["learned_edges"].as_u64().unwrap()
    };
    let (directed, graph) = ("fixtures/stored/directed-3.onnx", "fixtures/stored/graph-2.onnx");
    let (streets, points) = ("fixtures/streets-24.tsp", "fixtures/uniform-100.tsp");
    // The stored directed model gives each edge a probability of 0.25, and so accepts none.
    assert!(edges(streets, &[]) > 0 && edges(streets, &[graph]) > 0);
    assert_eq!([edges(streets, &[directed]), edges(streets, &[graph, directed])], [0, 0]);
    assert_eq!(edges(points, &[directed]), edges(points, &[]));
}

/// The embedded engine has a loop of its own for the shipped kind of network, which it must not take for another.
#[test]
fn a_model_with_the_shipped_weights_and_other_operators_is_run_as_it_is() {
    let shipped = include_bytes!("../../onnx/graph.onnx").to_vec();
    let usual = run(&["solve", "fixtures/uniform-100.tsp", "--engine", "embedded", "--format", "json"]).json();
    assert_eq!(solve_with(&shipped).json()["learned_edges"], usual["learned_edges"]);
    let changed = solve_with(&replaced(shipped, b"\x22\x04Relu", b"\x22\x04Tanh")).json();
    assert_ne!(changed["learned_edges"], usual["learned_edges"]);
}

#[test]
fn a_wrong_or_damaged_model_is_refused_with_the_reason() {
    let good = || stored("raster-1.onnx");
    let mut blotted = good();
    blotted[good().len() * 2 / 3..][..8].fill(0x41);
    let cases = [
        (Vec::new(), "holds no graph"),
        (b"NAME : not a model\n".to_vec(), "not an ONNX model"),
        (good()[..good().len() / 2].to_vec(), "damaged"),
        (blotted, "weights are damaged"),
        (replaced(good(), b"tourstart.format", b"elsewhere.format"), "lacks tourstart.format"),
        (replaced(good(), b"format\x12\x011", b"format\x12\x017"), "format 7"),
        (replaced(stored("graph-2.onnx"), b"ascent_steps", b"decent_steps"), "lacks tourstart.ascent_steps"),
        (replaced(good(), b"kind\x12\x06raster", b"kind\x12\x06vector"), "raster, graph or directed"),
        (replaced(stored("directed-3.onnx"), b"format\x12\x013", b"format\x12\x012"), "needs format 3"),
        (replaced(good(), b"threshold\x12\x030", b"threshold\x12\x039"), "from 0 to 1"),
        (replaced(good(), b"image_size\x12\x0224", b"image_size\x12\x0248"), "does not run"),
    ];
    for (model, reason) in cases {
        let refused = solve_with(&model);
        assert!(
            refused.status == Some(1) && refused.stdout.is_empty() && refused.stderr.contains(reason),
            "{reason}: {refused}"
        );
    }
}

#[test]
fn the_dataset_command_writes_what_each_format_stored() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("out.samples");
    let written = |options: &[&str]| {
        run(&[&["dataset", "fixtures/stored", "-o", out.to_str().unwrap()], options].concat()).success();
        std::fs::read(&out).unwrap()
    };
    assert!(written(&["--image-size", "24"]) == stored("raster-1.samples"));
    for (name, options) in
        [("graph-1", &["--kind", "graph"][..]), ("graph-2", &["--kind", "graph", "--ascent-steps", "16"])]
    {
        // The header and the whole instance, whose features may differ in their last bits. A repair is drawn anew.
        let [new, old] = [written(options), stored(&format!("{name}.samples"))].map(|bytes| {
            let (header, rest) = bytes.split_at(bytes.iter().position(|&byte| byte == b'\n').unwrap() + 1);
            let words = rest.as_chunks().0[..1 + 24 * (8 * 16 + 9 + 8)].iter().map(|&word| f32::from_le_bytes(word));
            (header.to_vec(), Vec::from_iter(words))
        });
        let is_close = |(a, b): (&f32, &f32)| a.to_bits() == b.to_bits() || (!a.is_subnormal() && (a - b).abs() < 1e-4);
        assert!(new.0 == old.0 && new.1.iter().zip(&old.1).all(is_close), "{name}");
    }
}

#[test]
fn a_dataset_needs_a_tour_for_each_instance() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("out.samples");
    let refused = run(&["dataset", "fixtures/stored", "fixtures/uniform-100.tsp", "-o", out.to_str().unwrap()]);
    assert!(refused.status == Some(1) && refused.stderr.contains("uniform-100.opt.tour"), "{refused}");
    assert!(!out.exists());
}
