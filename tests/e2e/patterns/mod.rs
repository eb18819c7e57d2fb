//! Rules written in TOML.

mod fixes;
mod hints;

use crate::workspace::{Ran, Workspace, repository};

/// A folder with the rule `r`, which has these keys, and `code` as a.py.
fn with_rule(keys: &str, code: &str) -> Workspace {
    let message = if keys.contains("message") { "" } else { "message = 'found'" };
    Workspace::new(&[("house.toml", &format!("[rules.r]\n{keys}\n{message}")), ("a.py", code)])
}

fn check(workspace: &Workspace) -> Ran {
    workspace.run("check --plugin house.toml --output-format json")
}

fn passes_its_examples(rules: &str) -> Ran {
    Workspace::new(&[("house.toml", rules)]).run("test house.toml").exits(0)
}

fn read(path: &str) -> String {
    std::fs::read_to_string(repository(path)).unwrap()
}

#[test]
fn patterns_match_what_their_examples_say() {
    passes_its_examples(&read("plugins/patterns/tests/matching.toml"));
}

#[test]
fn fixes_write_what_their_examples_say() {
    passes_its_examples(&read("plugins/patterns/tests/fixes.toml"));
}

#[test]
fn after_and_before_follow_the_paths_that_their_examples_say() {
    passes_its_examples(&read("plugins/patterns/tests/order.toml"));
}

#[test]
fn fixes_that_would_change_the_meaning_are_withheld_with_a_reason() {
    passes_its_examples(&read("plugins/patterns/tests/meaning.toml")).says(&[
        "NOTE no-name-is-captured, invalid example 1",
        "it would capture the name `item`",
        "it would move `await` into another scope",
        "it would replace, remove or displace a docstring",
        "it would put the subscripts `d, e` where one expression is expected",
        "it would evaluate `a=g()` before `b=f()`",
    ]);
}

#[test]
fn the_rules_of_the_manual_pass_their_examples_with_no_warning() {
    let page =
        (read("docs/patterns.md") + &read("docs/pattern-reference.md")).replace("\r\n", "\n");
    let blocks = page.split("```toml\n").skip(1).filter_map(|rest| rest.split("```").next());
    let ran = passes_its_examples(&blocks.collect::<String>());
    assert!(!ran.stderr.contains("warning"), "{}", ran.stderr);
    ran.says(&["Tested 18 rules"]);
}

