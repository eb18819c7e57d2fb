//! Finds the one node in which a fix differs from its pattern, if there is only one.

use crate::pattern::tree::Pattern;
use prose_plugin_api::NodeId;
use prose_plugin_api::prelude::*;

/// Marks that node in `pattern`, and returns its counterpart in `template`.
pub fn mark(pattern: &mut Pattern, template: &Pattern, file: &File) -> Option<NodeId> {
    if !same_head(pattern, template) || pattern.as_member().is_some() {
        return None;
    }
    let mut children: Vec<_> = pattern.children.iter_mut().collect();
    children.sort_by_key(|child| child.origin);
    let mut differences = children.into_iter().zip(&template.children).filter(|(a, b)| !same(a, b));
    let (old, new) = differences.next()?;
    if differences.next().is_some() || old.field != new.field || old.is_run() || new.is_run() {
        return None;
    }
    if let Some(deeper) = mark(old, new, file) {
        return Some(deeper);
    }
    old.is_focus = old.kind != Kind::Starred && can_be_written_alone(file.node(new.origin));
    old.is_focus.then_some(new.origin)
}

fn can_be_written_alone(node: Node) -> bool {
    let is_value = node.is_expression() && !node.is::<Starred>() && !node.is::<Slice>();
    let is_piece_of_a_string = node.field() == Field::FormatSpec
        || node.parent().is_some_and(|it| it.is::<JoinedStr>() || it.is::<TemplateStr>());
    (is_value || node.is::<Identifier>()) && !node.is_multiline() && !is_piece_of_a_string
}

fn same_head(a: &Pattern, b: &Pattern) -> bool {
    (a.kind == b.kind || a.is_run())
        && a.form == b.form
        && a.child_list == b.child_list
        && a.children.len() == b.children.len()
}

fn same(pattern: &Pattern, template: &Pattern) -> bool {
    let mut children: Vec<_> = pattern.children.iter().collect();
    children.sort_by_key(|child| child.origin);
    pattern.field == template.field
        && same_head(pattern, template)
        && children.into_iter().zip(&template.children).all(|(a, b)| same(a, b))
}
