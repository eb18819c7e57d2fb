//! Writes a list that holds a run: arguments, elements, parameters or imported names.
//!
//! The list is put together item by item, so an empty run leaves no comma, and the items keep their
//! comments and their lines.

use super::starts_line;
use super::writer::Writer;
use crate::compile::{Form, Pattern};
use crate::search::{Capture, is_one_item, item_range};
use prose_plugin_api::prelude::*;
use std::ops::Range;

type Item<'a> = (Node<'a>, Node<'a>);

#[derive(Default)]
struct Entry<'a> {
    text: String,
    /// Its first node, in the template or the source. A bare `*` or `/` has none.
    node: Option<Node<'a>>,
    /// The indentation of its line, if it starts one.
    indent: Option<String>,
    above: Vec<&'a str>,
    beside: Option<&'a str>,
    below: Vec<&'a str>,
}

/// How the list is laid out, after the one that its items come from.
struct Layout {
    indent: String,
    inner: String,
    /// The brackets stand on other lines than the items.
    hangs: bool,
    /// Each item has a line of its own, and a comma.
    is_exploded: bool,
}

impl<'a> Writer<'a> {
    /// Writes `patterns`, with the template's text from `cursor` on. Returns where that ends.
    pub fn list(&mut self, owner: Node<'a>, patterns: &[Pattern], cursor: usize) -> Option<usize> {
        let template = self.template;
        let node = |pattern: &Pattern| template.node(pattern.origin);
        let groups: Vec<_> = patterns.chunk_by(|a, b| is_one_item(node(a), node(b))).collect();
        let ends = |group: &[Pattern]| {
            let last = node(&group[group.len() - 1]);
            (node(&group[0]), last.cast().and_then(Arg::default).unwrap_or(last))
        };
        let own: Vec<_> = groups.iter().map(|group| ends(group)).collect();
        let (region, is_bracketed) = region(owner, &own);
        self.text(cursor..region.start);

        let runs: Vec<_> = groups.iter().map(|group| self.items(&group[0], owner)).collect();
        let model = runs.iter().flatten().find(|items| !items.is_empty());
        let model = model.filter(|_| !hangs(own[0].0)).unwrap_or(&own);
        let layout = self.layout(model, is_bracketed);
        let mut entries = Vec::new();
        for ((group, &item), run) in groups.iter().zip(&own).zip(&runs) {
            let Some(run) = run else {
                let indent = layout.is_exploded.then(|| layout.inner.clone());
                let text =
                    self.aside(&layout, |this| this.span(group, item_range(item.0, item.1)))?;
                push(&mut entries, Entry { text, node: Some(item.0), indent, ..Entry::default() });
                continue;
            };
            for &captured in run {
                push(&mut entries, self.entry(captured, item.0, &layout, is_bracketed)?);
            }
        }
        if matches!(owner.kind(), Kind::Call | Kind::ClassDef) {
            order_arguments(&mut entries)?;
        }
        // Braces with nothing in them are a dict.
        let is_set = |run: &Pattern| !self.source_is::<Dict>(run);
        if owner.is::<Set>() && entries.is_empty() && patterns.iter().all(is_set) {
            return None;
        }
        if entries.is_empty() && owner.is::<ClassDef>() && self.out.ends_with('(') {
            self.out.pop();
            return Some(region.end + 1);
        }
        if entries.is_empty() && !is_bracketed && owner.is::<Arguments>() {
            self.out.truncate(self.out.trim_end().len());
        }
        self.join(owner, entries, &layout, is_bracketed);
        Some(region.end)
    }

