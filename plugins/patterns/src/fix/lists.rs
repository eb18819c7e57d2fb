//! Writes a list that holds a run: arguments, elements, parameters or imported names.
//!
//! The list is put together item by item, so an empty run leaves no comma, and the items keep their
//! comments and their lines.

use super::entries::{self, Entry};
use super::lines::{is_comment, starts_line};
use super::withheld::Withheld;
use super::writer::Writer;
use crate::pattern::tree::{Markers, Pattern};
use crate::search::capture::{Item, Run, is_one_item};
use prose_plugin_api::prelude::*;
use std::ops::Range;

/// One item of the template's list.
struct Slot<'a, 'p> {
    patterns: &'p [Pattern],
    own: Item<'a>,
    /// If it is a run, what that took.
    run: Option<&'a Run<'a>>,
    captured: Vec<Item<'a>>,
}

/// How the list is laid out, after the one that its items come from.
struct Layout {
    /// The indentation of the line where the list starts.
    outer_indent: String,
    /// That of the items, where they start lines.
    inner_indent: String,
    is_bracketed: bool,
    /// The brackets stand on other lines than the items.
    hangs: bool,
    /// Each item has a line of its own, and a comma.
    is_exploded: bool,
}

impl<'a> Writer<'a> {
    /// Writes `patterns`, with the template's text from `cursor` on. Returns where that ends.
    pub fn list(
        &mut self,
        owner: Node<'a>,
        patterns: &[Pattern],
        cursor: usize,
    ) -> Result<usize, Withheld> {
        let slots = self.slots(owner, patterns);
        let own_items: Vec<_> = slots.iter().map(|slot| slot.own).collect();
        let (region, is_bracketed) = region(owner, &own_items);
        self.text(cursor..region.start);

        // The list looks like the one that was captured, unless the template has broken its lines.
        let first_captured =
            slots.iter().map(|slot| &slot.captured).find(|items| !items.is_empty());
        let model = first_captured.filter(|_| !hangs(own_items[0].first)).unwrap_or(&own_items);
        let layout = self.layout(model, is_bracketed);
        let mut entries = Vec::new();
        for slot in &slots {
            self.add_entries(slot, &layout, &mut entries)?;
        }
        match owner.kind() {
            Kind::Call | Kind::ClassDef => entries::order_arguments(&mut entries)?,
            Kind::Arguments => entries::drop_needless_markers(&mut entries),
            _ => {}
        }
        if entries.is_empty() {
            return self.empty_list(owner, &slots, region.end, is_bracketed);
        }
        self.join(owner, entries, &layout);
        Ok(region.end)
    }

