//! `tourstart serve`

use std::io::{self, Write};
use std::sync::Arc;

use anyhow::Context;
use tourstart::unstable::protocol::{Bounds, Output, Server};
use tourstart::{Settings, Solver};

/// Answers requests, one JSON object a line, on standard input and output
#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  echo '{"id":1,"op":"solve","coords":[[0,0],[3,4],[3,0],[0,4]]}' | tourstart serve
  tourstart serve --no-files --request-bytes 16M --threads 4

protocol.md describes every request and reply."#)]
pub struct Serve {
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    bounds: Bounds,
}

impl Serve {
    pub fn run(self) -> anyhow::Result<()> {
        let solver = Solver::new(&self.settings)?;
        let output = Arc::new(Output::new(io::stdout(), |error| leave(&error)));
        #[cfg(unix)]
        {
            unix::end_on_signals(output.clone()).context("cannot watch for signals")?;
            unix::end_when_output_closes().context("cannot watch the output")?;
        }
        Server::new(solver, self.bounds, output).run(io::stdin()).context("cannot serve")
    }
}

/// Ends the process because no reply can reach the client. A client that has left is no fault.
fn leave(error: &io::Error) -> ! {
    let has_left = matches!(error.kind(), io::ErrorKind::BrokenPipe | io::ErrorKind::ConnectionReset);
    if !has_left {
        let _ = writeln!(io::stderr(), "error: cannot write a reply: {error}");
    }
    // Not `process::exit`: that runs ONNX Runtime's destructors while workers are still inside it.
    signal_hook::low_level::exit(i32::from(!has_left))
}

#[cfg(unix)]
mod unix {
    use std::io;
    use std::os::fd::AsRawFd;
    use std::sync::Arc;
    use std::thread::Builder;
    use std::time::Duration;

    use mio::{Events, Interest, Poll, Token, unix::SourceFd};
    use signal_hook::consts::{SIGINT, SIGTERM};
    use tourstart::unstable::protocol::Output;

    /// How long a client may leave a line half read before a signal ends the server all the same.
    const PATIENCE: Duration = Duration::from_secs(2);

    /// Ends the process as the signal would, but between two lines.
    pub fn end_on_signals(output: Arc<Output>) -> io::Result<()> {
        let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM])?;
        let watch = move || {
            if let Some(signal) = signals.forever().next() {
                output.close(PATIENCE);
                crate::cli::interrupt::end_by(signal);
            }
        };
        Builder::new().name("signals".into()).spawn(watch).map(drop)
    }

    /// A failed write would tell the same, but only after a solve that nobody waits for.
    pub fn end_when_output_closes() -> io::Result<()> {
        let mut poll = Poll::new()?;
        let stdout = io::stdout().as_raw_fd();
        // A regular file cannot be watched, and has no reader to lose.
        if poll.registry().register(&mut SourceFd(&stdout), Token(0), Interest::WRITABLE).is_err() {
            return Ok(());
        }
        let watch = move || {
            let mut events = Events::with_capacity(1);
            while poll.poll(&mut events, None).err().is_none_or(|error| error.kind() == io::ErrorKind::Interrupted) {
                if events.iter().any(|event| event.is_write_closed()) {
                    super::leave(&io::ErrorKind::BrokenPipe.into());
                }
            }
        };
        Builder::new().name("output".into()).spawn(watch).map(drop)
    }
}
