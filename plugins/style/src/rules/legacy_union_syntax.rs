//! The `legacy-union-syntax` rule.

use prose_plugin_api::prelude::*;

rule! {
    /// Flags `Union[A, B]` and `Optional[A]`, which Python 3.10 writes with `|`.
    ///
    /// It is silent unless `target-version` is 3.10 or later.
    pub struct LegacyUnionSyntax;
}

const UNIONS: [&str; 2] = ["typing.Union", "typing_extensions.Union"];
const OPTIONALS: [&str; 2] = ["typing.Optional", "typing_extensions.Optional"];

impl Rule for LegacyUnionSyntax {
    const INFO: Info = Info::lint("legacy-union-syntax")
        .example_config("target-version = '3.10'")
        .valid(&["size: int | None", "from shapes import Union\nshape: Union[Disc, Square]"])
        .invalid(&[
            "from typing import Optional\nsize: Optional[int]",
            "import typing as t\nkey: t.Union[int, str]",
        ]);

    fn check(&self, file: &File, out: &mut Findings) {
        if file.target_version() < Some(PythonVersion(3, 10)) {
            return;
        }
        for subscript in file.nodes::<Subscript>() {
            let is_optional = subscript.value().resolves_to_any(&OPTIONALS);
            if !is_optional && !subscript.value().resolves_to_any(&UNIONS) {
                continue;
            }
            let slice = subscript.slice();
            let mut members: Vec<_> = match slice.cast::<Tuple>() {
                Some(tuple) => tuple.elts().map(Node::text).collect(),
                None => vec![slice.text()],
            };
            if is_optional {
                members.push("None");
            }
            let modern = members.join(" | ").split_whitespace().collect::<Vec<_>>().join(" ");
            out.report(subscript, format!("write this as `{modern}`"));
        }
    }
}
