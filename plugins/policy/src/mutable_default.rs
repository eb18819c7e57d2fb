//! The `mutable-default` rule.

use prose_plugin_api::prelude::*;

rule! {
    /// Flags a list, dict or set as a parameter's default.
    ///
    /// A default is made once, so every call shares it.
    pub struct MutableDefault;
}

impl Rule for MutableDefault {
    const INFO: Info = Info::lint("mutable-default")
        .valid(&["def f(items=()):\n    pass"])
        .invalid(&["def f(items=[]):\n    pass"]);

    fn check(&self, file: &File, out: &mut Findings) {
        for function in file.nodes::<FunctionDef>() {
            for default in function.args().parameters().filter_map(Arg::default) {
                if matches!(default.kind(), Kind::List | Kind::Dict | Kind::Set) {
                    out.report(default, "this default is shared between calls");
                }
            }
        }
    }
}
