//! The `bare-import-allowlist` rule.

use prose_plugin_api::prelude::*;

rule! {
    /// Flags `import module`, unless the module is allowed.
    ///
    /// A `from` import says at the top of the file which names the code depends on.
    pub struct BareImportAllowlist {
        /// The modules that may be imported whole, with their submodules.
        allow: Vec<String> = vec!["numpy".into(), "pandas".into()],
    }
}

impl Rule for BareImportAllowlist {
    const INFO: Info = Info::lint("bare-import-allowlist")
        .valid(&["from os import sep", "import numpy as np", "import numpy.linalg"])
        .invalid(&["import os", "import os.path as paths"]);

    fn check(&self, file: &File, out: &mut Findings) {
        for module in file.nodes::<Import>().flat_map(Import::names).map(Alias::name) {
            let covers = |allowed: &String| {
                let rest = module.id().strip_prefix(allowed.as_str());
                rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
            };
            if !self.allow.iter().any(covers) {
                out.report(module, format!("import the names you use: `from {module} import …`"));
            }
        }
    }
}
