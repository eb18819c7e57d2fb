//! Asks questions of real folders, as a rule would.

use super::ledger::{Ledger, Record};
use super::project_index::{EncodedFact, ProjectIndex, View};
use super::summaries::{Cores, Summaries, SummaryCache, lock};
use crate::events::Events;
use crate::scratch::Scratch;
use crate::workspace::{Configuration, Options, Workspace};
use prose_core::Source;
use prose_core::index::{Fact, FactId, Index, Inquiry, Part, Provider};
use prose_plugin_api::Answer::{self, No, Unknown, Yes};
use prose_plugin_api::nodes::{ClassDef, Expr};
use prose_plugin_api::{DefinitionKind, File, ImportTiming, ProjectClass, Route};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::{fs, io};

struct InProcess(Arc<ProjectIndex>, View);

impl Provider for InProcess {
    fn fetch(&mut self, part: Part, modules: &[&str]) -> Vec<(FactId, Fact)> {
        let modules: Vec<String> = modules.iter().map(|&module| module.to_owned()).collect();
        self.0
            .fetch(self.1, part, &modules, Cores::Idle)
            .into_iter()
            .map(EncodedFact::decode)
            .collect()
    }
}

/// A project whose questions are asked in `main.py`.
struct Project(Scratch);

impl Project {
    fn new(files: &[(&str, &str)]) -> Self {
        let tree = Scratch::new("prose.toml");
        for (path, text) in files {
            tree.write(path, text);
        }
        Self(tree)
    }

    fn configuration(&self) -> Arc<Configuration> {
        let workspace = Workspace::open_in(&self.0, Options::default(), Events::ignored());
        workspace.unwrap().own_configuration().unwrap()
    }

    fn index(&self, summaries: Summaries, ledger: Ledger) -> Arc<ProjectIndex> {
        Arc::new(ProjectIndex::new(self.configuration(), Arc::new(summaries), ledger))
    }

    fn ask<T>(&self, code: &str, question: impl FnOnce(&File) -> T) -> T {
        ask(&self.index(Summaries::default(), Ledger::default()), code, question).0
    }

    /// Asks about the last class of `code`.
    fn class<T>(&self, code: &str, question: impl FnOnce(ProjectClass) -> T) -> T {
        self.ask(code, |file| question(last_class(file)))
    }

    fn inherits(&self, code: &str, base: &str) -> Answer {
        self.class(code, |class| class.inherits_from(base))
    }

    /// Where the last expression of `code` is defined. What was not found ends in `?`.
    fn definitions(&self, code: &str) -> String {
        let definitions = self.ask(code, |file| {
            file.project().definitions(file.nodes::<Expr>().last().unwrap().value())
        });
        let mut names = Vec::new();
        for definition in definitions {
            let mark = if definition.kind == DefinitionKind::Unknown { "?" } else { "" };
            names.push(definition.name + mark);
        }
        names.join(" ")
    }

    fn chain(&self, from: &str, route: Route) -> String {
        self.ask("", |file| file.project().shortest_chain(from, &route))
            .unwrap_or_default()
            .join(" ")
    }
}

fn ask<T>(index: &Arc<ProjectIndex>, code: &str, question: impl FnOnce(&File) -> T) -> (T, Record) {
    let provider = InProcess(Arc::clone(index), index.view(Path::new("main.py")));
    let inquiry = Inquiry::new(Arc::new(Index::new(provider)));
    let source = Source::parse(code).unwrap().at("main.py", "main").asking(Arc::clone(&inquiry));
    let answer = source.view(question);
    (answer, Record::new(inquiry.consulted().ids()))
}

fn last_class(file: &File) -> ProjectClass<'_> {
    file.project().class(file.nodes::<ClassDef>().last().unwrap())
}

