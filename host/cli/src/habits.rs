//! Tells someone who types another tool's flag how it is done here.

use clap::error::{ContextKind, ContextValue, ErrorKind};

/// Puts the right command in the place of clap's guesses, if `error` is about such a flag.
pub fn add_hint(error: &mut clap::Error, command: &str) {
    if error.kind() != ErrorKind::UnknownArgument {
        return;
    }
    let Some(ContextValue::String(flag)) = error.get(ContextKind::InvalidArg) else { return };
    let Some(hint) = hint(command, flag) else { return };
    error.remove(ContextKind::SuggestedArg);
    error.remove(ContextKind::Usage);
    error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![hint.into()]));
}

fn hint(command: &str, flag: &str) -> Option<&'static str> {
    match (command, flag) {
        ("check" | "format", "--fix" | "--fix-only") => {
            Some("`prose format` applies the fixes of all rules, lint rules included")
        }
        ("check", "--diff") => Some("`prose format --diff` prints the changes as a patch"),
        ("format" | "check", "--check") => Some(
            "`prose check` reports pending changes, and `prose format --diff` prints them as a patch",
        ),
        ("check" | "format", "--add-noqa") | ("format", "--add-ignore") => {
            Some("`prose check --add-ignore` writes a directive for each lint finding")
        }
        _ => None,
    }
}
