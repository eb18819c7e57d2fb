//! The `no-print` rule.

use prose_plugin_api::prelude::*;

rule! {
    /// Flags calls of `print`.
    ///
    /// What is printed has no level and no destination, so it cannot be filtered or collected.
    /// Printing to a `file` other than `sys.stdout` or `sys.stderr` is writing, and is left alone.
    pub struct NoPrint;
}

impl Rule for NoPrint {
    const INFO: Info = Info::lint("no-print")
        .valid(&[
            "log.info(total)",
            "from rich import print\nprint(total)",
            "print(row, file=report)",
        ])
        .invalid(&["print(total)", "import sys\nprint(error, file=sys.stderr)"]);

    fn check(&self, file: &File, out: &mut Findings) {
        for call in file.nodes::<Call>().filter(|call| call.func().resolves_to("print")) {
            if call.keyword("file").map(Keyword::value).is_none_or(is_console) {
                out.report(call, "use a logger, not `print`");
            }
        }
    }
}

fn is_console(stream: Node) -> bool {
    stream.literal() == Some(Literal::None) || stream.resolves_to_any(&["sys.stdout", "sys.stderr"])
}
