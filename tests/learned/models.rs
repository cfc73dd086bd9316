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
fn models_of_format_1_open_and_choose_their_method() {
    for kind in ["raster", "graph"] {
        let reply = solve_with(&stored(&format!("{kind}-1.onnx"))).json();
        assert_eq!(reply["method"], kind);
        assert_is_tour(&tour_of(&reply), 100);
    }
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
        (replaced(good(), b"kind\x12\x06raster", b"kind\x12\x06vector"), "raster or graph"),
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
fn the_dataset_command_writes_what_format_1_stored() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("out.samples");
    for (kind, options) in [("raster", ["--image-size", "24"]), ("graph", ["--kind", "graph"])] {
        run(&[&["dataset", "fixtures/stored", "-o", out.to_str().unwrap()], &options[..]].concat()).success();
        let (new, old) = (std::fs::read(&out).unwrap(), stored(&format!("{kind}-1.samples")));
        // A graph's features may differ in their last bits.
        let words = |bytes: &[u8]| Vec::from_iter(bytes.as_rchunks().1.iter().map(|&word| f32::from_le_bytes(word)));
        let is_close = |(a, b): (f32, f32)| a.to_bits() == b.to_bits() || (a.is_normal() && (a - b).abs() < 1e-6);
        let is_same = if kind == "graph" { words(&new).into_iter().zip(words(&old)).all(is_close) } else { new == old };
        assert!(is_same && new.len() == old.len(), "{kind}");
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