    fn source_is<V: View<'a>>(&self, run: &Pattern) -> bool {
        let Form::Run(Some(variable)) = run.form else { return false };
        matches!(self.found.capture(variable), Some(Capture::Run(run)) if run.owner.is::<V>())
    }

    /// The items that a run took, or `None` for what is no run.
    fn items(&self, pattern: &Pattern, owner: Node) -> Option<Vec<Item<'a>>> {
        let Form::Run(Some(variable)) = pattern.form else { return None };
        let Capture::Run(run) = self.found.capture(variable)? else { return None };
        Some(match run.items()[..] {
            // In `a[b, c]` the items are those of a tuple.
            [(only, _)]
                if only.field() == Field::Slice
                    && only.is::<Tuple>()
                    && !only.text().starts_with('(')
                    && (only.children().count() > 1 || !owner.is::<Subscript>()) =>
            {
                only.children().map(|element| (element, element)).collect()
            }
            ref items => items.to_vec(),
        })
    }

    fn layout(&self, model: &[Item], is_bracketed: bool) -> Layout {
        let indent = self.line_indent();
        let inner = [&indent, self.source.indent_unit()].concat();
        let (file, (first, last)) = (model[0].0.file(), model[model.len() - 1]);
        let has_comma = file.token_after(item_range(first, last).end).is_some_and(|it| it.is(","));
        let hangs = is_bracketed && hangs(model[0].0);
        let is_exploded = hangs
            && (has_comma || model.len() > 1)
            && model.iter().all(|&(a, b)| starts_line(file, item_range(a, b).start));
        Layout { indent, inner, hangs, is_exploded }
    }

    /// What `write` writes on a line of the list's items.
    fn aside(
        &mut self,
        layout: &Layout,
        write: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<String> {
        let indent = if layout.hangs { &layout.inner } else { &layout.indent };
        let outer = std::mem::replace(&mut self.out, indent.clone());
        write(self)?;
        Some(std::mem::replace(&mut self.out, outer).split_off(indent.len()))
    }

    fn entry(
        &mut self,
        (first, last): Item<'a>,
        slot: Node,
        layout: &Layout,
        is_bracketed: bool,
    ) -> Option<Entry<'a>> {
        let (source, range) = (self.source, item_range(first, last));
        let is_plain = range == first.range() && first.is_expression() && !first.is::<Starred>();
        if first.is_statement() {
            return None;
        }
        let text = self.aside(layout, |this| {
            if is_plain && slot.is::<Name>() {
                return this.expression(range.clone(), slot);
            }
            let is_bare = first
                .cast::<GeneratorExp>()
                .is_some_and(|it| it.elt().outer_range().start == range.start);
            this.out += if is_bare { "(" } else { "" };
            this.copy(range.clone(), &this.line_indent());
            this.out += if is_bare { ")" } else { "" };
            Some(())
        })?;
        let mut entry = Entry { text, node: Some(first), ..Entry::default() };
        if !is_bracketed {
            return Some(entry);
        }
        let old = source.line_at(range.start).indent();
        let extra = old.strip_prefix(first.parent()?.line().indent()).filter(|_| !layout.hangs);
        let indent = extra.map_or(layout.inner.clone(), |extra| [&layout.indent, extra].concat());
        let before = source.token_before(range.start)?;
        let breaks = starts_line(source, range.start) && !is_opener(before);
        entry.indent = (layout.is_exploded || breaks).then_some(indent);

        let comments = |range: Range<usize>| {
            let replaced = range.start.max(self.found.start())..range.end.min(self.found.end());
            source.tokens_in(replaced).filter(|token| token.kind() == TokenKind::Comment)
        };
        let is_alone = |comment: &Token| starts_line(source, comment.start());
        let above =
            comments(before.end()..range.start).filter(|it| is_alone(it) || !before.is(","));
        entry.above = above.map(Token::text).collect();
        let after = source
            .token_after(range.end)
            .and_then(|it| if it.is(",") { it.next() } else { Some(it) })?;
        for comment in comments(range.end..after.start()) {
            if !is_alone(&comment) {
                entry.beside = Some(comment.text());
            } else if is_closer(after) {
                entry.below.push(comment.text());
            }
        }
        Some(entry)
    }

    fn join(&mut self, owner: Node, mut entries: Vec<Entry>, layout: &Layout, is_bracketed: bool) {
        let separator =
            owner.cast::<BoolOp>().map_or(",".into(), |it| format!(" {}", it.op().symbol()));
        let (count, mut must_break) = (entries.len(), layout.hangs);
        if count == 0 && owner.is::<Tuple>() && !is_bracketed {
            self.out += "()";
        }
        for (nth, entry) in entries.iter_mut().enumerate() {
            let is_last = nth + 1 == count;
            let indent = entry.indent.take().filter(|_| nth > 0 || layout.hangs);
            let breaks =
                indent.is_some() || must_break || !entry.above.is_empty() || layout.is_exploded;
            let line = format!("\n{}", indent.as_ref().unwrap_or(&layout.inner));
            entry.above.iter().for_each(|comment| self.out.extend([&line, *comment]));
            self.out += if breaks {
                &line
            } else if nth > 0 {
                " "
            } else {
                ""
            };
            self.out += &entry.text;
            let trails = layout.is_exploded
                && (count > 1 || !owner.is::<Subscript>())
                && !owner.is::<BoolOp>();
            if !is_last || trails || (count == 1 && owner.is::<Tuple>()) {
                self.out += &separator;
            }
            entry.beside.iter().for_each(|comment| self.out.extend(["  ", *comment]));
            entry.below.iter().for_each(|comment| self.out.extend([&line, *comment]));
            must_break = entry.beside.is_some() || !entry.below.is_empty();
        }
        if count > 0 && (must_break || layout.hangs) {
            self.out.extend(["\n", &layout.indent]);
        }
    }
}

