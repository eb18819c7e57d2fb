//! Plugins in plain C, built from the public header alone.

use crate::workspace::{Workspace, repository};
use std::path::Path;
use std::process::Command;

/// Builds `source` into the workspace's `plugin.so`.
fn build(workspace: &Workspace, compiler: &str, source: &Path) {
    let mut command = Command::new(compiler);
    command.args(["-shared", "-fPIC", "-Wall", "-Werror", "-fvisibility=hidden", "-I"]);
    command.arg(repository("plugin-api/include")).arg(source);
    assert!(command.arg("-o").arg(workspace.path("plugin.so")).status().unwrap().success());
}

fn with_example(code: &str) -> Workspace {
    let workspace = Workspace::new(&[("a.py", code)]);
    build(&workspace, "cc", &repository("tests/plugins/c/plugin.c"));
    workspace
}

/// A plugin with no state and one rule, `r`, whose `check` has this body.
fn with_check(body: &str) -> Workspace {
    let source = format!(
        r#"#include "prose_plugin.h"
        static const void *configure(ProseText request, ProseServices host, const ProseWriter *w);
        static ProseServices services;
        static void check(const void *i, const ProseFile *file, ProseIndexes r, const ProseSink *sink) {{
            {body}
        }}
        static const void *configure(ProseText request, ProseServices host, const ProseWriter *w) {{
            services = host;
            w->write(w->context, (ProseText){{NULL, 0}});
            w->write(w->context, prose_text("{{\"name\": \"c\", \"rules\": [{{\"slug\": \"r\"}}]}}"));
            return NULL;
        }}
        PROSE_EXPORT_PLUGIN(configure, check, NULL);"#
    );
    let workspace = Workspace::new(&[("a.py", "x = 1\n"), ("plugin.c", &source)]);
    build(&workspace, "cc", &workspace.path("plugin.c"));
    workspace
}

#[test]
fn the_example_reports_and_fixes_and_directives_hold_it() {
    let held = "b = IOError  # prose: ignore[c-io-error]\n\
                # prose: off\nc = IOError\n# prose: on\n\
                def f(OSError):\n    raise IOError\n";
    let workspace = with_example(&format!("a = 'é', IOError\n{held}"));
    let ran = workspace.run("check --plugin plugin.so --output-format json").exits(2);
    assert_eq!(ran.findings(), ["a.py:1 c-io-error", "a.py:7 c-io-error"]);
    workspace.run("format --plugin plugin.so").exits(2);
    assert_eq!(workspace.read("a.py"), format!("a = 'é', OSError\n{held}"));
    workspace.run("test plugin.so").exits(0);
}

#[test]
fn a_null_pointer_stands_for_nothing() {
    let workspace = with_check(
        "ProseText none = {NULL, 0};
        const ProseParseService *parser = services.get(PROSE_SERVICE_PARSE);
        const ProseNamesService *names = services.get(PROSE_SERVICE_NAMES);
        const ProseNotesService *notes = services.get(PROSE_SERVICE_NOTES);
        ProseWriter errors = {NULL, NULL};
        parser->release(parser->parse(none, &errors).file->handle);
        if (names->is_builtin(none) || names->lookup(file->handle, 0, none) != PROSE_ABI_NONE) {
            sink->fail(sink->context, none);
        }
        notes->note(sink, PROSE_NOTE_FORBID_CACHING, none);
        ProseEdit deletion = {1, 2, none};
        ProseFinding finding = {0, 1, PROSE_FINDING_SAFE, prose_text(\"m\"), {&deletion, 1}};
        if (file->text.data[1] == ' ') sink->report(sink->context, &finding);",
    );
    workspace.run("format --plugin plugin.so").exits(0);
    assert_eq!(workspace.read("a.py"), "x= 1\n");
}

#[test]
fn a_bad_range_or_a_crash_costs_the_file_and_names_the_rule() {
    let far = "ProseFinding f = {0, 99, 0, prose_text(\"m\")}; sink->report(sink->context, &f);";
    with_check(far).run("check --plugin plugin.so").exits(5).says(&["`r`", "out of bounds"]);
    with_check("__builtin_trap();").run("check --plugin plugin.so").exits(5).says(&["`r`", "a.py"]);
}

#[test]
fn a_table_without_its_functions_is_refused() {
    let source = "#include \"prose_plugin.h\"\nPROSE_EXPORT_PLUGIN(NULL, NULL, NULL);\n";
    let workspace = Workspace::new(&[("a.py", ""), ("plugin.cpp", source)]);
    build(&workspace, "c++", &workspace.path("plugin.cpp"));
    workspace.run("check --plugin plugin.so").exits(4).says(&["PROSE_PLUGIN_TABLE", "null"]);
}

#[test]
fn the_plugin_of_the_manual_works() {
    let page = std::fs::read_to_string(repository("docs/abi.md")).unwrap();
    let (_, from_code) = page.split_once("```c\n").unwrap();
    let (source, _) = from_code.split_once("```").unwrap();
    let workspace = Workspace::new(&[("a.py", "x = 1\nassert x\n"), ("plugin.c", source)]);
    build(&workspace, "cc", &workspace.path("plugin.c"));
    let ran = workspace.run("check --plugin plugin.so --output-format json").exits(2);
    assert_eq!(ran.findings(), ["a.py:2 no-assert"]);
}
