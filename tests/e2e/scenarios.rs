//! Plays the scenarios in `tests/scenarios`, each in a folder of its own.
//!
//! A scenario has `files` (path = text) and `steps`. See [`Step`] for what a step can say.

use crate::workspace::{Ran, library, repository};
use serde::Deserialize;
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Scenario {
    #[serde(default)]
    files: BTreeMap<String, String>,
    steps: Vec<Step>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Step {
    /// A bash command, in which `prose` is the binary and `$POLICY` the policy plugin's library.
    run: String,
    /// The exit codes that are right. The default is 0, or with `finds` 0, 1 and 2.
    exit: Option<OneOrMore<i32>>,
    /// Every finding, as `file:row` or `file:cell:row`. It adds `--output-format json` to `run`.
    finds: Option<Vec<String>>,
    /// Texts on standard output or standard error.
    says: Option<OneOrMore<String>>,
    /// Files that must be as they were given.
    same: Vec<String>,
    /// What files must hold.
    text: BTreeMap<String, String>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum OneOrMore<T> {
    One(T),
    More(Vec<T>),
}

impl<T> OneOrMore<T> {
    fn items(&self) -> &[T] {
        match self {
            Self::One(item) => std::slice::from_ref(item),
            Self::More(items) => items,
        }
    }
}

impl Scenario {
    fn play(&self) -> Result<(), String> {
        let temporary = tempfile::tempdir().unwrap();
        let top = temporary.path().canonicalize().unwrap();
        let folder = top.join("work");
        fs::create_dir(&folder).unwrap();
        for (path, text) in &self.files {
            let path = folder.join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        for step in &self.steps {
            let ran = step.start(&folder, &top.join("cache"));
            let judged = step.judge(&ran).and_then(|()| self.compare_files(step, &folder));
            if let Err(fault) = judged {
                return Err(format!("`{}`: {fault}\n{}{}", step.run, ran.stdout, ran.stderr));
            }
        }
        Ok(())
    }

    fn compare_files(&self, step: &Step, folder: &Path) -> Result<(), String> {
        let unchanged = step.same.iter().map(|name| (name, &self.files[name]));
        for (name, expected) in unchanged.chain(&step.text) {
            let bytes = fs::read(folder.join(name)).map_err(|error| format!("{name}: {error}"))?;
            if bytes != expected.as_bytes() {
                return Err(format!("{name} holds {:?}", String::from_utf8_lossy(&bytes)));
            }
        }
        Ok(())
    }
}

impl Step {
    fn start(&self, folder: &Path, cache: &Path) -> Ran {
        let mut script = self.run.clone();
        if self.finds.is_some() {
            script += " --output-format json";
        }
        let binaries = Path::new(env!("CARGO_BIN_EXE_prose")).parent().unwrap();
        let search_path = format!("{}:{}", binaries.display(), env::var("PATH").unwrap());
        let mut bash = Command::new("bash");
        bash.args(["-c", &script]).current_dir(folder).stdin(Stdio::null());
        bash.env("PATH", search_path).env("PWD", folder);
        bash.env("POLICY", library("policy")).env("PROSE_CACHE_DIR", cache);
        for name in ["CLICOLOR_FORCE", "GITHUB_WORKSPACE", "PROSE_NO_CACHE", "RUST_BACKTRACE"] {
            bash.env_remove(name);
        }
        for name in ["AUTHOR_NAME", "AUTHOR_EMAIL", "COMMITTER_NAME", "COMMITTER_EMAIL"] {
            bash.env(format!("GIT_{name}"), "test");
        }
        bash.output().unwrap().into()
    }

    fn judge(&self, ran: &Ran) -> Result<(), String> {
        let right_codes = match (&self.exit, &self.finds) {
            (Some(codes), _) => codes.items(),
            (None, Some(_)) => &[0, 1, 2],
            (None, None) => &[0],
        };
        if !ran.code.is_some_and(|code| right_codes.contains(&code)) {
            return Err(format!("exit {:?}", ran.code));
        }
        if let Some(expected) = &self.finds {
            let mut expected = expected.clone();
            expected.sort();
            let mut found: Vec<_> = ran.records().iter().map(place).collect();
            found.sort();
            if found != expected {
                return Err(format!("finds {found:?}"));
            }
        }
        for words in self.says.iter().flat_map(OneOrMore::items) {
            if !ran.stdout.contains(words) && !ran.stderr.contains(words) {
                return Err(format!("does not say {words:?}"));
            }
        }
        Ok(())
    }
}

fn place(record: &Value) -> String {
    let file = record["filename"].as_str().unwrap();
    let row = &record["location"]["row"];
    match record["cell"].as_u64() {
        Some(cell) => format!("{file}:{cell}:{row}"),
        None => format!("{file}:{row}"),
    }
}

/// `SCENARIOS=cache cargo test scenarios` plays only the files whose names hold `cache`.
#[test]
fn every_scenario_holds() {
    let wanted = env::var("SCENARIOS").unwrap_or_default();
    let mut played = 0;
    let mut faults = Vec::new();
    for entry in fs::read_dir(repository("tests/scenarios")).unwrap() {
        let path = entry.unwrap().path();
        let file = path.file_name().unwrap().to_string_lossy();
        if !file.contains(&wanted) {
            continue;
        }
        let text = fs::read_to_string(&path).unwrap();
        let scenarios: BTreeMap<String, Scenario> = toml::from_str(&text).unwrap();
        for (name, scenario) in scenarios {
            played += 1;
            if let Err(fault) = scenario.play() {
                faults.push(format!("{file} [{name}] {fault}"));
            }
        }
    }
    assert!(played > 0, "no scenario was played");
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}
