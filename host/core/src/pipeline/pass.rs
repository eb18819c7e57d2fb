//! One pass of `format`: chooses fixes that can stand together, applies them, and checks the result.

use super::guard::Preamble;
use crate::suppression::{Directive, DirectiveKind};
use crate::{Cause, Edit, Fix, Lines, Registry, Source, SuppressionMap};
use prose_plugin_api::nodes::{FormattedValue, Interpolation};
use prose_plugin_api::{Field, File, Node, Ranged};
use std::collections::BTreeMap;
use std::ops::Range;

/// A text, with the directives in it.
pub(super) struct State<'a> {
    pub source: &'a Source,
    pub map: &'a SuppressionMap,
    pub registry: &'a Registry,
    /// The fixes are of a stage that promises to keep the tree.
    pub keeps_tree: bool,
}

pub(super) enum Outcome {
    /// These fixes were applied, and made this.
    Applied(Vec<usize>, Box<(Source, SuppressionMap)>),
    /// This fix is broken even by itself.
    Broken(usize, Cause),
    /// This fix would disturb a directive or the preamble in a way that shows only once it is applied.
    Refused(usize),
}

/// Applies as many of `fixes` as can stand together. There is at least one.
pub(super) fn pass(state: &State, fixes: &[&Fix]) -> Outcome {
    let mut chosen = compatible(state.source.text(), fixes);
    let mut fault = match attempt(state, fixes, &chosen) {
        Ok(next) => return Outcome::Applied(chosen, next),
        Err(fault) => fault,
    };
    // Fixes that break only in company are mostly neighbours, so every other one is likely to do.
    while chosen.len() > 1 {
        let half = |first: usize| chosen[first..].iter().step_by(2).copied().collect::<Vec<_>>();
        let (even, odd) = (half(0), half(1));
        match attempt(state, fixes, &even) {
            Ok(next) => return Outcome::Applied(even, next),
            Err(cause) => fault = cause,
        }
        if let Ok(next) = attempt(state, fixes, &odd) {
            return Outcome::Applied(odd, next);
        }
        chosen = even;
    }
    match fault {
        Some(cause) => Outcome::Broken(chosen[0], cause),
        None => Outcome::Refused(chosen[0]),
    }
}

/// Ranges that do not touch, by where they start.
#[derive(Default)]
struct Claims<'a>(BTreeMap<usize, (usize, Option<&'a Edit>)>);

impl<'a> Claims<'a> {
    /// The last claim that overlaps `range` or stands at its edge.
    fn touching(&self, range: &Range<usize>) -> Option<Option<&'a Edit>> {
        let (_, &(end, edit)) = self.0.range(..=range.end).next_back()?;
        (end >= range.start).then_some(edit)
    }
}

/// Takes fixes in order, and leaves for the next pass each that touches one already taken.
fn compatible(text: &str, fixes: &[&Fix]) -> Vec<usize> {
    // Several fixes may need the same lines added, as with an import.
    let is_shared = |edit: &Edit| {
        let is_break = |text: &str| text.ends_with(['\n', '\r']);
        let at_line_start = edit.range.start == 0 || is_break(&text[..edit.range.start]);
        edit.range.is_empty() && at_line_start && is_break(&edit.content)
    };
    let interior = |range: &Range<usize>| range.start + 1..range.end - 1;
    let (mut changed, mut relied_on) = (Claims::default(), Claims::default());
    let mut chosen = Vec::new();
    for (index, fix) in fixes.iter().enumerate() {
        let is_free = |edit: &Edit| {
            changed.touching(&edit.range).is_none_or(|other| other == Some(edit) && is_shared(edit))
                && relied_on.touching(&edit.range).is_none()
        };
        let relies_on = || fix.relies_on.iter().map(interior);
        if fix.edits.iter().all(is_free)
            && relies_on().all(|range| changed.touching(&range).is_none())
        {
            changed.0.extend(
                fix.edits.iter().map(|edit| (edit.range.start, (edit.range.end, Some(edit)))),
            );
            relied_on.0.extend(relies_on().map(|range| (range.start, (range.end, None))));
            chosen.push(index);
        }
    }
    chosen
}