fn is_closer(token: Token) -> bool {
    [")", "]", "}"].iter().any(|closer| token.is(closer))
}

fn is_opener(token: Token) -> bool {
    ["(", "[", "{"].iter().any(|opener| token.is(opener))
}

/// Whether a line break follows the opening bracket of the list that `item` is in.
fn hangs(item: Node) -> bool {
    let earlier = std::iter::successors(Some(item), |node| node.previous_sibling());
    let is_outside =
        |it: &Node| matches!(it.field(), Field::Func | Field::Name | Field::Module | Field::Value);
    let first = earlier.take_while(|node| !is_outside(node)).last().unwrap_or(item);
    let start = item_range(first, first).start;
    starts_line(item.file(), start) && item.file().token_before(start).is_some_and(is_opener)
}

/// What the list's items take up in the template, and whether that is all between two brackets.
fn region(owner: Node, items: &[Item]) -> (Range<usize>, bool) {
    let (file, (first, last)) = (owner.file(), (items[0].0, items[items.len() - 1].1));
    let mut range = item_range(first, last);
    let within = |token: &Token| owner.range().contains(&token.start());
    let is_filler = |token: Token| token.is(",") || token.is("/") || token.is("*");
    let mut open = file.token_before(range.start).filter(within);
    let mut close = file.token_after(range.end).filter(within);
    while let Some(token) = open.filter(|&it| is_filler(it)) {
        (range.start, open) = (token.start(), token.previous().filter(within));
    }
    while let Some(token) = close.filter(|&it| is_filler(it)) {
        (range.end, close) = (token.end(), token.next().filter(within));
    }
    match open.filter(|&it| is_opener(it)).zip(close.filter(|&it| is_closer(it))) {
        Some((open, close)) => (open.end()..close.start(), true),
        None => (range, false),
    }
}

/// Adds an entry, with the bare `*` that stands before a parameter or the `/` that follows one.
fn push<'a>(entries: &mut Vec<Entry<'a>>, entry: Entry<'a>) {
    let parameter = entry.node.and_then(Node::cast::<Arg>);
    let is_beside = |field, neighbour: Option<Token>, marker| {
        parameter.is_some_and(|it| it.field() == field) && neighbour.is_some_and(|it| it.is(marker))
    };
    let before = parameter.and_then(|it| it.file().token_before(it.start())?.previous());
    let after = parameter.and_then(|it| {
        it.file().token_after(it.default().unwrap_or(*it).outer_range().end)?.next()
    });
    let marker = |text: &str| Entry { text: text.to_owned(), ..Entry::default() };
    entries.extend(is_beside(Field::Kwonlyargs, before, "*").then(|| marker("*")));
    entries.push(entry);
    entries.extend(is_beside(Field::Posonlyargs, after, "/").then(|| marker("/")));
}

/// Moves positional arguments before keywords. Fails if a keyword is passed twice.
fn order_arguments(entries: &mut [Entry]) -> Option<()> {
    let keyword = |entry: &Entry<'_>| entry.node.is_some_and(Node::is::<Keyword>);
    let name = |entry: &Entry| {
        let name = entry.text.split('=').next().filter(|name| !name.starts_with('*'));
        name.filter(|_| keyword(entry)).map(|name| name.trim().to_owned())
    };
    let mut names: Vec<_> = entries.iter().filter_map(name).collect();
    names.sort_unstable();
    names.windows(2).all(|pair| pair[0] != pair[1]).then_some(())?;
    entries.sort_by_key(keyword);
    Some(())
}
