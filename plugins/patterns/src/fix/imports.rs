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

/// What a rule says of the names in its fix.
pub struct Origins {
    /// The dotted names that are modules.
    pub modules: Vec<String>,
    /// Qualified names that the fix writes by their last part alone.
    pub imports: Vec<String>,
}

/// How to write `name` at `site`, and the fix that imports what that needs.
pub fn spell(name: &Dotted, site: Node, origins: &Origins) -> Option<(String, Fix)> {
    let (text, declared) = (name.text.as_str(), &origins.modules);
    let is_module = |name: &str| declared.iter().any(|it| it == name) || MODULES.contains(&name);
    let root = text.split('.').next()?;
    let imported = origins.imports.iter().find(|it| it.rsplit('.').next() == Some(root));
    if let Some(qualified) = imported.map(String::as_str).or(name.is_builtin.then_some(root)) {
        return site.spell(qualified).map(|(spelling, fix)| (spelling + &text[root.len()..], fix));
    }
    if name.is_qualifier || (is_module(text) && (root != text || declared.contains(&name.text))) {
        // A module is spelled as it would be before any member of it.
        let (spelling, fix) = spell_member(&format!("{text}._"), site, is_module)?;
        return Some((spelling.strip_suffix("._")?.to_owned(), fix));
    }
    if root == text {
        Some((text.to_owned(), Fix::new()))
    } else {
        spell_member(text, site, is_module)
    }
}

fn spell_member(text: &str, site: Node, is_module: impl Fn(&str) -> bool) -> Option<(String, Fix)> {
    let file = site.file();
    let ends: Vec<_> = text.match_indices('.').map(|(at, _)| at).chain([text.len()]).collect();
    let prefix = |parts: usize| &text[..ends[parts - 1]];
    let known = (1..ends.len()).rfind(|&parts| is_module(prefix(parts)));
    // Nothing shows that `logger` is a module, and the code has a variable of that name.
    let is_taken = site.scope().lookup(prefix(1)).is_some()
        && !file.imports().any(|alias| alias.is_within(prefix(1)));
    if known.is_none() && is_taken {
        return None;
    }
    // Only the last part and those from a capital on are surely no modules.
    let is_capital = |&parts: &usize| text[ends[parts - 1] + 1..].starts_with(char::is_uppercase);
    let guess = (1..ends.len()).find(is_capital).unwrap_or(ends.len() - 1);
    let parts = known.map_or(guess.max(2), |known| known + 1);
    let is_imported =
        |&parts: &usize| file.imports().any(|it| it.qualified_name() == prefix(parts));
    let head = prefix((parts..=ends.len()).rfind(is_imported).unwrap_or(parts));
    let with_tail = |(spelling, fix): (String, Fix)| (spelling + &text[head.len()..], fix);
    if (known.is_some() || guess < 2) && head == prefix(parts) {
        return site.spell_dotted(head).map(with_tail);
    }
    // `from a import b` is right whether `b` is a module or not, where `import a` may not load it.
    let spelled = site.spell(head)?;
    let (package, member) = head.rsplit_once('.')?;
    let may_be_unloaded = spelled.0 == head && !file.text().contains(head) && !file.binds(member);
    let import = file.root().body().find(|statement| statement.is::<Import>());
    if let Some(import) = import.filter(|it| may_be_unloaded && it.start() < site.start()) {
        let fix = Fix::new().insert_before(import, format!("from {package} import {member}"));
        return Some(with_tail((member.to_owned(), fix)));
    }
    Some(with_tail(spelled))
}
