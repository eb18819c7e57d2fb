//! The result cache never changes what a run prints. More cases are in `tests/scenarios/cache.toml`.

use crate::workspace::{Ran, Workspace, library};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::fs;
use std::time::Duration;

const PATHS: [&str; 7] = [
    "app/__init__.py",
    "app/base.py",
    "app/models.py",
    "app/views.py",
    "app/base/__init__.py",
    "web/page.py",
    "orm.py",
];

/// Each is padded to the same length, so that an edit can keep a file's size.
const TEXTS: [&str; 11] = [
    "",
    "print('a')\n",
    "print('a')  # prose: ignore\n",
    "old(1)\nnew(2)\n",
    "def f(:\n",
    "import orm\nclass Base(orm.Model): pass\n",
    "class Base: pass\n",
    "from app.base import Base\nclass Order(Base): pass\n",
    "from .base import *\nimport app.views\n",
    "import web.page\nimport app.models\n",
    "from app import Base\nclass Item(Base): pass\n",
];
const TEXT_LENGTH: usize = 64;

const RULES: [&str; 3] = [
    "pattern = 'old($X)'\nfix = 'new($X)'",
    "pattern = 'new($$$)'",
    "pattern = 'class $C($$$): $$$'\nwhere.C.subclass-of = 'orm.Model'",
];

const CONFIGURATIONS: [&str; 6] = [
    "",
    "unsafe-fixes = true\nignore = ['no-print']",
    "rules.no-print.suppress = 'never'",
    "rules.house.exclude = ['models.py']\nrules.import-cycle.within = ['app']",
    "rules.layer-imports = { forbid = { 'app.models' = ['web'] }, indirect = true }",
    "src = ['app', '.']\nrules.layer-imports.forbid = { 'views' = ['web'] }",
];

const COMMANDS: [&str; 4] =
    ["check", "check --output-format json", "format --diff", "check app --select house"];

#[derive(Clone, Debug)]
enum Change {
    /// Makes a module, or edits it so that it keeps its size and its time.
    Write {
        path: &'static str,
        text: &'static str,
    },
    Rename {
        from: &'static str,
        to: &'static str,
    },
    Delete(&'static str),
    Rule(&'static str),
    Configuration(&'static str),
}

fn one_of(choices: &'static [&'static str]) -> impl Strategy<Value = &'static str> {
    prop::sample::select(choices)
}

fn any_change() -> impl Strategy<Value = Change> {
    prop_oneof![
        6 => (one_of(&PATHS), one_of(&TEXTS)).prop_map(|(path, text)| Change::Write { path, text }),
        2 => (one_of(&PATHS), one_of(&PATHS)).prop_map(|(from, to)| Change::Rename { from, to }),
        1 => one_of(&PATHS).prop_map(Change::Delete),
        1 => one_of(&RULES).prop_map(Change::Rule),
        1 => one_of(&CONFIGURATIONS).prop_map(Change::Configuration),
    ]
}

impl Change {
    fn make(&self, workspace: &Workspace) {
        match *self {
            Self::Write { path, text } => {
                workspace.write(path, format!("{text:#<TEXT_LENGTH$}\n"));
                let file = fs::File::options().write(true).open(workspace.path(path)).unwrap();
                file.set_modified(std::time::UNIX_EPOCH + Duration::from_secs(1 << 30)).unwrap();
            }
            Self::Rename { from, to } if workspace.path(from).exists() => {
                fs::create_dir_all(workspace.path(to).parent().unwrap()).unwrap();
                fs::rename(workspace.path(from), workspace.path(to)).unwrap();
            }
            Self::Delete(path) if workspace.path(path).exists() => {
                fs::remove_file(workspace.path(path)).unwrap();
            }
            Self::Rename { .. } | Self::Delete(_) => {}
            Self::Rule(rule) => {
                workspace.write("rules.toml", format!("[rules.house]\nmessage = 'm'\n{rule}\n"));
            }
            Self::Configuration(keys) => {
                let plugins = format!("plugins = ['rules.toml', '{}']", library("policy"));
                workspace.write("prose.toml", format!("{plugins}\n{keys}\n"));
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 6,
        max_shrink_iters: 40,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn after_any_changes_a_cached_run_prints_what_a_fresh_one_does(
        texts in prop::array::uniform7(one_of(&TEXTS)),
        configuration in one_of(&CONFIGURATIONS),
        command in one_of(&COMMANDS),
        changes in prop::collection::vec(any_change(), 16),
    ) {
        let workspace = Workspace::new(&[]);
        Change::Rule(RULES[2]).make(&workspace);
        Change::Configuration(configuration).make(&workspace);
        for (path, text) in PATHS.into_iter().zip(texts) {
            Change::Write { path, text }.make(&workspace);
        }
        // Until files are this old, the cache does not trust their times, and reads them anyway.
        std::thread::sleep(Duration::from_millis(150));
        workspace.run(command);

        for change in changes {
            change.make(&workspace);
            let cached = workspace.run(command);
            let fresh = workspace.run(&format!("{command} --no-cache"));
            prop_assert_ne!(fresh.code, Some(4), "{}", fresh.stderr);
            prop_assert_eq!(cached.stdout, fresh.stdout);
            prop_assert_eq!(cached.stderr, fresh.stderr);
            prop_assert_eq!(cached.code, fresh.code);
        }
        let again = workspace.run(&format!("{command} --verbose"));
        prop_assert!(!again.stderr.contains("cache: has 0 of"), "{}", again.stderr);
    }
}

#[test]
fn a_native_plugin_is_cached_only_if_it_says_that_it_may_be() {
    let workspace = Workspace::new(&[("a.py", "x = 1\n")]);
    for _ in 0..2 {
        workspace.run("check --plugin @faulty -v").says(&["a plugin does not allow it"]);
    }
    workspace.run("check --plugin @policy -v").says(&["cache: has 0 of 1"]);
    workspace.run("check --plugin @policy -v").says(&["cache: has 1 of 1"]);
}

#[test]
fn another_library_in_the_same_place_is_another_plugin() {
    let workspace = Workspace::new(&[("a.py", "print(1)\n")]);
    let mut bytes = fs::read(library("policy")).unwrap();
    workspace.write("plugin.so", &bytes);
    workspace.run("check --plugin ./plugin.so").exits(2);
    bytes.push(0);
    workspace.write("plugin.so", &bytes);
    workspace.run("check --plugin ./plugin.so -v").exits(2).says(&["cache: has 0 of 1"]);
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[test]
fn a_run_with_nothing_changed_loads_no_plugin() {
    fn loads_the_library(workspace: &Workspace) -> bool {
        let mut command = workspace.command("check --plugin @policy");
        // The dynamic loader then names each library that any process loads.
        let ran: Ran = command.env("LD_DEBUG", "files").output().unwrap().into();
        ran.exits(2).stderr.contains("libpolicy.so")
    }

    let workspace = Workspace::new(&[("a.py", "print(1)\n"), ("b.py", "x = 1\n")]);
    workspace.run("check --plugin @policy").exits(2);
    assert!(!loads_the_library(&workspace));
    workspace.write("b.py", "x = 2\n");
    assert!(loads_the_library(&workspace));
}
