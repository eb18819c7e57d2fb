//! The Python SDK against CPython's own tree, the manual's rules, and rules run in a test's process.

use crate::workspace::{Ran, Workspace, repository};
use std::fs;
use std::process::Command;

fn read(path: &str) -> String {
    fs::read_to_string(repository(path)).unwrap()
}

#[test]
fn nodes_have_the_kinds_fields_and_values_of_cpython() {
    let literals = r#"
a = 'é' "\N{BULLET}\x41" r'\d', b'\xff' b"", """x
y""", '', "'", u'日本'  # 🐍
b = 0x1E, 0o7, 0b1, 1_000, 1e3, .5, 2j, 10**40, 340282366920938463463374607431768211456, 00, ...
c = f'{a!r:>{b}} None {{', f"{a}'x'", f"1{a}", {**a, 1: 2}, not a is not b < c in a
def ﬁ(a, /, b=1, *c, d, e=2, **f): from . import g; import a . b as c
async def g(): [x async for x in y if (z := x)]; del a[1:2], b.c; a @= -b
"#;
    let workspace = Workspace::new(&[
        ("rule.py", &read("tests/plugins/python/like_cpython.py")),
        ("literals.py", literals),
        ("sdk.py", &read("plugins/python/prose_host/_node.py")),
        ("statements.py", &read("plugins/python/prose_host/_host/session.py")),
    ]);
    workspace.run("check --plugin rule.py").exits(0).says(&["4 files"]);
}

#[test]
fn the_rules_of_the_tutorial_pass_their_tests() {
    let page = read("docs/python-rules.md");
    let blocks = page.split("```python\n").skip(1).filter_map(|rest| rest.split("```").next());
    let rules: Vec<_> = blocks.filter(|block| block.contains("@rule")).collect();
    assert_eq!(rules.len(), 5);
    for rule in rules {
        Workspace::new(&[("house.py", rule)]).run("test house.py").exits(0);
    }
}

#[test]
fn the_benchmark_rules_find_what_the_policy_plugin_finds() {
    let workspace = Workspace::new(&[]);
    for name in ["five.py", "five_by_kind.py"] {
        workspace.write(name, read(&format!("tests/benchmark/{name}")));
    }
    let slugs = ["no-print", "bare-except", "mutable-default", "request-timeout", "aware-datetime"];
    for slug in slugs {
        let case = format!("cases/{}.py", slug.replace('-', "_"));
        workspace.write(&case, read(&format!("plugins/policy/{case}")));
    }
    let check = format!("check cases --output-format json --select {}", slugs.join(","));
    let expected = workspace.run(&format!("{check} --plugin @policy")).exits(2).findings();
    for plugin in ["five.py", "five_by_kind.py"] {
        let found = workspace.run(&format!("{check} --plugin {plugin}")).exits(2).findings();
        assert_eq!(found, expected, "{plugin}");
    }
}

#[test]
fn a_test_runs_the_rules_in_its_own_process() {
    let rule = "
import os, sys
from prose_host import Assert, rule

@rule(Assert, invalid=['assert x'])
def no_assert(statement):
    sys.seen_by = os.getpid()
    if sys.is_strict:
        statement.report('raise instead')
";
    let test = "
import os, sys
from prose_host.testing import assert_passes

sys.is_strict = True
assert_passes('house.py')
assert sys.seen_by == os.getpid()
sys.is_strict = False
assert_passes('house.py')
";
    let workspace = Workspace::new(&[("house.py", rule), ("test.py", test)]);
    let output = Command::new("python3")
        .args(["-B", "test.py"])
        .current_dir(workspace.path(""))
        .env("PYTHONPATH", repository("plugins/python"))
        .env("PROSE", env!("CARGO_BIN_EXE_prose"))
        .output();
    Ran::from(output.unwrap()).exits(1).says(&["line 9", "AssertionError", "no-assert"]);
}
