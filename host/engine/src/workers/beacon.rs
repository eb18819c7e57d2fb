//! A few bytes of memory that a worker shares with the parent, to say what it is doing.
//!
//! They outlive a crash, and cost no system call: a message before every rule would cost more than
//! most rules do.

use memmap2::MmapRaw;
use prose_core::RuleId;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Activity {
    /// The host's own work, between rules or between jobs.
    Host,
    Loading,
    Parsing,
    Rule(RuleId),
}

#[repr(C)]
struct Cells {
    /// Which plugin is being loaded, or which job of the batch is being run.
    item: AtomicU32,
    activity: AtomicU32,
    /// Counts changes of activity, so that a rule that runs twice is not taken for one that hangs.
    step: AtomicU32,
}

pub struct Beacon(MmapRaw);

/// Where a worker finds its beacon. It is needed only until the worker has answered once.
pub struct Address {
    pub path: PathBuf,
    _keep: Box<dyn Send>,
}

#[cfg(target_os = "linux")]
fn backing() -> io::Result<(File, Address)> {
    use std::os::fd::AsRawFd;
    // It needs no writable folder, and the worker inherits the descriptor.
    let file = File::from(rustix::fs::memfd_create("prose", rustix::fs::MemfdFlags::empty())?);
    let path = format!("/proc/self/fd/{}", file.as_raw_fd()).into();
    Ok((file.try_clone()?, Address { path, _keep: Box::new(file) }))
}

#[cfg(not(target_os = "linux"))]
fn backing() -> io::Result<(File, Address)> {
    let (file, path) = tempfile::NamedTempFile::new()?.into_parts();
    Ok((file, Address { path: path.to_path_buf(), _keep: Box::new(path) }))
}

impl Beacon {
    pub fn create() -> io::Result<(Self, Address)> {
        let (file, address) = backing()?;
        file.set_len(size_of::<Cells>() as u64)?;
        Ok((Self::map(&file)?, address))
    }

    pub fn open(path: &Path) -> io::Result<Self> {
        Self::map(&File::options().read(true).write(true).open(path)?)
    }

    fn map(file: &File) -> io::Result<Self> {
        memmap2::MmapOptions::new().len(size_of::<Cells>()).map_raw(file).map(Self)
    }

    fn cells(&self) -> &Cells {
        // SAFETY: the mapping is page-aligned, as long as `Cells`, and lives as long as `self`. Any
        // bits are valid atomics, and both processes touch them only as such.
        unsafe { &*self.0.as_ptr().cast() }
    }

    pub fn start(&self, item: usize, activity: Activity) {
        self.cells().item.store(item as u32, Relaxed);
        self.show(activity);
    }

    pub fn show(&self, activity: Activity) {
        let cells = self.cells();
        let number = match activity {
            Activity::Host => 0,
            Activity::Loading => 1,
            Activity::Parsing => 2,
            Activity::Rule(rule) => 3 + rule.index() as u32,
        };
        // Only the worker writes, so this need not be an atomic addition.
        let next_step = cells.step.load(Relaxed).wrapping_add(1);
        cells.step.store(next_step, Relaxed);
        cells.activity.store(number, Relaxed);
    }

    pub fn item(&self) -> usize {
        self.cells().item.load(Relaxed) as usize
    }

    pub fn step(&self) -> u32 {
        self.cells().step.load(Relaxed)
    }

    pub fn activity(&self) -> Activity {
        match self.cells().activity.load(Relaxed) {
            0 => Activity::Host,
            1 => Activity::Loading,
            2 => Activity::Parsing,
            number => Activity::Rule(RuleId::new(number as usize - 3)),
        }
    }
}