    fn slots<'p>(&self, owner: Node, patterns: &'p [Pattern]) -> Vec<Slot<'a, 'p>> {
        let template = self.template;
        let mut slots = Vec::new();
        for patterns in
            patterns.chunk_by(|a, b| is_one_item(template.node(a.origin), template.node(b.origin)))
        {
            let last = template.node(patterns[patterns.len() - 1].origin);
            let own = Item {
                first: template.node(patterns[0].origin),
                last: last.cast().and_then(Arg::default).unwrap_or(last),
            };
            let run = self.run_of(&patterns[0]);
            let captured = run.map(|run| items_of(run, owner)).unwrap_or_default();
            slots.push(Slot { patterns, own, run, captured });
        }
        slots
    }

    /// Finishes a list with no items that ends at `end` in the template. Returns where to go on from.
    fn empty_list(
        &mut self,
        owner: Node,
        slots: &[Slot],
        end: usize,
        is_bracketed: bool,
    ) -> Result<usize, Withheld> {
        let is_from_a_dict =
            slots.iter().any(|slot| slot.run.is_some_and(|run| run.owner.is::<Dict>()));
        match owner.kind() {
            Kind::Set if !is_from_a_dict => return Err(Withheld::EmptySet),
            Kind::BoolOp | Kind::With | Kind::AsyncWith | Kind::Delete => {
                return Err(Withheld::EmptyList);
            }
            Kind::ClassDef if self.out.ends_with('(') => {
                self.out.pop();
                return Ok(end + ")".len());
            }
            Kind::Arguments if !is_bracketed => self.out.truncate(self.out.trim_end().len()),
            Kind::Tuple if !is_bracketed => self.out += "()",
            _ => {}
        }
        Ok(end)
    }

    fn layout(&self, model: &[Item], is_bracketed: bool) -> Layout {
        let outer_indent = self.line_indent();
        let inner_indent = [&outer_indent, self.source.indent_unit()].concat();
        let file = model[0].first.file();
        let has_trailing_comma =
            file.token_after(model[model.len() - 1].end()).is_some_and(|it| it.is(","));
        let hangs = is_bracketed && hangs(model[0].first);
        let is_exploded = hangs
            && (has_trailing_comma || model.len() > 1)
            && model.iter().all(|item| starts_line(file, item.start()));
        Layout { outer_indent, inner_indent, is_bracketed, hangs, is_exploded }
    }

    /// Adds the entries for one slot, with the bare `*` before a parameter and the `/` after one.
    fn add_entries(
        &mut self,
        slot: &Slot<'a, '_>,
        layout: &Layout,
        entries: &mut Vec<Entry<'a>>,
    ) -> Result<(), Withheld> {
        let own_markers = markers_beside(slot.own);
        entries.extend(own_markers.star.then(|| Entry::marker("*")));
        if let Some(run) = slot.run {
            for &item in &slot.captured {
                let markers = markers_beside(item);
                entries.extend(
                    (markers.star && !run.spelled_markers.star).then(|| Entry::marker("*")),
                );
                entries.push(self.captured_entry(item, slot.own.first, layout)?);
                entries.extend(
                    (markers.slash && !run.spelled_markers.slash).then(|| Entry::marker("/")),
                );
            }
        } else {
            let mut entry =
                self.entry(layout, |this| this.span(slot.patterns, slot.own.range()))?;
            entry.is_keyword = slot.own.first.is::<Keyword>();
            entry.indent = layout.is_exploded.then(|| layout.inner_indent.clone());
            entries.push(entry);
        }
        entries.extend(own_markers.slash.then(|| Entry::marker("/")));
        Ok(())
    }

    /// An entry of what `write` writes on a line of the list's items.
    fn entry(
        &mut self,
        layout: &Layout,
        write: impl FnOnce(&mut Self) -> Result<(), Withheld>,
    ) -> Result<Entry<'a>, Withheld> {
        let indent = if layout.hangs { &layout.inner_indent } else { &layout.outer_indent };
        let outer = std::mem::replace(&mut self.out, indent.clone());
        let written_before = self.written.len();
        write(self)?;
        let text = std::mem::replace(&mut self.out, outer).split_off(indent.len());
        Ok(Entry { text, captured: self.written.split_off(written_before), ..Entry::default() })
    }

    fn captured_entry(
        &mut self,
        item: Item<'a>,
        slot: Node,
        layout: &Layout,
    ) -> Result<Entry<'a>, Withheld> {
        if item.first.is_statement() {
            return Err(Withheld::DoesNotFit);
        }
        let mut entry = self.entry(layout, |this| this.item(item, slot))?;
        entry.captured = vec![item.first];
        entry.is_keyword = item.first.is::<Keyword>();
        entry.is_from_a_run = true;
        if layout.is_bracketed
            && let Some(before) = self.source.token_before(item.start())
        {
            let had_its_own_line = starts_line(self.source, item.start()) && !is_opener(before);
            if layout.is_exploded || had_its_own_line {
                entry.indent = Some(self.indent_of(item, layout));
            }
            self.add_comments(&mut entry, item, before);
        }
        Ok(entry)
    }

    fn item(&mut self, item: Item<'a>, slot: Node) -> Result<(), Withheld> {
        let node = item.first;
        let is_plain =
            item.range() == node.range() && node.is_expression() && !node.is::<Starred>();
        if is_plain && slot.is::<Name>() {
            return self.expression(item.range(), slot);
        }
        // A generator that was a call's only argument had the call's parentheses.
        let is_bare = node
            .cast::<GeneratorExp>()
            .is_some_and(|it| it.elt().outer_range().start == item.start());
        let (open, close) = if is_bare { ("(", ")") } else { ("", "") };
        self.out += open;
        self.copy(item.range(), &self.line_indent());
        self.out += close;
        Ok(())
    }

    /// In a list that does not hang, an item stays as far to the right of the list's line as it was.
    fn indent_of(&self, item: Item, layout: &Layout) -> String {
        let list_indent = item.first.parent().map_or("", |list| list.line().indent());
        match self.source.line_at(item.start()).indent().strip_prefix(list_indent) {
            Some(extra) if !layout.hangs => [&layout.outer_indent, extra].concat(),
            _ => layout.inner_indent.clone(),
        }
    }

    /// Gives an entry the comments around its item. `before` is the comma or bracket before that.
    fn add_comments(&self, entry: &mut Entry<'a>, item: Item, before: Token) {
        for comment in self.comments_in(before.end()..item.start()) {
            // One that follows a comma on its line belongs to the item before.
            if starts_line(self.source, comment.start()) || !before.is(",") {
                entry.comments_above.push(comment.text());
            }
        }
        let mut after = self.source.token_after(item.end());
        if after.is_some_and(|token| token.is(",")) {
            after = after.and_then(Token::next);
        }
        let Some(after) = after else { return };
        for comment in self.comments_in(item.end()..after.start()) {
            if !starts_line(self.source, comment.start()) {
                entry.comment_beside = Some(comment.text());
            } else if is_closer(after) {
                entry.comments_below.push(comment.text());
            }
        }
    }

    /// The comments in the part of `range` that the fix replaces.
    fn comments_in(&self, range: Range<usize>) -> impl Iterator<Item = Token<'a>> + use<'a> {
        let replaced = range.start.max(self.found.start())..range.end.min(self.found.end());
        self.source.tokens_in(replaced).filter(is_comment)
    }

    fn join(&mut self, owner: Node, entries: Vec<Entry<'a>>, layout: &Layout) {
        let count = entries.len();
        let separator =
            owner.cast::<BoolOp>().map_or(",".into(), |it| format!(" {}", it.op().symbol()));
        let has_trailing_comma = match owner.kind() {
            Kind::Tuple => layout.is_exploded || count == 1,
            Kind::Subscript => layout.is_exploded && count > 1,
            Kind::BoolOp => false,
            _ => layout.is_exploded,
        };
        let mut must_break = layout.hangs;
        for (nth, entry) in entries.into_iter().enumerate() {
            let indent = entry.indent.filter(|_| nth > 0 || layout.hangs);
            let new_line = format!("\n{}", indent.as_ref().unwrap_or(&layout.inner_indent));
            for comment in &entry.comments_above {
                self.out.extend([&new_line, *comment]);
            }
            if indent.is_some()
                || must_break
                || !entry.comments_above.is_empty()
                || layout.is_exploded
            {
                self.out += &new_line;
            } else if nth > 0 {
                self.out += " ";
            }
            self.out += &entry.text;
            self.written.extend(entry.captured);
            if nth + 1 < count || has_trailing_comma {
                self.out += &separator;
            }
            if let Some(comment) = entry.comment_beside {
                self.out.extend(["  ", comment]);
            }
            for comment in &entry.comments_below {
                self.out.extend([&new_line, *comment]);
            }
            must_break = entry.comment_beside.is_some() || !entry.comments_below.is_empty();
        }
        if must_break || layout.hangs {
            self.out.extend(["\n", &layout.outer_indent]);
        }
    }
}

