//! The memory that is really there. Work is weighed against it first, since running out ends the whole process.

use std::fmt::Display;
use std::fs::read_to_string;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use super::error::{Error, ErrorKind, Result};
use super::threads::lock;

/// Measuring reads several files, so needs below this are granted unseen.
const SMALL: u64 = 4 << 20;
/// Kept free for those, for a model and for replies.
const RESERVE: u64 = 32 << 20;

static CAP: AtomicU64 = AtomicU64::new(u64::MAX);
static CLAIMS: Mutex<Claims> = Mutex::new(Claims { bytes: 0, room: Room::BOUNDLESS });

/// Bounds the resident memory of this process, below what the system allows.
pub fn set_cap(bytes: u64) {
    CAP.store(bytes, Ordering::Relaxed);
}

/// glibc sets 64 MB of address space aside for each thread, which `ulimit -v` counts as used. Under that limit, this
/// has the threads share. Call it before there are any.
#[allow(unsafe_code)]
pub fn spare_address_space() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if rustix::process::getrlimit(rustix::process::Resource::As).current.is_some() {
        // SAFETY: it takes two numbers, and sets one of the allocator's parameters under the allocator's lock.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}

/// After a stage of work on so many cities, returns the pages that it has freed. glibc keeps those of small blocks,
/// where the next stage's large lists do not fit, and that was a sixth of the peak.
#[allow(unsafe_code)]
pub fn give_back(cities: usize) {
    if cities >= 500_000 {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        // SAFETY: it takes one number, and touches only free blocks, under the allocator's locks.
        unsafe {
            libc::malloc_trim(0)
        };
    }
}

/// Reads a number of bytes, such as `512M`.
pub fn parse_size(text: &str) -> std::result::Result<u64, String> {
    let scaled = |(unit, shift): (char, u32)| Some((text.strip_suffix([unit, unit.to_ascii_lowercase()])?, shift));
    let (digits, shift) = [('K', 10), ('M', 20), ('G', 30)].into_iter().find_map(scaled).unwrap_or((text, 0));
    let bytes = digits.parse::<u64>().ok().and_then(|number| number.checked_mul(1 << shift));
    bytes.ok_or_else(|| "a size is a whole number of bytes, or one such as 64K, 16M or 2G".to_owned())
}

/// Refuses `what`, with both figures, unless so many more bytes are free now.
pub fn check(bytes: u64, what: impl Display) -> Result<()> {
    if bytes < SMALL { Ok(()) } else { check_kept(bytes, what) }
}

/// The same for memory that stays taken, of which small amounts add up.
pub fn check_kept(bytes: u64, what: impl Display) -> Result<()> {
    lock(&CLAIMS).unclaimed().grant(bytes, what)
}

/// Makes room in a list that grows with the input.
#[inline]
pub fn reserve<T>(list: &mut Vec<T>, more: usize, what: &str) -> Result<()> {
    if list.capacity() - list.len() >= more { Ok(()) } else { grow(list, more, what) }
}

#[cold]
fn grow<T>(list: &mut Vec<T>, more: usize, what: &str) -> Result<()> {
    let held = list.len();
    let mut grow_by = |items: usize| {
        let bytes = |items: usize| (items as u64).saturating_mul(size_of::<T>() as u64);
        let refusal = |room: Room| {
            Room { bytes: room.bytes.saturating_add(bytes(held)), ..room }.refusal(
                "at least",
                bytes(held.saturating_add(items)),
                what,
            )
        };
        let room = if bytes(items) < SMALL { Room::BOUNDLESS } else { lock(&CLAIMS).unclaimed() };
        let is_granted = bytes(items) <= room.bytes && list.try_reserve_exact(items).is_ok();
        if is_granted { Ok(()) } else { Err(refusal(Room::measure().min(room))) }
    };
    // Where doubling is too much, a smaller step may still fit.
    grow_by(more.max(held).max(8)).or_else(|_| grow_by(more.max(held / 8).max(SMALL as usize / size_of::<T>().max(1))))
}

/// Memory that is set aside for a run, until this is dropped.
#[derive(Debug)]
#[must_use]
pub struct Claim(u64);

/// Sets memory aside, so that runs side by side do not each count on the same. A run that would fit alone waits for the
/// others, as long as `is_patient` says so.
pub fn claim(bytes: u64, what: impl Display, is_patient: impl Fn() -> bool) -> Result<Claim> {
    if bytes < SMALL {
        return Ok(Claim(0));
    }
    loop {
        let mut claims = lock(&CLAIMS);
        match claims.unclaimed().grant(bytes, &what) {
            Ok(()) => {
                claims.bytes += bytes;
                return Ok(Claim(bytes));
            }
            Err(_) if bytes <= claims.room.bytes && is_patient() => drop(claims),
            Err(refusal) => return Err(refusal),
        }
        std::thread::sleep(Duration::from_millis(20));
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        if self.0 > 0 {
            lock(&CLAIMS).bytes -= self.0;
        }
    }
}

struct Claims {
    bytes: u64,
    /// What was free before the first of them.
    room: Room,
}

impl Claims {
    /// A measurement misses what the runs have yet to take, and the claims miss what was taken without one.
    fn unclaimed(&mut self) -> Room {
        let now = Room::measure();
        if self.bytes == 0 {
            self.room = now;
        }
        now.min(Room { bytes: self.room.bytes.saturating_sub(self.bytes), ..self.room })
    }
}

/// Free memory, and where it ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Room {
    bytes: u64,
    bound: &'static str,
}

impl Room {
    const BOUNDLESS: Self = Self { bytes: u64::MAX, bound: "on this machine" };

