//! The default threads and memory: what this process may use of the machine.
//!
//! Every source is an upper bound, and the least one holds. A source that is missing or cannot be
//! read bounds nothing.

mod cgroup;
mod figures;

use std::path::Path;

use crate::text::format_bound;
use figures::{field, read};

const KIB: u64 = 1 << 10;
const MIB: u64 = 1 << 20;

/// Taken for free where the system tells nothing.
const ASSUMED_FREE: u64 = 2 << 30;

/// The source of that figure.
const ASSUMED: &str = "is assumed, as the system tells nothing";

/// The most of what is free that a call takes, in percent, whatever its bound. A `ulimit` counts
/// stacks and untouched pages too, which a bound on resident memory does not.
const SAFE_SHARE: u64 = 90;
const SAFE_SHARE_OF_ULIMIT: u64 = 60;

/// Address space for each thread, so that stacks of 2 MiB take a quarter of it at most.
const ROOM_PER_THREAD: u64 = 8 * MIB;

/// The most threads that may be asked for.
pub const THREAD_LIMIT: usize = 4096;

/// The threads that a call uses unless told: the cores allowed by the affinity mask, cgroup quotas
/// and Slurm.
pub fn default_threads() -> usize {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    Machine::real().threads(cores.min(THREAD_LIMIT))
}

/// The bytes that a call may use unless told: half of what is free now, within the limits of the
/// process's cgroups, Slurm and `ulimit`.
pub fn default_memory() -> u64 {
    FreeMemory::now().default_bound()
}

/// A lower figure than the one that was given, and the limit that it comes from.
type Lowered<T> = Option<(T, FreeMemory)>;

/// The threads and memory that a call may safely take, where it was given more.
pub(crate) fn lowered(threads: usize, memory: u64) -> (Lowered<usize>, Lowered<u64>) {
    Machine::real().lowered(threads, memory)
}

/// The memory that this process could take. It displays as a phrase that names the tightest limit,
/// such as `the 200MiB that SLURM_MEM_PER_NODE allows`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, derive_more::Display)]
#[display("the {} that {source}", format_bound(*bytes))]
pub struct FreeMemory {
    bytes: u64,
    /// The words after "that".
    source: &'static str,
}

impl FreeMemory {
    /// Asks the system.
    pub fn now() -> Self {
        Machine::real().free_memory()
    }

    /// Half of it, in bytes: the [`default_memory`].
    pub fn default_bound(&self) -> u64 {
        self.bytes / 2
    }

    fn share(&self, percent: u64) -> u64 {
        (u128::from(self.bytes) * u128::from(percent) / 100) as u64
    }

    /// The most threads whose stacks fit, if this is what a `ulimit` leaves.
    fn threads(&self) -> u64 {
        (self.bytes / ROOM_PER_THREAD).max(1)
    }
}

/// A file tree and an environment: the real ones, or a test's.
struct Machine<'a> {
    root: &'a Path,
    variable: &'a dyn Fn(&str) -> Option<String>,
}

impl Machine<'_> {
    fn real() -> Self {
        Self {
            root: Path::new("/"),
            variable: &|name| std::env::var(name).ok(),
        }
    }

    fn threads(&self, cores: usize) -> usize {
        let stacks = self.ulimit().map(|room| room.threads());
        let bounds = [self.slurm_cpus(), stacks].into_iter().flatten();
        bounds.fold(cores as u64, u64::min) as usize
    }

    fn free_memory(&self) -> FreeMemory {
        let cpus = self.slurm_cpus().unwrap_or(1);
        let slurm = |name, times| Some(self.slurm(name)?.saturating_mul(MIB).saturating_mul(times));
        let bounds = [
            (cgroup::room(self.root), "the cgroup's memory limit leaves"),
            (slurm("SLURM_MEM_PER_NODE", 1), "SLURM_MEM_PER_NODE allows"),
            (slurm("SLURM_MEM_PER_CPU", cpus), "SLURM_MEM_PER_CPU allows"),
        ];
        let (mut bytes, mut source) = match self.meminfo().or_else(system_memory) {
            Some(bytes) => (bytes, "the system has free"),
            None => (ASSUMED_FREE, ASSUMED),
        };
        for (bound, name) in bounds {
            if let Some(bound) = bound.filter(|&bound| bound < bytes) {
                (bytes, source) = (bound, name);
            }
        }
        let ulimit = self.ulimit().filter(|room| room.bytes < bytes);
        ulimit.unwrap_or(FreeMemory { bytes, source })
    }

    fn lowered(&self, threads: usize, memory: u64) -> (Lowered<usize>, Lowered<u64>) {
        let (free, ulimit) = (self.free_memory(), self.ulimit());
        let known = Some(free).filter(|free| free.source != ASSUMED);
        let shares = [(known, SAFE_SHARE), (ulimit, SAFE_SHARE_OF_ULIMIT)].into_iter();
        let safe = shares.filter_map(|(limit, percent)| Some((limit?.share(percent), limit?)));
        let safe = safe.min_by_key(|safe| safe.0);
        let fewer = ulimit.filter(|limit| limit.threads() < threads as u64);
        let fewer = fewer.map(|limit| (limit.threads() as usize, limit));
        (fewer, safe.filter(|safe| safe.0 < memory))
    }

    fn meminfo(&self) -> Option<u64> {
        let meminfo = read(self.root.join("proc/meminfo"));
        let free = field(&meminfo, "MemAvailable:").or_else(|| field(&meminfo, "MemFree:"))?;
        Some(free.saturating_mul(KIB))
    }

    /// What the tighter of the soft limits on address space and on data leaves.
    fn ulimit(&self) -> Option<FreeMemory> {
        let limits = read(self.root.join("proc/self/limits"));
        let room = |limit, used, source| {
            let limit = field(&limits, limit)?;
            let used = field(&read(self.root.join("proc/self/status")), used).unwrap_or(0);
            let bytes = limit.saturating_sub(used.saturating_mul(KIB));
            Some(FreeMemory { bytes, source })
        };
        let rooms = [
            room("Max address space", "VmSize:", "ulimit -v leaves"),
            room("Max data size", "VmData:", "ulimit -d leaves"),
        ];
        rooms.into_iter().flatten().min_by_key(|room| room.bytes)
    }

    fn slurm_cpus(&self) -> Option<u64> {
        self.slurm("SLURM_CPUS_PER_TASK")
            .or_else(|| self.slurm("SLURM_CPUS_ON_NODE"))
    }

    /// A figure from Slurm, for which 0 means no limit.
    fn slurm(&self, name: &str) -> Option<u64> {
        let value = (self.variable)(name)?.trim().parse().ok();
        value.filter(|&value| value > 0)
    }
}

/// What is free on a system without `/proc`.
#[cfg(not(target_os = "linux"))]
fn system_memory() -> Option<u64> {
    let mut system = sysinfo::System::new();
    system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());
    // What macOS calls available includes the memory of other programs, which it would compress.
    let unused = system.total_memory().saturating_sub(system.used_memory());
    Some(system.available_memory().min(unused)).filter(|&bytes| bytes > 0)
}

#[cfg(target_os = "linux")]
fn system_memory() -> Option<u64> {
    None
}

#[cfg(test)]
mod tests;
