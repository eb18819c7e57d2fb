//! Each rule is named for the check that must catch it, and passes all the others.

use crate::{format, lint, named};
use prose_plugin_api::Setup;
use prose_plugin_api::prelude::*;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub fn add(setup: &mut Setup) {
    expectations(setup);
    fixes(setup);
    shapes(setup);
    directives(setup);
}

fn expectations(setup: &mut Setup) {
    let mut untested = lint("coverage", "");
    untested.invalid.clear();
    setup.add(untested, |_, _| {});

    setup.add(lint("findings", "overlooked\n"), |_, _| {});

    let mut misspells = lint("fixed", "colour = 1\n");
    misspells.invalid[0].fixed = Some("color = 1\n".into());
    setup.add(misspells, |file, out| {
        for name in named(file, "colour") {
            out.report(name, "write `color`").safe_fix(Fix::new().replace(name, "collor"));
        }
    });

    // It takes a first argument for granted.
    setup.add(lint("runs", "first_of()\n"), |file, out| {
        for call in file.nodes::<Call>().filter(|call| call.func().text() == "first_of") {
            out.report(call.args().next().unwrap(), "index it instead");
        }
    });
}

fn fixes(setup: &mut Setup) {
    // It may leave a block empty.
    setup.add(lint("fix-parses", "if x:\n    debugger\n"), |file, out| {
        for name in named(file, "debugger") {
            out.report(name, "remove this").safe_fix(Fix::new().delete(name));
        }
    });

    // It does not see that the name is wrapped already.
    setup.add(lint("fix-settles", "x = raw\n"), |file, out| {
        for name in named(file, "raw") {
            out.report(name, "escape this").safe_fix(Fix::new().replace(name, "escape(raw)"));
        }
    });

    // It asks for `timeout`, and passes `time_out`.
    setup.add(lint("fix-removes-finding", "fetch(url)\n"), |file, out| {
        for call in file.nodes::<Call>().filter(|call| call.func().text() == "fetch") {
            if !call.may_pass("timeout") {
                let fix = Fix::new().insert(call.end() - 1, ", time_out=5");
                let fix = (!call.may_pass("time_out")).then_some(fix);
                out.report(call, "pass `timeout`").safe_fix(fix);
            }
        }
    });

    // This trailing comma makes the tuple.
    setup.add(format("keeps-tree", Stage::Layout, "one = (1,)\n"), |file, out| {
        for tuple in file.nodes::<Tuple>().filter(|tuple| tuple.text() == "(1,)") {
            let comma = tuple.end() - 2..tuple.end() - 1;
            out.report(&comma, "drop the comma").safe_fix(Fix::new().delete(&comma));
        }
    });

    // It remembers, from one file to the next, that it has spoken.
    let has_spoken = AtomicBool::new(false);
    setup.add(lint("second-run", "once\n"), move |file, out| {
        for name in named(file, "once").filter(|_| !has_spoken.swap(true, Relaxed)) {
            out.report(name, "said once");
        }
    });
}

fn shapes(setup: &mut Setup) {
    // A line that is split off at `\n` may still end in `\r`.
    setup.add(lint("crlf", "semicolon;\n"), |file, out| {
        for name in named(file, "semicolon") {
            if file.text()[name.end()..].split('\n').next() == Some(";") {
                out.report(name, "drop the `;`");
            }
        }
    });

    // It writes a mark of its own, where the file may have one.
    setup.add(lint("bom", "marked\n"), |file, out| {
        for name in named(file, "marked").filter(|_| !file.text().starts_with('\u{feff}')) {
            let fix = Fix::new().insert(0, "\u{feff}").replace(name, "was_marked");
            out.report(name, "mark the file").safe_fix(fix);
        }
    });

    setup.add(lint("final-newline", "last\n"), |file, out| {
        for name in named(file, "last") {
            let end = name.end() + file.text()[name.end()..].find('\n').unwrap();
            out.report(name.start()..end, "the rest of the line");
        }
    });

    // It counts characters where offsets count bytes.
    setup.add(lint("non-ascii", "counted\n"), |file, out| {
        for name in named(file, "counted") {
            let start = file.text()[..name.start()].chars().count();
            let start = file.text().floor_char_boundary(start);
            out.report(start..start, "found by counting");
        }
    });
}

fn directives(setup: &mut Setup) {
    // It passes over lines with comments, so the finding flees from the directive.
    setup.add(lint("ignore", "evasive\nevasive\n"), |file, out| {
        if let Some(name) = named(file, "evasive").find(|name| !name.line().text().contains("  #"))
        {
            out.report(name, "only the first is reported");
        }
    });

    // It reports the use, and fixes the definition.
    setup.add(lint("skip", "limit = 1.0\nrange(limit)\n"), |file, out| {
        let float = file.nodes::<Constant>().find(|number| number.text() == "1.0");
        if let Some((name, float)) = named(file, "limit").nth(1).zip(float) {
            out.report(name, "this must be whole").safe_fix(Fix::new().replace(float, "1"));
        }
    });

    // It reports a line, and changes only the head of the file.
    setup.add(format("off", Stage::Code, "x = 1\nneeds_banner\n"), |file, out| {
        let has_banner = named(file, "banner").next().is_some();
        for name in named(file, "needs_banner").filter(|_| !has_banner) {
            out.report(name, "add the banner").safe_fix(Fix::new().insert(0, "banner\n"));
        }
    });
}
