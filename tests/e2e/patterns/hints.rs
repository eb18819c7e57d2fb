//! What a rule's author is told: warnings at load, and hints when an example finds nothing.

use crate::workspace::Workspace;
use std::fmt::Write;

fn with_keys(keys: &str) -> Workspace {
    Workspace::new(&[("house.toml", &format!("[rules.r]\n{keys}\nmessage = 'found'"))])
}

#[test]
fn a_likely_mistake_gets_a_warning_with_its_place_and_remedy() {
    for (keys, place, remedy) in [
        ("pattern = 'f(a, ...)'", "2:17", "any number of arguments, write `$$$`"),
        ("pattern = \"a()\\n...\\nb()\"", "2:17", "any number of statements, write `$$$`"),
        ("pattern = 'f(\"...\")'", "2:14", "where.S.string"),
        ("pattern = 'f($$$)'\nfix = 'g(...)'", "3:10", "name them `$$$ARGS`"),
        ("pattern = 'logger.$_()'", "2:12", "add it to `as-spelled`"),
        ("pattern = 'np.array($_)'", "2:12", "such as `numpy`"),
        ("pattern = '$_A + $_A'", "2:18", "For any code, write `$_`"),
        ("pattern = 'shell=True'", "2:12", "write `$_($$$, shell=True)`"),
        ("pattern = 'f($$$)'\nnot-has = 'a=$_'", "3:12", "write `$_($$$, a=$_)` in `not`"),
        ("pattern = 'f()'\nnot = 'with a:'", "3:8", "write `not-inside`"),
        ("pattern = 'f()'\nscope = 'function'", "3:10", "such as `def $_($$$):`"),
        ("pattern = 'f()'\ninside = 'def $F():'", "3:17", "write `($$$)`"),
        ("pattern = 'f($X)'\nwhere.X = 'g()'", "3:12", "For a pattern, write"),
        ("pattern = 'a.b.c'\nas-spelled = ['a.b']", "3:16", "Write `a`"),
        ("pattern = '''\ntry: $$$\nexcept A: $$$\n$$$'''", "5:1", "write `except $$$:`"),
    ] {
        let ran = with_keys(keys).run("check --plugin house.toml").exits(0);
        ran.says(&[&format!("warning: house.toml:{place}: "), remedy]);
    }
}

#[test]
fn a_doubtful_spelling_that_is_meant_gets_no_warning() {
    for keys in [
        "pattern = 'tuple[$T, ...]'",
        "pattern = 'Field(...)'\ninvalid = ['a = Field(...)']",
        "pattern = 'logger.warn()'\nas-spelled = ['logger']",
        "pattern = 'models.old()'\nmodules = ['models']",
        "pattern = 'DEBUG = True'",
        "pattern = 'f()'\nscope = ['module', 'class $_:']",
    ] {
        let ran = with_keys(keys).run("check --plugin house.toml").exits(0);
        assert!(!ran.stderr.contains("warning: house.toml"), "{keys}\n{}", ran.stderr);
    }
}

#[test]
fn an_error_from_the_habits_of_another_tool_gives_our_spelling() {
    for (keys, remedy) in [
        ("pattern = 'def f(...):'", "write `$$$`"),
        ("pattern = 'f($...ARGS)'", "write `$$$ARGS`"),
        ("pattern = 'f(<... a ...>)'", "`where.X.has`"),
        ("pattern = 'f()'\nfollows = 'g()'", "the nearest is `after`"),
        ("pattern = 'f()'\npattern-inside = 'g()'", "the nearest is `inside`"),
    ] {
        with_keys(keys).run("check --plugin house.toml").exits(4).says(&[remedy]);
    }
}

/// The keys of a rule, an example in which it finds nothing, and part of the hint.
const MISSES: [(&str, &str, &str); 20] = [
    (
        "pattern = 'audit.warn($$$)'",
        "audit = get()\naudit.warn(1)",
        "line 2: `audit` is a variable here; add it to `as-spelled`",
    ),
    ("pattern = 'conf.DEBUG'", "from app import conf\nconf.DEBUG", "is `app.conf.DEBUG` here"),
    (
        "pattern = 'f($X)'",
        "g(1, 2)\nf(1, key=2)",
        "line 2: the pattern does not allow for `key=2`; add `$$$`",
    ),
    ("pattern = 'f($X)'", "f(*a)", "write `*$X` or `$$$`"),
    ("pattern = 'f($$$, shell=True)'", "f(a=1, shell=False)", "`False` does not match `True`"),
    ("pattern = 'f($$$, shell=True)'", "f(a=1)", "has nothing for `shell=True`"),
    ("pattern = 'raise $E'", "raise a from b", "does not allow for `b`; list that form too"),
    ("pattern = 'if $C: $$$'", "if a: b\nelse: c", "add `else: $$$`"),
    ("pattern = '$X = []'", "a: list = []", "is another form of statement"),
    ("pattern = '$X == $X'", "a == b", "must match the same code each time"),
    ("pattern = '$X == None'", "a < b == None", "is a longer chain"),
    ("pattern = '[$E for $X in $I]'", "[a for a in b if a]", "add `$$$` after the last clause"),
    ("pattern = \"a()\\nb()\"", "a()\nc()\nb()", "put `$$$` on a line between them"),
    ("pattern = 'with $_:'", "a = 1", "is a `With` node"),
    ("pattern = 'f()'\nnot = 'f($$$)'", "f()", "`not` rejects it: it also matches `f($$$)`"),
    ("pattern = 'f()'\nscope = 'module'", "def g(): f()", "`scope` rejects it"),
    (
        "pattern = 'f()'\ninside = 'def $F($$$):'\nwhere.F = '^test'",
        "def g(): f()",
        "`where.F` rejects it: `g` does not match",
    ),
    (
        "pattern = 'f()'\ninside = 'with pool.lock:'",
        "pool = a\nwith pool.lock: f()",
        "`inside` rejects it: `pool` is a variable here",
    ),
    (
        "pattern = 'f($X)'\nwhere.X.regex = '^/tmp'",
        "f('/tmp')",
        "write `string` in the place of `regex`",
    ),
    ("pattern = 'f()'\nnot-after = 'g()'", "g()\nf()", "`not-after` rejects it"),
];

#[test]
fn an_example_that_finds_nothing_names_the_part_of_the_rule_at_fault() {
    let mut rules = String::new();
    for (number, (keys, code, _)) in MISSES.iter().enumerate() {
        writeln!(rules, "[rules.r{number:02}]\n{keys}\nmessage = 'found'\ninvalid = [{code:?}]")
            .unwrap();
    }
    let ran = Workspace::new(&[("house.toml", &rules)]).run("test house.toml").exits(1);
    let failures: Vec<_> = ran.stdout.split("FAIL").skip(1).collect();
    assert_eq!(failures.len(), MISSES.len());
    for (failure, (_, _, hint)) in failures.into_iter().zip(MISSES) {
        assert!(failure.contains(hint), "no {hint:?} in:{failure}");
    }
}
