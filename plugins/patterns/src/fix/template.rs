//! A rule's `fix`, and the choice of how much of a match to rewrite with it.

use super::imports::Origins;
use super::lines::{as_statement, is_comment, starts_line};
use super::withheld::Withheld;
use super::writer::{RECEIVER, Writer};
use super::{focus, meaning, replace};
use crate::message::one_short_line;
use crate::pattern::tree::{Form, Pattern};
use crate::pattern::variables::Variable;
use crate::search::capture::{Capture, Match, Step};
use prose_plugin_api::NodeId;
use prose_plugin_api::prelude::*;

/// A fix that holds the text of other matches waits if it is inside this many more. Very deep code
/// would otherwise take quadratic time in each pass.
const MAX_DEPTH: usize = 200;

pub struct Template {
    root: Pattern,
    /// The snippet. A parsed file cannot cross threads, so it is parsed anew for each file.
    code: String,
    /// For each alternative of the pattern, the one node in which the fix differs from it.
    foci: Vec<Option<NodeId>>,
    /// The `$A` of a fix like `$A.new(…)`, which can stay where it is.
    receiver: Option<Variable>,
    origins: Origins,
}

/// How a match stands among the others of its rule.
#[derive(Clone, Copy)]
pub struct Nesting<'a> {
    /// How many matches are around it.
    pub depth: usize,
    /// Where the first match within it starts.
    pub inner: Option<Node<'a>>,
}

impl Nesting<'_> {
    fn is_too_deep(self) -> bool {
        self.depth >= MAX_DEPTH && self.inner.is_some()
    }
}

impl Template {
    pub fn new(root: Pattern, file: &File, patterns: &mut [Pattern], origins: Origins) -> Self {
        let mut foci = vec![None; patterns.len()];
        let mut receiver = None;
        if file.comments().next().is_none() {
            foci = patterns.iter_mut().map(|pattern| focus::mark(pattern, &root, file)).collect();
            receiver = receiver_of(&root, file);
        }
        Self { root, code: file.text().to_owned(), foci, receiver, origins }
    }

    /// The snippet, for the fixes of one file.
    pub fn parse(&self, file: &File) -> Option<File> {
        file.parse(&self.code).ok()
    }

    pub fn fix(&self, parsed: &File, found: &Match, nesting: Nesting) -> Result<Fix, Withheld> {
        if self.root.is_sequence() && self.root.children.is_empty() {
            return replace::delete(found);
        }
        // If an inner match is left where it is, both are fixed in one pass.
        let inner_can_stay = nesting.inner.is_some_and(|inner| is_captured(inner, found));
        let part = self.foci[found.alternative].and_then(|origin| self.root.find(origin));
        if let (Some(target), Some(part)) = (found.focus(), part)
            && (inner_can_stay || has_layout_to_keep(found, target))
        {
            if nesting.is_too_deep() && nesting.inner.is_some_and(|inner| target.contains(inner)) {
                return Err(Withheld::TooDeep);
            }
            return self.fix_focus(parsed, found, target, part);
        }
        let ends_a_chain = nesting.depth > 0 && nesting.inner.is_none();
        if (inner_can_stay || ends_a_chain)
            && let Some(receiver) = self.receiver_in(found)
        {
            return self.fix_tail(parsed, found, receiver);
        }
        if nesting.is_too_deep() {
            return Err(Withheld::TooDeep);
        }
        self.fix_whole(parsed, found)
    }

    /// Changes the one node in which the fix differs from the pattern.
    fn fix_focus(
        &self,
        parsed: &File,
        found: &Match,
        target: Node,
        part: &Pattern,
    ) -> Result<Fix, Withheld> {
        // Another module for `from a import b, c` would be one for `c` too.
        let is_affected = |node: &Node| {
            target.contains(*node) || (target.field() == Field::Module && node.is::<Alias>())
        };
        if let Some(lost) = found.skipped().find(is_affected) {
            return Err(loses(lost));
        }
        meaning::check(&self.root, parsed, found)?;
        let mut writer = Writer::new(parsed, found, &self.origins);
        writer.part(part)?;
        let (code, fix) = writer.finish()?;
        replace::part(fix, target, &code)
    }

