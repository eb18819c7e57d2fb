//! Scopes, bindings and qualified names.

use prose_core::Source;
use prose_plugin_api::prelude::*;

fn view<T>(text: &str, read: impl FnOnce(&File) -> T) -> T {
    Source::parse(text).unwrap().at("app/db/io.py", "app.db.io").view(read)
}

/// The argument of each `see(…)`.
fn seen(file: &File) -> impl Iterator<Item = Node<'_>> {
    file.nodes::<Call>().filter(|call| call.func().text() == "see").flat_map(Call::args)
}

/// Checks what each `see(…)` may refer to. `|` parts candidates, and `-` stands for none.
#[track_caller]
fn refer(cases: &[(&str, &str)]) {
    for &(text, expected) in cases {
        let found = view(text, |file| {
            let each = seen(file).map(|node| {
                let names = node.qualified_names();
                for name in &names {
                    assert!(node.resolves_to(name) && file.may_refer_to(name), "{name}: {text}");
                    assert!(node.resolves_to_any(&["other", name]), "{name}: {text}");
                    assert!(names.len() == 1 || !node.surely_resolves_to(name), "{name}: {text}");
                }
                if names.is_empty() { "-".to_owned() } else { names.join("|") }
            });
            each.collect::<Vec<_>>().join(" ").replace("builtins.", "").replace("app.db.io", "")
        });
        assert_eq!(found, expected, "{text}");
    }
}

#[test]
fn names_resolve_through_every_form_of_import() {
    refer(&[
        ("import a.b\nsee(a.b.c, a)", "a.b.c a"),
        ("import a.b as c\nsee(c.d, a)", "a.b.d -"),
        ("from a . b import c as d, e\nsee(d, e.f, c)", "a.b.c a.b.e.f -"),
        ("from . import a\nfrom ..b import c as d\nsee(a, d)", "app.db.a app.b.c"),
        ("import builtins as b\nfrom builtins import len as n\nsee(b.len, n, len)", "len len len"),
        ("def f(): pass\nsee(f, undefined, f().x, (f).x)", ".f - - .f.x"),
        ("import ﬁle\nsee(file.x)", "file.x"),
    ]);
}

#[test]
fn a_relative_import_counts_from_the_package() {
    for (path, module, code, expected) in [
        ("a/b/__init__.py", "a.b", "from . import x", "a.b.x"),
        ("a/b/__init__.pyi", "a.b", "from ..c import x", "a.c.x"),
        ("a/b.py", "a.b", "from .. import x", "..x"),
        ("", "", "from .c import x", ".c.x"),
    ] {
        Source::parse(code).unwrap().at(path, module).view(|file| {
            assert_eq!(file.imports().next().unwrap().qualified_name(), expected);
        });
    }
}

#[test]
fn every_way_to_bind_shadows_a_builtin() {
    for binding in [
        "len = 1",
        "len: int",
        "len += 1",
        "[a, *len] = b",
        "del len",
        "import len.x",
        "def len(): pass",
        "class len: pass",
        "type len = int",
        "for len in a: pass",
        "with a as (b, len): pass",
        "[(len := b) for b in a]",
        "try: pass\n except E as len: pass",
        "match a:\n  case [*len]: pass",
        "match a:\n  case {**len}: pass",
        "match a:\n  case A(b=1 as len): pass",
    ] {
        let text = format!("def f():\n see(len)\n {binding}\nsee(len)");
        let found = view(&text, |file| {
            seen(file).map(|it| it.resolves_to("builtins.len")).collect::<Vec<_>>()
        });
        assert_eq!(found, [false, true], "{text}");
    }
}

#[test]
fn each_part_of_a_definition_runs_in_its_own_scope() {
    refer(&[
        ("@see(id)\ndef f(id: see(id) = see(id)) -> see(id): see(id)", "id id id id -"),
        ("lambda id=see(id): see(id)", "id -"),
        ("[see(id) for id in see(id) for b in see(id) if see(id)]\nsee(id)", "- id - - id"),
        ("class A(see(id)):\n id = 1\n see(id)\n def f(a=see(id)): see(id)", "id - - id"),
        ("class A:\n id = 1\n [see(id) for a in see(id)]", "id -"),
        ("def f[id](a: see(id) = see(id)): see(id)", "- id -"),
        ("class A:\n id = 1\n def f[T](a: see(id)): see(id)\n type B = see(id)", "- id -"),
        ("def f():\n (id): int\n see(id)", "id"),
        ("import __a\nclass A:\n def f(): see(__a)", "-"),
    ]);
}

#[test]
fn declarations_redirect_bindings() {
    refer(&[
        ("def f():\n global j\n import json as j\ndef g(): see(j)", "json"),
        ("def f(id):\n def g():\n  global id\n  def h(): see(id)", "id"),
        ("def f():\n def g():\n  nonlocal j\n  import b as j\n import a as j\n see(j)", "a|b"),
    ]);
}

#[test]
fn a_class_body_reads_the_global_until_it_binds_its_own() {
    refer(&[
        ("class A:\n list = see(list)\n see(list)", "list -"),
        ("import a\ndef f(a):\n class A:\n  a = see(a)", "a"),
        ("from m import A\nclass A(see(A)):\n if x: see(A)\nsee(A)", "m.A m.A .A"),
    ]);
}

