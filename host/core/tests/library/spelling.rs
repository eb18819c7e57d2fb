//! Spelling a qualified name at a place, and the imports that this adds.

use crate::builders::{marks, settled};
use prose_plugin_api::prelude::*;

/// Checks what comes of one fix for each `X` that puts `qualified` in its place.
#[track_caller]
fn check(qualified: &'static str, cases: &[(&str, &str)]) {
    for &(text, expected) in cases {
        let fixed = fix_each_mark(text, move |x| {
            let (name, fix) = x.spell(qualified)?;
            Some(fix.replace(x, name))
        });
        assert_eq!(fixed, expected.replace("IMPORT", "from datetime import timezone"));
    }
}

fn fix_each_mark(text: &str, fix: impl Fn(Node) -> Option<Fix> + 'static) -> String {
    settled(text, move |file| marks(file).filter_map(&fix).collect())
}

#[test]
fn an_import_that_is_there_is_used() {
    check(
        "datetime.timezone",
        &[
            ("import datetime as d\nX\n", "import datetime as d\nd.timezone\n"),
            (
                "import datetime\nfrom datetime import timezone as z\nX",
                "import datetime\nfrom datetime import timezone as z\nz",
            ),
            (
                "def f():\n import datetime\n X\n",
                "def f():\n import datetime\n datetime.timezone\n",
            ),
        ],
    );
    check("os.path.join", &[("import os\nX", "import os\nos.path.join")]);
    check(
        "a.b.c",
        &[
            ("import a.b\nimport a.d\nX", "import a.b\nimport a.d\na.b.c"),
            ("import a\nX", "from a.b import c\nimport a\nc"),
        ],
    );
    check(
        "app.io.f",
        &[
            ("def f(): pass\nX", "def f(): pass\nf"),
            ("X", "X"),
            ("def f(): X", "def f(): f"),
            ("def g(): X\ndef f(): pass", "def g(): f\ndef f(): pass"),
            ("X\ndef f(): pass", "X\ndef f(): pass"),
            ("if a:\n def f(): pass\nX", "if a:\n def f(): pass\nX"),
        ],
    );
}

#[test]
fn two_imports_of_one_name_cannot_be_joined() {
    let fixed = fix_each_mark("X", |x| {
        let (a, first) = x.spell("p.Clock").unwrap();
        let (b, second) = x.spell("q.Clock").unwrap();
        Some(first.and(second).replace(x, format!("{a}, {b}")))
    });
    assert_eq!(fixed, "X");
}

#[test]
fn an_import_is_added_once_below_the_header() {
    check(
        "datetime.timezone",
        &[
            ("X\nX", "IMPORT\ntimezone\ntimezone"),
            ("'doc'\r\nX\r\nX\r\n", "'doc'\r\nIMPORT\r\ntimezone\r\ntimezone\r\n"),
            ("'doc'; X; X", "'doc'; IMPORT; timezone; timezone"),
            (
                "'doc'\nfrom __future__ import annotations\n\nimport a\nX",
                "'doc'\nfrom __future__ import annotations\n\nIMPORT\nimport a\ntimezone",
            ),
            (
                "#!/bin/python\n# coding: utf-8\nX",
                "#!/bin/python\n# coding: utf-8\nIMPORT\ntimezone",
            ),
            ("\n# coding: utf-8\nX", "\n# coding: utf-8\nIMPORT\ntimezone"),
            (
                "# Licence\n\n# About f\n@X\ndef f(): pass",
                "# Licence\n\nIMPORT\n# About f\n@timezone\ndef f(): pass",
            ),
        ],
    );
}

#[test]
fn a_shadowed_name_is_spelled_another_way() {
    check(
        "datetime.timezone",
        &[
            (
                "from datetime import timezone\ndef f(timezone): X",
                "import datetime\nIMPORT\ndef f(timezone): datetime.timezone",
            ),
            (
                "def f(timezone, datetime): X",
                "IMPORT as datetime_timezone\ndef f(timezone, datetime): datetime_timezone",
            ),
            (
                "X\nfrom web import timezone",
                "import datetime\ndatetime.timezone\nfrom web import timezone",
            ),
            (
                "lambda timezone, datetime, datetime_timezone: X",
                "lambda timezone, datetime, datetime_timezone: X",
            ),
            (
                "import datetime\nfrom datetime import *\nX",
                "IMPORT\nimport datetime\nfrom datetime import *\ntimezone",
            ),
        ],
    );
    check(
        "open",
        &[
            ("X", "open"),
            ("def f(open): X", "import builtins\ndef f(open): builtins.open"),
            ("from os import *\nX", "import builtins\nfrom os import *\nbuiltins.open"),
        ],
    );
}

#[test]
fn an_import_that_may_not_have_run_is_not_relied_on() {
    for before in [
        "if TYPE_CHECKING:\n from datetime import timezone\ndef f(): X",
        "def f(): X\nf()\nfrom datetime import timezone",
        "try:\n from datetime import timezone\nexcept E:\n pass\nX",
        "def f():\n from datetime import timezone\nX",
    ] {
        check(
            "datetime.timezone",
            &[(before, &format!("IMPORT\n{}", before.replace('X', "timezone")))],
        );
    }
}

#[test]
fn a_new_import_does_not_change_what_other_names_mean() {
    check("gzip.open", &[("open, X", "import gzip\nopen, gzip.open")]);
    check("a.b", &[("from c import *\nb, X", "import a\nfrom c import *\nb, a.b")]);
}

#[test]
fn one_fix_may_need_several_names() {
    let fixed = fix_each_mark("X", |x| {
        let (first, a) = x.spell_dotted("yaml.load")?;
        let (second, b) = x.spell_dotted("yaml.SafeLoader")?;
        Some(a.and(b).replace(x, format!("{first}({second})")))
    });
    assert_eq!(fixed, "import yaml\nyaml.load(yaml.SafeLoader)");
}
