use std::path::Path;

use assert_cmd::Command;
use tourstart::unstable::study::generate::Kind;
use tourstart::{Control, Engine, Method, Problem};

use crate::common::{Run, run, tourstart};
use crate::{by, generated, outside, solve, solver};

#[test]
fn cuda_without_cuda_is_an_error_and_auto_falls_back() {
    let on = |options: &[&str]| {
        let arguments = [&["solve", "fixtures/uniform-8.tsp", "--format", "json"], options].concat();
        Run::of(tourstart().args(arguments).env("CUDA_VISIBLE_DEVICES", ""))
    };
    for options in [&["--device", "cuda"][..], &["--device", "cuda:1", "--engine", "embedded"]] {
        let refused = on(options);
        assert!(refused.status == Some(1) && refused.stdout.is_empty() && refused.stderr.contains("CUDA"), "{refused}");
    }
    assert_eq!(on(&["--device", "auto"]).json()["device"], "cpu");
}

#[test]
fn info_names_the_engine_the_models_and_the_limits() {
    insta::assert_snapshot!(run(&["info", "--engine", "embedded", "--threads", "2"]));
    let facts = run(&["info", "--format", "json"]).json();
    assert_eq!(facts["engine"] == "embedded", facts["hint"].as_str().is_some_and(|hint| hint.contains("pip install")));
}

#[test]
#[ignore = "needs ORT_DYLIB_PATH"]
fn both_engines_agree() {
    let instance = generated(Kind::Board, 400, 6);
    for method in [Method::Raster, Method::Graph] {
        let [embedded, runtime] = [Engine::Embedded, Engine::OnnxRuntime].map(|engine| {
            let scored = solver(engine, 2, None)
                .edges(&Problem::new(instance.clone()), 99, &by(method), &Control::default())
                .unwrap();
            assert_eq!(scored.report.engine, engine.to_string());
            scored
                .edges
                .into_iter()
                .map(|(a, b, probability)| ([a, b], probability))
                .collect::<std::collections::HashMap<_, _>>()
        });
        assert!(embedded.len() > 300);
        for (one, other) in [(&embedded, &runtime), (&runtime, &embedded)] {
            assert!(one.iter().all(|(edge, p)| (p - other.get(edge).unwrap_or(&0.0)).abs() < 1e-4), "{method}");
        }
    }
}

#[test]
#[ignore = "needs ORT_DYLIB_PATH"]
fn onnx_runtime_gives_one_tour_at_any_thread_count_and_batch() {
    let instance = generated(Kind::Grid, 2500, 7);
    for method in [Method::Raster, Method::Graph] {
        let [one, many] = [(1, None), (4, Some(7))]
            .map(|(threads, batch)| solve(&solver(Engine::OnnxRuntime, threads, batch), &instance, &by(method)).tour);
        assert!(one == many, "{method}");
    }
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs ORT_DYLIB_PATH"]
fn onnx_runtime_is_found_where_users_put_it_but_not_in_the_working_folder() {
    let root = tempfile::tempdir().unwrap();
    let place = |folder: &str| {
        let library = root.path().join(folder).join("libonnxruntime.so.1.99.0");
        std::fs::create_dir_all(root.path().join(folder)).unwrap();
        std::os::unix::fs::symlink(outside("ORT_DYLIB_PATH"), &library).unwrap();
        library
    };
    let found = |program: &Path, variables: &[(&str, &Path)]| {
        let mut command = Command::new(program);
        command.args(["info", "--format", "json"]).current_dir(root.path()).env_clear().envs(variables.iter().copied());
        Run::of(&mut command).json()["onnxruntime"]
            .as_str()
            .map(std::path::PathBuf::from)
            .filter(|path| path.starts_with(&root))
    };
    let program = Path::new(env!("CARGO_BIN_EXE_tourstart"));
    let (here, in_python) = (place(""), place("venv/lib/python3.12/site-packages/onnxruntime/capi"));
    let relative =
        [("LD_LIBRARY_PATH", Path::new(".:")), ("VIRTUAL_ENV", Path::new("venv")), ("PATH", Path::new("venv/bin:."))];
    assert_eq!(found(program, &relative), None);
    assert_eq!(found(program, &[("ORT_DYLIB_PATH", &here)]), Some(here.clone()));
    assert_eq!(found(program, &[("LD_LIBRARY_PATH", root.path())]), Some(here));
    assert_eq!(found(program, &[("VIRTUAL_ENV", &root.path().join("venv"))]), Some(in_python));
    let beside = place("bin");
    std::fs::copy(program, root.path().join("bin/tourstart")).unwrap();
    assert_eq!(found(&root.path().join("bin/tourstart"), &[]), Some(beside));
}
