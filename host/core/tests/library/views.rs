//! The SDK's typed view, over trees that the host has lowered.

use prose_core::Source;
use prose_plugin_api::prelude::*;

fn view(text: &str, read: impl FnOnce(&File)) {
    Source::parse(text).unwrap().view(read);
}

fn first<'a, V: View<'a>>(file: &'a File) -> V {
    file.nodes().next().unwrap()
}

fn texts<'a>(nodes: impl Iterator<Item = impl Into<Node<'a>>>) -> Vec<&'a str> {
    nodes.map(|node| node.into().text()).collect()
}

#[test]
fn literals_have_the_values_that_python_reads() {
    let big = "9".repeat(50);
    for (text, value) in [
        ("0x_fF", Literal::Int(255)),
        (&big, Literal::BigInt(&big)),
        ("1_0.5e1", Literal::Float(105.0)),
        ("2J", Literal::Complex(2.0)),
        ("''", Literal::Str("")),
        (r"R'''\n'''", Literal::Str(r"\n")),
        (r"'\N{BULLET}\d' 'é'", Literal::Str("•\\dé")),
        ("'''a\r\nb\\r\rc\\\r\nd'''", Literal::Str("a\nb\r\ncd")),
        (r"b'\xff' b'a'", Literal::Bytes(b"\xffa")),
        ("...", Literal::Ellipsis),
        ("False", Literal::Bool(false)),
    ] {
        view(text, |file| assert_eq!(first::<Constant>(file).value(), value, "{text}"));
    }
}

#[test]
fn a_bare_raise_may_stand_before_a_semicolon() {
    view("raise ; a\nif b: raise;\n", |file| {
        assert_eq!(texts(file.nodes::<Raise>()), ["raise", "raise"]);
        assert_eq!(texts(file.nodes::<Name>()), ["a", "b"]);
    });
    assert!(Source::parse("raise; a +").is_err() && Source::parse("raise a from;").is_err());
}

#[test]
fn names_are_normalised() {
    view("import a . b\nﬁle.ª", |file| {
        assert_eq!(first::<Name>(file), "file");
        assert_eq!(
            file.nodes::<Identifier>().map(Identifier::id).collect::<Vec<_>>(),
            ["a.b", "a"]
        );
    });
}

#[test]
fn the_interiors_of_f_strings_and_t_strings_are_nodes() {
    view("'a' f'{{b{c = !r:>{d}}' ''\nt'x{y}'", |file| {
        let string: JoinedStr = first(file);
        assert_eq!(string.values().next().unwrap().string(), Some("a{b"));
        assert_eq!(
            string.string_parts().map(|part| part.prefix()).collect::<Vec<_>>(),
            ["", "f", ""]
        );
        let field: FormattedValue = first(file);
        assert_eq!(
            (field.value().text(), field.conversion(), field.is_debug()),
            ("c", Some('r'), true)
        );
        assert_eq!(texts(field.format_spec().unwrap().values()), [">", "{d}"]);
        assert_eq!(texts(first::<TemplateStr>(file).values()), ["x", "{y}"]);
        assert!(
            first::<Interpolation>(file).value().is_interpolated() && !string.is_interpolated()
        );
    });
}

#[test]
fn operators_are_found_past_parentheses_and_comments() {
    view("((a) is  # in\n not (b) not in c in d == -e)", |file| {
        use Operator::{Eq, In, IsNot, NotIn};
        assert_eq!(first::<Compare>(file).ops().collect::<Vec<_>>(), [IsNot, NotIn, In, Eq]);
        assert_eq!(first::<UnaryOp>(file).op(), Operator::USub);
    });
}

#[test]
fn one_view_covers_both_kinds_of_function_in_source_order() {
    view("async def a(): ...\ndef b():\n  async def c(x, y=1, *z, w=2): ...", |file| {
        let found: Vec<_> =
            file.nodes::<FunctionDef>().map(|def| (def.name().id(), def.is_async())).collect();
        assert_eq!(found, [("a", true), ("b", false), ("c", true)]);
        let defaults: Vec<_> =
            file.nodes::<Arg>().map(|arg| arg.default().map(Node::text)).collect();
        assert_eq!(defaults, [None, Some("1"), None, Some("2")]);
        assert_eq!(first::<Arg>(file).enclosing::<FunctionDef>().unwrap().name(), "c");
    });
}

#[test]
fn the_outer_range_takes_a_nodes_own_parentheses_and_decorators() {
    for (text, outer) in [
        ("f(x)", "x"),
        ("f((x))", "(x)"),
        ("f(((x)), 1)", "((x))"),
        ("(x).y", "(x)"),
        ("(x,)", "x"),
    ] {
        view(text, |file| {
            let name = file.nodes::<Name>().find(|name| *name == "x").unwrap();
            assert_eq!(file.slice(name.outer_range()), outer);
        });
    }
    view("@(a)\nclass C: ...", |file| {
        let class: ClassDef = first(file);
        assert_eq!((class.start(), class.outer_range().start), (5, 0));
    });
}

#[test]
fn arguments_are_found_by_name_or_position() {
    view("f(a, *b, c, k=d, **{'m': 1})", |file| {
        let call: Call = first(file);
        assert_eq!(call.argument("p", 0).unwrap().text(), "a");
        assert_eq!(call.argument("k", 9).unwrap().text(), "d");
        assert_eq!(call.argument("p", 2), None);
        assert_eq!(["k", "m", "n"].map(|name| call.may_pass(name)), [true, true, false]);
    });
}

#[test]
fn siblings_lines_and_tokens_lead_to_each_other() {
    view("from ..a import (  # ...\n b)\nif c:\r\n\td = {1: 2, **e}  # note\n", |file| {
        assert_eq!(first::<ImportFrom>(file).level(), 2);
        let dict: Dict = first(file);
        let assign: Assign = first(file);
        assert_eq!(dict.items().map(|(key, _)| key.is_some()).collect::<Vec<_>>(), [true, false]);
        assert_eq!(assign.previous_sibling().unwrap().next_sibling(), Some(*assign));
        assert_eq!(first::<Name>(file).previous_sibling(), None);
        assert_eq!(
            (dict.line().number(), dict.line().indent(), dict.line().next()),
            (4, "\t", None)
        );
        assert_eq!(dict.line().previous().unwrap().text(), "if c:");
        assert!(file.token_before(dict.start()).unwrap().is("="));
        assert_eq!(file.comments().last().unwrap().text(), "# note");
    });
}

#[test]
fn a_snippet_is_parsed_by_the_host_and_compared_by_structure() {
    view("f( 'a', (b) )", |file| {
        for (code, is_same) in [("f(\"a\", b)", true), ("f('a', c)", false), ("f('a', *b)", false)]
        {
            let snippet = file.parse(code).unwrap();
            assert_eq!(first::<Call>(&snippet).same_code(first::<Call>(file)), is_same, "{code}");
        }
        assert_eq!(file.parse("a b").err().unwrap().offset, 2);
    });
}
