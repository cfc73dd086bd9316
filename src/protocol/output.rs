//! The way out, shared by all threads: whole lines, one at a time.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Mutex, TryLockError};
use std::time::{Duration, Instant};

use super::reply::Reply;
use crate::base::threads::lock;

/// A long line is written in pieces, so that a slow reader can be told from one that has stopped.
const PIECE_BYTES: usize = 32 << 10;

/// Where replies go. A thread that has one waits until it is written, so a client that stops reading stops the server.
pub struct Output {
    writer: Mutex<Box<dyn Write + Send>>,
    on_failure: Box<dyn Fn(io::Error) + Send + Sync>,
    closed: AtomicBool,
    pieces: AtomicU64,
}

impl Output {
    /// After a write fails, `on_failure` is called and nothing more is written.
    pub fn new(writer: impl Write + Send + 'static, on_failure: impl Fn(io::Error) + Send + Sync + 'static) -> Self {
        Self {
            writer: Mutex::new(Box::new(writer)),
            on_failure: Box::new(on_failure),
            closed: AtomicBool::new(false),
            pieces: AtomicU64::new(0),
        }
    }

    pub(super) fn send(&self, reply: &Reply) {
        if let Err(error) = self.write(reply) {
            self.closed.store(true, Ordering::SeqCst);
            (self.on_failure)(error);
        }
    }

    fn write(&self, reply: &Reply) -> io::Result<()> {
        let mut line = serde_json::to_vec(reply)?;
        line.push(b'\n');
        let mut writer = lock(&self.writer);
        if self.closed.load(Ordering::SeqCst) {
            return Ok(());
        }
        for piece in line.chunks(PIECE_BYTES) {
            writer.write_all(piece)?;
            self.pieces.fetch_add(1, Ordering::Relaxed);
        }
        writer.flush()
    }

    /// Lets no new line begin, and waits for the end of the current one unless none of it is taken for `patience`.
    pub fn close(&self, patience: Duration) {
        self.closed.store(true, Ordering::SeqCst);
        let (mut seen, mut since) = (0, Instant::now());
        while matches!(self.writer.try_lock(), Err(TryLockError::WouldBlock)) && since.elapsed() < patience {
            std::thread::sleep(Duration::from_millis(5));
            let pieces = self.pieces.load(Ordering::Relaxed);
            if pieces != seen {
                (seen, since) = (pieces, Instant::now());
            }
        }
    }
}
