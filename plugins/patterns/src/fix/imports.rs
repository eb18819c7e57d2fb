//! Spells a dotted name of a fix. Nothing in `a.b.c` says where the module ends, so this decides.

use crate::compile::Dotted;
use prose_plugin_api::prelude::*;

/// Modules of the standard library whose members have lower-case attributes of their own, or that
/// their package does not load.
const MODULES: &[&str] = &[
    "collections.abc",
    "concurrent.futures",
    "datetime",
    "email.utils",
    "http.client",
    "http.server",
    "importlib.metadata",
    "importlib.resources",
    "importlib.util",
    "logging.config",
    "logging.handlers",
    "os",
    "sys",
    "unittest.mock",
    "urllib.error",
    "urllib.parse",
    "urllib.request",
    "xml.etree.ElementTree",
];

/// How to write `name` at `site`, and the fix that imports what that needs.
pub fn spell(name: &Dotted, site: Node, declared: &[String]) -> Option<(String, Fix)> {
    let (file, text) = (site.file(), name.text.as_str());
    let ends: Vec<_> = text.match_indices('.').map(|(at, _)| at).chain([text.len()]).collect();
    let prefix = |parts: usize| &text[..ends[parts.min(ends.len()) - 1]];
    let with_tail =
        |head: &str, (spelling, fix): (String, Fix)| (spelling + &text[head.len()..], fix);
    let is_declared = |module: &str| declared.iter().any(|declared| declared == module);
    if ends.len() == 1 && !name.is_builtin && !name.is_qualifier && !is_declared(text) {
        return Some((text.to_owned(), Fix::new()));
    }
    if name.is_builtin {
        return site.spell(prefix(1)).map(|spelled| with_tail(prefix(1), spelled));
    }
    let is_known = |&parts: &usize| is_declared(prefix(parts)) || MODULES.contains(&prefix(parts));
    let known = (1..=ends.len()).rfind(is_known);
    // Nothing shows that `logger` is a module, and the code has a variable of that name.
    let is_from_it = |alias: Alias| alias.qualified_name().split('.').next() == Some(prefix(1));
    let is_taken = site.scope().lookup(prefix(1)).is_some() && !file.imports().any(is_from_it);
    if known.is_none() && is_taken {
        return None;
    }
    // The name up to the member of its module: what is left has a capital, or is one part.
    let is_capital = |&parts: &usize| text[ends[parts - 2] + 1..].starts_with(char::is_uppercase);
    let guess = (2..=ends.len()).find(is_capital).unwrap_or(ends.len()) - 1;
    let parts = known.map_or(guess.max(2), |known| known + 1);
    let is_imported =
        |&parts: &usize| file.imports().any(|it| it.qualified_name() == prefix(parts));
    let imported = (parts..=ends.len()).rfind(is_imported);
    let head = prefix(imported.unwrap_or(parts));
    if (known.is_some() || guess < 2) && head == prefix(parts) {
        return site.spell_dotted(head).map(|spelled| with_tail(head, spelled));
    }
    // `from a import b` is right whether `b` is a module or not, where `import a` may not load it.
    let spelled = site.spell(head)?;
    let (package, member) = head.rsplit_once('.')?;
    let may_be_unloaded = spelled.0 == head && !file.text().contains(head) && !file.binds(member);
    let import = file.root().body().find(|statement| statement.is::<Import>());
    if let Some(import) = import.filter(|it| may_be_unloaded && it.start() < site.start()) {
        let fix = Fix::new().insert_before(import, format!("from {package} import {member}"));
        return Some(with_tail(head, (member.to_owned(), fix)));
    }
    Some(with_tail(head, spelled))
}
