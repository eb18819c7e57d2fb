//! The fix builders, through the pipeline that applies what they make.

use prose_core::{Config, Edit, Pipeline, Plugin, Source};
use prose_plugin_api::prelude::*;
use prose_plugin_api::{Description, Setup, link_plugin};
use std::cell::RefCell;

type Build = Box<dyn Fn(&File) -> Vec<Fix>>;

thread_local!(static BUILD: RefCell<Option<Build>> = const { RefCell::new(None) });

link_plugin!("built", setup: |setup: &mut Setup| {
    setup.add(Description::new("build", ""), |file, out| {
        for fix in BUILD.with_borrow(|build| build.as_ref().unwrap()(file)) {
            out.report(0..0, "built").unsafe_fix(fix);
        }
    });
    Ok(())
});

/// `text` once the fixes that `build` makes of it have settled.
pub fn settled(text: &str, build: impl Fn(&File) -> Vec<Fix> + 'static) -> String {
    BUILD.set(Some(Box::new(build)));
    let mut config = Config::default();
    config.unsafe_fixes = true;
    let pipeline = Pipeline::new(&[Plugin::linked(PLUGIN)], &config).unwrap();
    let report = pipeline.format(&Source::parse(text).unwrap().at("app/io.py", "app.io"));
    assert!(report.failures.is_empty(), "{text}\n{:?}", report.failures);
    report.fixed.unwrap_or(text.to_owned())
}

/// Each name `X`.
pub fn marks(file: &File) -> impl Iterator<Item = Node<'_>> {
    file.nodes_of(Kind::Name).filter(|name| name.text() == "X")
}

/// Checks one fix that takes a step for each `X`, with each sort of line ending.
#[track_caller]
fn check(step: impl Fn(Fix, Node) -> Fix + Copy + 'static, cases: &[(&str, &str)]) {
    for &(text, expected) in cases {
        assert_eq!(fixed_once(text, step), expected, "{text:?}");
        if text.contains('\n') {
            let text = text.replace('\n', "\r\n");
            assert_eq!(fixed_once(&text, step), expected.replace('\n', "\r\n"), "{text:?}");
        }
    }
}

/// `text` after one fix that takes a step for each `X`.
fn fixed_once(text: &str, step: impl Fn(Fix, Node) -> Fix + Copy + 'static) -> String {
    let original = text.to_owned();
    settled(text, move |file| {
        if file.text() != original {
            return Vec::new();
        }
        vec![marks(file).fold(Fix::new(), step)]
    })
}

/// As [`replaced`], with no host to judge the result.
fn parenthesized(text: &str, code: &str) -> String {
    Source::parse(text).unwrap().view(|file| {
        let edits: Vec<_> =
            marks(file).map(|x| Edit::new(x.range(), x.parenthesize(code))).collect();
        Edit::apply(text, &edits)
    })
}

/// `text` with `code` in the place of each `X`.
fn replaced(text: &str, code: &'static str) -> String {
    fixed_once(text, move |fix, x| fix.replace_node(x, code))
}

#[test]
fn an_expression_gets_only_the_parentheses_that_it_needs() {
    for (text, code, expected) in [
        ("X * 2", "a + b", "(a + b) * 2"),
        ("X - 2", "a - b", "a - b - 2"),
        ("2 - X", "a - b", "2 - (a - b)"),
        ("X ** X", "-a", "(-a) ** -a"),
        ("(X) * 2", "a + b", "(a + b) * 2"),
        ("X * 2", "(a + b)", "(a + b) * 2"),
        ("X * 2", "(a) + (b)", "((a) + (b)) * 2"),
        ("X.real", "1", "(1).real"),
        ("f(X)", "a, b", "f((a, b))"),
        ("y = X", "a, b", "y = a, b"),
        ("f(X), f(X, 1)", "a for a in b", "f(a for a in b), f((a for a in b), 1)"),
        ("y = X", "a +\nb", "y = (a +\nb)"),
        ("if a:\n  y = [X]", "a +\nb", "if a:\n  y = [a +\n  b]"),
        ("X + 1", "a  # why", "(a  # why\n) + 1"),
        ("f'{X}'", "{1}", "f'{({1})}'"),
        ("f'{X}'", "d[\"k\"]", "f'{d[\"k\"]}'"),
        ("f'{X}'", "d['k']", "f'{X}'"),
        ("f'{X=}'", "a", "f'{X=}'"),
        ("f'{a, X}'", "lambda: 1", "f'{a, (lambda: 1)}'"),
        ("f'{X:\\t>3}'", "\"\\n\"", "f'{X:\\t>3}'"),
    ] {
        assert_eq!(replaced(text, code), expected);
    }
    check(
        |fix, x| fix.replace_node(x.parent().unwrap(), "y"),
        &[("a if[X]else b", "a if y else b")],
    );
}

