//! What a rule says about a file.

use crate::fix::Fix;
use crate::ranged::Ranged;
use std::ops::Range;
use std::path::Path;

/// Where a rule reports.
pub struct Findings {
    pub(crate) reported: Vec<Finding>,
    pub(crate) failure: Option<String>,
    pub(crate) depends_on: Vec<String>,
    pub(crate) forbids_caching: bool,
}

impl Findings {
    pub(crate) fn new() -> Self {
        Self { reported: Vec::new(), failure: None, depends_on: Vec::new(), forbids_caching: false }
    }

    /// Reports `message` at a node, a token, a line or a range of bytes.
    ///
    /// The finding belongs to the line where `place` starts: an `ignore` goes there.
    pub fn report(&mut self, place: impl Ranged, message: impl Into<String>) -> &mut Finding {
        self.reported.push_mut(Finding {
            range: place.range(),
            message: message.into(),
            fix: Fix::new(),
            safe: false,
            withheld: None,
        })
    }

    /// Says why the rule could not finish with this file. As after a panic, its findings there are
    /// dropped, the file is left as it is, and the run exits 5.
    ///
    /// The message follows the rule's name: "could not read `schema.json`".
    pub fn fail(&mut self, message: impl Into<String>) {
        self.failure.get_or_insert(message.into());
    }

    /// Names a file or folder that the rule has read or looked for. When it changes, the host drops
    /// the plugin's cached results for all files.
    pub fn depends_on(&mut self, path: impl AsRef<Path>) {
        match path.as_ref().to_str() {
            Some(path) => self.depends_on.push(path.to_owned()),
            None => self.forbid_caching(),
        }
    }

    /// Keeps the host from caching the results of this run, for a rule that has used the network,
    /// the clock or another program.
    pub fn forbid_caching(&mut self) {
        self.forbids_caching = true;
    }
}

/// A finding that was just reported, and may still be given a fix.
pub struct Finding {
    pub(crate) range: Range<usize>,
    pub(crate) message: String,
    pub(crate) fix: Fix,
    pub(crate) safe: bool,
    pub(crate) withheld: Option<String>,
}

impl Finding {
    /// Offers a fix that keeps what the program does. `prose format` applies it.
    ///
    /// It takes a [`Fix`] or an `Option<Fix>`. A fix counts as unsafe all the same if it loses a
    /// comment, or [imports](crate::Node::spell) at the top a package that the file imports only later.
    pub fn safe_fix(&mut self, fix: impl Into<Option<Fix>>) {
        self.offer(fix.into());
        self.safe = !self.fix.is_risky;
    }

    /// Offers a fix that may change what the program does. It needs `--unsafe-fixes`.
    pub fn unsafe_fix(&mut self, fix: impl Into<Option<Fix>>) {
        self.offer(fix.into());
        self.safe = false;
    }

    fn offer(&mut self, fix: Option<Fix>) {
        self.fix = fix.unwrap_or_default();
        self.withheld = self.fix.obstacle().map(str::to_owned);
    }

    /// Offers no fix, and says why: "it would capture the name `item`". `prose test` and
    /// `--verbose` show the reason.
    pub fn withhold_fix(&mut self, reason: impl Into<String>) {
        self.fix = Fix::new();
        self.withheld = Some(reason.into());
    }
}