/// The items of a run that is to be written into `owner`. In `a[b, c]` they are those of a tuple.
fn items_of<'a>(run: &Run<'a>, owner: Node) -> Vec<Item<'a>> {
    let items = run.items();
    if let [Item { first: only, .. }] = items[..]
        && only.field() == Field::Slice
        && only.is::<Tuple>()
        && only.children().next().is_some_and(|first| first.outer_range().start == only.start())
        && (only.children().count() > 1 || !owner.is::<Subscript>())
    {
        return only.children().map(Item::of).collect();
    }
    items
}

/// Whether a bare `*` stands right before a parameter, and a `/` right after it.
fn markers_beside(item: Item) -> Markers {
    let file = item.first.file();
    match item.first.field() {
        Field::Kwonlyargs => {
            let before_comma = file.token_before(item.start()).and_then(Token::previous);
            Markers { star: before_comma.is_some_and(|it| it.is("*")), slash: false }
        }
        Field::Posonlyargs => {
            let after_comma = file.token_after(item.end()).and_then(Token::next);
            Markers { star: false, slash: after_comma.is_some_and(|it| it.is("/")) }
        }
        _ => Markers::default(),
    }
}

fn is_closer(token: Token) -> bool {
    [")", "]", "}"].iter().any(|closer| token.is(closer))
}

fn is_opener(token: Token) -> bool {
    ["(", "[", "{"].iter().any(|opener| token.is(opener))
}

/// Whether a line break follows the opening bracket of the list that `node` is in.
fn hangs(node: Node) -> bool {
    let earlier = std::iter::successors(Some(node), |node| node.previous_sibling());
    let is_outside =
        |it: &Node| matches!(it.field(), Field::Func | Field::Name | Field::Module | Field::Value);
    let first = earlier.take_while(|node| !is_outside(node)).last().unwrap_or(node);
    let start = Item::of(first).start();
    starts_line(node.file(), start) && node.file().token_before(start).is_some_and(is_opener)
}

/// What the list's items take up in the template, and whether that is all between two brackets.
fn region(owner: Node, items: &[Item]) -> (Range<usize>, bool) {
    let file = owner.file();
    let mut range = items[0].start()..items[items.len() - 1].end();
    let is_within = |token: &Token| owner.range().contains(&token.start());
    let is_filler = |token: &Token| token.is(",") || token.is("/") || token.is("*");
    let mut open = file.token_before(range.start).filter(is_within);
    while let Some(filler) = open.filter(is_filler) {
        range.start = filler.start();
        open = filler.previous().filter(is_within);
    }
    let mut close = file.token_after(range.end).filter(is_within);
    while let Some(filler) = close.filter(is_filler) {
        range.end = filler.end();
        close = filler.next().filter(is_within);
    }
    match (open, close) {
        (Some(open), Some(close)) if is_opener(open) && is_closer(close) => {
            (open.end()..close.start(), true)
        }
        _ => (range, false),
    }
}
