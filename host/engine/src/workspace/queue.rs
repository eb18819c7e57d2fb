//! Work that makes more work, shared among threads.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

pub(super) struct Queue<T> {
    state: Mutex<State<T>>,
    changed: Condvar,
}

struct State<T> {
    waiting: Vec<T>,
    /// How many items threads are working on. Each may still add more.
    in_progress: usize,
}

impl<T> Queue<T> {
    pub fn new(waiting: Vec<T>) -> Self {
        Self { state: Mutex::new(State { waiting, in_progress: 0 }), changed: Condvar::new() }
    }

    /// Does `work` on items until none is left on any thread. It may push more to its second argument.
    pub fn drain(&self, mut work: impl FnMut(T, &mut Vec<T>)) {
        let mut more = Vec::new();
        let mut state = self.lock();
        loop {
            let Some(item) = state.waiting.pop() else {
                if state.in_progress == 0 {
                    return;
                }
                state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
                continue;
            };
            state.in_progress += 1;
            drop(state);
            work(item, &mut more);
            state = self.lock();
            state.in_progress -= 1;
            // Threads wait only on an empty queue, and a wake-up is a system call.
            if state.waiting.is_empty() {
                self.changed.notify_all();
            }
            state.waiting.append(&mut more);
        }
    }

    fn lock(&self) -> MutexGuard<'_, State<T>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
