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
            if !self.allow.iter().any(|allowed| is_within(module.id(), allowed)) {
                out.report(module, format!("import the names you use: `from {module} import …`"));
            }
        }
    }
}

/// Whether `module` is `package` or one of its submodules.
fn is_within(module: &str, package: &str) -> bool {
    let Some(rest) = module.strip_prefix(package) else { return false };
    rest.is_empty() || rest.starts_with('.')
}