#[test]
fn any_expression_in_any_place_keeps_its_meaning() {
    let codes = "a, b; a := b; yield; yield a; lambda: a; a if b else lambda: c; a or b; a and b; \
                 not a; a < b; a | b; a ^ b; a & b; a << b; a - b; a / b; -a; a ** b; await a; 1; \
                 1.5; (); {a}; a for a in b; a\n.b; a.b";
    let places = "X; y = X; y += X; y: X = X; return X; assert X, X; raise X from X; X(X, *X, k=X, **X); \
                  X[X]; y[X:X, X]; X.y; [X, *X]; {X: X, **X}; {X}; X if X else X; lambda y=X: X; \
                  X or X; X and X; not X; X < X; X | X; X ^ X; X & X; X >> X; X + X; X % X; ~X; X ** X; \
                  await X; yield X; yield from X; (y := X); [X for y in X if X]; f'''{X:{X}}'''; \
                  for y in X: pass; while X: pass; with X as y: pass; @X\nclass A(X): pass; \
                  match X:\n case 1 if X: pass; try: pass\nexcept X: pass";
    for place in places.split("; ") {
        for code in codes.split("; ") {
            let mut found = replaced(place, code);
            // The host withholds a fix that CPython would not compile, such as a `yield` in no function.
            if found == place
                && ["yield", "await", ":="]
                    .iter()
                    .any(|word| code.contains(word) || place.contains(word))
            {
                found = parenthesized(place, code);
            }
            let expected = place.replace('X', &format!("({code})"));
            let is_refused = place.starts_with("f'") && code.contains('\n');
            let [a, b] = [&found, &expected].map(|text| Source::parse(text).unwrap());
            assert!(is_refused || a.view(|a| b.view(|b| a.root().same_code(b.root()))), "{found}");
        }
    }
}

#[test]
fn a_deleted_statement_leaves_valid_code() {
    check(
        |fix, x| fix.delete_statement(x),
        &[
            ("a\nX\nb\n", "a\nb\n"),
            ("a\nX", "a\n"),
            ("X\n", ""),
            ("if a:\n\tX  # why\n", "if a:\n\tpass  # why\n"),
            ("if a: X\nelse: X; b\n", "if a: pass\nelse: b\n"),
            ("X; a; X; X; b; X;\n", "a; b;\n"),
            ("a\nX; X;\nb\n", "a\nb\n"),
            ("if a:\n  X\n  X; X\n", "if a:\n  pass\n"),
            ("if a: X; X\n", "if a: pass\n"),
            ("a\n@X\ndef f():\n  pass\n\nb\n", "a\n\nb\n"),
            ("if a: b\nelif X: c\nd\n", "if a: b\nd\n"),
            ("def f():\n  X\n  'text'\n", "def f():\n  pass\n  'text'\n"),
            ("a\n\\\nX\n", "a\n"),
        ],
    );
}

#[test]
fn two_fixes_never_empty_a_block_between_them() {
    fn each(file: &File) -> Vec<Fix> {
        marks(file).map(|x| Fix::new().delete_statement(x)).collect()
    }
    assert_eq!(settled("class E:\n  X\n\n  X\n", each), "class E:\n\n  pass\n");
}

#[test]
fn lines_go_before_a_statement_at_its_indentation() {
    check(
        |fix, x| fix.insert_before(x, "if p:\n    q"),
        &[
            ("if a:\n\tX\n", "if a:\n\tif p:\n\t\tq\n\tX\n"),
            (
                "if a:\n  b\n  # why\n  @X\n  def f(): c",
                "if a:\n  b\n  if p:\n    q\n  # why\n  @X\n  def f(): c",
            ),
            ("if a:X\n", "if a:\n    if p:\n        q\n    X\n"),
            ("if a: b; X\n", "if a:\n    b\n    if p:\n        q\n    X\n"),
            (
                "#!/bin/python\n# coding: utf-8\nX\n",
                "#!/bin/python\n# coding: utf-8\nif p:\n    q\nX\n",
            ),
            ("if a: b\nelif X: c\n", "if a: b\nelif X: c\n"),
        ],
    );
}

#[test]
fn lines_go_after_a_statement_at_its_indentation() {
    check(
        |fix, x| fix.insert_after(x, "p = '''\n'''\n\nq\n"),
        &[
            ("if a:\n  X  # why\nb\n", "if a:\n  X  # why\n  p = '''\n'''\n\n  q\nb\n"),
            ("a\nX", "a\nX\np = '''\n'''\n\nq"),
            ("if a: X; b\n", "if a:\n    X\n    p = '''\n'''\n\n    q\n    b\n"),
            ("if a: b\nelif X: c;\n", "if a: b\nelif X: c;\np = '''\n'''\n\nq\n"),
        ],
    );
}

