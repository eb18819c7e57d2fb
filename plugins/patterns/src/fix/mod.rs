//! Rewrites a match as the rule's `fix` says. Where the result would not parse, or would lose code
//! that the pattern passed over, there is no fix.

mod blocks;
mod context;
mod focus;
mod imports;
mod lists;
mod writer;

pub use imports::Origins;

use crate::compile::Pattern;
use crate::search::Match;
use prose_plugin_api::NodeId;
use prose_plugin_api::prelude::*;
use writer::Writer;

pub struct Template {
    root: Pattern,
    /// The snippet. A parsed file cannot cross threads, so each fix parses it anew.
    code: String,
    /// For each alternative of the pattern, the one node in which the fix differs from it.
    foci: Vec<Option<NodeId>>,
    origins: Origins,
}

impl Template {
    pub fn new(root: Pattern, file: &File, patterns: &mut [Pattern], origins: Origins) -> Self {
        let is_plain = file.comments().next().is_none();
        let focus = |pattern| is_plain.then(|| focus::mark(pattern, &root, file)).flatten();
        let foci = patterns.iter_mut().map(focus).collect();
        Self { root, code: file.text().to_owned(), foci, origins }
    }

    pub fn fix(&self, found: &Match) -> Option<Fix> {
        if self.root.kind == Kind::Module && self.root.children.is_empty() {
            return delete(found);
        }
        let template = found.first.file().parse(&self.code).ok()?;
        let is_plain = found.skipped().next().is_none() && !found.first.is_multiline();
        // Changing the one node that differs keeps the layout, the comments and what was passed over.
        if let Some((target, part)) = found.focus().zip(self.foci[found.alternative])
            && !(is_plain && found.first == found.last())
        {
            let moves_others = |node: Node| target.field() == Field::Module && node.is::<Alias>();
            if found.skipped().any(|node| target.contains(node) || moves_others(node)) {
                return None;
            }
            let mut writer = Writer::new(&template, found, &self.origins);
            writer.part(self.root.find(part)?)?;
            return replace_part(writer.fix, target, &writer.out);
        }

        let mut writer = Writer::new(&template, found, &self.origins);
        let is_definition = |node: Node| node.is::<FunctionDef>() || node.is::<ClassDef>();
        let decorators = || found.first.children_in(Field::DecoratorList);
        let keeps_decorators = is_definition(template.node(self.root.origin))
            && decorators().all(|decorator| found.skipped().any(|node| node == decorator));
        if keeps_decorators {
            writer.copy(found.first.outer_range().start..found.first.start(), "");
        }
        if found.skipped().any(|node| !keeps_decorators || !decorators().any(|own| own == node)) {
            return None;
        }
        writer.whole(&self.root)?;
        let (code, fix) = writer.finish();
        let commented = with_comments(&code, &template);
        let is_part = found.first.is_expression()
            && found.first == found.last()
            && template.node(self.root.origin).is_expression()
            && (commented == code || as_statement(found.first).is_none());
        if is_part {
            return replace_part(fix, found.first, &code);
        }
        replace_statements(fix, found, &commented)
    }
}

/// Adds the comments that stand before and after the template's code.
fn with_comments(code: &str, template: &File) -> String {
    let is_word = |token: &Token| token.is_code() && token.kind() != TokenKind::Newline;
    let is_comment = |token: &Token| token.kind() == TokenKind::Comment;
    let before = template.tokens().take_while(|token| !is_word(token)).filter(is_comment);
    let mut out: String = before.flat_map(|comment| [comment.text(), "\n"]).chain([code]).collect();
    let end = template.tokens().rfind(is_word).map_or(0, |token| token.end());
    for comment in template.tokens_in(end..template.text().len()).filter(is_comment) {
        out.extend([
            if starts_line(template, comment.start()) { "\n" } else { "  " },
            comment.text(),
        ]);
    }
    out
}

/// The statement that a node is the whole of.
fn as_statement(node: Node<'_>) -> Option<Node<'_>> {
    if node.is_statement() { Some(node) } else { node.parent().filter(|it| it.is::<Expr>()) }
}

fn starts_line(file: &File, offset: usize) -> bool {
    let line = file.line_at(offset);
    line.start() + line.indent().len() == offset
}

fn delete(found: &Match) -> Option<Fix> {
    let (first, file) = (found.first, found.first.file());
    if first.field() == Field::DecoratorList {
        let at = file.token_before(first.outer_range().start)?;
        let line_break = file.token_after(found.last().outer_range().end)?;
        return Some(Fix::new().delete(file.line_at(at.start()).start()..line_break.end()));
    }
    if found.skipped().any(Node::is::<Alias>) {
        return None;
    }
    as_statement(first)?;
    Some(found.roots().fold(Fix::new(), Fix::delete_statement))
}

/// Replaces an expression or an identifier.
fn replace_part(fix: Fix, target: Node, code: &str) -> Option<Fix> {
    if target.is::<Identifier>() {
        let keyword = target.parent().filter(|parent| parent.is::<Keyword>());
        let others = keyword.and_then(Node::parent).into_iter().flat_map(Node::children);
        let mut names = others.filter_map(|other| other.cast().and_then(Keyword::arg));
        return names.all(|name| name != code).then(|| fix.replace(target, code));
    }
    let parsed = target.file().parse(&format!("({code}\n)")).ok()?;
    let new = parsed.root().body().next()?.cast::<Expr>()?.value();
    let is_dotted =
        code.split('.').all(|part| part.chars().all(|c| c == '_' || c.is_alphanumeric()));
    let fits = if matches!(target.ctx(), Some(Context::Store | Context::Del)) {
        let is_walrus = target.parent().is_some_and(Node::is::<NamedExpr>);
        new.kind() == target.kind()
            || new.is::<Name>()
            || (!is_walrus && (new.is::<Attribute>() || new.is::<Subscript>()))
    } else if target.ancestors().any(Node::is_pattern) {
        // A lone name in a `case` would capture.
        (new.is::<Constant>() && target.parent().is_some_and(Node::is::<MatchValue>))
            || (is_dotted && (new.is::<Attribute>() || target.field() == Field::Cls))
    } else {
        true
    };
    (fits && context::allows(target, &parsed)).then(|| fix.replace_node(target, code))
}

fn replace_statements(fix: Fix, found: &Match, code: &str) -> Option<Fix> {
    let (first, last, file) = (found.first, found.last(), found.first.file());
    let start = first.outer_range().start;
    let indent = file.line_at(start).indent();
    if first.is::<ExceptHandler>() {
        let code = format!("try:0\n{code}");
        let is_like = |new: Node| first.parent().is_some_and(|old| old.kind() == new.kind());
        file.parse(&code)
            .ok()
            .filter(|new| new.root().body().all(is_like) && context::allows(first, new))?;
        let code = file.indent(&code, indent);
        return Some(fix.replace(start..last.end(), code["try:0\n".len()..].trim_start()));
    }
    let parsed = file.parse(code).ok().filter(|new| context::allows(first, new))?;
    as_statement(first)?;
    if code.is_empty() {
        return delete(found);
    }
    if first != last {
        let is_alone = starts_line(file, start) && !file.token_after(last.end())?.is(";");
        return is_alone.then(|| fix.replace(start..last.end(), file.indent(code, indent)));
    }
    let stays_elif = first.cast().is_some_and(If::is_elif)
        && parsed.root().body().count() == 1
        && code.starts_with("if ");
    if stays_elif {
        return Some(fix.replace(first, format!("el{}", file.indent(code, indent))));
    }
    Some(fix.replace_node(as_statement(first)?, code))
}
