//! What becomes of a fix: near directives, in company, and against the tree.

use crate::scripted::{self, Fix};
use prose_core::{Applicability, Cause, Report};

/// Reads `«old→new»` marks: returns the text with each `old`, and an edit for each mark.
fn marked(text: &str) -> (String, Fix) {
    let mut pieces = text.split('«');
    let mut text = pieces.next().unwrap().to_owned();
    let mut edits = Fix::new();
    for piece in pieces {
        let (mark, rest) = piece.split_once('»').unwrap();
        let (old, new) = mark.split_once('→').unwrap();
        edits.push((text.len(), text.len() + old.len(), new.to_owned()));
        text.extend([old, rest]);
    }
    (text, edits)
}

/// Formats with all marks as one fix, and asserts that `check` foretold the outcome.
#[track_caller]
fn one_fix(text: &str) -> Option<String> {
    let (text, fix) = marked(text);
    let (checked, formatted) = scripted::run("edit", "unsafe-fixes = true", &text, &[fix]);
    assert_eq!(formatted.failures, [], "{text:?}");
    assert_eq!(checked.findings.len(), usize::from(formatted.fixed.is_some()), "{text:?}");
    formatted.fixed
}

/// Formats with each mark as a fix of its own.
fn many_fixes(slug: &str, text: &str) -> Report {
    let (text, edits) = marked(text);
    scripted::run(slug, "", &text, &edits.into_iter().map(|edit| vec![edit]).collect::<Vec<_>>()).1
}

#[test]
fn whole_lines_may_go_in_or_out_next_to_held_ones() {
    for text in [
        "«→import a\n»x = 1  # fmt: skip\n",
        "«x = 1  # fmt: skip→import a\nx = 1  # fmt: skip»\n",
        "«x = 1  # fmt: skip→x = 0\nx = 1  # fmt: skip»\n",
        "x = 1  # fmt: skip«→\ny = 2»\n",
        "x = 1  # fmt: skip«→\ny = 2»",
        "x = 1  # fmt: skip\r\n«→y = 2\n»",
        "x = 1  # fmt: skip«\r\n\r\n\r\n→\n\n»y = 2  # fmt: skip\r\n",
        "a = 1\n«b = 1\n→»# fmt: off\nx = 1\n# fmt: on\n«→y = 2\n»",
    ] {
        assert!(one_fix(text).is_some(), "{text:?}");
    }
}

#[test]
fn a_fix_that_touches_a_held_line_goes_whole() {
    for text in [
        "«a→b» = 1\n«x→y» = 1  # fmt: skip\n",
        "a = 1«\n→; »x = 1  # fmt: skip\n",
        "«→a; »x = 1  # prose: skip[edit]\n",
        "x = (  # fmt: skip\n«→    2,\n»)\n",
        "a = 1\n# fmt: off\n«→y = 2\n»x = 1\n# fmt: on\n",
        "a = 1\n# fmt: off\nx = 1\n«→y = 2\n»",
    ] {
        assert_eq!(one_fix(text), None, "{text:?}");
    }
}

#[test]
fn no_fix_deletes_a_directive_changes_it_or_parts_it_from_its_code() {
    for text in [
        "«x = 1  # prose: ignore\n→»y = 2\n",
        "«x = 1→»  # prose: ignore\n",
        "x = 1  # prose: ignore«→[lint]»\n",
        "x = 1  # prose: ignore[«lint→edit»]\n",
        "x = 1  # prose: ignore[unknown]«→ now with a reason»\n",
        "x = f(«→\n    »a«→\n»)  # prose: ignore\n",
        "x = f(«\n    →»a)  # prose: ignore\n",
        "x = 1«  →\n»# fmt: off\ny = 2\n",
        "x = 1«\n→  »# prose: ignore\n",
    ] {
        assert_eq!(one_fix(text), None, "{text:?}");
    }
}

