//! Ctrl-C and SIGTERM: the first ends the work with what it has, and the second ends the program.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use tourstart::Control;

const SIGNALS: [i32; 2] = [SIGINT, SIGTERM];

#[derive(Default)]
struct Caught {
    cancelled: Arc<AtomicBool>,
    signal: Arc<AtomicUsize>,
}

static CAUGHT: OnceLock<Caught> = OnceLock::new();

/// A control that a signal cancels. Before the first call there is nothing to lose, and a signal ends the program.
pub fn control() -> Control {
    let caught = CAUGHT.get_or_init(|| {
        let caught = Caught::default();
        if let Err(error) = catch(&caught) {
            log::warn!("cannot watch for signals, so Ctrl-C will lose this run: {error}");
        }
        caught
    });
    Control::cancelled_by(caught.cancelled.clone())
}

/// The signal that has come, if any.
pub fn signal() -> Option<i32> {
    CAUGHT.get().map(|caught| caught.signal.load(Ordering::SeqCst) as i32).filter(|&signal| signal != 0)
}

/// Ends the program by the signal, so that a shell's loop stops too.
pub fn end_by(signal: i32) -> ! {
    let _ = signal_hook::low_level::emulate_default_handler(signal);
    signal_hook::low_level::exit(128 + signal)
}

fn catch(caught: &Caught) -> io::Result<()> {
    let is_second = second_signal(caught)?;
    for signal in SIGNALS {
        flag::register_conditional_default(signal, is_second.clone())?;
        flag::register_usize(signal, caught.signal.clone(), signal as usize)?;
        flag::register(signal, caught.cancelled.clone())?;
    }
    Ok(())
}

/// A flag that is set once a further signal is meant as one. `timeout` and other wrappers deliver a single one twice:
/// to the program, and to its process group.
#[cfg(unix)]
fn second_signal(_: &Caught) -> io::Result<Arc<AtomicBool>> {
    const ECHO: std::time::Duration = std::time::Duration::from_millis(50);
    let is_second = Arc::new(AtomicBool::new(false));
    let (mut signals, shared) = (signal_hook::iterator::Signals::new(SIGNALS)?, is_second.clone());
    let wait = move || {
        signals.forever().next();
        std::thread::sleep(ECHO);
        shared.store(true, Ordering::SeqCst);
    };
    // Without the thread, the first signal has to end the program.
    if std::thread::Builder::new().name("signals".into()).spawn(wait).is_err() {
        is_second.store(true, Ordering::SeqCst);
    }
    Ok(is_second)
}

#[cfg(not(unix))]
fn second_signal(caught: &Caught) -> io::Result<Arc<AtomicBool>> {
    Ok(caught.cancelled.clone())
}
