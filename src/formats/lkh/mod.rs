//! The folder of files with which LKH skips its preprocessing. docs/lkh.md describes them.

mod problem;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use problem::ProblemCopy;

use super::atomic::write_file;
use super::write::{write_ids, write_linkern};
use crate::base::error::{Error, ErrorKind, Result, fail};
use crate::instance::{Candidates, Instance, edges_of};

/// The parameter file.
pub const PARAMETERS: &str = "run.par";
/// Where LKH writes its best tour.
pub const RESULT: &str = "lkh.tour";
const PROBLEM: &str = "problem.tsp";
const START: &str = "start.tour";
const CANDIDATES: &str = "candidates.txt";
const IDS: &str = "ids.txt";
const LINKERN_TOUR: &str = "linkern.start";
const LINKERN_EDGES: &str = "linkern.edges";
const FILES: [&str; 8] = [PARAMETERS, RESULT, PROBLEM, START, CANDIDATES, IDS, LINKERN_TOUR, LINKERN_EDGES];

/// LKH's own number.
const PER_CITY: usize = 5;

/// What LKH is given.
pub struct Handoff<'a> {
    /// The cities.
    pub instance: &'a Instance,
    /// The closed tour to start from.
    pub tour: &'a [usize],
    /// The edges that LKH must keep.
    pub fixed_edges: &'a [[usize; 2]],
    /// The edges that LKH will try.
    pub candidates: &'a Candidates,
}

/// Makes the folder, and gives its full path. Refuses one that a parameter file cannot name, or where one of the files
/// would replace `input`.
pub fn prepare(folder: &Path, input: Option<&Path>) -> Result<PathBuf> {
    let refuse_breaks = |path: &Path| match path.as_os_str().as_encoded_bytes().iter().any(u8::is_ascii_control) {
        true => fail!(BadOption, "LKH cannot read the folder {path:?}, whose name has a tab or a line break"),
        false => Ok(()),
    };
    refuse_breaks(folder)?;
    let made = std::fs::create_dir_all(folder).and_then(|()| folder.canonicalize());
    let full =
        made.map_err(|e| Error::new(ErrorKind::Io, format!("cannot make the folder: {e}")).in_file(folder.display()))?;
    refuse_breaks(&full)?;
    let input = input.and_then(|path| path.canonicalize().ok());
    if let Some(name) = FILES.iter().find(|name| input.is_some() && full.join(name).canonicalize().ok() == input) {
        fail!(BadOption, "{} is the input, and would be replaced; choose another folder", folder.join(name).display());
    }
    Ok(full)
}

impl Handoff<'_> {
    /// Writes all files into a folder from [`prepare`], with `parameters` as further lines for LKH. Returns warnings.
    pub fn write(&self, folder: &Path, parameters: &[String]) -> Result<Vec<String>> {
        let Self { instance, tour, fixed_edges, .. } = *self;
        if instance.cities() < 3 {
            fail!(BadInstance, "LKH needs at least 3 cities, and there are {}; use solve", instance.cities());
        }
        let copy = ProblemCopy::new(instance);
        let mut warnings = Vec::from_iter(copy.difference());
        let lists = self.lists();
        write_file(&folder.join(PROBLEM), |out| copy.write(out, fixed_edges))?;
        write_file(&folder.join(START), |out| {
            writeln!(out, "TYPE : TOUR\nDIMENSION : {}\nTOUR_SECTION", tour.len())?;
            tour.iter().try_for_each(|city| writeln!(out, "{}", city + 1))?;
            writeln!(out, "-1\nEOF")
        })?;
        write_file(&folder.join(CANDIDATES), |out| write_candidates(out, &lists))?;
        write_file(&folder.join(LINKERN_TOUR), |out| write_linkern(out, &[tour]))?;
        write_file(&folder.join(LINKERN_EDGES), |out| self.write_edges(out, &lists, &copy))?;
        if instance.has_own_ids() {
            write_file(&folder.join(IDS), |out| write_ids(out, instance, &[Vec::from_iter(0..instance.cities())]))?;
            warnings.push(format!(
                "LKH numbers the cities from 1 in input order; line k of {IDS} has the id of its city k"
            ));
        }
        // LKH puts the tour's length in place of a dollar sign in the name of its result.
        let has_dollar = folder.as_os_str().as_encoded_bytes().contains(&b'$');
        if has_dollar {
            warnings
                .push(format!("the folder's name has a $, so LKH will write {RESULT} into the folder that it runs in"));
        }
        // Last, so that a folder with a new parameter file is complete.
        write_file(&folder.join(PARAMETERS), |out| {
            let result = if has_dollar { RESULT.into() } else { folder.join(RESULT) };
            let inputs = [("PROBLEM_FILE", PROBLEM), ("INITIAL_TOUR_FILE", START), ("CANDIDATE_FILE", CANDIDATES)];
            for (key, path) in
                inputs.map(|(key, name)| (key, folder.join(name))).into_iter().chain([("TOUR_FILE", result)])
            {
                out.write_all(&[key.as_bytes(), b" = ", path.as_os_str().as_encoded_bytes(), b"\n"].concat())?;
            }
            writeln!(out, "# Without PI_FILE, LKH would run its ascent all the same.\nPI_FILE = 0")?;
            writeln!(out, "MAX_CANDIDATES = {PER_CITY}\nPRECISION = {}\nRUNS = 1", copy.precision)?;
            parameters.iter().try_for_each(|line| writeln!(out, "{line}"))
        })?;
        Ok(warnings)
    }

    /// The best candidates of each city. LKH adds the tour's edges itself, but a list may not be empty.
    fn lists(&self) -> Vec<Vec<u32>> {
        let best = |city: usize| self.candidates.of(city).iter().take(PER_CITY).map(|candidate| candidate.to).collect();
        let mut lists: Vec<Vec<u32>> = (0..self.instance.cities()).map(best).collect();
        for [a, b] in edges_of(self.tour, true) {
            if lists[a].is_empty() {
                lists[a].push(b as u32);
            }
        }
        lists
    }

    /// What `linkern -g` reads.
    fn write_edges(&self, out: &mut dyn Write, lists: &[Vec<u32>], copy: &ProblemCopy) -> io::Result<()> {
        let listed = lists.iter().enumerate().flat_map(|(a, list)| list.iter().map(move |&b| [a, b as usize]));
        let mut edges: Vec<_> = listed.chain(edges_of(self.tour, true)).map(|[a, b]| [a.min(b), a.max(b)]).collect();
        edges.sort_unstable();
        edges.dedup();
        writeln!(out, "{} {}", lists.len(), edges.len())?;
        edges.into_iter().try_for_each(|[a, b]| writeln!(out, "{a} {b} {}", copy.distance(a, b)))
    }
}

/// LKH sorts by alpha, and builds its later trials from edges of alpha 0. So the best two get 0, and the rest their rank.
fn write_candidates(out: &mut dyn Write, lists: &[Vec<u32>]) -> io::Result<()> {
    writeln!(out, "{}", lists.len())?;
    for (city, list) in lists.iter().enumerate() {
        write!(out, "{} 0 {}", city + 1, list.len())?;
        list.iter().enumerate().try_for_each(|(rank, to)| write!(out, " {} {}", to + 1, rank.saturating_sub(1)))?;
        writeln!(out)?;
    }
    writeln!(out, "-1\nEOF")
}
