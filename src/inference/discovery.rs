//! Where ONNX Runtime may be. Loading a library runs its code, so the working folder is never searched.

use std::cmp::Reverse;
use std::env::{self, consts};
use std::path::{Component, Path, PathBuf};

const SYSTEM_FOLDERS: [&str; 6] =
    ["/usr/local/lib", "/usr/local/lib64", "/usr/lib", "/usr/lib64", "/opt/homebrew/lib", "/opt/onnxruntime/lib"];

/// The libraries to try, in order: what `ORT_DYLIB_PATH` names, the builds for CUDA, and the others.
pub fn libraries() -> impl Iterator<Item = PathBuf> {
    let found = std::iter::once_with(|| {
        let mut found: Vec<_> = places().into_iter().flat_map(|folders| libraries_in(&folders)).collect();
        found.sort_by_cached_key(|library| cuda_build(library).is_none());
        found
    });
    let mut seen = std::collections::HashSet::new();
    named()
        .into_iter()
        .chain(found.flatten())
        .filter(move |path| seen.insert(path.canonicalize().unwrap_or(path.clone())))
}

/// A library's bare file name is looked for in the usual places, as the system's loader would.
fn named() -> Option<PathBuf> {
    let given = PathBuf::from(env::var_os("ORT_DYLIB_PATH")?);
    if given.components().count() == 1 && given.to_str().is_some_and(|name| name.contains(consts::DLL_SUFFIX)) {
        let found = places().concat().into_iter().map(|folder| folder.join(&given)).find(|path| path.is_file());
        return found.or_else(|| {
            log::warn!("ORT_DYLIB_PATH is {}, which is in none of the usual folders; give its path", given.display());
            None
        });
    }
    let path = std::path::absolute(given).ok()?;
    Some(libraries_in(std::slice::from_ref(&path)).into_iter().next().unwrap_or(path))
}

/// The folders to look in, place by place: beside the program, the environments in use, the system, other Pythons.
fn places() -> Vec<Vec<PathBuf>> {
    let beside = env::current_exe().ok().and_then(|program| Some(program.parent()?.to_owned()));
    // The wheel puts the program into the `bin` of an environment, which need not be activated.
    let own = beside.as_deref().and_then(Path::parent).map(Path::to_owned);
    let loader = ["LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH"].into_iter().flat_map(listed_in);
    let environments = ["VIRTUAL_ENV", "CONDA_PREFIX"].into_iter().flat_map(listed_in);
    let packaged = PathBuf::from(format!("/usr/lib/{}-linux-gnu", consts::ARCH));
    let packaged = (!is_ruled_out(&packaged, Path::new("/etc/ld.so.cache"))).then_some(packaged);
    let system = SYSTEM_FOLDERS.map(PathBuf::from).into_iter().chain(packaged);

    let mut places: Vec<_> = beside.into_iter().chain(loader).map(|folder| vec![folder]).collect();
    places.push(listed_in("TOURSTART_SITE_PACKAGES").into_iter().map(in_package).collect());
    places.extend(own.map(|prefix| in_python(&prefix)));
    for prefix in environments {
        places.extend([in_python(&prefix), ["lib", "lib64", "Library/bin"].map(|name| prefix.join(name)).into()]);
    }
    places.extend(system.map(|folder| vec![folder]));
    places.extend(python_prefixes().iter().map(|prefix| in_python(prefix)));
    places.iter_mut().for_each(|folders| folders.retain(|folder| folder.is_absolute()));
    places
}

/// Whether the loader's index was written after a folder last changed, and names no ONNX Runtime. Listing the thousand
/// libraries of a system takes as long as solving a small instance.
fn is_ruled_out(folder: &Path, index: &Path) -> bool {
    let changed = |path: &Path| path.metadata().and_then(|data| data.modified()).ok();
    changed(folder).is_some_and(|time| Some(time) <= changed(index))
        && std::fs::read(index).is_ok_and(|names| memchr::memmem::find(&names, b"onnxruntime").is_none())
}

/// The absolute folders in a list like `PATH`. An empty or relative entry would mean the working folder.
fn listed_in(variable: &str) -> Vec<PathBuf> {
    env::split_paths(&env::var_os(variable).unwrap_or_default()).filter(|folder| folder.is_absolute()).collect()
}