#[test]
fn a_name_is_followed_through_re_exports_aliases_and_relative_imports() {
    let project = Project::new(&[
        (
            "shop/__init__.py",
            "from . import db\nfrom .db.rows import Row as Line\nItem = Line\nfrom .tax import tax",
        ),
        ("shop/db/__init__.py", "from ..tax import *"),
        (
            "shop/db/rows.py",
            "class Base:\n    def save(self): ...\nclass Row(Base):\n    class Meta: ...",
        ),
        ("shop/tax.py", "import missing.rates as rates\ndef tax(): ...\n_hidden = 1"),
        ("loose/part.pyi", "size: int"),
    ]);
    for (code, expected) in [
        ("from shop import Item\nItem", "shop.db.rows.Row"),
        ("import shop\nshop.Item.Meta", "shop.db.rows.Row.Meta"),
        ("import shop\nshop.Line.save", "shop.db.rows.Base.save"),
        ("import shop\nshop.db.rows", "shop.db.rows"),
        ("from shop import tax\ntax", "shop.tax.tax"),
        ("from shop.db import rates\nrates.VAT", "missing.rates.VAT?"),
        ("from shop.db import _hidden\n_hidden", "shop.db._hidden?"),
        ("from loose.part import size\nsize", "loose.part.size"),
        ("def f():\n    import shop as s\n    Local = s.Item\n    Local", "shop.db.rows.Row"),
        ("def f(shop):\n    shop.Item", ""),
        ("from ... import far\nfar", "....far?"),
        ("IOError", "builtins.OSError"),
    ] {
        assert_eq!(project.definitions(code), expected, "{code}");
    }
}

#[test]
fn a_star_import_brings_what_all_lists_and_replaces_what_was_there() {
    let project = Project::new(&[
        ("a.py", "__all__ = ['x', '_y', 'gone']\n__all__.remove('gone')\nx = _y = z = gone = 1"),
        (
            "b.py",
            "from a import *\nfrom a import __all__ as more\n__all__ = more + ['w']\n__all__ += ('v',)\nw = v = u = 1",
        ),
        ("open_list.py", "t = 1\n__all__ = [name for name in dir()]"),
        ("pack/__init__.py", "__all__ = ['sub']"),
        ("pack/sub.py", ""),
    ]);
    for (code, expected) in [
        ("from b import *\nx", "a.x"),
        ("from b import *\n_y", "a._y"),
        ("from b import *\nv", "b.v"),
        ("from b import *\nu", ""),
        ("from a import *\ngone", ""),
        ("z = 1\nfrom a import *\nz", "main.z"),
        ("x = 1\nfrom a import *\nx", "a.x"),
        ("from a import *\nx = 1\nx", "main.x"),
        ("x = 1\nif c:\n    from a import *\nx", "main.x a.x"),
        ("from open_list import *\nt", "open_list.t"),
        ("from pack import *\nsub", "pack.sub"),
        ("from a import *\nfrom missing import *\nx", "a.x"),
        ("from missing import *\nx", "missing.x?"),
    ] {
        assert_eq!(project.definitions(code), expected, "{code}");
    }
}

#[test]
fn a_class_inherits_yes_no_or_unknown() {
    let project = Project::new(&[
        (
            "base.py",
            "import orm\nclass Record(orm.Model): ...\nclass Mixin: ...\nTyped = Record[int]\nMade = make()",
        ),
        ("broken.py", "class B: ...\ndef (:"),
    ]);
    for (code, expected) in [
        ("from base import *\nclass A(Mixin, Record): ...", Yes),
        ("from base import *\nclass A(Typed): ...", Yes),
        ("import base, missing\nclass A(missing.B, base.Record[T]): ...", Yes),
        ("from base import Record\nclass Record(Record): ...", Yes),
        ("import base\ndef f():\n    class A(base.Record): ...\n    class B(A): ...", Yes),
        ("from orm import *\nclass A(Model): ...", Yes),
        (
            "try:\n    from orm import Model\nexcept ImportError:\n    Model = object\nclass A(Model): ...",
            Yes,
        ),
        ("from base import Mixin\nclass A(Mixin, dict): ...", No),
        ("import io, typing\nclass A(io.StringIO, typing.Generic[T]): ...", No),
        (
            "if TYPE_CHECKING:\n    from base import Record\nelse:\n    Record = object\nclass A(Record): ...",
            No,
        ),
        ("from missing import B\nclass A(B): ...", Unknown),
        ("from broken import B\nclass A(B): ...", Unknown),
        ("from base import Made\nclass A(Made): ...", Unknown),
        ("class A(make()): ...", Unknown),
        ("def f(Record):\n    class A(Record): ...", Unknown),
        ("from base import *\nB = Record\nif c:\n    B = Mixin\nclass A(B): ...", Unknown),
    ] {
        assert_eq!(project.inherits(code, "orm.Model"), expected, "{code}");
    }
    assert_eq!(project.inherits("class A(KeyError): ...", "Exception"), Yes);
    assert_eq!(project.inherits("import typing\nclass A(typing.Dict[str, int]): ...", "dict"), Yes);
    assert_eq!(project.inherits("class A: ...", "main.A"), No);
}

