//! Where ONNX Runtime may be. Loading a library runs its code, so the working folder is never searched.

use std::env::{self, consts};
use std::path::{Path, PathBuf};

const SYSTEM_FOLDERS: [&str; 6] =
    ["/usr/local/lib", "/usr/local/lib64", "/usr/lib", "/usr/lib64", "/opt/homebrew/lib", "/opt/onnxruntime/lib"];

/// A shared library's file name on this system.
pub fn file_name(library: &str) -> String {
    format!("{}{library}{}", consts::DLL_PREFIX, consts::DLL_SUFFIX)
}

/// The libraries to try, in order: `ORT_DYLIB_PATH`, beside the program, the system's, then Python's.
pub fn libraries() -> impl Iterator<Item = PathBuf> {
    let named = env::var_os("ORT_DYLIB_PATH").and_then(|path| std::path::absolute(path).ok());
    let named = named.map(|path| library_in(&path).unwrap_or(path));
    let beside = env::current_exe().ok().and_then(|program| Some(program.parent()?.to_owned()));
    let multiarch = format!("/usr/lib/{}-linux-gnu", consts::ARCH);
    let system = ["LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH"].into_iter().flat_map(listed_in);
    let system = system.chain(SYSTEM_FOLDERS.map(PathBuf::from)).chain([multiarch.into()]);
    let python = std::iter::once_with(site_packages).flatten().map(|site| site.join("onnxruntime").join("capi"));
    let folders = beside.into_iter().chain(system).chain(python).filter(|folder| folder.is_absolute());
    named.into_iter().chain(folders.filter_map(|folder| library_in(&folder)))
}

/// The absolute folders in a list like `PATH`. An empty or relative entry would mean the working folder.
fn listed_in(variable: &str) -> Vec<PathBuf> {
    env::split_paths(&env::var_os(variable).unwrap_or_default()).filter(|folder| folder.is_absolute()).collect()
}

fn entries(folder: &Path, is_wanted: impl Fn(&str) -> bool) -> Vec<PathBuf> {
    let all = folder.read_dir().into_iter().flatten().flatten();
    let mut wanted: Vec<_> = all.filter(|e| e.file_name().to_str().is_some_and(&is_wanted)).map(|e| e.path()).collect();
    wanted.sort();
    wanted
}

/// The name may carry a version: `libonnxruntime.so.1.22.0`, `libonnxruntime.1.22.0.dylib`.
fn library_in(folder: &Path) -> Option<PathBuf> {
    let stem = format!("{}onnxruntime.", consts::DLL_PREFIX);
    entries(folder, |name| name.starts_with(&stem) && name.contains(consts::DLL_SUFFIX))
        .into_iter()
        .find(|p| p.is_file())
}

/// The package folders of the Python that `pip install` would write to, found without starting it.
fn site_packages() -> Vec<PathBuf> {
    let mut prefixes: Vec<_> = ["VIRTUAL_ENV", "CONDA_PREFIX"].into_iter().flat_map(listed_in).collect();
    let has_python =
        |folder: &PathBuf| ["python3", "python", "python.exe"].iter().any(|name| folder.join(name).exists());
    if let Some(folder) = listed_in("PATH").into_iter().find(has_python) {
        let prefix = folder.parent().unwrap_or(&folder).to_owned();
        if folder.ends_with("shims") {
            let version = env::var("PYENV_VERSION").or_else(|_| std::fs::read_to_string(prefix.join("version")));
            prefixes.extend(version.map(|version| prefix.join("versions").join(version.trim())));
        }
        // Debian's Python lives in /usr, and its pip writes to /usr/local.
        prefixes.extend([prefix.join("local"), prefix, folder]);
        prefixes.extend(env::home_dir().map(|home| home.join(".local")));
    }
    let in_prefix = |prefix: PathBuf| {
        let versions = entries(&prefix.join("lib"), |name| name.starts_with("python3")).into_iter();
        let unix = versions.flat_map(|version| ["site-packages", "dist-packages"].map(|name| version.join(name)));
        unix.chain([prefix.join("Lib").join("site-packages")])
    };
    prefixes.into_iter().flat_map(in_prefix).collect()
}
