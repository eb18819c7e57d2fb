//! What the engine has to say while it works. The front end decides how to show it.

use std::fmt::Display;
use std::sync::Arc;

/// One thing to show, beside the outcomes of files.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// Something is likely to be a mistake, and the run goes on.
    Warning(String),
    /// Something that the user should know, and that is no mistake.
    Note(String),
    /// What was read and loaded, for `--verbose`.
    Detail(String),
    /// A line that a plugin printed.
    PluginOutput(String),
    /// How far a run over several files has come. It is also sent while nothing changes.
    Progress { done: usize, total: usize },
}

/// Where events go. Any thread may send them.
#[derive(Clone)]
pub struct Events(Arc<dyn Fn(Event) + Send + Sync>);

impl Events {
    pub fn new(listener: impl Fn(Event) + Send + Sync + 'static) -> Self {
        Self(Arc::new(listener))
    }

    /// Events that nobody hears.
    pub fn ignored() -> Self {
        Self::new(drop)
    }

    pub fn send(&self, event: Event) {
        (self.0)(event);
    }

    pub fn warn(&self, message: impl Display) {
        self.send(Event::Warning(message.to_string()));
    }

    pub fn note(&self, message: impl Display) {
        self.send(Event::Note(message.to_string()));
    }

    pub fn detail(&self, message: impl Display) {
        self.send(Event::Detail(message.to_string()));
    }
}