/// The path by which to load a build for CUDA. It looks for its provider beside that path, which a link may not be.
pub fn cuda_build(library: &Path) -> Option<PathBuf> {
    let provider = format!("{}onnxruntime_providers_cuda{}", consts::DLL_PREFIX, consts::DLL_SUFFIX);
    let paths = [library.to_owned()].into_iter().chain(dunce::canonicalize(library));
    paths.into_iter().find(|path| path.with_file_name(&provider).exists())
}

/// What a folder holds under the names that are wanted, sorted.
pub fn entries(folder: &Path, is_wanted: impl Fn(&str) -> bool) -> Vec<PathBuf> {
    let all = folder.read_dir().into_iter().flatten().flatten();
    let mut wanted: Vec<_> = all.filter(|e| e.file_name().to_str().is_some_and(&is_wanted)).map(|e| e.path()).collect();
    wanted.sort();
    wanted
}

/// The newest first. The version is in the name, or in that of a link's target: `libonnxruntime.so.1.22.0`,
/// `libonnxruntime.1.22.0.dylib`.
fn libraries_in(folders: &[PathBuf]) -> Vec<PathBuf> {
    let stem = format!("{}onnxruntime.", consts::DLL_PREFIX);
    let is_library = |name: &str| name.starts_with(&stem) && name.contains(consts::DLL_SUFFIX);
    let version = |path: &Path| -> Vec<u32> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        name.split('.').filter_map(|part| part.parse().ok()).collect()
    };
    let mut found: Vec<_> =
        folders.iter().flat_map(|folder| entries(folder, is_library)).filter(|p| p.is_file()).collect();
    found.sort_by_cached_key(|path| Reverse(version(path).max(version(&path.canonicalize().unwrap_or_default()))));
    found
}

/// Where the first Python on the `PATH` and `pip install --user` keep their packages, found without starting either.
fn python_prefixes() -> Vec<PathBuf> {
    let mut prefixes = Vec::new();
    let has_python =
        |folder: &PathBuf| ["python3", "python", "python.exe"].iter().any(|name| folder.join(name).exists());
    if let Some(folder) = listed_in("PATH").into_iter().find(has_python) {
        let prefix = folder.parent().unwrap_or(&folder).to_owned();
        if folder.ends_with("shims") {
            let version = env::var("PYENV_VERSION").or_else(|_| std::fs::read_to_string(prefix.join("version")));
            let is_name =
                |version: &String| Path::new(version).components().all(|part| matches!(part, Component::Normal(_)));
            prefixes.extend(version.ok().filter(is_name).map(|version| prefix.join("versions").join(version.trim())));
        }
        // Debian's Python lives in /usr, and its pip writes to /usr/local.
        prefixes.extend([prefix.join("local"), prefix, folder]);
    }
    prefixes.extend(listed_in("PYTHONUSERBASE"));
    for home in env::home_dir().into_iter().filter(|home| home.is_absolute()) {
        prefixes.push(home.join(".local"));
        prefixes.extend(entries(&home.join("Library/Python"), |_| true));
    }
    prefixes.extend(listed_in("APPDATA").iter().flat_map(|data| entries(&data.join("Python"), |_| true)));
    prefixes
}

/// The package's library folder for each Python under a prefix, in the layouts of Linux, macOS and Windows.
fn in_python(prefix: &Path) -> Vec<PathBuf> {
    let versions =
        ["lib", "lib64"].iter().flat_map(|lib| entries(&prefix.join(lib), |name| name.starts_with("python")));
    let parents = versions.chain([prefix.join("Lib"), prefix.to_owned()]);
    parents.flat_map(|parent| ["site-packages", "dist-packages"].map(|name| in_package(parent.join(name)))).collect()
}

fn in_package(site: PathBuf) -> PathBuf {
    site.join("onnxruntime").join("capi")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_fresh_index_without_the_library_rules_a_folder_out() {
        let folder = tempfile::tempdir().unwrap();
        let (index, changed) = (tempfile::NamedTempFile::new().unwrap(), folder.path().metadata().unwrap().modified());
        let (changed, minute) = (changed.unwrap(), std::time::Duration::from_secs(60));
        for (names, written, expected) in [
            ("libc.so.6", changed + minute, true),
            ("libc.so.6", changed - minute, false),
            ("libc.so.6\0libonnxruntime.so.1", changed + minute, false),
        ] {
            std::fs::write(&index, names).unwrap();
            index.as_file().set_modified(written).unwrap();
            assert_eq!(is_ruled_out(folder.path(), index.path()), expected, "{names}");
        }
        assert!(!is_ruled_out(folder.path(), &folder.path().join("none")));
    }
}
