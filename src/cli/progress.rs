//! The progress bar: on standard error, only on a terminal, and only once a run has proved long.

use std::io::IsTerminal;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use tourstart::{Control, Progress};

/// A run that ends sooner shows nothing.
const PATIENCE: Duration = Duration::from_secs(1);

/// Runs `work` with a control whose time limit counts from `started`. The bar is gone when this returns.
pub fn watch<T>(started: Instant, work: impl FnOnce(&Control) -> T) -> T {
    let control = Control::default().started_at(started);
    if !std::io::stderr().is_terminal() {
        return work(&control);
    }
    let bar = Arc::new(Mutex::new(Bar::default()));
    let shared = Arc::clone(&bar);
    let result = work(&control.on_progress(move |progress| {
        if let (true, Ok(mut bar)) = (started.elapsed() >= PATIENCE, shared.try_lock()) {
            bar.show(progress);
        }
    }));
    if let Some(drawn) = bar.lock().ok().and_then(|mut bar| bar.drawn.take()) {
        drawn.finish_and_clear();
    }
    result
}

#[derive(Default)]
struct Bar {
    drawn: Option<ProgressBar>,
    stage: (&'static str, u64),
}

impl Bar {
    fn show(&mut self, Progress { stage, done, total, .. }: Progress) {
        let drawn = self.drawn.get_or_insert_with(ProgressBar::no_length);
        if std::mem::replace(&mut self.stage, (stage, total)) != (stage, total) {
            let template =
                if total == 0 { "{prefix} {spinner} {human_pos}" } else { "{prefix} {wide_bar} {percent} %" };
            drawn.set_style(ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()));
            drawn.update(|state| state.set_len(total));
            drawn.set_prefix(stage);
        }
        drawn.set_position(done);
    }
}