#[test]
fn other_edits_on_a_line_with_a_directive_go_ahead() {
    for text in [
        "«x→y» = 1  # prose: ignore\n",
        "x = 1« →  »# prose: ignore\n",
        "x = 1  «# noqa  →»# prose: ignore«  # nosec→»\n",
        "\"\"\"«→\n»Doc.«→\n»\"\"\"  # prose: ignore\n",
        "x = f(«→\n    »a)  # fmt: off\n",
        "x = 1«  # prose: ignoring→»\n",
    ] {
        assert!(one_fix(text).is_some(), "{text:?}");
    }
}

#[test]
fn a_directive_that_a_fix_would_quote_away_stays() {
    let (text, fix) = marked("«→'''\n»x = 1  # prose: ignore\n«→'''\n»");
    let (_, formatted) = scripted::run("edit", "", &text, &[fix]);
    assert_eq!((formatted.fixed, formatted.failures), (None, vec![]));
}

#[test]
fn a_shebang_or_coding_line_is_neither_moved_deleted_nor_activated() {
    for text in [
        "«→import a\n»#!/usr/bin/env python\n",
        "«# coding: latin-1\n→»x = 1\n",
        "«→\n»# coding: latin-1\n",
        "«a = 1\nb = 2\nc = 3\n→»# coding: latin-1\n",
        "«\n→»#!/bin/sh\n",
    ] {
        assert_eq!(one_fix(text), None, "{text:?}");
    }
    assert!(one_fix("#!/usr/bin/env python«→3»\n«→import a\n»").is_some());
}

#[test]
fn a_new_line_ends_as_the_line_where_it_goes() {
    assert_eq!(one_fix("«→a\n»b\r\n«→c\n»d\n«→e\n»f\r").unwrap(), "a\r\nb\r\nc\nd\ne\rf\r");
}

#[test]
fn a_fix_is_unsafe_unless_it_puts_back_each_comment() {
    fn applicability(text: &str) -> Applicability {
        let (text, fix) = marked(text);
        let (mut checked, _) = scripted::run("lint", "", &text, &[fix]);
        checked.findings.remove(0).fix.unwrap().applicability
    }
    assert_eq!(applicability("«f(  # why\n)→f()»\n"), Applicability::Unsafe);
    assert_eq!(applicability("«f(  # a\n# a\n)→f()  # a»\n"), Applicability::Unsafe);
    assert_eq!(applicability("«f(  # why\n)→f()  # why»\n"), Applicability::Safe);
    assert_eq!(applicability("«'# no comment'→''»\n"), Applicability::Safe);
}

#[test]
fn of_two_fixes_that_break_only_together_one_is_applied() {
    let report = many_fixes("edit", "class E:\n«  pass\n→»\n«  pass\n→»");
    assert_eq!((report.fixed.unwrap().as_str(), report.fixes_applied), ("class E:\n\n  pass\n", 1));
}

#[test]
fn lines_that_several_fixes_need_are_added_once() {
    let import = (0, 0, "import m\n".to_owned());
    let fixes = [2, 4].map(|at| vec![import.clone(), (at, at + 1, "m".to_owned())]);
    assert_eq!(
        scripted::run("edit", "", "a\nb\nc\n", &fixes).1.fixed.unwrap(),
        "import m\na\nm\nm\n"
    );
}

#[test]
fn a_fix_waits_when_another_removes_what_it_relies_on() {
    let remove = vec![(0, 9, String::new())];
    let rely = vec![(11, 12, "m".to_owned()), (0, 8, "import m".to_owned())];
    assert_eq!(
        scripted::run("edit", "", "import m\na\nb\n", &[remove, rely]).1.fixed.unwrap(),
        "a\nb\n"
    );
}