#[test]
fn a_statement_may_be_replaced_by_a_block() {
    check(
        |fix, x| fix.replace_node(x.statement().unwrap(), "with p:\n    q"),
        &[
            ("if a:\n\tX\n", "if a:\n\twith p:\n\t\tq\n"),
            (
                "if a: b; X; X; c\n",
                "if a:\n    b\n    with p:\n        q\n    with p:\n        q\n    c\n",
            ),
            ("if a: b\nelif X: c\n", "if a: b\nelse:\n    with p:\n        q\n"),
        ],
    );
    check(
        |fix, x| fix.replace_node(x.statement().unwrap(), "p[:]"),
        &[("if a: X; b", "if a: p[:]; b")],
    );
    check(
        |fix, x| fix.replace_node(x.statement().unwrap(), "elif_p()"),
        &[("if a: b\nelif X: c\n", "if a: b\nelse:\n    elif_p()\n")],
    );
    check(
        |fix, x| fix.replace_node(x.statement().unwrap(), "else:\n    p"),
        &[("if a: b\nelif X: c\n", "if a: b\nelse:\n    p\n")],
    );
}

#[test]
fn steps_on_a_crowded_line_work_together_or_give_no_fix() {
    check(
        |fix, x| fix.insert_before(x, "p").and(Fix::new().insert_after(x, "q")),
        &[("if a: X\n", "if a:\n    p\n    X\n    q\n")],
    );
    check(
        |fix, x| fix.insert_before(x, "p").delete_statement(x),
        &[("a\nX\n", "a\np\n"), ("a; X\n", "a; X\n")],
    );
}

#[test]
fn an_added_argument_leaves_a_call_that_compiles() {
    for (text, code, expected) in [
        ("X(a)", "b for b in c", "X(a, (b for b in c))"),
        ("if a:\n  X(a)", "k=[\n    1,\n]", "if a:\n  X(a, k=[\n      1,\n  ])"),
        ("X(a)", "k=1  # why", "X(a)"),
        ("X(k=0)", "k = 1", "X(k=0)"),
        ("X(k=0, *a)", "p", "X(k=0, *a)"),
    ] {
        check(move |fix, x| fix.add_argument(x.enclosing().unwrap(), code), &[(text, expected)]);
    }
    check(
        |fix, x| fix.add_argument(x.enclosing().unwrap(), "k=1").remove_argument(x),
        &[("f(a, k=X)", "f(a, k=1)")],
    );
}

#[test]
fn moved_code_keeps_its_strings() {
    check(
        |fix, x| {
            fix.insert_after(
                x.statement().unwrap().parent().unwrap(),
                x.file().dedent(x.statement().unwrap()),
            )
        },
        &[(
            "if a:\n  X(f'''\n  {b}''',\n    c)\n",
            "if a:\n  X(f'''\n  {b}''',\n    c)\nX(f'''\n  {b}''',\n  c)\n",
        )],
    );
}

#[test]
fn an_added_argument_follows_the_layout_of_the_call() {
    check(
        |fix, x| {
            fix.add_argument(x.enclosing().unwrap(), "k=1")
                .add_argument(x.enclosing().unwrap(), "p")
        },
        &[
            ("X()", "X(p, k=1)"),
            ("(X)((a))", "(X)((a), p, k=1)"),
            ("X(a,)", "X(a, p, k=1,)"),
            ("X(a, b=2, **c)", "X(a, p, b=2, **c, k=1)"),
            ("X((a) for a in (b))", "X(((a) for a in (b)), p, k=1)"),
            ("X((a for a in b))", "X((a for a in b), p, k=1)"),
            ("X(a  # (why,\n)", "X(a, p, k=1  # (why,\n)"),
            ("X(\n\ta,  # why\n)", "X(\n\ta,  # why\n\tp,\n\tk=1,\n)"),
            ("X(\n  b=2,\n)", "X(\n  p,\n  b=2,\n  k=1,\n)"),
        ],
    );
}

#[test]
fn a_removed_argument_takes_its_comma_and_leaves_comments() {
    check(
        |fix, x| fix.remove_argument(x),
        &[
            ("f(X,)", "f()"),
            ("f((X), a, X, X, b, k=X)", "f(a, b)"),
            ("f(a, X,)", "f(a,)"),
            ("f(a, X,\n  b,\n  X)", "f(a,\n  b)"),
            ("f(\n  X,\n  a,\n  X,\n)", "f(\n  a,\n)"),
            ("f(\n  a,  # why\n  X\n)", "f(\n  a  # why\n)"),
            ("f(\n  a,\n  X,  # why\n)", "f(\n  a,\n  # why\n)"),
            ("f(X  # why\n  , a)", "f(# why\n  a)"),
            ("X(a)", "X(a)"),
        ],
    );
    check(
        |fix, x| fix.remove_argument(x).add_argument(x.enclosing().unwrap(), "k=1"),
        &[
            ("f(X)", "f(k=1)"),
            ("f(a, X)", "f(a, k=1)"),
            ("f(\n  a,\n  X,\n)", "f(\n  a,\n  k=1,\n)"),
        ],
    );
}
