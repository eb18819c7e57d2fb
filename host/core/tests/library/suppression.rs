//! `SuppressionMap`, as another formatter would use it.

use prose_core::suppression::{DirectiveKind, LineBreak};
use prose_core::{Config, Level, Pipeline, Plugin, RuleId, Source, SuppressionMap};

const A: RuleId = RuleId::new(0);
const B: RuleId = RuleId::new(1);

fn map(text: &str) -> SuppressionMap {
    Source::parse(text).unwrap().suppression(["a", "b"])
}

#[test]
fn it_is_built_from_comments_and_line_breaks_alone() {
    let text = "f(\n  x)  # fmt: skip\ny  # prose: ignore[b] why\n";
    let breaks = [LineBreak::new(2, false), LineBreak::new(20, true), LineBreak::new(46, true)];
    let map =
        SuppressionMap::from_comments(text, [9..20, 24..46, 90..99], Some(0), breaks, ["a", "b"]);
    assert!(map.intersects(0..1) && !map.intersects(21..22));
    assert!(map.is_lint_suppressed_at(3, B) && !map.is_lint_suppressed_at(3, A));
    let seen: Vec<_> =
        map.iter().map(|one| (one.kind, one.rows.clone(), one.reason.as_deref())).collect();
    assert_eq!(
        seen,
        [
            (DirectiveKind::Skip, Some(1..=2), None),
            (DirectiveKind::Ignore, Some(3..=3), Some("why"))
        ]
    );
}

#[test]
fn each_kind_of_suppression_is_told_apart() {
    fn kinds(text: &str) -> [bool; 4] {
        let map = map(text);
        [
            map.file_is_suppressed(),
            map.has_format_suppression(),
            map.has_skip_suppression(),
            map.has_lint_suppression(),
        ]
    }
    assert_eq!(kinds("# fmt: off\nx\n"), [true, true, false, false]);
    assert_eq!(kinds("# fmt: off\nx\n# fmt: on\n"), [false, true, false, false]);
    assert_eq!(kinds("x  # prose: skip[a]\n"), [false, false, true, false]);
    assert_eq!(kinds("x  # prose: ignore\n"), [false, false, false, true]);
    assert_eq!(kinds("x  # prose: skip[c]  # prose: ignore[]  # fmt: off\n"), [false; 4]);
}

#[test]
fn a_named_skip_covers_the_lines_that_a_string_joins() {
    let map = map("x\ns = f'''{\n  a\n}'''  # prose: skip[A]\ny\n");
    for row in 1..=5 {
        assert_eq!(map.is_format_suppressed_at(row, A), (2..=4).contains(&row), "row {row}");
        assert!(!map.is_format_suppressed_at(row, B), "row {row}");
    }
}

#[test]
fn a_skip_on_its_own_line_does_not_hide_the_one_around_it() {
    let text = "f(\n  # fmt: skip\n  a,\n)  # fmt: skip\n";
    assert!(map(text).intersects(0..1) && map(text).intersects(19..20));
}

#[test]
fn a_pipeline_can_be_shared_between_threads() {
    let pipeline = Pipeline::new(&[], &Default::default()).unwrap();
    let source = Source::parse("x = 1\n").unwrap();
    let report =
        std::thread::scope(|scope| scope.spawn(|| pipeline.format(&source)).join().unwrap());
    assert_eq!(report.fixed, None);
}

/// The rows on which a directive hides the findings of `A`.
fn ignored_rows(text: &str) -> Vec<usize> {
    let map = map(text);
    (1..=text.lines().count()).filter(|&row| map.is_lint_suppressed_at(row, A)).collect()
}

#[test]
fn an_ignore_after_a_closing_bracket_reaches_back() {
    for (text, rows) in [
        ("x\nf(\n  1,\n)  # prose: ignore\ny\n", &[2, 3, 4][..]),
        ("f(\n  1\n).g(\n  2\n)[0]  # prose: ignore\n", &[1, 2, 3, 4, 5]),
        ("f(\n  g(\n    1\n  ),  # prose: ignore\n  2,\n)\n", &[2, 3, 4]),
        ("f(\n  1)  # prose: ignore\n", &[2]),
        ("def f(\n  a,\n):  # prose: ignore\n  b\n", &[1, 2, 3]),
        ("f(\n  '(',  # [\n  \"\\\"(\",\n)  # prose: ignore\n", &[1, 2, 3, 4]),
        ("f(\n  f'{x['(']:#>{w}} {{(', r'\\'(',\n)  # prose: ignore\n", &[1, 2, 3]),
        ("x = '''\n''' + f(\n  1\n)  # prose: ignore\n", &[1, 2, 3, 4]),
        ("f(\n  g(\n  ),  # prose: ignore[b]\n  2,\n)  # prose: ignore[a]\n", &[1, 2, 3, 4, 5]),
    ] {
        assert_eq!(ignored_rows(text), rows, "{text}");
    }
}

