//! How a run ends.

use std::fmt;

/// The exit codes. When several apply, the highest wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    #[default]
    Clean = 0,
    Pending = 1,
    Lint = 2,
    Unreadable = 3,
    Usage = 4,
    Failure = 5,
}

/// An error that ends the run. Unless it says otherwise, nothing has been run yet.
#[derive(Debug)]
pub struct Fatal {
    pub exit: Exit,
    message: String,
}

impl Fatal {
    pub fn new(exit: Exit, message: impl fmt::Display) -> Self {
        Self { exit, message: message.to_string() }
    }

    pub fn usage(message: impl fmt::Display) -> Self {
        Self::new(Exit::Usage, message)
    }
}

impl fmt::Display for Fatal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl<E: std::error::Error> From<E> for Fatal {
    fn from(error: E) -> Self {
        Self::usage(error)
    }
}
