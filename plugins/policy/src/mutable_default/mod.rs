//! The `mutable-default` rule.

mod annotation;
mod fix;

use prose_plugin_api::prelude::*;

rule! {
    /// Flags a list, dict, set or other mutable container as a parameter's default.
    ///
    /// A default is made once, so every call shares it. The fix makes a new one in each call. It is
    /// unsafe because some code shares a default on purpose, as a cache. A parameter whose type allows
    /// no change, such as `Sequence[int]`, is left alone, and so are stub files, which never run.
    pub struct MutableDefault;
}

const CONTAINERS: [&str; 9] = [
    "bytearray",
    "dict",
    "list",
    "set",
    "collections.ChainMap",
    "collections.Counter",
    "collections.OrderedDict",
    "collections.defaultdict",
    "collections.deque",
];

impl Rule for MutableDefault {
    const INFO: Info = Info::lint("mutable-default")
        .valid(&["def f(items=()):\n    return items"])
        .invalid(&["from collections import deque\ndef f(queue=deque()):\n    return queue"])
        .fixed(&[(
            "def f(items=[]):\n    return items",
            "def f(items=None):\n    if items is None:\n        items = []\n    return items",
        )]);

    fn check(&self, file: &File, out: &mut Findings) {
        if file.path().ends_with(".pyi") {
            return;
        }
        for parameter in file.nodes::<Arg>() {
            if let Some(default) = parameter.default().filter(|&default| is_mutable(default))
                && !parameter.annotation().is_some_and(annotation::is_read_only)
            {
                let finding = out.report(default, "this default is shared between calls");
                match fix::make_in_each_call(parameter, default) {
                    Ok(fix) => finding.unsafe_fix(fix),
                    Err(reason) => finding.withhold_fix(reason),
                }
            }
        }
    }
}

fn is_mutable(value: Node) -> bool {
    use Kind::{Dict, DictComp, List, ListComp, Set, SetComp};
    if let Some(call) = value.cast::<Call>() {
        // `list[int]()` makes a list too.
        let class = call.func().cast().map_or(call.func(), Subscript::value);
        return class.resolves_to_any(&CONTAINERS);
    }
    matches!(value.kind(), Dict | DictComp | List | ListComp | Set | SetComp)
}