#[test]
fn a_class_method_that_makes_a_subclass_is_seen_through() {
    let orm = "class Manager:\n    @classmethod\n    def of(cls, q):\n        return type('M', (cls,), {})\n    \
               @classmethod\n    def other(cls):\n        return type('M', (dict,), {})";
    let project = Project::new(&[("orm.py", orm)]);
    let made = "import orm\nclass A(orm.Manager.of(Query)): ...";
    assert_eq!(project.inherits(made, "orm.Manager"), Yes);
    assert_eq!(project.class(made, |class| class.defines("filter")), Unknown);
    assert_eq!(
        project.inherits("import orm\nclass A(orm.Manager.other()): ...", "orm.Manager"),
        Unknown
    );
}

#[test]
fn a_function_that_rebinds_a_global_name_counts() {
    let text =
        "import a\nclass B: ...\ndef early(B): ...\ndef set_up():\n    global B\n    B = a.Other";
    let project = Project::new(&[("late.py", text)]);
    assert_eq!(project.definitions("import late\nlate.B"), "late.B a.Other?");
}

#[test]
fn ancestors_come_in_the_order_that_python_searches_them() {
    let project = Project::new(&[(
        "a.py",
        "class Top(object): ...\nclass Left(Top): ...\nclass Right(Top): ...",
    )]);
    let ancestors =
        project.class("from a import *\nclass A(Left, Right): ...", |it| it.ancestors());
    let names: Vec<_> = ancestors.iter().map(|ancestor| ancestor.name.as_str()).collect();
    assert_eq!(names, ["a.Left", "a.Right", "a.Top"]);
}

#[test]
fn a_member_counts_from_any_ancestor_but_the_excepted_ones() {
    let orm = "class Root:\n    def __str__(self): ...\nclass Model(Root): ...\nclass Named:\n    __str__ = repr";
    let project =
        Project::new(&[("orm.py", orm), ("stub.pyi", "class Typed:\n    __str__: object")]);
    for (class, expected) in [
        ("class A(Model): ...", No),
        ("class A(Model, Root, object): ...", No),
        ("class A(Model):\n    __str__: object", No),
        ("class A(Model, Named): ...", Yes),
        ("class A(Model, stub.Typed): ...", Yes),
        ("class A(Model, Exception): ...", Yes),
        ("class A(Model): ...\nA.__str__ = repr", Yes),
        ("class A(Model, missing.Mixin): ...", Unknown),
    ] {
        let code = format!("import missing, stub\nfrom orm import *\n{class}");
        assert_eq!(
            project.class(&code, |it| it.defines_except("__str__", "orm.Model")),
            expected,
            "{class}"
        );
    }
    assert_eq!(
        project.class("import orm\nclass A(orm.Model): ...", |it| it.defines("__str__")),
        Yes
    );
    assert_eq!(project.class("class A(object): ...", |it| it.defines("__str__")), No);
}

