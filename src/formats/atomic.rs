//! Output files that appear whole or not at all.

use std::fs::{self, File, Permissions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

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
            let draft = Draft::new(&place, permissions)?;
            buffered(&draft.file, write)?;
            // Some file systems report a full disk only now.
            draft.file.sync_all()?;
            draft.persist(&place)
        }
    });
    written.map_err(|error| cannot_write(path, &error))
}

/// Fails now where [`write_file`] would fail after the long work. It leaves nothing behind.
pub fn check_writable(path: &Path) -> Result<()> {
    let checked = target(path).and_then(|target| match target {
        Target::File(place, permissions) => Draft::new(&place, permissions).map(drop),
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

/// A file in the folder of its place. Where the system allows, it has no name until it is whole, so that a program
/// that is killed leaves nothing behind.
struct Draft {
    file: File,
    name: Option<TempPath>,
}

impl Draft {
    fn new(place: &Path, permissions: Option<Permissions>) -> io::Result<Self> {
        // Opened here, so that a new file gets the usual permissions and an error does not name the draft.
        let create = |path: &Path| File::options().write(true).create_new(true).open(path);
        let draft = match nameless::create(folder_of(place)) {
            Some(file) => Self { file, name: None },
            None => beside(place, create)
                .map(NamedTempFile::into_parts)
                .map(|(file, name)| Self { file, name: Some(name) })?,
        };
        permissions.into_iter().try_for_each(|permissions| draft.file.set_permissions(permissions))?;
        Ok(draft)
    }

    fn persist(self, place: &Path) -> io::Result<()> {
        let name = match self.name {
            Some(name) => name,
            // A link replaces no file, so it takes a rename all the same.
            None => beside(place, |path| nameless::link(&self.file, path))?.into_temp_path(),
        };
        name.persist(place).map_err(|failure| failure.error)
    }
}

fn beside<T>(place: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<NamedTempFile<T>> {
    tempfile::Builder::new().prefix(".tourstart-").make_in(folder_of(place), make)
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::fs::File;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// None on a file system that has no such files.
    pub fn create(folder: &Path) -> Option<File> {
        let opened = rustix::fs::open(folder, OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC, Mode::from(0o666));
        opened.ok().map(File::from).filter(|file| handle(file).exists())
    }

    pub fn link(file: &File, path: &Path) -> std::io::Result<()> {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use std::fs::File;
    use std::path::Path;

    pub fn create(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> std::io::Result<()> {
        Err(std::io::ErrorKind::Unsupported.into())
    }
}

fn buffered(sink: impl Write, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, sink);
    write(&mut out)?;
    out.flush()
}

fn stream(sink: impl Write, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    buffered(sink, write).or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}
