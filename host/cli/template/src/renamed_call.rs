//! A rule with a fix and an option.

use prose_plugin_api::prelude::*;
use std::collections::BTreeMap;

// Each field is an option, which users set under `[tool.prose.rules.renamed-call]`.
rule! {
    /// Replaces calls of functions that have a new name.
    pub struct RenamedCall {
        /// The new qualified name for each old one.
        renames: BTreeMap<String, String> =
            [("logging.warn".into(), "logging.warning".into())].into(),
    }
}

impl Rule for RenamedCall {
    const INFO: Info = Info::lint("renamed-call")
        .valid(&["import logging\nlogging.warning('low')"])
        .fixed(&[(
            "import logging\nlogging.warn('low')",
            "import logging\nlogging.warning('low')",
        )]);

    fn check(&self, file: &File, out: &mut Findings) {
        for call in file.nodes::<Call>() {
            let function = call.func();
            for (old, new) in &self.renames {
                if !function.resolves_to(old) {
                    continue;
                }
                let finding = out.report(function, format!("`{old}` is now `{new}`"));
                // Fix only a call that cannot be anything else. `spell` gives the way to write the
                // new name in this file, and a fix that imports it if need be.
                if function.surely_resolves_to(old)
                    && let Some((name, fix)) = function.spell(new)
                {
                    finding.safe_fix(fix.replace_node(function, name));
                }
            }
        }
    }
}