#[test]
fn an_ignore_next_covers_one_statement_or_item() {
    for (text, rows) in [
        ("# prose: ignore-next\n\n# note\nf(\n  1)\ny\n", &[4, 5][..]),
        ("# prose: ignore-next[a] why\n@d\n@e\ndef f(\n):\n  b\n", &[2, 3, 4, 5]),
        ("if a:\n  b\n# prose: ignore-next\nelse:\n  c\n", &[4]),
        ("[\n  # prose: ignore-next\n  f(\n    1,\n  ), g(\n    2),\n]\n", &[3, 4, 5]),
        ("[\n  # prose: ignore-next\n  lambda a,\n  b: 1,\n  2,\n]\n", &[3, 4]),
        ("[\n  # prose: ignore-next\n  a\n  for a, b\n  in c\n]\n", &[3, 4, 5]),
        ("{\n  # prose: ignore-next\n  1:\n    2\n  # note\n}\n", &[3, 4]),
        ("x  # prose: ignore-next\ny\n", &[]),
        ("x\n# prose: ignore-next\n", &[]),
        ("# prose: ignore-next[b]\nx\n# prose: ignore-nextly\ny\n", &[]),
    ] {
        assert_eq!(ignored_rows(text), rows, "{text}");
    }
}

#[test]
fn a_named_region_ends_for_each_rule_by_itself() {
    for (text, rows) in [
        ("x\n# prose: off[a, b]\n# prose: on[b]\ny\n# prose: on[a]\nz\n", &[2, 3, 4, 5][..]),
        ("x\n# prose: off[a]\n# prose: on\nz\n", &[2, 3]),
        ("x\n# prose: off[a]\n# fmt: on\nz\n", &[2, 3]),
        ("x\n# prose: off[a]\n# fmt: off\n# fmt: on\nz\n", &[2, 3, 4, 5]),
        ("#!/bin/sh\n# prose: off[a]\nz\n", &[1, 2, 3]),
        ("x  # prose: off[a]\n# fmt: off[a]\nz\n", &[]),
    ] {
        assert_eq!(ignored_rows(text), rows, "{text}");
    }
    assert!(!map("# prose: off[a]\nx\n").file_is_suppressed());
}

#[test]
fn a_reason_runs_to_the_next_comment() {
    for (comment, reason) in [
        ("# prose: ignore[a] see #12 and # 13", Some("see #12 and # 13")),
        ("# prose: ignore[a] why  # a note", Some("why")),
        ("# prose: ignore[a] why # noqa", Some("why")),
        ("# prose: ignore[a] # type: ignore", None),
        ("# prose: ignore; fmt: skip", Some("fmt: skip")),
        ("# noqa: E1; prose: ignore - why", Some("why")),
    ] {
        let map = map(&format!("x  {comment}\n"));
        let reasons: Vec<_> = map.iter().map(|one| one.reason.as_deref()).collect();
        assert_eq!(reasons, [reason], "{comment}");
    }
}

#[test]
fn only_an_open_region_above_all_code_switches_the_file_off() {
    assert!(map("# note\n# fmt: off\nx\n").file_is_suppressed());
    assert!(map("# fmt: off\n").file_is_suppressed());
    assert!(!map("x\n# fmt: off\ny\n").file_is_suppressed());
    assert!(!map("x  # fmt: skip\n").file_is_suppressed());
}

#[test]
fn a_named_region_holds_its_rule_for_fixes_and_findings_alike() {
    let map = map("x\n# prose: off[a, unknown]\ny\n# prose: on\nz\n");
    assert!(map.has_skip_suppression() && map.has_lint_suppression());
    assert!(!map.has_format_suppression());
    assert!(map.is_format_suppressed_at(3, A) && !map.is_format_suppressed_at(5, A));
    assert!(!map.is_format_suppressed_at(3, B) && !map.is_lint_suppressed_at(3, B));
}

#[test]
fn a_bare_skip_holds_its_own_statement_and_no_other() {
    let map = map("a  # fmt: skip\nb\nc  # fmt: skip\n");
    assert!(map.has_format_suppression());
    assert!(map.intersects(0..1) && !map.intersects(15..16) && map.intersects(17..18));
}

/// A rule with options named like the host's keys, and one that uses flake8's codes.
mod own_keys {
    use prose_plugin_api::{Description, Setup, SetupError, link_plugin};

    fn setup(setup: &mut Setup) -> Result<(), SetupError> {
        let mut own = Description::new("own", "");
        let level = setup.option(&mut own, "level", "", String::new())?;
        let noqa = setup.option(&mut own, "noqa", "", false)?;
        setup.add(own, move |_, out| {
            out.report(0..1, format!("{level} {noqa}"));
        });

        let mut coded = Description::new("coded", "");
        coded.flake8_codes = true;
        setup.add(coded, |_, out| {
            out.report(0..1, "A100 first");
            out.report(0..1, "B100 second");
        });
        Ok(())
    }

    link_plugin!("own-keys", setup: setup);
}

fn messages(settings: &str, text: &str) -> Vec<String> {
    let config = Config::from_toml("prose.toml", settings).unwrap();
    let pipeline = Pipeline::new(&[Plugin::linked(own_keys::PLUGIN)], &config).unwrap();
    assert!(pipeline.registry().iter().all(|(_, rule)| rule.level == Level::Error));
    let report = pipeline.check(&Source::parse(text).unwrap());
    report.findings.into_iter().map(|finding| finding.message).collect()
}

#[test]
fn a_rule_keeps_its_own_options_named_level_and_noqa() {
    let settings = "rules.own = { level = 'warning', noqa = true }";
    assert_eq!(messages(settings, "x  # noqa\n"), ["warning true"]);
}

#[test]
fn noqa_hides_a_finding_by_the_code_in_its_message() {
    assert_eq!(messages("ignore = ['own']", "x  # noqa: A1\n"), ["B100 second"]);
}
