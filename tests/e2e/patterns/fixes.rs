//! Pattern fixes on real code, and on very many matches.

use crate::workspace::{Ran, Workspace, repository};
use std::collections::BTreeSet;
use std::process::Command;

/// Copies a seeded sample of the standard library's modules into `code/`.
const SAMPLE: &str = r#"
import pathlib, random, shutil, sysconfig
library = pathlib.Path(sysconfig.get_path("stdlib"))
patterns = ["*.py", "asyncio/*.py", "email/*.py", "importlib/*.py", "unittest/*.py"]
paths = sorted(path for pattern in patterns for path in library.glob(pattern))
paths = [path for path in paths if path.stat().st_size < 60_000]
pathlib.Path("code").mkdir()
for number, path in enumerate(random.Random(1).sample(paths, 120)):
    shutil.copy(path, f"code/{path.stem}_{number}.py")
"#;

const COMPILE: &str = r#"
import pathlib
for path in pathlib.Path("code").iterdir():
    compile(path.read_bytes(), str(path), "exec")
"#;

fn python(workspace: &Workspace, script: &str) {
    let mut command = Command::new("python3");
    command.args(["-c", script]).current_dir(workspace.path(""));
    Ran::from(command.output().unwrap()).exits(0);
}

#[test]
fn cpython_compiles_real_code_after_restructuring_fixes() {
    let rules = std::fs::read_to_string(repository("tests/cases/restructuring.toml")).unwrap();
    let workspace = Workspace::new(&[("rules.toml", &rules)]);
    python(&workspace, SAMPLE);

    let found =
        workspace.run("check code --plugin rules.toml --output-format json").exits(2).records();
    let fixable: Vec<_> = found.iter().filter(|finding| !finding["fix"].is_null()).collect();
    let slugs: BTreeSet<_> = fixable.iter().map(|finding| finding["code"].to_string()).collect();
    assert!(slugs.len() >= 12 && fixable.len() >= 200, "{} fixes of {slugs:?}", fixable.len());

    let formatted =
        workspace.run("format code --plugin rules.toml --unsafe-fixes --output-format json");
    assert!(matches!(formatted.code, Some(0 | 2)), "{}", formatted.stderr);
    assert!(formatted.records().len() < found.len() / 4, "{}", formatted.stderr);
    python(&workspace, COMPILE);
}

/// Each has more matches than `format` has passes. The benchmark's `scale` section times them.
#[test]
fn very_many_fixes_settle() {
    let lines = 2_000;
    let calls = 3_000;
    for (keys, code, fixed) in [
        ("pattern = 'old()'\nfix = ''", "old()\nb\n".repeat(lines), "b\n".repeat(lines)),
        (
            "pattern = 'old()'\nfix = 'lib.conf.new()'",
            format!("from a import *\n{}", "old()\n".repeat(lines)),
            format!("from lib import conf\nfrom a import *\n{}", "conf.new()\n".repeat(lines)),
        ),
        (
            "pattern = '$A.old()'\nfix = '$A.new()'",
            format!("x{}\n", ".old()".repeat(calls)),
            format!("x{}\n", ".new()".repeat(calls)),
        ),
        (
            "pattern = '$A.old()'\nfix = '$A.new(1)'",
            format!("x{}\n", ".old()".repeat(calls)),
            format!("x{}\n", ".new(1)".repeat(calls)),
        ),
    ] {
        let rules = format!("[rules.r]\nmessage = 'found'\n{keys}");
        let workspace = Workspace::new(&[("rules.toml", &rules), ("a.py", &code)]);
        workspace.run("format --plugin rules.toml --unsafe-fixes").exits(0);
        assert!(workspace.read("a.py") == fixed, "{keys}");
    }
}
