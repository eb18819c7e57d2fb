//! A lint rule: it reports, and has no fix.

use prose_plugin_api::prelude::*;

// The comment on the struct is the rule's help text: `prose rules blocking-sleep` prints it.
rule! {
    /// Flags `time.sleep` in an `async` function.
    ///
    /// It stops the event loop, and so every other task.
    pub struct BlockingSleep;
}

impl Rule for BlockingSleep {
    // `prose test` runs these examples.
    const INFO: Info = Info::lint("blocking-sleep")
        .valid(&["import time\n\ndef wait():\n    time.sleep(1)"])
        .invalid(&["import time\n\nasync def wait():\n    time.sleep(1)"]);

    fn check(&self, file: &File, out: &mut Findings) {
        for call in file.nodes::<Call>() {
            // This sees through `import time as t` and `from time import sleep`.
            if call.func().resolves_to("time.sleep")
                && call.scope().node().kind() == Kind::AsyncFunctionDef
            {
                out.report(call, "use `await asyncio.sleep(…)` here");
            }
        }
    }
}
