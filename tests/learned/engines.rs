use tourstart::unstable::study::generate::Kind;
use tourstart::{Control, Engine, Method, Problem};

use crate::common::{Run, run, tourstart};
use crate::{by, generated, solve, solver};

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
    for (kind, method) in [(Kind::Board, Method::Raster), (Kind::Board, Method::Graph), (Kind::Streets, Method::Graph)]
    {
        let instance = generated(kind, 400, 6);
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
