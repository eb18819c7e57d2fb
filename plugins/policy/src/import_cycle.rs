//! The `import-cycle` rule.

use prose_plugin_api::prelude::*;
use prose_plugin_api::{ImportTiming, Route};
use std::collections::{HashMap, HashSet};

rule! {
    /// Flags imports that lead back to their own module while it is being imported.
    ///
    /// Whether such modules load depends on which is imported first. Imports in functions and under
    /// `if TYPE_CHECKING:` do not count. The rule is silent until `within` is set.
    pub struct ImportCycle {
        /// The packages whose modules may not form a cycle.
        within: Vec<String>,
    }
}

impl Rule for ImportCycle {
    const INFO: Info = Info::lint("import-cycle")
        .example_config(r#"rules.import-cycle.within = ["app"]"#)
        .example_path("app/orders.py")
        .valid(&["import app.users\n# file: app/users.py\ndef orders():\n    import app.orders"])
        .invalid(&["import app.users\n# file: app/users.py\nimport app.orders"]);

    fn follows_imports(&self) -> bool {
        !self.within.is_empty()
    }

    fn expected_modules(&self) -> Vec<String> {
        self.within.clone()
    }

    fn check(&self, file: &File, out: &mut Findings) {
        if !self.within.iter().any(|package| file.is_within(package)) {
            return;
        }
        let this_module = file.module_name();
        let mut way_back = Route::to_module(this_module).import_time_only();
        for package in &self.within {
            way_back = way_back.within(package);
        }

        let project = file.project();
        let mut chains = HashMap::new();
        let mut tried = HashSet::new();
        let imports = project.imports();
        for (alias, import) in &imports {
            if import.timing != ImportTiming::ImportTime || import.module == this_module {
                continue;
            }
            // `from users import a, b` is one import of `users`.
            if !tried.insert((alias.parent().map(Node::node_id), &import.module)) {
                continue;
            }
            let chain = chains
                .entry(&import.module)
                .or_insert_with(|| project.shortest_chain(&import.module, &way_back));
            if let Some(chain) = chain {
                out.report(
                    *alias,
                    format!("import cycle: {this_module} -> {}", chain.join(" -> ")),
                );
            }
        }
    }
}
