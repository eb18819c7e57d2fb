//! In a worker: the pipes to the main process, and the facts that have come through them.

use super::protocol::{Fetch, Reply, Request, send};
use crate::index::{EncodedFact, View};
use filedescriptor::FileDescriptor;
use prose_core::index::{Fact, FactId, Index, Part, Provider};
use serde::Serialize;
use std::collections::VecDeque;
use std::io;
use std::sync::mpsc::Receiver;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Files come in the order of their paths, so an import root seldom comes back after this many others.
const VIEWS_KEPT: usize = 4;

#[derive(Clone)]
pub(super) struct Parent(Arc<Mutex<Pipes>>);

struct Pipes {
    requests: Receiver<Request>,
    replies: FileDescriptor,
}

impl Parent {
    pub fn new(requests: Receiver<Request>, replies: FileDescriptor) -> Self {
        Self(Arc::new(Mutex::new(Pipes { requests, replies })))
    }

    /// Waits for its next request. There is none once it has gone.
    pub fn next_request(&self) -> Option<Request> {
        self.pipes().requests.recv().ok()
    }

    /// Answers the last request.
    pub fn reply(&self, answer: &impl Serialize) -> io::Result<()> {
        send(&mut self.pipes().replies, &Reply::Done(answer))
    }

    fn fetch(&self, fetch: Fetch) -> Option<Vec<EncodedFact>> {
        let mut pipes = self.pipes();
        send(&mut pipes.replies, &Reply::<()>::Fetch(fetch)).ok()?;
        match pipes.requests.recv().ok()? {
            Request::Facts(facts) => Some(facts),
            _ => None,
        }
    }

    fn pipes(&self) -> MutexGuard<'_, Pipes> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The facts of the last few views, with the latest first.
#[derive(Default)]
pub(super) struct Indexes(VecDeque<(View, Arc<Index>)>);

impl Indexes {
    pub fn of(&mut self, view: View, parent: &Parent) -> Arc<Index> {
        let position = self.0.iter().position(|(known, _)| *known == view);
        let index = match position.and_then(|position| self.0.remove(position)) {
            Some((_, index)) => index,
            None => Arc::new(Index::new(ThroughParent { parent: parent.clone(), view })),
        };
        self.0.push_front((view, Arc::clone(&index)));
        self.0.truncate(VIEWS_KEPT);
        index
    }
}

struct ThroughParent {
    parent: Parent,
    view: View,
}

impl Provider for ThroughParent {
    fn fetch(&mut self, part: Part, modules: &[&str]) -> Vec<(FactId, Fact)> {
        let modules = modules.iter().map(|&module| module.to_owned()).collect();
        // With no parent, nobody will read the answer, and this process is about to end.
        let facts = self.parent.fetch(Fetch { view: self.view, part, modules }).unwrap_or_default();
        facts.into_iter().map(EncodedFact::decode).collect()
    }
}
