//! The instances that a run goes through, with the optimal tours beside them.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::base::error::{Error, Result};
use crate::formats::read_tour;
use crate::instance::Instance;

/// The endings of the files that a folder stands for. Those of the second kind count where there are none of the first.
const ENDINGS: [&[&str]; 2] = [&["tsp", "atsp"], &["csv", "tsv", "txt", "json", "npy", "geojson", "gpx", "kml"]];

/// One instance file, or one instance of a set.
#[derive(Debug, Clone)]
pub struct Case {
    /// Where it is.
    pub path: PathBuf,
    /// Its name without the endings, or its path where two files have one name.
    pub label: String,
    /// Its place in the file, if that holds a set.
    pub member: Option<usize>,
    /// The tour that the file itself gives, which need not be optimal.
    pub given_tour: Option<Vec<usize>>,
}

/// What went wrong with one file. The others are still measured.
#[derive(Debug, Clone, Serialize)]
pub struct Failure {
    /// The file or folder.
    pub file: String,
    /// The method, where only that one failed.
    pub method: Option<String>,
    /// The message.
    pub error: String,
}

impl Failure {
    /// A failure of the whole file, or of one method on it.
    pub fn new(path: &Path, method: Option<&str>, error: impl ToString) -> Self {
        Self { file: path.display().to_string(), method: method.map(str::to_owned), error: error.to_string() }
    }
}

impl std::fmt::Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let cause = self.error.strip_prefix(&format!("{}: ", self.file)).unwrap_or(&self.error);
        match &self.method {
            Some(method) => write!(f, "{} by {method}: {cause}", self.file),
            None => write!(f, "{}: {cause}", self.file),
        }
    }
}

/// The files as given and the instances of each folder, each once.
pub fn find(paths: &[PathBuf]) -> (Vec<Case>, Vec<Failure>) {
    let (mut files, mut failures) = (Vec::new(), Vec::new());
    for path in paths {
        match if path.is_dir() { instances_in(path) } else { Ok(vec![path.clone()]) } {
            Ok(found) if found.is_empty() => {
                failures.push(Failure::new(path, None, "the folder has no .tsp file or other instance"))
            }
            Ok(found) => files.extend(found),
            Err(error) => failures.push(Failure::new(path, None, error)),
        }
    }
    let mut seen = HashSet::new();
    files.retain(|file| seen.insert(file.canonicalize().unwrap_or_else(|_| file.clone())));
    let mut uses = HashMap::<_, usize>::new();
    files.iter().for_each(|file| *uses.entry(stem(file)).or_default() += 1);
    let case = |path: PathBuf| {
        let label = Some(stem(&path)).filter(|stem| uses[stem] == 1).unwrap_or_else(|| path.display().to_string());
        Case { path, label, member: None, given_tour: None }
    };
    (files.into_iter().map(case).collect(), failures)
}

fn instances_in(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut files = folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    files.retain(|file| !stem(file).starts_with('.') && !file.is_dir());
    let kind = |file: &PathBuf| {
        ENDINGS.iter().position(|endings| endings.iter().any(|ending| has_ending(&unzipped(file), ending)))
    };
    let first = files.iter().filter_map(kind).min();
    files.retain(|file| first.is_some() && kind(file) == first);
    files.sort();
    Ok(files)
}

fn has_ending(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending))
}

fn unzipped(path: &Path) -> PathBuf {
    if has_ending(path, "gz") { path.with_extension("") } else { path.to_owned() }
}

/// `a280` for `tsplib/a280.tsp.gz`.
pub fn stem(path: &Path) -> String {
    unzipped(path).file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

impl Case {
    /// The case of what was read from the file: a set's instances are called `NAME#0`, `NAME#1` and so on.
    pub fn of_member(&self, member: Option<usize>, given_tour: Option<Vec<usize>>) -> Self {
        let label = member.map_or_else(|| self.label.clone(), |member| format!("{}#{member}", self.label));
        Self { path: self.path.clone(), label, member, given_tour }
    }

    /// Where its optimal tour may be.
    pub fn tour_paths(&self) -> [PathBuf; 2] {
        ["opt.tour", "opt.tour.gz"].map(|ending| unzipped(&self.path).with_extension(ending))
    }

    /// The optimal tour beside the file, or else the one in it.
    pub fn optimal_tour(&self, instance: &Instance) -> Result<Option<Vec<usize>>> {
        let beside = self.tour_paths().into_iter().find(|place| self.member.is_none() && place.exists());
        beside.map_or_else(|| Ok(self.given_tour.clone()), |place| read_tour(&place, instance).map(Some))
    }

    /// The error for work that cannot do without that tour.
    pub fn lacks_tour(&self) -> Error {
        Error::new(crate::ErrorKind::BadTour, format!("there is no {}.opt.tour beside it", stem(&self.path)))
    }
}