#[test]
fn circles_and_long_or_branching_ways_end_in_an_answer() {
    let project = Project::new(&[
        ("a.py", "from b import *\nfrom b import B\n__all__ = x\nclass C(B): ..."),
        (
            "b.py",
            "from a import *\nfrom a import C\n__all__ = y\nclass B(C): ...\nfrom b import Own",
        ),
    ]);
    let mut long = "class C0(orm.Model): ...\nA0 = C0\n".to_owned();
    for n in 1..3000 {
        long += &format!("class C{n}(C{0}): ...\nA{n} = A{0}\n", n - 1);
    }
    project.0.write("long.py", &format!("import orm\n{long}"));
    for n in 0..60 {
        project.0.write(
            &format!("d{n}.py"),
            &format!("from d{} import *\nfrom d{} import *", (n + 1) % 60, (n + 2) % 60),
        );
    }
    project.0.write(
        "doubling.py",
        &format!("import x\n{}", "if c:\n    x = x.a\nif c:\n    x = x.b\n".repeat(40)),
    );
    for base in ["a.C", "b.Own", "a.Absent", "long.A2999", "d0.Absent", "doubling.x"] {
        let code = format!("import a, b, long, d0, doubling\nclass A({base}): ...");
        assert_eq!(project.inherits(&code, "orm.Model"), Unknown, "{base}");
    }
    assert_eq!(project.inherits("import long\nclass A(long.C2999): ...", "orm.Model"), Yes);
}

#[test]
fn a_module_that_nests_too_deeply_to_parse_is_unknown() {
    let nested = |depth| format!("class B: ...\nx = {}1{}", "[".repeat(depth), "]".repeat(depth));
    let project = Project::new(&[("deep.py", &nested(5000)), ("deeper.py", &nested(100_000))]);
    assert_eq!(project.definitions("import deep\ndeep.B"), "deep.B");
    assert_eq!(project.definitions("import deeper\ndeeper.B"), "deeper.B?");
}

#[test]
fn references_are_found_under_any_name_but_an_alias_is_not_its_value() {
    let project = Project::new(&[
        ("kit/__init__.py", "from .core import Old as Older, Other\ntext = str"),
        (
            "kit/core.py",
            "class Base:\n    def make(): ...\nclass Old(Base): ...\nclass Other(Base): ...",
        ),
    ]);
    let code = "import kit\nfrom kit import Older as O\nO.make, kit.Other.make, kit.core.Old, str, kit.text";
    for (name, expected) in [
        ("kit.core.Old", "Older as O|O|kit.core.Old"),
        ("kit.Older", "Older as O|O|kit.core.Old"),
        ("kit.core.Old.make", "O.make"),
        ("kit.core.Base.make", "O.make|kit.Other.make"),
        ("kit.text", "kit.text"),
        ("str", "str|kit.text"),
    ] {
        let found = project.ask(code, |file| {
            file.project()
                .references(name)
                .iter()
                .map(|node| node.text())
                .collect::<Vec<_>>()
                .join("|")
        });
        assert_eq!(found, expected, "{name}");
    }
}

#[test]
fn imports_have_their_module_line_and_timing() {
    use ImportTiming::{Deferred, ImportTime, TypeChecking};
    let text = "from . import b, name, other\nclass C:\n    import os.path\ndef f():\n    from .b import x\n\
                if TYPE_CHECKING:\n    import app.b\nif __name__ == '__main__':\n    import sys";
    let project =
        Project::new(&[("app/__init__.py", ""), ("app/a.py", text), ("app/b.py", "def (:")]);
    let imports = project.ask("", |file| file.project().imports_of("app.a")).unwrap();
    let found: Vec<_> = imports.iter().map(|it| (it.module.as_str(), it.line, it.timing)).collect();
    let expected = [
        ("app.b", 1, ImportTime),
        ("app", 1, ImportTime),
        ("os.path", 3, ImportTime),
        ("app.b", 5, Deferred),
        ("app.b", 7, TypeChecking),
        ("sys", 9, Deferred),
    ];
    assert_eq!(found, expected);
    assert_eq!(project.ask("", |file| file.project().imports_of("app.b")), None);
}

