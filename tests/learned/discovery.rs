//! Where ONNX Runtime is found, and in what state it is started.

use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use assert_cmd::Command;

use crate::common::Run;
use crate::outside;

const PROGRAM: &str = env!("CARGO_BIN_EXE_tourstart");
const PROVIDER: &str = "libonnxruntime_providers_cuda.so";

/// A folder of files that only look like the library. The program names each that it tries, in order.
struct Machine(tempfile::TempDir);

impl Machine {
    fn with(files: &[&str]) -> Self {
        let machine = Self(tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap());
        for path in files.iter().map(|file| machine.at(file)) {
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, "no library").unwrap();
        }
        machine
    }

    fn at(&self, name: &str) -> PathBuf {
        self.0.path().canonicalize().unwrap().join(name)
    }

    /// A value's `@` stands for the folder.
    fn run(&self, program: &Path, variables: &[(&str, &str)], arguments: &[&str]) -> Run {
        let values = variables.iter().map(|(name, value)| (name, value.replace('@', self.at("").to_str().unwrap())));
        Run::of(Command::new(program).args(arguments).current_dir(&self.0).env_clear().envs(values))
    }

    fn tried_by(&self, program: &Path, variables: &[(&str, &str)]) -> Vec<String> {
        let name =
            |line: &str| Some(line.split_once(self.at("").to_str()?)?.1.split_once(" is unusable")?.0.to_owned());
        self.run(program, variables, &["info"]).stderr.lines().filter_map(name).collect()
    }

    fn tried(&self, variables: &[(&str, &str)]) -> Vec<String> {
        self.tried_by(Path::new(PROGRAM), variables)
    }
}

#[test]
fn it_is_looked_for_where_installers_put_it() {
    for (variable, folder) in [
        ("ORT_DYLIB_PATH", ""),
        ("LD_LIBRARY_PATH", ""),
        ("CONDA_PREFIX", "lib/"),
        ("CONDA_PREFIX", "Library/bin/"),
        ("VIRTUAL_ENV", "lib/python3.12/site-packages/onnxruntime/capi/"),
        ("VIRTUAL_ENV", "lib64/python3.12/site-packages/onnxruntime/capi/"),
        ("VIRTUAL_ENV", "Lib/site-packages/onnxruntime/capi/"),
        ("TOURSTART_SITE_PACKAGES", "onnxruntime/capi/"),
        ("HOME", ".local/lib/python3.12/site-packages/onnxruntime/capi/"),
        ("HOME", "Library/Python/3.12/lib/python/site-packages/onnxruntime/capi/"),
        ("APPDATA", "Python/Python312/site-packages/onnxruntime/capi/"),
    ] {
        let file = format!("{folder}libonnxruntime.so.1.99.0");
        assert_eq!(Machine::with(&[&file]).tried(&[(variable, "@")]), [file]);
    }
}

#[test]
fn it_is_looked_for_beside_the_program_and_in_the_environment_of_that() {
    let files = ["bin/libonnxruntime.so", "lib/python3.12/site-packages/onnxruntime/capi/libonnxruntime.so.1.99.0"];
    let machine = Machine::with(&files);
    std::fs::hard_link(PROGRAM, machine.at("bin/tourstart")).unwrap();
    assert_eq!(machine.tried_by(&machine.at("bin/tourstart"), &[]), files);
}

#[test]
fn the_working_folder_is_not_searched() {
    let in_python = "venv/lib/python3.12/site-packages/onnxruntime/capi/libonnxruntime.so";
    let machine = Machine::with(&["libonnxruntime.so", "venv/bin/python3", in_python]);
    let relative = [
        ("ORT_DYLIB_PATH", "libonnxruntime.so"),
        ("LD_LIBRARY_PATH", ".:"),
        ("VIRTUAL_ENV", "venv"),
        ("PYTHONUSERBASE", "venv"),
        ("PATH", "venv/bin:."),
    ];
    assert_eq!(machine.tried(&relative), [""; 0]);
    assert_eq!(machine.tried(&[("ORT_DYLIB_PATH", "./libonnxruntime.so")]), ["libonnxruntime.so"]);
}

#[test]
fn a_build_for_cuda_comes_first_even_through_a_link_and_then_the_newest() {
    let [old, new] = ["cpu/libonnxruntime.so.1.19.0", "cpu/libonnxruntime.so.1.100.0"];
    let machine = Machine::with(&[old, new, "gpu/libonnxruntime.so.1.18.0", &format!("gpu/{PROVIDER}"), "links/other"]);
    symlink(machine.at("gpu/libonnxruntime.so.1.18.0"), machine.at("links/libonnxruntime.so")).unwrap();
    assert_eq!(machine.tried(&[("LD_LIBRARY_PATH", "@cpu:@links")]), ["links/libonnxruntime.so", new, old]);
}

#[test]
fn the_loader_s_reason_is_passed_on() {
    let refused = Machine::with(&["libonnxruntime.so"]).run(Path::new(PROGRAM), &[("ORT_DYLIB_PATH", "@")], &["info"]);
    assert!(refused.stderr.contains("file too short"), "{refused}");
}

#[test]
#[ignore = "needs ORT_DYLIB_PATH"]
fn a_build_whose_cuda_does_not_work_runs_on_the_cpu() {
    let machine = Machine::with(&[PROVIDER]);
    symlink(outside("ORT_DYLIB_PATH"), machine.at("libonnxruntime.so")).unwrap();
    let facts = machine.run(Path::new(PROGRAM), &[("LD_LIBRARY_PATH", "@")], &["info", "--format", "json"]).json();
    assert!(facts["engine"] == "onnxruntime" && facts["device"] == "cpu", "{facts}");
}

#[test]
fn telemetry_is_off_unless_the_user_has_chosen() {
    // A child shows the environment that the library would meet.
    let machine = Machine::with(&[]);
    std::fs::write(machine.at("show"), "#!/bin/sh\necho \"[$ORT_DISABLE_TELEMETRY]\"").unwrap();
    std::fs::set_permissions(machine.at("show"), std::os::unix::fs::PermissionsExt::from_mode(0o755)).unwrap();
    let instance = crate::common::fixture("uniform-8.tsp");
    let arguments =
        ["lkh", instance.to_str().unwrap(), "--engine", "embedded", "--out", ".", "--run", "--lkh", "./show"];
    for (variables, shown) in [(&[][..], "[1]"), (&[("ORT_DISABLE_TELEMETRY", "0")], "[0]")] {
        let ended = machine.run(Path::new(PROGRAM), variables, &arguments);
        assert!(ended.stderr.contains(shown), "{ended}");
    }
}