    fn measure() -> Self {
        Self::from_files(CAP.load(Ordering::Relaxed), |path| read_to_string(path).unwrap_or_default())
    }

    /// The files are Linux's. On other systems only the cap counts.
    fn from_files(cap: u64, read: impl Fn(&Path) -> String) -> Self {
        let [status, limits, machine] =
            ["/proc/self/status", "/proc/self/limits", "/proc/meminfo"].map(|path| read(Path::new(path)));
        let kilobytes = |text: &str, key: &str| figure(text, key).map(|count| count.saturating_mul(1024));
        let left = |limit: u64, key: &str| limit.saturating_sub(kilobytes(&status, key).unwrap_or(0));
        let swap = kilobytes(&machine, "SwapFree:").unwrap_or(0);
        let rooms = [
            (Some(left(cap, "VmRSS:")), "under --memory"),
            (figure(&limits, "Max address space").map(|limit| left(limit, "VmSize:")), "under ulimit -v"),
            (figure(&limits, "Max data size").map(|limit| left(limit, "VmData:")), "under ulimit -d"),
            (container(&read), "under the container's limit"),
            (kilobytes(&machine, "MemAvailable:").map(|free| free.saturating_add(swap)), Self::BOUNDLESS.bound),
        ];
        let rooms =
            rooms.into_iter().filter_map(|(bytes, bound)| Some(Self { bytes: bytes?.saturating_sub(RESERVE), bound }));
        rooms.fold(Self::BOUNDLESS, Self::min)
    }

    fn grant(self, bytes: u64, what: impl Display) -> Result<()> {
        if bytes <= self.bytes { Ok(()) } else { Err(self.refusal("about", bytes, what)) }
    }

    fn refusal(self, how: &str, bytes: u64, what: impl Display) -> Error {
        let (needed, free, bound) = (bytes.div_ceil(1_000_000), self.bytes / 1_000_000, self.bound);
        let message =
            format!("{what} does not fit in memory: it needs {how} {needed} MB, and {free} MB are free {bound}");
        Error::new(ErrorKind::TooLarge, message)
    }
}

/// The least room in this process's control group and those above it. The kernel gives up cached files, and its
/// caches of their names (the reclaimable slab), on demand.
fn container(read: &impl Fn(&Path) -> String) -> Option<u64> {
    let groups = read(Path::new("/proc/self/cgroup"));
    let in_hierarchy = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, limit, usage, prefix) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max", "memory.current", ""),
            "memory" => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
            _ => return None,
        };
        let room = |group: &Path| {
            let file = |name: &str| read(&Path::new(mount).join(group).join(name));
            // The first version says "no limit" with a number near 2^63.
            let limit = figure(&file(limit), "").filter(|&limit| limit < 1 << 62)?;
            let counts = file("memory.stat");
            let cached = ["active_file ", "inactive_file ", "slab_reclaimable "]
                .map(|key| figure(&counts, &format!("{prefix}{key}")));
            Some(limit.saturating_sub(figure(&file(usage), "")?.saturating_sub(cached.into_iter().flatten().sum())))
        };
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(room).min()
    };
    groups.lines().filter_map(in_hierarchy).min()
}

/// The number after `key` at the start of a line. There is none where it says `unlimited` or `max`.
fn figure(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn room(cap: u64, files: &[(&str, &str)]) -> (u64, &'static str) {
        let usual = [
            ("/proc/self/status", "VmSize:\t 300000 kB\nVmRSS:\t 10000 kB\nVmData:\t 50000 kB\n"),
            ("/proc/meminfo", "MemTotal: 9000000 kB\nMemAvailable: 7000000 kB\nSwapFree: 1000000 kB\n"),
        ];
        let read = |path: &Path| files.iter().chain(&usual).find(|file| Path::new(file.0) == path).map(|file| file.1);
        let room = Room::from_files(cap, |path| read(path).unwrap_or_default().to_owned());
        (room.bytes + RESERVE, room.bound)
    }

    #[test]
    fn the_tightest_bound_counts() {
        let limits =
            [("/proc/self/limits", "Max data size unlimited unlimited\nMax address space 1024000000 unlimited")];
        assert_eq!(room(u64::MAX, &[]), (8_192_000_000, "on this machine"));
        assert_eq!(room(u64::MAX, &limits), (716_800_000, "under ulimit -v"));
        assert_eq!(room(110_240_000, &limits), (100_000_000, "under --memory"));
    }

    #[test]
    fn a_limit_of_an_outer_control_group_counts_and_cached_files_do_not() {
        let second = [
            ("/proc/self/cgroup", "0::/pod/job\n"),
            ("/sys/fs/cgroup/pod/job/memory.max", "max\n"),
            ("/sys/fs/cgroup/pod/memory.max", "1000000000\n"),
            ("/sys/fs/cgroup/pod/memory.current", "900000000\n"),
            (
                "/sys/fs/cgroup/pod/memory.stat",
                "anon 1\ninactive_file 400000000\nactive_file 100000000\nslab_reclaimable 100000000\n",
            ),
        ];
        // Inside a container, its own group is mounted as the root.
        let first = [
            ("/proc/self/cgroup", "5:cpu:/docker/1\n4:memory:/docker/1\n0::/\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "1000000000\n"),
            ("/sys/fs/cgroup/memory/memory.usage_in_bytes", "400000000\n"),
            ("/sys/fs/cgroup/memory/memory.stat", "inactive_file 7\ntotal_inactive_file 100000000\n"),
        ];
        for files in [&second[..], &first] {
            assert_eq!(room(u64::MAX, files), (700_000_000, "under the container's limit"));
        }
    }
}
