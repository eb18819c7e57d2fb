//! The `no-print` rule.

use prose_plugin_api::prelude::*;

rule! {
    /// Flags calls of `print`.
    ///
    /// What is printed has no level and no destination, so it cannot be filtered or collected.
    pub struct NoPrint;
}

impl Rule for NoPrint {
    const INFO: Info =
        Info::lint("no-print").valid(&["log.info(total)"]).invalid(&["print(total)"]);

    fn check(&self, file: &File, out: &mut Findings) {
        for call in file.nodes::<Call>() {
            if call.func().cast::<Name>().is_some_and(|name| name == "print") {
                out.report(call, "use a logger, not `print`");
            }
        }
    }
}
