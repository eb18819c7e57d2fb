//! Spells a dotted name of a fix. Nothing in `a.b.c` says where the module ends, so this decides.

use super::withheld::Withheld;
use crate::pattern::tree::Dotted;
use prose_plugin_api::prelude::*;
use rustc_hash::FxHashMap;
use std::cell::RefCell;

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

impl Origins {
    fn is_declared(&self, name: &str) -> bool {
        self.modules.iter().any(|module| module == name)
    }

    fn is_module(&self, name: &str) -> bool {
        self.is_declared(name) || MODULES.contains(&name)
    }
}

/// How to write a name, and the fix that imports what that needs.
type Spelled = (String, Fix);

pub fn spell(name: &Dotted, site: Node, origins: &Origins) -> Result<Spelled, Withheld> {
    let text = name.text.as_str();
    let first = name.first_part();
    let imported = origins.imports.iter().find(|it| it.rsplit('.').next() == Some(first));
    if let Some(qualified) = imported.map(String::as_str).or(name.is_builtin.then_some(first)) {
        return with_tail(site.spell(qualified), qualified, &text[first.len()..]);
    }
    let is_lone = first == text;
    if name.is_qualifier || origins.is_declared(text) || (!is_lone && origins.is_module(text)) {
        // A module is spelled as it would be before any member of it.
        let (spelling, fix) = spell_member(&format!("{text}._"), site, origins)?;
        let module =
            spelling.strip_suffix("._").ok_or_else(|| Withheld::CannotImport(text.to_owned()))?;
        return Ok((module.to_owned(), fix));
    }
    if is_lone { Ok((text.to_owned(), Fix::new())) } else { spell_member(text, site, origins) }
}

fn with_tail(spelled: Option<Spelled>, head: &str, tail: &str) -> Result<Spelled, Withheld> {
    let (spelling, fix) = spelled.ok_or_else(|| Withheld::CannotImport(head.to_owned()))?;
    Ok((spelling + tail, fix))
}

fn spell_member(text: &str, site: Node, origins: &Origins) -> Result<Spelled, Withheld> {
    let file = site.file();
    // `a`, `a.b` and `a.b.c`
    let prefixes: Vec<_> =
        text.match_indices('.').map(|(at, _)| &text[..at]).chain([text]).collect();
    let last = prefixes.len() - 1;
    let known_module = prefixes[..last].iter().rposition(|prefix| origins.is_module(prefix));
    // Nothing shows that `logger` is a module, and the code has a variable of that name.
    if known_module.is_none()
        && site.scope().lookup(prefixes[0]).is_some()
        && !file.imports().any(|alias| alias.is_within(prefixes[0]))
    {
        return Err(Withheld::VariableAsModule(prefixes[0].to_owned()));
    }
    // Only the last part and those from a capital on are surely no modules.
    let is_capital =
        |&nth: &usize| text[prefixes[nth - 1].len() + 1..].starts_with(char::is_uppercase);
    let first_non_module = (1..=last).find(is_capital).unwrap_or(last);
    let shortest = known_module.map_or((first_non_module - 1).max(1), |module| module + 1);
    let is_imported =
        |&nth: &usize| file.imports().any(|alias| alias.qualified_name() == prefixes[nth]);
    let head = prefixes[(shortest..=last).rfind(is_imported).unwrap_or(shortest)];
    let tail = &text[head.len()..];
    let follows_a_sure_module = known_module.is_some() || first_non_module == 1;
    if follows_a_sure_module && head == prefixes[shortest] {
        return with_tail(site.spell_dotted(head), head, tail);
    }
    let spelled = site.spell(head);
    let goes_through_its_package = spelled.as_ref().is_some_and(|(spelling, _)| spelling == head);
    let by_itself = goes_through_its_package.then(|| import_by_itself(head, site)).flatten();
    with_tail(by_itself.or(spelled), head, tail)
}

/// Adds `from a import b`, which is right whether `b` is a module or not, where `import a` may not load it.
fn import_by_itself(qualified: &str, site: Node) -> Option<Spelled> {
    let file = site.file();
    let (package, member) = qualified.rsplit_once('.')?;
    let is_in_use = is_spelled_in(file, qualified);
    if is_in_use || file.binds(member) {
        return None;
    }
    // It goes with the imports around that of its package, and so below any set-up code that they need.
    let top_package = package.split('.').next()?;
    let mut statements = file
        .imports()
        .filter(|alias| alias.is_within(top_package))
        .filter_map(|alias| alias.parent());
    let mut import =
        statements.find(|it| it.is::<Import>() && it.parent() == Some(*file.root()))?;
    while let Some(previous) = import.previous_sibling().filter(|it| it.is::<Import>()) {
        import = previous;
    }
    if import.start() > site.start() {
        return None;
    }
    Some((
        member.to_owned(),
        Fix::new().insert_before(import, format!("from {package} import {member}")),
    ))
}

/// Whether the text of the file holds `name`. The answer is kept for the next fix.
fn is_spelled_in(file: &File, name: &str) -> bool {
    #[derive(Default)]
    struct Answers(RefCell<FxHashMap<String, bool>>);
    let answers = file.memo(Answers::default);
    let mut answers = answers.0.borrow_mut();
    *answers.entry(name.to_owned()).or_insert_with(|| file.text().contains(name))
}