#[test]
fn a_binding_holds_from_when_it_runs_until_it_is_replaced() {
    refer(&[
        ("see(id)\nid = see(id)\nsee(id)\ndel id\nsee(id)", "id id .id id"),
        ("import a as x\nimport b as x\nsee(x)\nimport c as x", "b"),
        ("def f(): see(id)\ndef id(): pass", ".id"),
        ("import a as x\ndef f(): see(x)\nimport b as x", "a|b"),
        ("id: int\nsee(id)", "id"),
        ("for id in see(id): see(id)\nsee(id)", "id .id .id|id"),
        ("import a as x\nwhile c:\n see(x)\n import b as x", "a|b"),
        ("while c:\n import a as x\n see(x)\n import b as x", "a"),
        ("if (id := a): see(id)\nif a and (len := b): pass\nsee(len)", ".id .len|len"),
        ("try: pass\nexcept E as id: see(id)", ".id"),
        ("a: see(B)\nclass B: pass", ".B"),
    ]);
}

#[test]
fn a_name_bound_on_several_paths_may_be_any_of_them() {
    refer(&[
        (
            "try:\n import ujson as json\nexcept E:\n import json\nsee(json.loads)",
            "json.loads|ujson.loads",
        ),
        ("try:\n from a import id\nexcept E:\n pass\nsee(id)", "a.id|id"),
        ("try:\n from a import id\nexcept E:\n raise\nelse:\n see(id)\nsee(id)", "a.id a.id"),
        ("try:\n from a import id\nfinally:\n see(id)", "a.id|id"),
        ("if c:\n from a import id\nelif d:\n from b import id\nsee(id)", "a.id|b.id|id"),
        ("if c:\n from a import id\nelse:\n from b import id\ndef f(): see(id)", "a.id|b.id"),
        ("match c:\n case 1: from a import id\n case _: from b import id\nsee(id)", "a.id|b.id"),
        ("match c:\n case 1: from a import id\nsee(id)", "a.id|id"),
        ("with suppress(E):\n from a import id\nsee(id)", "a.id|id"),
        ("with c:\n from a import id\nsee(id)", "a.id"),
    ]);
}

#[test]
fn a_star_import_makes_names_uncertain() {
    refer(&[
        ("see(open)\nfrom os import *\nsee(open)", "open open|os.open"),
        ("import a\nfrom m import *\nimport b\nsee(a, b)", "a|m.a b"),
        ("from m import *\ndef f(a): see(a, g)\ndef g(): pass", "- .g"),
    ]);
    view("from os import *\nsee(open)", |file| {
        let open = seen(file).next().unwrap();
        assert!(open.resolves_to("open") && !open.surely_resolves_to("open"));
    });
}

#[test]
fn only_whole_segments_match() {
    view("import builtins, pickle\nsee(pickle.loads, builtins.len, len)", |file| {
        let [loads, dotted, bare] = seen(file).collect::<Vec<_>>()[..] else { panic!() };
        for other in
            ["loads", "ickle.loads", "pickle.load", "a.pickle.loads", "pickle", "", ".loads"]
        {
            assert!(!loads.resolves_to(other), "{other}");
        }
        assert!(dotted.surely_resolves_to("len") && bare.surely_resolves_to("builtins.len"));
        assert!(!file.may_refer_to("pick") && !file.may_refer_to("requests.get"));
    });
}

#[test]
fn a_variable_lists_its_bindings_and_references() {
    let text = "def f(a):\n b, c = 1, a\n b += 2\n def g():\n  nonlocal b\n  return b\n del b";
    view(text, |file| {
        let scope = file.nodes::<FunctionDef>().next().unwrap().inner_scope().unwrap();
        let names: Vec<_> = scope.variables().map(Variable::name).collect();
        assert_eq!(names, ["a", "b", "c", "g"]);
        let b = scope.lookup("b").unwrap();
        use BindingKind::{Assignment, Augmented, Declaration, Deletion};
        let kinds: Vec<_> = b.bindings().map(Binding::kind).collect();
        assert_eq!(kinds, [Assignment, Augmented, Declaration, Deletion]);
        assert_eq!(b.bindings().next().unwrap().value().unwrap().text(), "1");
        let reads: Vec<_> = b.references().map(|it| it.scope().qualified_name()).collect();
        assert_eq!(reads, ["app.db.io.f", "app.db.io.f.g"]);
        assert!(file.binds("c") && !file.binds("len"));
    });
}

#[test]
fn code_under_type_checking_is_known() {
    let text = "from typing import TYPE_CHECKING as T\nif T: see(a)\nelse: see(b)\n\
                if not t.TYPE_CHECKING: see(c)\nelse: see(d)\nif T or x: see(e)\nif x and T: see(f)";
    view(text, |file| {
        let guarded = seen(file).filter(|node| node.is_type_checking_only());
        assert_eq!(guarded.map(Node::text).collect::<String>(), "adf");
    });
}

#[test]
fn bases_are_followed_through_the_file() {
    let text = "from orm import Model as M\nclass O:\n class A(M[int]): table = 1\n\
                class B(O.A): pass\nclass B(B):\n table: str\n def save(self): pass";
    view(text, |file| {
        let class = file.nodes::<ClassDef>().last().unwrap();
        assert!(class.inherits_from("orm.Model") && !class.inherits_from("orm.M"));
        assert_eq!(class.all_bases().map(Node::text).collect::<Vec<_>>(), ["B", "O.A", "M"]);
        assert!(class.defines("save") && !class.defines("table") && !class.defines("M"));
        assert!(class.superclasses().nth(1).unwrap().defines("table"));
    });
}

#[test]
fn the_deepest_trees_need_no_stack() {
    let chain = format!("if a: id = 1\n{}else: id = 2\nsee(id)", "elif a: id = 1\n".repeat(9_000));
    let dots = format!("import a\nsee(a{})", ".b".repeat(9_000));
    for text in [chain, dots] {
        let source = Source::parse(text).unwrap();
        let small_stack = std::thread::Builder::new().stack_size(64 << 10);
        let thread = small_stack
            .spawn(move || source.view(|file| seen(file).next().unwrap().qualified_names().len()));
        assert_eq!(thread.unwrap().join().unwrap(), 1);
    }
}
