//! Holds back Ctrl-C and its kin while a file is being written.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use signal_hook::{consts, flag, low_level};

/// Whether a signal may end the process at once.
static IDLE: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| Arc::new(true.into()));
/// The signal that has arrived, or 0.
static PENDING: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
static WRITERS: Mutex<usize> = Mutex::new(0);

/// Makes the signals that end a run wait for the writes under way. Call it once, at start-up.
pub fn guard_signals() {
    // A failed registration leaves the signal's default, under which renames are still atomic.
    #[cfg(unix)]
    let more = {
        // With a handler, a write past `ulimit -f` is an error rather than the end of the process.
        let _ = flag::register(consts::SIGXFSZ, Arc::default());
        [consts::SIGHUP]
    };
    #[cfg(not(unix))]
    let more = [consts::SIGBREAK];
    let ignored = ignored_signals().unwrap_or(0);
    for &signal in consts::TERM_SIGNALS.iter().chain(&more) {
        let is_ignored = ignored & (1 << (signal - 1)) != 0;
        if !is_ignored {
            // The handler stores, then loads; `Writing::start` does the same from the other side.
            // So at least one of them sees the other.
            let _ = flag::register_usize(signal, PENDING.clone(), signal as usize);
            let _ = flag::register_conditional_default(signal, IDLE.clone());
        }
    }
}

/// The mask of signals that our parent wants ignored, as `nohup` does, where the system tells.
fn ignored_signals() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    u64::from_str_radix(mask.trim(), 16).ok()
}

/// While one of these lives, the process outlasts a guarded signal.
pub(super) struct Writing(());

impl Writing {
    /// Does not return once a signal has arrived: the last writer ends the process.
    pub(super) fn start() -> Self {
        {
            let mut writers = WRITERS.lock().unwrap_or_else(PoisonError::into_inner);
            *writers += 1;
            IDLE.store(false, SeqCst);
        }
        let writing = Self(());
        if PENDING.load(SeqCst) == 0 {
            return writing;
        }
        drop(writing);
        loop {
            std::thread::park();
        }
    }
}

impl Drop for Writing {
    fn drop(&mut self) {
        let mut writers = WRITERS.lock().unwrap_or_else(PoisonError::into_inner);
        *writers -= 1;
        if *writers == 0 {
            IDLE.store(true, SeqCst);
            let signal = PENDING.load(SeqCst) as i32;
            if signal != 0 {
                let _ = low_level::emulate_default_handler(signal);
                std::process::exit(128 + signal);
            }
        }
    }
}