#[test]
fn a_spacing_rule_must_keep_the_tree() {
    for text in
        ["x =« →  »«(1)→1»\n", "'''A« →\n»b'''\n", "x = «'a'→\"\\x61\"»\n", "f'{a« →»+ b}'\n"]
    {
        assert!(many_fixes("space", text).fixed.is_some(), "{text:?}");
    }
    for text in [
        "x = «1→2»\n",
        "x = 'a« →»b'\n",
        "x = «(a + b)→a + b» * c\n",
        "x = a «<→>» b\n",
        "x = (a«,→»)\n",
        "s = f'{qty« →»= :>4}'\n",
        "if a:\n    b\n«    →»c\n",
        "from «.→..» import a\n",
        "@«a→b»\ndef f(): pass\n",
        "if a:\n    b\n«→    »c\n",
    ] {
        let report = many_fixes("space", text);
        assert!(matches!(report.failures[0].cause, Cause::ChangedTree(_)), "{text:?}");
        assert_eq!(report.fixed, None);
    }
}

#[test]
fn no_fix_comes_between_an_ignore_next_and_its_code() {
    for text in [
        "# prose: ignore-next\n«a = 1\n→»b = 2\n",
        "# prose: ignore-next\n«import a→import b\nimport a»\n",
        "# prose: ignore-next\n«a = 1→b = 2»\n«b = 2→a = 1»\n",
    ] {
        assert_eq!(one_fix(text), None, "{text:?}");
    }
    let lifted = one_fix("# prose: ignore-next\n«→import a\n»b\n");
    assert_eq!(lifted.unwrap(), "import a\n# prose: ignore-next\nb\n");
    assert!(one_fix("# prose: ignore-next\n«f(a)→g(\n    a,\n)»\n").is_some());
}

#[test]
fn no_layout_fix_separates_a_pragma_from_its_code() {
    for pragma in [
        "noqa: F821",
        "type: ignore[misc]",
        "pylint: disable=a",
        "pyright: ignore",
        "nosec",
        "pragma: no cover",
    ] {
        let wrapped = many_fixes("space", &format!("x = «[a]→[\n    a,\n]»  # {pragma}\n"));
        assert_eq!(wrapped.fixed, None, "{pragma}");
        assert!(wrapped.unreported[0].withheld.as_ref().unwrap().contains("pragma on line 1"));
    }
    assert_eq!(many_fixes("space", "# pylint: disable-next=a\nx = [«→\n»a]\n").fixed, None);
    for text in [
        "x = «[a]→[\n    a,\n]»  # a note\n",
        "x«  → »= [a]  # noqa\n",
        "x = «[b,\n  a  # noqa\n]→[\n    b,\n    a,  # noqa\n]»\n",
    ] {
        assert!(many_fixes("space", text).fixed.is_some(), "{text:?}");
    }
}

/// Why the one fix in `text` is withheld. `check` and `format` must agree.
#[track_caller]
fn withheld(text: &str) -> Option<String> {
    let (text, fix) = marked(text);
    let (mut checked, formatted) = scripted::run("lint", "", &text, &[fix]);
    let finding = checked.findings.remove(0);
    assert_eq!(formatted.failures, [], "{text:?}");
    assert_eq!(finding.fix.is_some(), formatted.fixed.is_some(), "{text:?}");
    if finding.fix.is_none() {
        assert_eq!(formatted.findings, std::slice::from_ref(&finding), "{text:?}");
    }
    finding.withheld
}

#[test]
fn a_fix_that_breaks_compilation_is_withheld() {
    for text in [
        "«a→return»\n",
        "class A:\n    «a→yield»\n",
        "def f():\n    [«a→(yield)» for a in b]\n",
        "for a in b:\n    pass\nelse:\n    «a→break»\n",
        "while a:\n    def f():\n        «a→continue»\n",
        "[a for a in «b→(c := b)»]\n",
        "def f(a, «b→a»): pass\n",
        "f(a=1, «b→a»=2)\n",
        "«async def→def» f():\n    await a\n",
        "async def f():\n    «→lambda: »await a\n",
        "«→import a\n»from __future__ import annotations\n",
        "def f():\n    «a→b» = 1\n    def g():\n        nonlocal a\n",
        "def f():\n    «b→a» = 1\n    global a\n",
        "try: a\nexcept« A→»: b\nexcept B: c\n",
        "while a:\n    try: a\n    except* A: «b→break»\n",
        "return\n«a→return»\n",
    ] {
        let reason = withheld(text).unwrap_or_default();
        assert!(reason.contains("would not compile"), "{text:?}: {reason}");
    }
}

