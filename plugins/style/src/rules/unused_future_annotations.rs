//! The `unused-future-annotations` rule.

use prose_plugin_api::prelude::*;
use prose_plugin_api::{Binding, BindingKind, ScopeKind};

rule! {
    /// Drops `from __future__ import annotations` where it does nothing.
    ///
    /// The fix is safe if Python would evaluate none of the file's annotations. Otherwise the import
    /// is reported only if every annotation uses names defined above it, or if `target-version` is
    /// 3.14 or later. That fix is unsafe: `__annotations__` then holds objects in place of strings.
    pub struct UnusedFutureAnnotations;
}

impl Rule for UnusedFutureAnnotations {
    const INFO: Info = Info::format("unused-future-annotations", Stage::Code)
        .valid(&[
            "from __future__ import annotations\nclass Node:\n    def next(self) -> Node: ...",
            "from __future__ import annotations\nif TYPE_CHECKING:\n    from jobs import Job\njob: Job",
        ])
        .fixed(&[
            ("from __future__ import annotations\nretries = 3", "retries = 3"),
            ("from __future__ import annotations, division", "from __future__ import division"),
        ]);

    fn check(&self, file: &File, out: &mut Findings) {
        let imports = file.nodes::<ImportFrom>().take_while(|import| {
            import.module().is_some_and(|module| module == "__future__") && import.level() == 0
        });
        let mut aliases = imports.flat_map(ImportFrom::names);
        let Some(alias) = aliases.find(|alias| alias.name() == "annotations") else { return };
        let is_lazy = file.target_version() >= Some(PythonVersion(3, 14));
        if !is_lazy && !annotations(file).all(is_defined_above) {
            return;
        }
        let finding = out.report(alias, "remove this import: the file does not need it");
        // A `pass` would have to keep a string below the import from becoming the docstring.
        let next = alias.parent().and_then(Node::next_sibling).and_then(Node::cast::<Expr>);
        let guards_a_string = file.root().docstring().is_none()
            && next.is_some_and(|it| it.value().string().is_some());
        if annotations(file).any(is_evaluated) || has_other_uses(alias) || guards_a_string {
            finding.unsafe_fix(removal(alias));
        } else {
            finding.safe_fix(removal(alias));
        }
    }
}

fn annotations(file: &File) -> impl Iterator<Item = Node<'_>> {
    let variables = file.nodes::<AnnAssign>().map(AnnAssign::annotation);
    let returns = file.nodes::<FunctionDef>().filter_map(FunctionDef::returns);
    variables.chain(returns).chain(file.nodes::<Arg>().filter_map(Arg::annotation))
}

/// Whether Python evaluates an annotation. It never evaluates that of a local variable.
fn is_evaluated(annotation: Node) -> bool {
    let Some(owner) = annotation.parent() else { return true };
    let is_local = owner.is::<AnnAssign>() && owner.scope().kind() == ScopeKind::Function;
    !is_local
}

/// Whether each name in it is sure to have been set by a top-level statement that has ended.
fn is_defined_above(annotation: Node) -> bool {
    let mut names = annotation.cast::<Name>().into_iter().chain(annotation.find());
    names.all(|name| name.bindings().any(|binding| has_run_before(binding, annotation)))
}

fn has_run_before(binding: Binding, annotation: Node) -> bool {
    if matches!(binding.kind(), BindingKind::Annotation | BindingKind::Deletion | BindingKind::Loop)
    {
        return false;
    }
    let Some(statement) = binding.node().statement() else { return false };
    statement.end() <= annotation.start() && statement.parent().is_some_and(Node::is::<Module>)
}

/// Whether the file reads the imported name, or holds code that would inherit the feature.
fn has_other_uses(alias: Alias) -> bool {
    let file = alias.file();
    if file.text().contains(">>>") {
        return true;
    }
    let mut names = file.nodes::<Name>().map(Name::id);
    names.any(|name| matches!(name, "exec" | "compile") || Some(name) == alias.bound_name())
}

fn removal(alias: Alias) -> Fix {
    let previous = alias.previous_sibling().filter(|node| node.is::<Alias>());
    match (previous, alias.next_sibling()) {
        (_, Some(next)) => Fix::new().delete(alias.start()..next.start()),
        (Some(previous), None) => Fix::new().delete(previous.end()..alias.end()),
        (None, None) => Fix::new().delete_statement(alias),
    }
}
