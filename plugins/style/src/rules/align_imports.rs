//! The `align-imports` rule.

use crate::alignment::{Aligner, MAX_SHIFT, Policy, Row, statement_groups};
use prose_plugin_api::prelude::*;
use std::num::NonZeroUsize;

rule! {
    /// Lines up `import` over adjacent `from` imports, and `as` over adjacent `import … as` lines.
    ///
    /// A blank line, an import of several lines or any other statement ends a group.
    pub struct AlignImports {
        /// The most padding that one line may get, in spaces.
        max_shift: NonZeroUsize = MAX_SHIFT,
        /// What to do with a group that needs more: "split" it into smaller groups, "drop" its
        /// widest lines from it, or "skip" it.
        max_shift_policy: Policy,
    }
}

impl Rule for AlignImports {
    const INFO: Info = Info::format("align-imports", Stage::Spacing)
        .valid(&["from os import sep\n\nfrom pathlib import Path"])
        .fixed(&[
            (
                "from os import sep\nfrom pathlib import Path",
                "from os      import sep\nfrom pathlib import Path",
            ),
            ("import numpy as np\nimport pandas as pd", "import numpy  as np\nimport pandas as pd"),
        ]);

    fn check(&self, file: &File, out: &mut Findings) {
        let aligner = Aligner::spaced(self.max_shift, self.max_shift_policy);
        let forms = [
            (Kind::ImportFrom, "import", "line up this `import` with its neighbours"),
            (Kind::Import, "as", "line up this `as` with its neighbours"),
        ];
        for (kind, keyword, message) in forms {
            statement_groups(
                file,
                file.nodes_of(kind),
                |node| keyword_row(node, keyword),
                |group| {
                    if group.len() > 1 {
                        aligner.align(file, group, message, out);
                    }
                },
            );
        }
    }
}

/// The row of `keyword` in an import of one line. `import a as b, c as d` has none.
fn keyword_row(statement: Node, keyword: &str) -> Option<Row> {
    let has_several_modules = statement.is::<Import>() && statement.children().count() > 1;
    if has_several_modules || statement.is_multiline() {
        return None;
    }
    let token = statement.tokens().find(|token| token.is(keyword))?;
    Row::new(statement.file(), token)
}