/// The edits of compatible fixes, in order, with those that several share only once.
pub(super) fn merged<'a>(fixes: impl Iterator<Item = &'a Fix>) -> Vec<&'a Edit> {
    let mut edits: Vec<_> = fixes.flat_map(|fix| &fix.edits).collect();
    edits.sort_by_key(|edit| edit.range.start);
    edits.dedup();
    edits
}

/// Applies some compatible fixes. An error with no cause is a refusal.
fn attempt(
    state: &State,
    fixes: &[&Fix],
    chosen: &[usize],
) -> Result<Box<(Source, SuppressionMap)>, Option<Cause>> {
    let old = state.source;
    let edits = merged(chosen.iter().map(|&index| fixes[index]));
    let new = old.rewritten(Edit::apply(old.text(), edits)).map_err(|error| {
        let row = error.position.row;
        Cause::BrokenSyntax(format!("line {row} of the result: {error}"))
    })?;
    if state.keeps_tree
        && let Some(offset) = old.view(|old| new.view(|new| first_difference(old, new)))
    {
        return Err(Some(Cause::ChangedTree(Lines::new(old.text()).row(offset))));
    }
    let map = new.suppression(state.registry.slugs());
    let mut after = map.iter().map(|directive| meaning(&new, directive));
    let mut before =
        state.map.iter().filter(|directive| directive.kind != DirectiveKind::Malformed);
    let survives = |directive| {
        let expected = meaning(old, directive);
        after.any(|found| found == expected)
    };
    if !before.all(survives) || Preamble::after(old.text(), []) != Preamble::after(new.text(), []) {
        return Err(None);
    }
    drop(after);
    Ok(Box::new((new, map)))
}

fn meaning<'a>(source: &'a Source, directive: &Directive) -> (&'a str, [bool; 4]) {
    let Directive { own_line, misplaced, unclosed, reach, range, .. } = directive;
    (&source.text()[range.clone()], [*own_line, *misplaced, *unclosed, reach.is_some()])
}

/// Where two trees first differ, white space in docstrings aside.
fn first_difference(old: &File, new: &File) -> Option<usize> {
    let mut levels = vec![(*old.root(), old.root().children(), new.root().children())];
    while let Some((parent, ours, theirs)) = levels.last_mut() {
        match (ours.next(), theirs.next()) {
            (Some(a), Some(b)) if is_untouched(a, b) => {}
            (Some(a), Some(b)) if same(a, b) => levels.push((a, a.children(), b.children())),
            (Some(a), _) => return Some(a.start()),
            (None, Some(_)) => return Some(parent.end()),
            (None, None) => drop(levels.pop()),
        }
    }
    None
}

/// Most statements keep their text, and so their tree. A definition's text leaves out its decorators.
fn is_untouched(a: Node, b: Node) -> bool {
    let is_plain = |node: Node| {
        node.is_statement()
            && node.children().next().is_none_or(|first| first.start() >= node.start())
    };
    is_plain(a) && is_plain(b) && a.field() == b.field() && a.text() == b.text()
}

fn same(a: Node, b: Node) -> bool {
    let same_words = || {
        let texts = a.string().zip(b.string());
        texts.is_some_and(|(a, b)| visible(a).eq(visible(b)))
    };
    // These keep their expression as text: `f"{x = }"` prints it, and a template stores it.
    let quoted = |node: Node<'_>| {
        let is_debug = node.cast::<FormattedValue>().is_some_and(FormattedValue::is_debug);
        let end = || node.child(Field::FormatSpec).map_or(node.end(), |spec| spec.start());
        (is_debug || node.is::<Interpolation>())
            .then(|| node.file().slice(node.start()..end()).to_owned())
    };
    a.field() == b.field()
        && (a.same_head(b) || (a.is_docstring() && same_words()))
        && quoted(a) == quoted(b)
}

fn visible(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|c| !c.is_whitespace())
}
