//! The `bare-except` rule.

use prose_plugin_api::prelude::*;

rule! {
    /// Flags `except:` with no exception type.
    ///
    /// It also catches `KeyboardInterrupt` and `SystemExit`, so the program cannot be stopped. The fix
    /// is unsafe because those two then pass through.
    pub struct BareExcept;
}

impl Rule for BareExcept {
    const INFO: Info =
        Info::lint("bare-except").valid(&["try:\n    run()\nexcept OSError:\n    pass"]).fixed(&[
            ("try:\n    run()\nexcept:\n    pass", "try:\n    run()\nexcept Exception:\n    pass"),
        ]);

    fn check(&self, file: &File, out: &mut Findings) {
        for handler in file.nodes::<ExceptHandler>().filter(|handler| handler.r#type().is_none()) {
            let keyword = handler.start()..handler.start() + "except".len();
            out.report(&keyword, "name the exceptions to catch")
                .unsafe_fix(Fix::new().insert(keyword.end, " Exception"));
        }
    }
}