#[test]
fn a_fix_that_compiles_is_applied_whatever_was_wrong_before() {
    for text in [
        "return\n«a→b»\n",
        "def f(a, a): «b→return b»\n",
        "async def f():\n    «a→[await a async for b in c]»\n",
        "def f():\n    «a→(await a for a in b)»\n",
        "def f():\n    import a.b\n    def g():\n        «pass→nonlocal a»\n",
        "while a:\n    try: «a→break»\n    finally: b\n",
    ] {
        assert_eq!(withheld(text), None, "{text:?}");
    }
}

#[test]
fn fixes_that_break_compilation_do_not_hold_up_the_others() {
    for copies in [1, 40] {
        let (text, edits) = marked(&"«a→return»\n«b→c»\n".repeat(copies));
        let fixes: Vec<_> = edits.into_iter().map(|edit| vec![edit]).collect();
        let (checked, formatted) = scripted::run("edit", "", &text, &fixes);
        assert_eq!((checked.findings.len(), checked.unreported.len()), (copies, copies));
        assert_eq!(formatted.fixed.unwrap(), "a\nc\n".repeat(copies));
    }
}

#[test]
fn a_fix_in_the_deepest_code_is_still_judged() {
    let depth = prose_core::Source::MAX_DEPTH - 10;
    assert!(withheld(&format!("x = {}«a→(yield)»\n", "-".repeat(depth))).is_some());
}

#[test]
fn the_host_says_why_it_withholds_a_fix() {
    for (text, reason) in [
        ("«a→b»  # fmt: skip\n", "the directive on line 1 holds"),
        ("x\n«a→b\nc»  # prose: ignore[edit]\n", "the directive on line 2"),
        ("«→a\n»#!/bin/sh\n", "shebang"),
    ] {
        assert!(withheld(text).unwrap().contains(reason), "{text:?}");
    }
}

#[test]
fn an_unsafe_change_is_counted_and_not_reported() {
    let (text, fix) = marked("«f(  # why\n)→f()»\n");
    let (checked, formatted) = scripted::run("edit", "", &text, &[fix]);
    assert_eq!((checked.findings.len(), checked.unreported.len()), (0, 0));
    assert_eq!(checked.unsafe_changes, 1);
    assert_eq!(formatted.fixed, None);
}

#[test]
fn a_change_that_a_directive_holds_needs_no_explanation() {
    let (text, fix) = marked("«a→b»  # fmt: skip\n");
    let (checked, _) = scripted::run("edit", "", &text, &[fix]);
    assert_eq!((checked.findings.len(), checked.unreported.len()), (0, 0));
    assert_eq!(checked.unsafe_changes, 0);
}

#[test]
fn a_finding_says_why_its_directive_does_not_count() {
    let config = "rules.lint.suppress = 'reason'";
    let (text, fix) = marked("x\n«a→b»  # prose: ignore[lint]\n");
    let (checked, _) = scripted::run("lint", config, &text, &[fix]);
    assert!(checked.findings[0].message.contains("the directive on line 2 does not count"));

    // The second directive is no mere repeat of the first: it has the reason.
    let (text, fix) = marked("«a→b»  # prose: ignore[lint]  # prose: ignore[lint] why\n");
    let (checked, _) = scripted::run("lint", config, &text, &[fix]);
    assert_eq!(checked.findings, []);
}

#[test]
fn a_file_is_off_only_for_the_rules_that_its_directive_counts_for() {
    for (first_line, config, findings) in [
        ("# prose: off[lint]", "", 0),
        ("# prose: off[edit]", "", 1),
        ("# prose: off[lint]", "rules.lint.suppress = 'never'", 1),
    ] {
        let (text, fix) = marked(&format!("{first_line}\n«a→b»\n"));
        let (checked, _) = scripted::run("lint", config, &text, &[fix]);
        assert_eq!(checked.findings.len(), findings, "{first_line} with {config:?}");
    }
}
