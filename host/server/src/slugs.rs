//! Completion and hover for the slugs inside `skip[…]` and `ignore[…]`.

use super::checker::Analysis;
use super::client::inert;
use super::document::Document;
use super::positions::Position;
use prose_core::{Lines, Registry, RuleInfo, Suppress};
use prose_engine::text::markdown;
use serde_json::{Value, json};
use std::ops::Range;

/// The protocol's kind of completion item for one of a fixed set of names.
const ENUM_MEMBER: u8 = 20;

/// The place of the cursor in a directive's list, which may still lack its `]`.
pub struct Cursor<'a> {
    document: &'a Document,
    is_ignore: bool,
    /// The slug under the cursor, perhaps empty.
    word: Range<usize>,
    others: Vec<String>,
}

fn normal(slug: &str) -> String {
    slug.trim().to_ascii_lowercase().replace('_', "-")
}

impl<'a> Cursor<'a> {
    /// Reads the line as text, since code that is being typed seldom parses.
    pub fn find(document: &'a Document, analysis: &Analysis, position: Position) -> Option<Self> {
        let (code, at) = (document.code(), document.positions().offset(position));
        let lines = Lines::new(code);
        let line = lines.range(lines.row(at));
        let hash = line.start + code[line.start..at].rfind('#')?;
        // Where the code does parse, a `#` in a string can be told from a comment.
        let is_directive =
            analysis.audit.directives.iter().any(|one| one.directive.range.start == hash);
        let (head, before) = code[hash + 1..at].split_once('[')?;
        let (prefix, keyword) = head.split_once(':').map(|(a, b)| (normal(a), normal(b)))?;
        let takes_list = prefix == "prose" && (keyword == "skip" || keyword == "ignore");
        if !takes_list || before.contains(']') || !(is_directive || analysis.syntax_error.is_some())
        {
            return None;
        }
        let after = code[at..line.end].split([']', '#']).next()?;
        let is_part = |c: char| c.is_alphanumeric() || c == '-' || c == '_';
        let (before_word, after_word) =
            (before.trim_end_matches(is_part), after.trim_start_matches(is_part));
        let word = at - (before.len() - before_word.len())..at + after.len() - after_word.len();
        let others = before_word.split(',').chain(after_word.split(',')).map(normal).collect();
        Some(Self { document, is_ignore: keyword == "ignore", word, others })
    }

    /// The rules that the directive could act on, and does not name yet.
    pub fn complete(&self, registry: &Registry, as_markdown: bool) -> Value {
        let range = self.document.positions().span(&self.word);
        let rules = registry.iter().map(|(_, rule)| rule).filter(|rule| {
            rule.enabled
                && rule.suppress != Suppress::Never
                && (rule.is_lint() || !self.is_ignore)
                && !self.others.iter().any(|other| other == rule.slug())
        });
        let item = |rule: &RuleInfo| {
            let mut about = documentation(rule, as_markdown);
            json!({
                "label": rule.slug(),
                "kind": ENUM_MEMBER,
                "detail": inert(&rule.description.summary),
                // A client that names no format takes only a string.
                "documentation": if as_markdown { about } else { about["value"].take() },
                "textEdit": { "range": range, "newText": rule.slug() },
            })
        };
        rules.map(item).collect()
    }

    pub fn hover(&self, registry: &Registry, as_markdown: bool) -> Option<Value> {
        let rule = &registry[registry.find(&normal(&self.document.code()[self.word.clone()]))?];
        let range = self.document.positions().span(&self.word);
        Some(json!({ "contents": documentation(rule, as_markdown), "range": range }))
    }
}

fn documentation(rule: &RuleInfo, as_markdown: bool) -> Value {
    let kind = if as_markdown { "markdown" } else { "plaintext" };
    json!({ "kind": kind, "value": inert(&markdown::rule(rule)) })
}
