//! The `banned-api` rule.

use prose_plugin_api::prelude::*;
use std::collections::{BTreeMap, HashSet};

rule! {
    /// Flags imports and uses of the names that the project has banned.
    ///
    /// A ban on a module covers all that is in it. The module that defines a name may still use it.
    pub struct BannedApi {
        /// Each banned module, member or builtin, with the reason to show.
        names: BTreeMap<String, String>,
        /// Whether to flag a name also where it comes through another module, under whatever name.
        follow_imports: bool,
    }
}

impl Rule for BannedApi {
    const INFO: Info = Info::lint("banned-api")
        .example_config(r#"rules.banned-api.names = { "pickle.loads" = "it runs what it reads" }"#)
        .valid(&["import pickle\npickle.dumps(order)"])
        .invalid(&["import pickle as p\np.loads(data)", "from pickle import loads"]);

    fn follows_imports(&self) -> bool {
        self.follow_imports
    }

    fn check(&self, file: &File, out: &mut Findings) {
        for (name, reason) in &self.names {
            let mut uses = direct_uses(file, name);
            if self.follow_imports && !is_home(file, name) {
                add_indirect_uses(file, name, &mut uses);
            }
            for node in uses {
                if reason.is_empty() {
                    out.report(node, format!("`{name}` is banned"));
                } else {
                    out.report(node, format!("`{name}` is banned: {reason}"));
                }
            }
        }
    }
}

/// The imports and uses of `name` that the file shows by itself.
fn direct_uses<'a>(file: &'a File, name: &str) -> Vec<Node<'a>> {
    let mut uses = Vec::new();
    if !file.may_refer_to(name) {
        return uses;
    }
    // A script called `eval.py` is not the home of the builtin.
    let name = if is_home(file, name) { format!("builtins.{name}") } else { name.to_owned() };
    // What is imported from a banned module is used without that module's name.
    let mut banned = vec![name.clone()];
    for alias in file.imports().filter(|alias| alias.is_within(&name)) {
        uses.push(*alias);
        banned.push(alias.qualified_name().into_owned());
    }
    for node in file.nodes_of(Kind::Name) {
        if node.ctx() == Some(Context::Load) && node.resolves_to_any(&banned) {
            uses.push(node);
        }
    }
    uses.extend(file.nodes_of(Kind::Attribute).filter(|node| node.resolves_to(&name)));
    uses
}

fn add_indirect_uses<'a>(file: &'a File, name: &str, uses: &mut Vec<Node<'a>>) {
    let project = file.project();
    let mut indirect = project.references_within(name);
    if indirect.is_empty() {
        return;
    }
    // A name may be banned as a package exports it, while another module defines it.
    for definition in project.definitions_of(name) {
        if definition.via.iter().chain([&definition.name]).any(|step| is_home(file, step)) {
            return;
        }
    }
    let starts: HashSet<usize> = uses.iter().map(|node| node.start()).collect();
    indirect.retain(|node| !starts.contains(&node.start()));
    uses.extend(indirect);
}

/// Whether the file defines `name`, or is part of it.
fn is_home(file: &File, name: &str) -> bool {
    if file.is_within(name) {
        return true;
    }
    let Some((module, member)) = name.rsplit_once('.') else { return false };
    file.module_name() == module && file.binds(member)
}
