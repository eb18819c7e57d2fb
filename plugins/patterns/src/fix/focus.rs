//! Finds the one node in which a fix differs from its pattern, if there is only one.

use crate::compile::Pattern;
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
    let (old, new) = differences.next().filter(|_| differences.next().is_none())?;
    if old.field != new.field || old.is_run() || new.is_run() {
        return None;
    }
    mark(old, new, file).or_else(|| {
        let node = file.node(new.origin);
        let is_piece = |node: Node| matches!(node.kind(), Kind::JoinedStr | Kind::TemplateStr);
        let stands_alone = node.is::<Identifier>()
            || (node.is_expression() && !node.is::<Starred>() && !node.is::<Slice>());
        old.is_focus = stands_alone
            && old.kind != Kind::Starred
            && !node.is_multiline()
            && !node.parent().is_some_and(is_piece)
            && node.field() != Field::FormatSpec;
        old.is_focus.then_some(new.origin)
    })
}

fn same_head(a: &Pattern, b: &Pattern) -> bool {
    (a.kind == b.kind || a.is_run()) && a.form == b.form && a.children.len() == b.children.len()
}

fn same(pattern: &Pattern, template: &Pattern) -> bool {
    let mut children: Vec<_> = pattern.children.iter().collect();
    children.sort_by_key(|child| child.origin);
    pattern.field == template.field
        && same_head(pattern, template)
        && children.into_iter().zip(&template.children).all(|(a, b)| same(a, b))
}
