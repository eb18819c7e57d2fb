//! Checks that layout and spacing fixes leave the syntax tree as it is.

use prose_plugin_api::nodes::{FormattedValue, Interpolation};
use prose_plugin_api::{Field, File, Node, Ranged};

/// Where two trees first differ, white space in docstrings aside.
pub(super) fn first_difference(old: &File, new: &File) -> Option<usize> {
    let mut levels = vec![(*old.root(), old.root().children(), new.root().children())];
    while let Some((parent, old_children, new_children)) = levels.last_mut() {
        match (old_children.next(), new_children.next()) {
            (Some(a), Some(b)) if is_untouched(a, b) => {}
            (Some(a), Some(b)) if same_head(a, b) => levels.push((a, a.children(), b.children())),
            (Some(a), _) => return Some(a.start()),
            (None, Some(_)) => return Some(parent.end()),
            (None, None) => {
                levels.pop();
            }
        }
    }
    None
}

/// Most statements keep their text, and so their tree.
fn is_untouched(a: Node, b: Node) -> bool {
    is_whole_statement(a) && is_whole_statement(b) && a.field() == b.field() && a.text() == b.text()
}

/// A definition's text leaves out its decorators.
fn is_whole_statement(node: Node) -> bool {
    node.is_statement() && node.children().next().is_none_or(|first| first.start() >= node.start())
}

fn same_head(a: Node, b: Node) -> bool {
    a.field() == b.field()
        && (a.same_head(b) || (a.is_docstring() && same_words(a, b)))
        && quoted_code(a) == quoted_code(b)
}

fn same_words(a: Node, b: Node) -> bool {
    match (a.string(), b.string()) {
        (Some(a), Some(b)) => visible(a).eq(visible(b)),
        _ => false,
    }
}

fn visible(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|c| !c.is_whitespace())
}

/// Some fields keep their expression as text: `f"{x = }"` prints it, and a template stores it.
fn quoted_code(node: Node<'_>) -> Option<&str> {
    let is_debug = node.cast::<FormattedValue>().is_some_and(FormattedValue::is_debug);
    if !is_debug && !node.is::<Interpolation>() {
        return None;
    }
    let end = node.child(Field::FormatSpec).map_or(node.end(), |spec| spec.start());
    Some(node.file().slice(node.start()..end))
}