    /// The code that the match and the fix both start with, as the `a.b()` of `a.b().old()`.
    fn receiver_in<'a>(&self, found: &Match<'a>) -> Option<Node<'a>> {
        let Capture::Node(node) = *found.capture(self.receiver?)? else { return None };
        let can_stay = is_receiver(node.parent()?.kind(), node.field())
            && found.first.is_expression()
            && node.outer_range().start == found.start()
            && found.skipped().next().is_none()
            && !node.is_interpolated();
        can_stay.then_some(node)
    }

    /// Rewrites what follows `receiver`, so that the work does not grow with the length of a chain.
    fn fix_tail(&self, parsed: &File, found: &Match, receiver: Node) -> Result<Fix, Withheld> {
        meaning::check(&self.root, parsed, found)?;
        let mut writer = Writer::new(parsed, found, &self.origins);
        writer.kept_receiver = self.receiver;
        writer.whole(&self.root)?;
        let (code, fix) = writer.finish()?;
        replace::check_expression(found.first, &code)?;

        let file = receiver.file();
        let receiver_end = receiver.outer_range().end;
        let Some(next) = file.token_after(receiver_end).filter(|_| code != RECEIVER) else {
            return Ok(fix.delete(receiver_end..found.end()));
        };
        let code = file.indent(&code, file.line_at(next.start()).indent());
        let tail = code.strip_prefix(RECEIVER).ok_or(Withheld::DoesNotFit)?;
        // A dot that stays keeps this edit from touching that of the inner match.
        Ok(match tail.strip_prefix(next.text()) {
            Some(rest) => fix.replace(next.end()..found.end(), rest),
            None => fix.replace(next.start()..found.end(), tail),
        })
    }

    fn fix_whole(&self, parsed: &File, found: &Match) -> Result<Fix, Withheld> {
        let new_root = parsed.node(self.root.origin);
        let decorators: Vec<_> = found.first.children_in(Field::DecoratorList).collect();
        let keeps_decorators = (new_root.is::<FunctionDef>() || new_root.is::<ClassDef>())
            && decorators.iter().all(|&decorator| found.skipped().any(|node| node == decorator));
        if let Some(lost) =
            found.skipped().find(|node| !keeps_decorators || !decorators.contains(node))
        {
            return Err(loses(lost));
        }
        meaning::check(&self.root, parsed, found)?;

        let mut writer = Writer::new(parsed, found, &self.origins);
        let writes_an_expression =
            new_root.is_expression() || writer.chain_of(&self.root).is_some();
        if keeps_decorators {
            writer.copy(found.first.outer_range().start..found.first.start(), "");
        }
        writer.whole(&self.root)?;
        let (code, fix) = writer.finish()?;
        let commented = with_comments(&code, parsed);
        let is_expression =
            found.first.is_expression() && found.first == found.last && writes_an_expression;
        if is_expression && (commented == code || as_statement(found.first).is_none()) {
            return replace::part(fix, found.first, &code);
        }
        replace::statements(fix, found, &commented)
    }
}

/// Whether rewriting all of the match would lose its lines, its order of keywords, or code that the
/// pattern passed over.
fn has_layout_to_keep(found: &Match, target: Node) -> bool {
    found.first != found.last
        || found.first.is_multiline()
        || found.skipped().next().is_some()
        || target.parent().is_some_and(Node::is::<Keyword>)
}

fn is_captured(node: Node, found: &Match) -> bool {
    found.steps.iter().any(|step| match step {
        Step::Bound(_, capture) => {
            capture.nodes().iter().any(|&it| found.contains(it) && it.contains(node))
        }
        _ => false,
    })
}

fn loses(node: Node) -> Withheld {
    let is_async = node.cast().is_some_and(FunctionDef::is_async);
    Withheld::LosesCode(if is_async { "async".to_owned() } else { one_short_line(node.text()) })
}

fn is_receiver(parent: Kind, field: Field) -> bool {
    matches!(
        (parent, field),
        (Kind::Call, Field::Func) | (Kind::Attribute | Kind::Subscript, Field::Value)
    )
}

/// The variable that a chain of calls, attributes and subscripts starts with, if it stands nowhere else.
fn receiver_of(root: &Pattern, file: &File) -> Option<Variable> {
    let mut start = root;
    while let Some(first) = start.children.first().filter(|it| is_receiver(start.kind, it.field)) {
        start = first;
    }
    let Form::One(Some(variable)) = start.form else { return None };
    let uses = root.all().into_iter().filter(|it| it.variable() == Some(variable)).count();
    let is_first = file.node(start.origin).start() == file.node(root.origin).outer_range().start;
    (uses == 1 && is_first).then_some(variable)
}

/// Adds the comments that stand before and after the template's code.
fn with_comments(code: &str, template: &File) -> String {
    let is_word = |token: &Token| token.is_code() && token.kind() != TokenKind::Newline;
    let mut out = String::new();
    for comment in template.tokens().take_while(|token| !is_word(token)).filter(is_comment) {
        out.extend([comment.text(), "\n"]);
    }
    out += code;
    let end = template.tokens().rfind(is_word).map_or(0, |token| token.end());
    for comment in template.tokens_in(end..template.text().len()).filter(is_comment) {
        out += if starts_line(template, comment.start()) { "\n" } else { "  " };
        out += comment.text();
    }
    out
}
