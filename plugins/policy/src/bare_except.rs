//! The `bare-except` rule.

use prose_plugin_api::prelude::*;

rule! {
    /// Flags `except:` with no exception type.
    ///
    /// It also catches `KeyboardInterrupt` and `SystemExit`, so the program cannot be stopped. The fix
    /// is unsafe because those two then pass through. A handler that cleans up and then has a bare
    /// `raise` swallows nothing, and is left alone.
    pub struct BareExcept;
}

impl Rule for BareExcept {
    const INFO: Info = Info::lint("bare-except")
        .valid(&[
            "try:\n    run()\nexcept OSError:\n    pass",
            "try:\n    run()\nexcept:\n    undo()\n    raise",
        ])
        .fixed(&[(
            "try:\n    run()\nexcept:\n    pass",
            "try:\n    run()\nexcept Exception:\n    pass",
        )]);

    fn check(&self, file: &File, out: &mut Findings) {
        for handler in file.nodes::<ExceptHandler>().filter(|handler| handler.r#type().is_none()) {
            if handler.body().filter_map(Node::cast::<Raise>).any(|raise| raise.exc().is_none()) {
                continue;
            }
            let keyword = handler.start()..handler.start() + "except".len();
            let fix = handler
                .spell("Exception")
                .map(|(name, fix)| fix.insert(keyword.end, format!(" {name}")));
            out.report(&keyword, "name the exceptions to catch").unsafe_fix(fix);
        }
    }
}
