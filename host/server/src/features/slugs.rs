//! Completion and hover for the slugs inside a directive's brackets.

use super::subject::Subject;
use crate::protocol::client::{Answer, answer, inert, read};
use gen_lsp_types::{self as lsp, MarkupContent, MarkupKind};
use prose_core::{Lines, RuleInfo, Suppress};
use prose_engine::text::markdown;
use serde_json::Value;

/// The directives that take a list.
const KEYWORDS: [&str; 5] = ["ignore", "ignore-next", "skip", "off", "on"];

/// The place of the cursor in a directive's list, which may still lack its `]`.
struct Cursor {
    /// The directive acts on lint rules only.
    is_ignore: bool,
    /// The slug under the cursor, perhaps empty.
    word: String,
    span: lsp::Range,
    others: Vec<String>,
}

/// Answers `textDocument/completion` with the rules that the directive could act on and lacks.
pub fn complete(subject: Subject, params: &Value) -> Answer {
    let Some(cursor) = Cursor::find(&subject, read(&params["position"])?) else {
        return Ok(Value::Null);
    };
    let mut items = Vec::new();
    for (_, rule) in subject.checker.registry().iter() {
        if !cursor.could_name(rule) {
            continue;
        }
        let as_markdown = subject.abilities.markdown_completion;
        let about = documentation(rule, as_markdown);
        let edit = lsp::TextEdit { range: cursor.span, new_text: rule.slug().to_owned() };
        items.push(lsp::CompletionItem {
            label: rule.slug().to_owned(),
            kind: Some(lsp::CompletionItemKind::EnumMember),
            detail: Some(inert(&rule.description.summary)),
            // An editor that names no format takes only a string.
            documentation: Some(if as_markdown { about.into() } else { about.value.into() }),
            text_edit: Some(edit.into()),
            ..Default::default()
        });
    }
    answer(items)
}

/// Answers `textDocument/hover`.
pub fn hover(subject: Subject, params: &Value) -> Answer {
    let Some(cursor) = Cursor::find(&subject, read(&params["position"])?) else {
        return Ok(Value::Null);
    };
    let registry = subject.checker.registry();
    let Some(id) = registry.find(&cursor.word) else { return Ok(Value::Null) };
    let contents = documentation(&registry[id], subject.abilities.markdown_hover).into();
    answer(lsp::Hover { contents, range: Some(cursor.span) })
}

fn documentation(rule: &RuleInfo, as_markdown: bool) -> MarkupContent {
    let kind = if as_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    MarkupContent { kind, value: inert(&markdown::rule(rule)) }
}

impl Cursor {
    /// Reads the line as text, since code that is being typed seldom parses.
    fn find(subject: &Subject, position: lsp::Position) -> Option<Self> {
        let part = subject.part()?;
        let code = subject.document.code();
        let at = part.code_range(lsp::Range { start: position, end: position }).start;
        let lines = Lines::new(code);
        let line = lines.range(lines.row(at));
        let opener = line.start + code[line.start..at].rfind(['#', ';'])?;
        // Where the code does parse, a `#` in a string can be told from a comment.
        let analysis = subject.analysis;
        let mut directives = analysis.audit.directives.iter().map(|one| &one.directive.range);
        let is_directive = directives.any(|range| range.start < at && opener <= range.start);
        if !is_directive && analysis.syntax_error.is_none() {
            return None;
        }

        let (head, before) = code[opener + 1..at].split_once('[')?;
        let (prefix, keyword) = head.split_once(':')?;
        let keyword = normal(keyword);
        if normal(prefix) != "prose" || !KEYWORDS.contains(&&*keyword) || before.contains(']') {
            return None;
        }
        let after = code[at..line.end].split([']', '#']).next()?;
        let before_word = before.trim_end_matches(is_in_slug);
        let after_word = after.trim_start_matches(is_in_slug);
        let word = at - (before.len() - before_word.len())..at + (after.len() - after_word.len());
        Some(Self {
            is_ignore: keyword.starts_with("ignore"),
            span: part.span(&word),
            word: normal(&code[word]),
            others: before_word.split(',').chain(after_word.split(',')).map(normal).collect(),
        })
    }

    fn could_name(&self, rule: &RuleInfo) -> bool {
        rule.enabled
            && rule.suppress != Suppress::Never
            && (rule.is_lint() || !self.is_ignore)
            && !self.others.iter().any(|other| other == rule.slug())
    }
}

fn is_in_slug(character: char) -> bool {
    character.is_alphanumeric() || character == '-' || character == '_'
}

fn normal(slug: &str) -> String {
    slug.trim().to_ascii_lowercase().replace('_', "-")
}
