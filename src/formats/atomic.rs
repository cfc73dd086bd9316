//! Output files that appear whole or not at all.

use std::fs::{self, File, Permissions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::base::error::{Error, ErrorKind, Result};

/// As many symbolic links as Linux follows.
const MOST_LINKS: usize = 40;

enum Target {
    Stdout,
    /// A pipe, a device or an inherited descriptor, which a rename would miss or destroy.
    Stream,
    /// The place of a regular file after all links, and its permissions if it exists.
    File(PathBuf, Option<Permissions>),
}

/// Writes a file beside `path` and renames it, so that a failure leaves an existing one untouched.
///
/// Symbolic links are followed. Pipes and devices are written directly, and their reader may leave early.
pub fn write_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let written = target(path).and_then(|target| match target {
        Target::Stdout => stream(io::stdout().lock(), write),
        Target::Stream => stream(File::options().append(true).open(path)?, write),
        Target::File(place, permissions) => {
            let draft = draft(&place, permissions)?;
            buffered(draft.as_file(), write)?;
            // Some file systems report a full disk only now.
            draft.as_file().sync_all()?;
            draft.persist(place).map(drop).map_err(|failure| failure.error)
        }
    });
    written.map_err(|error| cannot_write(path, &error))
}

/// Fails now where [`write_file`] would fail after the long work. It leaves nothing behind.
pub fn check_writable(path: &Path) -> Result<()> {
    let checked = target(path).and_then(|target| match target {
        Target::File(place, permissions) => draft(&place, permissions).map(drop),
        // Opening a named pipe waits for its reader, and closing it ends the reader's input.
        Target::Stdout | Target::Stream => Ok(()),
    });
    checked.map_err(|error| cannot_write(path, &error))
}

fn cannot_write(path: &Path, error: &io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot write: {error}")).in_file(path.display())
}

fn target(path: &Path) -> io::Result<Target> {
    let mut place = path.to_owned();
    for _ in 0..MOST_LINKS {
        if ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].iter().any(|name| place == Path::new(name)) {
            return Ok(Target::Stdout);
        }
        if place.starts_with("/dev/fd") || place.starts_with("/proc/self/fd") {
            return fs::metadata(path).map(|_| Target::Stream);
        }
        let Ok(link) = fs::read_link(&place) else { break };
        place = folder_of(&place).join(link);
    }
    let is_folder_name = place.as_os_str().to_string_lossy().ends_with(std::path::is_separator);
    match fs::metadata(path) {
        Ok(found) if found.is_dir() => Err(io::Error::other("it is a folder")),
        // A rename would get round the file's own write protection.
        Ok(found) if found.is_file() => {
            File::options().append(true).open(path).map(|_| Target::File(place, Some(found.permissions())))
        }
        Ok(_) => Ok(Target::Stream),
        Err(error) if error.kind() == io::ErrorKind::NotFound && !is_folder_name => Ok(Target::File(place, None)),
        Err(error) => Err(error),
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn draft(place: &Path, permissions: Option<Permissions>) -> io::Result<NamedTempFile> {
    // Opened here, so that a new file gets the usual permissions and an error does not name the draft.
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    let draft = tempfile::Builder::new().prefix(".tourstart-").make_in(folder_of(place), create)?;
    if let Some(permissions) = permissions {
        draft.as_file().set_permissions(permissions)?;
    }
    Ok(draft)
}

fn buffered(sink: impl Write, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, sink);
    write(&mut out)?;
    out.flush()
}

fn stream(sink: impl Write, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    buffered(sink, write).or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}
