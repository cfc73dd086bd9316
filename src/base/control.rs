//! Stopping a run, and watching it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// Why a run ended early.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, schemars::JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Stop {
    /// The time limit struck.
    TimeLimit,
    /// The run was cancelled.
    Cancelled,
    /// The tour met the lower bound, so no search can shorten it.
    Optimal,
}

/// How far a stage of a run has come.
#[derive(Debug, Clone, Copy, serde::Serialize, schemars::JsonSchema)]
#[non_exhaustive]
pub struct Progress {
    /// The stage, such as `construct`, `improve` or `sample`.
    pub stage: &'static str,
    /// Steps done.
    pub done: u64,
    /// Steps in all, or 0 where that is not known.
    pub total: u64,
    /// The length of the best tour so far, once there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub length: Option<f64>,
}

type Watcher = Arc<dyn Fn(Progress) + Send + Sync>;

/// A handle on one run. Clones share the cancel switch, so another thread can stop it.
#[derive(Clone, Default)]
pub struct Control {
    cancelled: Arc<AtomicBool>,
    watcher: Option<Watcher>,
    started: Option<Instant>,
    threads: Option<usize>,
}

impl Control {
    /// A control that setting `switch` cancels, which a signal handler may do.
    #[doc(hidden)]
    pub fn cancelled_by(switch: Arc<AtomicBool>) -> Self {
        Self { cancelled: switch, ..Self::default() }
    }

    /// Ends the run soon, with the best tour that it has.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    /// Calls `watcher` as the run goes on, up to thousands of times a second.
    pub fn on_progress(mut self, watcher: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.watcher = Some(Arc::new(watcher));
        self
    }

    /// Counts the time limit from `instant`, not from the call.
    pub fn started_at(mut self, instant: Instant) -> Self {
        self.started = Some(instant);
        self
    }

    /// Gives this run fewer threads than the solver has.
    pub fn with_threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads.max(1));
        self
    }
}

/// The time and the threads that a run may use.
pub struct Budget {
    control: Control,
    deadline: Option<Instant>,
    threads: usize,
    stopped: OnceLock<Stop>,
}

impl Budget {
    /// A budget of `seconds`, if any, on at most `threads`.
    pub fn new(control: &Control, seconds: Option<f64>, threads: usize) -> Self {
        let started = control.started.unwrap_or_else(Instant::now);
        let deadline = seconds.and_then(|s| started.checked_add(Duration::try_from_secs_f64(s).ok()?));
        let threads = control.threads.unwrap_or(threads).min(threads).max(1);
        Self { control: control.clone(), deadline, threads, stopped: OnceLock::new() }
    }

    /// One thread, and all the time it takes.
    pub fn unlimited() -> Self {
        Self::new(&Control::default(), None, 1)
    }

    /// The same budget, ending `reserve` earlier, so that the work after it still fits.
    pub fn keeping(&self, reserve: Duration) -> Self {
        let deadline = self.deadline.map(|d| d.checked_sub(reserve).unwrap_or_else(Instant::now));
        Self { control: self.control.clone(), deadline, threads: self.threads, stopped: OnceLock::new() }
    }

    /// The same budget, with this share of the time that is left.
    pub fn share(&self, share: f64) -> Self {
        self.keeping(self.remaining().unwrap_or_default().mul_f64(1.0 - share))
    }

    /// The same budget without its time limit.
    pub fn until_cancelled(&self) -> Self {
        Self::new(&self.control, None, self.threads)
    }

    /// The same budget on at most so many threads.
    pub fn with_threads(&self, threads: usize) -> Self {
        Self { threads: threads.clamp(1, self.threads), ..self.keeping(Duration::ZERO) }
    }

    /// Notes that work was left out for lack of time.
    pub fn cut_short(&self) {
        self.record(self.reason());
    }

    /// Ends the work, as there is nothing left to gain.
    pub fn stop_at_optimum(&self) {
        self.record(Stop::Optimal);
    }

    /// Whether the run was cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.control.is_cancelled()
    }

    /// Why work is left out, where some is.
    pub fn reason(&self) -> Stop {
        if self.is_cancelled() { Stop::Cancelled } else { Stop::TimeLimit }
    }

    /// Whether to stop now. Ask only where a yes cuts work short: the reply will say so.
    pub fn is_spent(&self) -> bool {
        if self.control.is_cancelled() {
            self.record(Stop::Cancelled);
        } else if self.remaining() == Some(Duration::ZERO) {
            self.record(Stop::TimeLimit);
        }
        self.stopped.get().is_some()
    }

    fn record(&self, stop: Stop) {
        let _ = self.stopped.set(stop);
    }

    /// What [`is_spent`](Self::is_spent) first said yes to.
    pub fn stopped(&self) -> Option<Stop> {
        self.stopped.get().copied()
    }

    /// The time left, under a time limit.
    pub fn remaining(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// How many threads may compute at once.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// Tells the watcher, if there is one.
    pub fn report(&self, stage: &'static str, done: usize, total: usize) {
        self.tell(stage, done, total, None);
    }

    /// Tells the watcher the length of the best tour too, in the instance's own costs.
    pub fn report_best(&self, stage: &'static str, done: usize, total: usize, length: f64) {
        self.tell(stage, done, total, Some(length));
    }

    fn tell(&self, stage: &'static str, done: usize, total: usize, length: Option<f64>) {
        if let Some(watcher) = &self.control.watcher {
            watcher(Progress { stage, done: done as u64, total: total as u64, length });
        }
    }
}
