//! Sound rules of the sorts that an automatic check could take for faulty.

use crate::{format, lint, named};
use prose_plugin_api::prelude::*;
use prose_plugin_api::{Description, Example, Setup};

const HEAD: &str = "#!/usr/bin/env python\n# coding: latin-1\n\"\"\"Doc.\"\"\"\n\
                    from __future__ import annotations\n";

fn with(mut rule: Description, invalid: &[&str]) -> Description {
    rule.invalid.extend(invalid.iter().map(|&code| Example::new(code, None)));
    rule
}

pub fn add(setup: &mut Setup) {
    whole_files(setup);
    lines(setup);
    nodes(setup);
}

fn whole_files(setup: &mut Setup) {
    let rule = with(lint("sound-docstring", "x = 1\n"), &["", "#!/bin/sh\nx = 1", "# Note.\n"]);
    setup.add(rule, |file, out| {
        if file.root().docstring().is_none() {
            out.report(0..0, "the module has no docstring");
        }
    });

    let mut rule = format("sound-header", Stage::Layout, "x = 1\ny = 2\n");
    rule.valid.push("# Licensed.\nx = 1\n".into());
    setup.add(rule, |file, out| {
        if !file.text().starts_with("# Licensed.") {
            out.report(0..0, "add the licence").safe_fix(Fix::new().insert(0, "# Licensed.\n"));
        }
    });

    for mut rule in [lint("sound-newline", "x = 1"), format("sound-end", Stage::Layout, "x\ny")] {
        rule.valid.push("x = 1\n".into());
        setup.add(rule, |file, out| {
            let end = file.text().len();
            if end > 0 && !file.text().ends_with(['\n', '\r']) {
                out.report(end..end, "end the line").safe_fix(Fix::new().insert(end, "\n"));
            }
        });
    }

    setup.add(lint("sound-exports", "x = 1\ny = 2\n"), |file, out| {
        let end = file.text().len();
        if named(file, "__all__").next().is_none() {
            let lead = if file.text().ends_with(['\n', '\r']) { "" } else { "\n" };
            let fix = Fix::new().insert(end, format!("{lead}__all__ = []\n"));
            out.report(end..end, "end with `__all__`").safe_fix(fix);
        }
    });

    let mut rule = lint("sound-path", "import ui\n");
    (rule.example_path, rule.include) = ("src/app/db/a.py".into(), vec!["src/**".into()]);
    setup.add(rule, |file, out| {
        for import in file.nodes::<Import>().filter(|_| file.module_name() == "app.db.a") {
            out.report(import, format!("{} may not import this", file.path()));
        }
    });
}

fn lines(setup: &mut Setup) {
    let mut rule = lint("sound-ascii", "x = 'é'\n");
    rule.valid.push("x = 'e'\n".into());
    setup.add(rule, |file, out| {
        for (at, letter) in file.text().char_indices().filter(|(_, letter)| !letter.is_ascii()) {
            out.report(at..at + letter.len_utf8(), "this is not ASCII");
        }
    });

    let mut rule = lint("sound-unix", "x = 1\r\n");
    rule.exempt.push("crlf".into());
    setup.add(rule, |file, out| {
        for (at, _) in file.text().match_indices('\r').take(1) {
            out.report(file.line_at(at).start()..at, "end lines with LF");
        }
    });

    let rule = format("sound-spaces", Stage::Spacing, "x = 1  \n  \ny = 2  # note \n");
    setup.add(rule, |file, out| {
        for line in file.lines() {
            let spaces = line.start() + line.text().trim_end().len()..line.end();
            out.report(&spaces, "trailing spaces").safe_fix(Fix::new().delete(&spaces));
        }
    });

    let rule = with(lint("sound-width", "x = 123456789\n"), &["s = '''\n123456789012345\n'''\n"]);
    setup.add(rule, |file, out| {
        for line in file.lines().filter(|line| line.text().chars().count() > 12) {
            out.report(line, format!("line {} is too long", line.number()));
        }
    });

    setup.add(format("sound-gap", Stage::Layout, "x = 1\ndef f():\n    pass\n"), |file, out| {
        for function in file.nodes::<FunctionDef>() {
            if function.line().previous().is_some_and(|above| !above.is_blank()) {
                let fix = Fix::new().insert(function.line().start(), "\n");
                out.report(function.name(), "leave a line free").safe_fix(fix);
            }
        }
    });
}

fn nodes(setup: &mut Setup) {
    // A line with a comment stays first, and the rule then sorts the rest with another fix.
    let rule = format("sound-sort", Stage::Code, "import b\nimport c\nimport a\n");
    setup.add(with(rule, &["import a\nimport c\nimport b\n"]), |file, out| {
        let Some(first) = file.nodes::<Import>().next() else { return };
        let free = file.nodes::<Import>().filter(|one| !one.line().text().contains('#'));
        let free: Vec<_> = free.collect();
        let mut sorted: Vec<_> = free.iter().map(|import| import.text()).collect();
        sorted.sort_unstable();
        let fix = free.iter().zip(sorted).fold(Fix::new(), |fix, (old, new)| fix.replace(old, new));
        out.report(first, "sort the imports").safe_fix(fix);
    });

    let examples = [
        &format!("{HEAD}old\n"),
        "x = old + \\\n    f'''{old}\n{\n  old}'''\n",
        "@old\nclass C:\n\tx = [\n\t\t1,  # note\n\t\told,\n\t]\r",
        "old  # prose: skip\n# fmt: off\nold\n# fmt: on\nold\n",
    ];
    setup.add(with(lint("sound-rename", "old\r\n"), &examples), |file, out| {
        for name in named(file, "old") {
            out.report(name, "write `new`").safe_fix(Fix::new().replace(name, "new"));
        }
    });

    // The finding is on the first line of the call, and the fix on its last.
    setup.add(lint("sound-argument", "get(\n    url,\n)\n"), |file, out| {
        for call in file.nodes::<Call>().filter(|call| !call.may_pass("timeout")) {
            let fix = call.args().last().map(|last| Fix::new().insert(last.end(), ", timeout=5"));
            out.report(call.func(), format!("`{}` needs a timeout", call.text())).unsafe_fix(fix);
        }
    });

    setup.add(format("sound-quotes", Stage::Layout, "'''Doc.\n\nMore.\n'''\n"), |file, out| {
        for part in file.root().docstring().iter().flat_map(|text| text.string_parts()) {
            let fix = Fix::new().replace(part, format!("\"\"\"{}\"\"\"", part.body()));
            out.report(part, "use double quotes").safe_fix(fix);
        }
    });
}
