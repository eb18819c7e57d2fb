//! The `banned-api` rule.

use prose_plugin_api::prelude::*;
use std::collections::BTreeMap;

rule! {
    /// Flags imports and uses of the names that the project has banned.
    ///
    /// A ban on a module covers all that is in it. The module that defines a name may still use it.
    pub struct BannedApi {
        /// Each banned module, member or builtin, with the reason to show.
        names: BTreeMap<String, String>,
    }
}

impl Rule for BannedApi {
    const INFO: Info = Info::lint("banned-api")
        .example_config(r#"rules.banned-api.names = { "pickle.loads" = "it runs what it reads" }"#)
        .valid(&["import pickle\npickle.dumps(order)"])
        .invalid(&["import pickle as p\np.loads(data)", "from pickle import loads"]);

    fn check(&self, file: &File, out: &mut Findings) {
        for (name, reason) in &self.names {
            if !file.may_refer_to(name) {
                continue;
            }
            let colon = if reason.is_empty() { "" } else { ": " };
            let message = format!("`{name}` is banned{colon}{reason}");
            // A script called `eval.py` is not the home of the builtin.
            let name = &if is_home(file, name) { format!("builtins.{name}") } else { name.clone() };
            // What is imported from a banned module is used without that module's name.
            let mut banned = vec![name.into()];
            for alias in file.imports().filter(|alias| alias.is_within(name)) {
                out.report(alias, &message);
                banned.push(alias.qualified_name());
            }
            let reads = file.nodes_of(Kind::Name).filter(|node| node.ctx() == Some(Context::Load));
            let members = file.nodes_of(Kind::Attribute).filter(|node| node.resolves_to(name));
            for node in reads.filter(|node| node.resolves_to_any(&banned)).chain(members) {
                out.report(node, &message);
            }
        }
    }
}

fn is_home(file: &File, name: &str) -> bool {
    let defines = |(module, member)| file.module_name() == module && file.binds(member);
    file.is_within(name) || name.rsplit_once('.').is_some_and(defines)
}
