//! Recognises the comments that tools read: ours, and those of linters and type checkers.

/// The tools whose pragmas start with their name and a colon.
const TOOLS: [&str; 17] = [
    "prose", "fmt", "yapf", "type", "pylint", "pyright", "pragma", "mypy", "ruff", "flake8",
    "isort", "ty", "pytype", "pyrefly", "autopep8", "nopycln", "cspell",
];

/// The pragmas that need no colon, and apply only to the line where they stand.
const SAME_LINE_WORDS: [&str; 3] = ["noqa", "nosec", "nosonar"];

/// The pragmas that need no colon, and may also stand above their line.
const NEXT_LINE_WORDS: [&str; 6] =
    ["nosemgrep", "noinspection", "pyre-ignore", "pyre-fixme", "lint-ignore", "lint-fixme"];

/// `text` without its leading spaces and `word`, in any case.
pub(super) fn strip_word<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    let (head, rest) = text.trim_start().split_at_checked(word.len())?;
    head.eq_ignore_ascii_case(word).then_some(rest)
}

/// What follows `tool:` at the start of `text`.
fn strip_tool<'a>(text: &'a str, tool: &str) -> Option<&'a str> {
    strip_word(text, tool)?.trim_start().strip_prefix(':')
}

fn starts_with_word(text: &str, word: &str) -> bool {
    strip_word(text, word).is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
}

fn starts_with_colonless_pragma(text: &str) -> bool {
    SAME_LINE_WORDS.iter().chain(&NEXT_LINE_WORDS).any(|word| starts_with_word(text, word))
}

/// Whether the text after a `#` starts a pragma of any known tool.
pub(crate) fn starts_pragma(text: &str) -> bool {
    TOOLS.iter().any(|tool| strip_tool(text, tool).is_some()) || starts_with_colonless_pragma(text)
}

/// Whether a comment holds another tool's pragma that applies to the line where it stands.
pub(crate) fn is_bound_to_its_line(comment: &str) -> bool {
    comment.split(['#', ';']).any(|piece| {
        let ignores_types = ["type", "ty", "pyrefly"]
            .iter()
            .filter_map(|tool| strip_tool(piece, tool))
            .any(|rest| starts_with_word(rest, "ignore"));
        ignores_types
            || ["pylint", "pyright", "pragma"].iter().any(|tool| strip_tool(piece, tool).is_some())
            || starts_with_colonless_pragma(piece)
    })
}

/// Whether a comment on a line of its own holds another tool's pragma for the line below.
pub(crate) fn is_bound_to_the_next_line(comment: &str) -> bool {
    comment.split(['#', ';']).any(|piece| {
        let after = |tool| strip_tool(piece, tool).unwrap_or_default();
        starts_with_word(after("pylint"), "disable-next")
            || starts_with_word(after("pyrefly"), "ignore")
            || NEXT_LINE_WORDS.iter().any(|word| starts_with_word(piece, word))
    })
}