#[test]
fn the_demo_runs_its_toml_rule_beside_the_native_ones() {
    passes_its_examples(&read("tests/demo/rules.toml"));
    let mut command = Workspace::new(&[]).command("check --plugin @policy --output-format json");
    let ran = Ran::from(command.current_dir(repository("tests/demo")).output().unwrap());
    ran.exits(2).prints(&[r#""code":"safe-yaml","plugin":"rules""#, r#""plugin":"policy""#]);
}

#[test]
fn a_mistake_exits_4_with_its_line_and_column() {
    for (keys, place, cause) in [
        ("pattern = 'f($X'", "2:16", "does not parse"),
        ("pattern = \"f(\\\"\\u00e9\\\")\\n1 +* 2\"", "2:30", "does not parse"),
        ("pattern = ['f()', '''\nif a:\n  b c\n''']", "4:5", "does not parse"),
        ("pattern = ''", "2:12", "is empty"),
        ("pattern = []", "2:11", "at least one pattern"),
        ("pattern = 1", "2:11", "must be a string"),
        ("pattern = 'f($x)'", "2:14", "`$x` is not a variable"),
        ("pattern = 'test_$X'", "2:12", "`test_$X` is not a variable"),
        ("pattern = 'a + $$$'", "2:16", "`$$$` cannot stand here"),
        ("pattern = '$$$'", "2:12", "cannot start with a run"),
        ("pattern = 'f($A, $$$A)'", "2:18", "`$$$A` is `$A` elsewhere"),
        ("pattern = 'f($X)'\nfix = 'g($Y)'", "3:10", "`$Y` is unbound: the pattern binds $X"),
        ("pattern = 'f($_)'\nfix = 'g($_)'", "3:10", "`$_` is unbound"),
        ("pattern = 'f($X)'\nfix = 'g($X'", "3:12", "does not parse"),
        ("pattern = 'f()'\nfix = 'if a:'", "3:13", "Expected an indented block"),
        ("pattern = 'f($X)'\nmessage = 'é $Y'", "3:14", "`$Y` is unbound"),
        ("pattern = ['f($X)', 'g()']\nfix = '$X'", "3:8", "unbound in some matches"),
        ("pattern = 'f()'\nnot-inside = 'g($X)'\nfix = '$X'", "4:8", "unbound in some matches"),
        ("pattern = 'f($X)'\nwhere = { X = 'a(b' }", "3:17", "bad regular expression"),
        ("pattern = 'f($X)'\nwhere = { Y = 'a' }", "3:11", "`where` names `Y`"),
        ("pattern = 'f($X)'\nwhere.X.regx = 'a'", "3:9", "the nearest is `regex`"),
        ("pattern = 'f()'\nnot_inside = 'g()'", "3:1", "the nearest is `not-inside`"),
        ("pattern = 'f()'\ninclude = ['a[']", "3:13", "bad glob"),
        ("pattern = 'f()'\ninvalid = [{ fixed = '' }]", "3:1", "needs a `code`"),
        ("pattern = 'f()'\nsafe = true", "1:8", "needs a `fix`"),
        ("", "1:8", "`r` needs a `pattern`"),
        ("pattern = 'f()'\n[rules.No_Caps]\npattern = 'g()'", "1:8", "needs a `message`"),
        ("pattern = 'f()'\nmessage = ''\n[rule.other]", "4:2", "the nearest is `rules`"),
        ("pattern = f()", "2:11", "invalid TOML"),
    ] {
        check(&with_rule(keys, "")).exits(4).says(&[&format!("house.toml:{place}: "), cause]);
    }
}

#[test]
fn a_message_quotes_captures_on_one_short_line() {
    let code = format!("f([\n    1,\n], 2, k=3)\nf({})\n", "a".repeat(100));
    let workspace = with_rule("pattern = 'f($X, $$$R)'\nmessage = '$X|$$$R|$$X $5'", &code);
    let records = check(&workspace).exits(2).records();
    assert_eq!(records[0]["message"], "[ 1, ]|2, k=3|$X $5");
    assert_eq!(records[1]["message"], format!("{}…||$X $5", "a".repeat(60)));
}

#[test]
fn a_fix_is_safe_only_if_the_rule_says_so_and_nothing_is_in_doubt() {
    let rule = "pattern = 'list($X)'\nfix = '[*$X]'";
    for (safe, code, applicability) in [
        ("", "list(a)", "unsafe"),
        ("safe = true", "list(a)", "safe"),
        ("safe = true", "list(  # why\n    a)", "unsafe"),
        ("safe = true", "from os import *\nlist(a)", "unsafe"),
    ] {
        let records = check(&with_rule(&format!("{rule}\n{safe}"), code)).exits(2).records();
        assert_eq!(records[0]["fix"]["applicability"], applicability, "{code}");
    }
}

#[test]
fn directives_and_the_configuration_work_as_for_any_plugin() {
    let workspace =
        with_rule("pattern = 'f()'\nexclude = ['old/**']", "f()  # prose: ignore[r]\nf()");
    workspace.write("old/b.py", "f()");
    assert_eq!(check(&workspace).exits(2).findings(), ["a.py:2 r"]);
    workspace.write("prose.toml", "rules.r.exclude = ['a.py']");
    assert_eq!(check(&workspace).exits(2).findings(), ["old/b.py:1 r"]);
    workspace.run("check --plugin house.toml --ignore house").exits(0);
    workspace.run("rules r --plugin house.toml").exits(0).prints(&["plugin house", "found"]);
}

#[test]
fn several_files_of_rules_keep_their_own_indexes() {
    let workspace = with_rule("pattern = 'f()'", "f()\ng()\n");
    workspace.write("other.toml", "[rules.s]\npattern = 'g()'\nmessage = 'found'");
    let ran = workspace.run("check --plugin house.toml --plugin other.toml --output-format json");
    assert_eq!(ran.exits(2).findings(), ["a.py:1 r", "a.py:2 s"]);
}

#[test]
fn a_fix_that_feeds_its_own_pattern_leaves_the_file_alone() {
    let workspace = with_rule("pattern = 'f($X)'\nfix = 'f([$X])'\nsafe = true", "f(1)\n");
    workspace.run("format --plugin house.toml").exits(5).says(&["`r`"]);
    assert_eq!(workspace.read("a.py"), "f(1)\n");
}

/// Trying every split of these lists would outlast the host's limit on a rule's time.
#[test]
fn many_runs_do_not_take_exponential_time() {
    let ones = format!("[{}]", "1, ".repeat(300));
    let named: String = (0..12).map(|n| format!("$$$R{n}, $X{n}, ")).collect();
    for (pattern, code) in [
        (format!("[{}2, $$$]", "$$$, 1, ".repeat(12)), ones.replace('[', "[2, ")),
        (format!("[{named}[], $$$]"), ones.clone()),
        (
            format!("({}[])", "[$$$, 1, $$$], ".repeat(12)),
            format!("({}1)", format!("{ones}, ").repeat(12)),
        ),
        (
            format!("if a:\n{}  pass", "  $$$\n  $_\n".repeat(12)),
            format!("if a:\n{}", "  b\n".repeat(300)),
        ),
    ] {
        check(&with_rule(&format!("pattern = '''{pattern}'''"), &code)).exits(0);
    }
}

#[test]
fn very_deep_code_is_matched_and_fixed() {
    let chain = format!("a{}", ".b".repeat(9_900));
    let rule = "pattern = '$X == $X'\nhas = 'a'\nfix = 'same($X)'\nsafe = true";
    let workspace = with_rule(rule, &format!("{chain} == {chain}\n"));
    workspace.run("format --plugin house.toml").exits(0);
    assert_eq!(workspace.read("a.py"), format!("same({chain})\n"));

    let workspace = with_rule("pattern = '$X.b'\nmessage = '$X'\nfix = '$X.c'", &chain);
    assert_eq!(check(&workspace).exits(2).stdout.lines().count(), 9_900);
}

#[test]
fn no_fix_puts_await_or_yield_from_where_python_refuses_them() {
    let awaits = "pattern = 'rest($X)'\nfix = 'await nap($X)'";
    let yields = "pattern = 'for $X in $Y: yield $X'\nfix = 'yield from $Y'";
    for (keys, code) in [
        (awaits, "async def f():\n    def g(): rest(1)\n"),
        (awaits, "async def f():\n    return lambda: rest(1)\n"),
        (awaits, "async def f(a=rest(1)): pass\n"),
        ("pattern = 'later($X)'\nfix = 'lambda: $X'", "async def f():\n    later(await a)\n"),
        (yields, "async def f():\n    for a in b: yield a\n"),
    ] {
        assert!(check(&with_rule(keys, code)).exits(2).records()[0]["fix"].is_null(), "{code}");
    }
}

#[test]
fn importing_at_the_top_what_the_file_imports_only_later_is_unsafe() {
    let keys = "pattern = 'yaml.load($S)'\nfix = 'yaml.safe_load($S)'\nsafe = true";
    for (code, expected) in [
        ("from yaml import load\nload(s)\n", "safe"),
        ("def f():\n    import yaml\n    yaml.load(s)\n", "safe"),
        ("def f():\n    from yaml import load\n    load(s)\n", "unsafe"),
        ("import sys\nsys.path.append('x')\nfrom yaml import load\nload(s)\n", "safe"),
        ("x = f()\nfrom yaml import load\nload(s)\n", "unsafe"),
    ] {
        let records = check(&with_rule(keys, code)).records();
        assert_eq!(records[0]["fix"]["applicability"], expected, "{code}");
    }
}

#[test]
fn a_name_that_a_rule_shares_with_its_plugin_means_the_rule() {
    let workspace = with_rule("pattern = 'f()'", "f()\ng()\n");
    let rules = workspace.read("house.toml") + "\n[rules.house]\npattern = 'g()'\nmessage = 'g'";
    workspace.write("house.toml", rules);
    let ran = workspace.run("check --plugin house.toml --ignore house --output-format json");
    assert_eq!(ran.findings(), ["a.py:1 r"]);
}
