//! The instances that `load` has named.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock};

use super::fault::Fault;
use super::reply::Body;
use crate::base::memory;
use crate::base::threads::lock;
use crate::formats::Directory;
use crate::{ErrorKind, Problem};

/// What an entry costs apart from its cities, so that the bound also holds for millions of tiny ones.
const ENTRY_BYTES: usize = 2048;

/// What the directory holds for each city: its id in a list and in a map, and each label's copy, list and place in a
/// map.
const ID_BYTES: usize = 40;
const LABEL_BYTES: usize = 180;

/// An instance under a name.
pub struct Loaded {
    pub problem: Problem,
    /// What it counts for. That is in full from the start, so that no later request can take the store past its bound.
    bytes: u64,
    directory: OnceLock<crate::Result<Directory>>,
}

impl Loaded {
    fn new(name: &str, problem: Problem) -> Self {
        let (instance, labels) = (problem.instance(), problem.instance().labels());
        let texts = labels.names.iter().chain(labels.text_ids.iter());
        let directory = ID_BYTES * instance.cities() + texts.map(|text| LABEL_BYTES + text.len()).sum::<usize>();
        let bytes = ENTRY_BYTES + name.len() + instance.name().len() + problem.bytes_at_most() + directory;
        Self { problem, bytes: bytes as u64, directory: OnceLock::new() }
    }

    /// Its cities by id and name. The first request that needs this makes it.
    pub fn directory(&self) -> crate::Result<&Directory> {
        self.directory.get_or_init(|| Directory::of(self.problem.instance())).as_ref().map_err(Clone::clone)
    }
}

pub struct Store {
    limit: u64,
    held: Mutex<Held>,
}

#[derive(Default)]
struct Held {
    problems: BTreeMap<String, Arc<Loaded>>,
    bytes: u64,
}

impl Store {
    pub fn new(limit: u64) -> Self {
        Self { limit, held: Mutex::default() }
    }

    pub fn get(&self, name: &str) -> Option<Arc<Loaded>> {
        lock(&self.held).problems.get(name).cloned()
    }

    /// Replaces what had the name. On failure, that stays.
    pub fn load(&self, name: String, problem: Problem) -> Result<Body, Fault> {
        let loaded = Loaded::new(&name, problem);
        let mut held = lock(&self.held);
        let others = held.bytes - held.problems.get(&name).map_or(0, |old| old.bytes);
        let (cities, bytes, limit) = (loaded.problem.instance().cities(), loaded.bytes, self.limit);
        if others + bytes > limit {
            let message = format!(
                "the instance may take {bytes} bytes, and others hold {others} of the {limit} allowed; unload one, or \
                 raise `serve --loaded-bytes`"
            );
            return Err(Fault::new(ErrorKind::TooLarge, message));
        }
        memory::check_kept(bytes, format_args!("a loaded instance of {cities} cities"))?;
        held.bytes = others + bytes;
        held.problems.insert(name, loaded.into());
        Ok(Body::Loaded { cities, bytes })
    }

    /// Requests that are running on the instance keep it until they end.
    pub fn unload(&self, name: &str) -> Result<Body, Fault> {
        let mut held = lock(&self.held);
        let loaded = held.problems.remove(name).ok_or_else(|| Fault::unknown_instance(name))?;
        held.bytes -= loaded.bytes;
        Ok(Body::Loaded { cities: loaded.problem.instance().cities(), bytes: loaded.bytes })
    }

    /// The names, and the bytes that they count for.
    pub fn contents(&self) -> (Vec<String>, u64) {
        let held = lock(&self.held);
        (held.problems.keys().cloned().collect(), held.bytes)
    }
}
