//! Independent jobs on a few threads.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

const BLOCK: usize = 2048;

/// A panic is one request's error, so it must not take a lock away from all the others.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Room to work in, of which each thread borrows one. What a job finds must not depend on which it got.
pub struct Pool<T>(Mutex<Vec<T>>);

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Pool<T> {
    /// Works in an idle one, or in a new one.
    pub fn lend<R>(&self, new: impl FnOnce() -> T, work: impl FnOnce(&mut T) -> R) -> R {
        let idle = lock(&self.0).pop();
        let mut room = idle.unwrap_or_else(new);
        let result = work(&mut room);
        lock(&self.0).push(room);
        result
    }
}

/// The results, in the order of the jobs. The calling thread works too.
pub fn map<J: Send, R: Send>(jobs: Vec<J>, threads: usize, work: impl Fn(J) -> R + Sync) -> Vec<R> {
    let threads = threads.min(jobs.len());
    map_beside(|| (), jobs, threads, work).1
}

/// The same, but one of the threads begins with a job of another kind.
pub fn map_beside<A: Send, J: Send, R: Send>(
    other: impl FnOnce() -> A + Send,
    jobs: Vec<J>,
    threads: usize,
    work: impl Fn(J) -> R + Sync,
) -> (A, Vec<R>) {
    let (mut first, mut results) = (None, Vec::from_iter(jobs.iter().map(|_| None)));
    let helpers = threads.saturating_sub(1).min(jobs.len());
    let (other, waiting) = (Mutex::new(Some((other, &mut first))), Mutex::new(jobs.into_iter().zip(&mut results)));
    share(helpers, &|| {
        let other = lock(&other).take();
        other.into_iter().for_each(|(job, result)| *result = Some(job()));
        std::iter::from_fn(|| lock(&waiting).next()).for_each(|(job, result)| *result = Some(work(job)));
    });
    drop((other, waiting));
    (first.expect("some thread runs each job"), results.into_iter().flatten().collect())
}

/// Runs `work` here and on so many other threads. Those are kept for the next call, since a new one often waits a
/// millisecond for a core, and a run makes hundreds of calls. Each is a pool of its own, so no call waits for another.
fn share(helpers: usize, work: &(dyn Fn() + Sync)) {
    static IDLE: Pool<Option<ThreadPool>> = Pool(Mutex::new(Vec::new()));
    let borrow = |helper: &mut Option<ThreadPool>| {
        *helper = helper.take().or_else(|| ThreadPoolBuilder::new().num_threads(1).build().ok());
        // Where the system has no thread to give, the others do its share.
        let Some(helper) = helper else { return work() };
        helper.in_place_scope(|scope| {
            scope.spawn(|_| work());
            share(helpers - 1, work);
        });
    };
    if helpers == 0 { work() } else { IDLE.lend(|| None, borrow) }
}

/// The results for consecutive blocks of `0..count`. The blocks do not depend on the threads, so neither do the
/// results. They are worked out some at a time, so that a list that is made of them is never held twice.
pub fn blocks<R: Send>(
    count: usize,
    threads: usize,
    work: impl Fn(Range<usize>) -> R + Sync,
) -> impl Iterator<Item = R> {
    let wave = BLOCK * 32 * threads.clamp(1, 1024);
    (0..count).step_by(wave).flat_map(move |first| {
        let end = count.min(first + wave);
        map((first..end).step_by(BLOCK).map(|first| first..end.min(first + BLOCK)).collect(), threads, &work)
    })
}

/// The threads that pay for their start in a simple pass over so many cities.
pub fn worthwhile(cities: usize, threads: usize) -> usize {
    if cities < 4 * BLOCK { 1 } else { threads }
}

/// The results of two jobs, which run side by side if there are threads for that.
pub fn both<A: Send, B: Send>(
    threads: usize,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if threads <= 1 {
        return (first(), second());
    }
    let (a, mut b) = map_beside(first, vec![second], threads, |job| job());
    (a, b.remove(0))
}

/// Sets each item of a new list from its place, block by block.
pub fn filled<T: Clone + Default + Send>(count: usize, threads: usize, item: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let mut items = vec![T::default(); count];
    map(items.chunks_mut(4 * BLOCK).enumerate().collect(), threads, |(number, block)| {
        (number * 4 * BLOCK..).zip(block).for_each(|(place, slot)| *slot = item(place));
    });
    items
}
