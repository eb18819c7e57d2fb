//! `--since`: which lines have changed since the merge base with a revision.
//!
//! `git` says which files differ and what they held. Lines and renames are worked out here, on
//! decoded text, so that neither the user's settings for git nor a file's encoding matter.

mod changes;
mod git;
mod renames;

pub(crate) use changes::changed_rows;
pub(crate) use git::GitError;
