//! Kills a worker whose rule takes too long.

use super::beacon::{Activity, Beacon};
use std::io;
use std::process::{Child, ExitStatus};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// How often it looks at the worker.
const TICK: Duration = Duration::from_millis(50);
/// Time in which we were suspended too, by Ctrl-Z or a closed lid, is not the rule's.
const LONGEST_TICK: Duration = Duration::from_millis(200);
/// Loading gets at least this long, however short the rules' time is.
const LOAD_TIME: Duration = Duration::from_secs(5);

/// What the thread that talks to a worker shares with the one that watches it.
pub(super) struct Watchdog {
    child: Mutex<Child>,
    pub beacon: Beacon,
    rule_timeout: Mutex<Duration>,
    /// The limit that the worker was killed for passing.
    exceeded: Mutex<Option<Duration>>,
    /// The worker is waiting for us.
    is_paused: AtomicBool,
}

impl Watchdog {
    pub fn new(child: Child, beacon: Beacon) -> Self {
        Self {
            child: Mutex::new(child),
            beacon,
            rule_timeout: Mutex::new(Duration::MAX),
            exceeded: Mutex::new(None),
            is_paused: AtomicBool::new(false),
        }
    }

    pub fn set_rule_timeout(&self, timeout: Duration) {
        *lock(&self.rule_timeout) = timeout;
    }

    /// Does work that the worker waits for, and whose time is not the running rule's.
    pub fn pause_for<T>(&self, work: impl FnOnce() -> T) -> T {
        self.is_paused.store(true, Relaxed);
        let result = work();
        self.is_paused.store(false, Relaxed);
        result
    }

    /// The limit that the worker was killed for passing, if it was.
    pub fn exceeded_limit(&self) -> Option<Duration> {
        *lock(&self.exceeded)
    }

    pub fn is_running(&self) -> bool {
        matches!(lock(&self.child).try_wait(), Ok(None))
    }

    pub fn kill(&self) {
        // It fails only for a process that has ended already, whose own status then stands.
        let _ = lock(&self.child).kill();
    }

    pub fn kill_and_wait(&self) -> io::Result<ExitStatus> {
        self.kill();
        lock(&self.child).wait()
    }

    /// Watches until the sender of `until` is dropped. It also kills the worker once `cancel` is set.
    pub fn watch(&self, until: &Receiver<()>, cancel: &AtomicBool) {
        let mut last_step = 0;
        let mut last_look = Instant::now();
        let mut spent = Duration::ZERO;
        while until.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
            if !self.is_paused.load(Relaxed) {
                spent += last_look.elapsed().min(LONGEST_TICK);
            }
            last_look = Instant::now();

            let limit = self.time_limit(self.beacon.activity());
            let current_step = self.beacon.step();
            if current_step != last_step {
                last_step = current_step;
                spent = Duration::ZERO;
            }
            if spent > limit {
                *lock(&self.exceeded) = Some(limit);
                return self.kill();
            }
            if cancel.load(Relaxed) {
                return self.kill();
            }
        }
    }

    fn time_limit(&self, activity: Activity) -> Duration {
        let rule_timeout = *lock(&self.rule_timeout);
        match activity {
            Activity::Rule(_) => rule_timeout,
            Activity::Loading => rule_timeout.max(LOAD_TIME),
            Activity::Host | Activity::Parsing => Duration::MAX,
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