#[test]
fn the_shortest_chain_keeps_to_its_route() {
    let project = Project::new(&[
        ("a.py", "import b\nif TYPE_CHECKING:\n    import web.views\ndef f():\n    import late"),
        ("b.py", "import a, c"),
        ("c.py", "import web.views"),
        ("late.py", "from web import views"),
        ("web/views.py", ""),
    ]);
    let to_web = Route::to_package("web");
    assert_eq!(project.chain("a", to_web.clone()), "a web.views");
    assert_eq!(project.chain("a", to_web.clone().without_type_checking()), "a late web.views");
    assert_eq!(project.chain("a", to_web.clone().import_time_only()), "a b c web.views");
    assert_eq!(project.chain("a", to_web.import_time_only().avoiding("c")), "");
    assert_eq!(project.chain("a", Route::to_module("web")), "");
    assert_eq!(project.chain("a", Route::to_module("c").within("a").within("c")), "");
}

#[test]
fn a_record_holds_until_something_that_an_answer_used_has_changed() {
    let files = [
        ("base.py", "from missing import *\nclass B(Root):\n    def f(self): return 1"),
        ("step.py", "import end"),
        ("end.py", ""),
        ("apart.py", ""),
    ];
    for (path, text, holds) in [
        (
            "base.py",
            "# note\nfrom missing import *\nclass B(Root):\n    def f(self): return 2",
            true,
        ),
        ("step.py", "\n\nimport end\nclass New: ...", true),
        ("apart.py", "class Root: ...", true),
        ("new.py", "", true),
        ("base.py", "class B: ...", false),
        ("base/__init__.py", "", false),
        ("missing.py", "", false),
        ("end.py", "import goal", false),
    ] {
        let first = Project::new(&files);
        let index = first.index(Summaries::default(), Ledger::default());
        let (_, record) = ask(&index, "import base\nclass A(base.B): ...", |file| {
            file.project().shortest_chain("step", &Route::to_module("goal"));
            last_class(file).ancestors()
        });
        // The second is a checkout in another folder.
        let second = Project::new(&files);
        second.0.write(path, text);
        let later = second.index(Summaries::default(), index.ledger());
        assert_eq!(later.holds(&record), holds, "{path}: {text}");
        assert!(!second.index(Summaries::default(), Ledger::default()).holds(&record));
    }
}

#[test]
fn buffers_stand_for_files_on_disk_and_for_new_ones() {
    let project = Project::new(&[("app/__init__.py", ""), ("app/base.py", "class B: ...")]);
    let buffers = [
        (project.0.join("app/base.py"), "from .new.root import R\nclass B(R): ...".to_owned()),
        (project.0.join("app/new/root.py"), "class R(KeyError): ...".to_owned()),
    ];
    let index = project.index(Summaries::new(buffers, None), Ledger::default());
    let code = "import app.base\nclass A(app.base.B): ...";
    assert_eq!(ask(&index, code, |file| last_class(file).inherits_from("KeyError")).0, Yes);
    assert_eq!(project.inherits(code, "KeyError"), No);
}

#[derive(Default)]
struct Reads(Mutex<Vec<PathBuf>>);

impl SummaryCache for Reads {
    fn summary(&self, path: &Path, make: &dyn Fn(Vec<u8>) -> Vec<u8>) -> io::Result<Arc<[u8]>> {
        lock(&self.0).push(path.to_owned());
        Ok(make(fs::read(path)?).into())
    }
}

#[test]
fn each_module_that_a_question_leads_to_is_read_once_and_no_other_is() {
    let imports: String = (0..40).map(|n| format!("import m{n}\n")).collect();
    let project = Project::new(&[("hub.py", &imports), ("apart.py", "")]);
    for n in 0..40 {
        project.0.write(&format!("m{n}.py"), "import hub");
    }
    let reads = Arc::new(Reads::default());
    let index = project.index(Summaries::new([], Some(reads.clone())), Ledger::default());
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                ask(&index, "", |file| {
                    file.project().shortest_chain("hub", &Route::to_module("goal"))
                })
            });
        }
    });
    assert_eq!(lock(&reads.0).len(), 41);
}
