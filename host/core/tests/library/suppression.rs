//! `SuppressionMap`, as another formatter would use it.

use prose_core::suppression::{DirectiveKind, LineBreak};
use prose_core::{Pipeline, RuleId, Source, SuppressionMap};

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
    let kinds = |text| {
        let map = map(text);
        [
            map.file_is_suppressed(),
            map.has_format_suppression(),
            map.has_skip_suppression(),
            map.has_lint_suppression(),
        ]
    };
    assert_eq!(kinds("# fmt: off\nx\n"), [true, true, false, false]);
    assert_eq!(kinds("# fmt: off\nx\n# fmt: on\n"), [false, true, false, false]);
    assert_eq!(kinds("x  # prose: skip[a]\n"), [false, false, true, false]);
    assert_eq!(kinds("x  # prose: ignore\n"), [false, false, false, true]);
    assert_eq!(kinds("x  # prose: skip[c]  # prose: ignore[]  # fmt: off\n"), [false; 4]);
}

#[test]
fn a_named_skip_covers_the_lines_that_a_string_joins() {
    let map = map("x\ns = f'''{\n  a\n}'''  # prose: skip[A]\ny\n");
    let rows =
        |rule| (1..=5).filter(|&row| map.is_format_suppressed_at(row, rule)).collect::<Vec<_>>();
    assert_eq!((rows(A), rows(B)), (vec![2, 3, 4], vec![]));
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
