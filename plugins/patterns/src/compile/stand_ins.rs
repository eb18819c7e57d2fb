//! Makes Python of a `$$$` that stands where a name cannot, such as after a keyword or among clauses.

use crate::pattern::variables::variable_at;
use prose_plugin_api::{File, Setup, SyntaxError};
use std::ops::Range;

/// A snippet on its way to being Python.
#[derive(Clone)]
pub struct Draft {
    /// The snippet with its `$`s, and with what was inserted around its runs.
    pub code: String,
    /// What the parser reads. It is as long as `code`, so every node has the same offsets in both.
    pub python: String,
    /// The ranges of both that were inserted, in order.
    pub inserted: Vec<Range<usize>>,
}

#[derive(Clone, Copy)]
enum StandIn {
    /// Three other characters in the place of `$$$`.
    Respell(&'static str),
    /// Text before and after the run.
    Surround(&'static str, &'static str),
    /// A body after the colon of `except $$$:`.
    AddBody,
}

impl Draft {
    pub fn new(code: String) -> Self {
        Self { python: code.replace('$', "_"), code, inserted: Vec::new() }
    }

    /// Gives one run after another a stand-in, as long as that takes the parser further.
    ///
    /// An error has the offset that it would have with nothing inserted.
    pub fn parse(&mut self, setup: &Setup) -> Result<File, SyntaxError> {
        loop {
            let mut error = match setup.parse(&self.python) {
                Ok(file) => return Ok(file),
                Err(error) => error,
            };
            match self.improved(error.offset, setup) {
                Some(draft) => *self = draft,
                None => {
                    error.offset = self.original_offset(error.offset);
                    return Err(error);
                }
            }
        }
    }

    /// Where `offset` would be with nothing inserted.
    pub fn original_offset(&self, offset: usize) -> usize {
        let before = self.inserted.iter().map(|it| it.end.min(offset).saturating_sub(it.start));
        offset - before.sum::<usize>()
    }

    pub fn is_inserted(&self, offset: usize) -> bool {
        self.inserted.iter().any(|range| range.contains(&offset))
    }

    /// A draft that the parser gets further in, by a stand-in for one of the two runs before the error.
    fn improved(&self, error_offset: usize, setup: &Setup) -> Option<Self> {
        let runs = self.code.rmatch_indices("$$$").map(|(at, _)| at);
        for run in runs.filter(|&at| at <= error_offset).take(2) {
            for stand_in in self.stand_ins_for(run) {
                let draft = self.with(stand_in, run);
                let goes_further = match setup.parse(&draft.python) {
                    Ok(_) => true,
                    Err(next) => {
                        draft.original_offset(next.offset) > self.original_offset(error_offset)
                    }
                };
                if goes_further {
                    return Some(draft);
                }
            }
        }
        None
    }

    /// The stand-ins that are worth trying for the run at `run`, best first.
    fn stand_ins_for(&self, run: usize) -> Vec<StandIn> {
        let before = self.code[..run].trim_end();
        let after = &self.code[self.end_of(run)..];
        let word_before = before.rsplit(char::is_whitespace).next().unwrap_or_default();
        if word_before == "for" {
            return vec![StandIn::Surround("", " in ()")];
        }
        if matches!(word_before, "except" | "except*") {
            let has_colon = after.starts_with(':');
            return vec![if has_colon {
                StandIn::AddBody
            } else {
                StandIn::Surround("", ": pass")
            }];
        }
        // A keyword argument, or a parameter with a default.
        let mut stand_ins = vec![StandIn::Respell("_=_")];
        if self.code[before.len()..run].contains('\n') {
            if before.lines().last().is_some_and(|line| line.trim_start().starts_with('@')) {
                stand_ins.push(StandIn::Surround("@", ""));
            }
            let keyword = if self.code.contains("except*") { "except* " } else { "except " };
            stand_ins.push(StandIn::Surround(keyword, ": pass"));
        }
        if !before.ends_with([',', '(', '[', '{', ':']) && after.contains([')', ']', '}']) {
            stand_ins.push(StandIn::Surround("for ", " in ()"));
        }
        // An item of a dict.
        stand_ins.push(StandIn::Respell("**_"));
        stand_ins
    }

    fn end_of(&self, run: usize) -> usize {
        run + variable_at(&self.code[run..]).map_or(3, str::len)
    }

    fn with(&self, stand_in: StandIn, run: usize) -> Self {
        let mut draft = self.clone();
        match stand_in {
            StandIn::Respell(spelling) => draft.python.replace_range(run..run + 3, spelling),
            StandIn::AddBody => draft.insert(self.end_of(run) + 1, " pass"),
            StandIn::Surround(before, after) => {
                draft.insert(self.end_of(run), after);
                draft.insert(run, before);
            }
        }
        draft
    }

    fn insert(&mut self, at: usize, text: &str) {
        self.code.insert_str(at, text);
        self.python.insert_str(at, text);
        for range in self.inserted.iter_mut().filter(|range| range.start >= at) {
            *range = range.start + text.len()..range.end + text.len();
        }
        self.inserted.push(at..at + text.len());
        self.inserted.sort_by_key(|range| range.start);
    }
}
