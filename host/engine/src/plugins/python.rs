//! Python rules and flake8 plugins: how they are named, and what their interpreter is started with.

use super::home::Home;
use crate::files::resolve_links;
use crate::workspace::peek;
use prose_python::{Flake8Plugin, Launch, Source};
use std::collections::BTreeMap;
use std::env;
use std::path::{Path, PathBuf};

const FLAKE8_PREFIX: &str = "flake8:";

/// Variables that the interpreter inherits, and that change what it imports or how it reads.
/// Naming them puts their values in the cache's key.
const INHERITED: [&str; 5] =
    ["PYTHONHOME", "PYTHONNOUSERSITE", "PYTHONUSERBASE", "PYTHONUTF8", "PYTHONWARNINGS"];

#[derive(Debug, thiserror::Error)]
pub enum PythonError {
    #[error("name a class or function in the file, as in `flake8:{0}:CLASS`")]
    NoChecker(String),
    #[error(
        "name a distribution, as in `flake8:flake8-bugbear`, or a class in a file, as in \
         `flake8:checks.py:Checker`"
    )]
    Malformed,
    #[error(
        "it needs Python 3.9 or later, and there is no interpreter in an active environment, in \
         a .venv folder or on the PATH{0}\n  install Python, or activate the project's environment"
    )]
    NoInterpreter(&'static str),
    #[error("Python cannot be given the path {0}, which is not UTF-8\n  rename it")]
    NotUtf8(PathBuf),
    #[error(
        "it is installed in {0}, and `--isolated` imports nothing from the checkout\n  install it \
         in an environment outside the checkout"
    )]
    InCheckout(PathBuf),
}

pub(super) fn is_python_file(path: &Path) -> bool {
    path.extension().is_some_and(|end| end.eq_ignore_ascii_case("py"))
}

/// What `name` stands for, if it starts with `flake8:`. A file's path counts from `base`.
pub(super) fn flake8_plugin(name: &str, base: &Path) -> Option<Result<Source, PythonError>> {
    let target = name.strip_prefix(FLAKE8_PREFIX)?;
    let is_name_character = |c: char| c.is_ascii_alphanumeric() || "-_.".contains(c);
    let plugin = match target.rsplit_once(':') {
        _ if is_python_file(Path::new(target)) => Err(PythonError::NoChecker(target.to_owned())),
        Some((file, checker)) if is_python_file(Path::new(file)) && !checker.is_empty() => {
            Ok(Flake8Plugin::File(base.join(file), checker.to_owned()))
        }
        None if !target.is_empty() && target.chars().all(is_name_character) => {
            Ok(Flake8Plugin::Distribution(target.to_owned()))
        }
        _ => Err(PythonError::Malformed),
    };
    Some(plugin.map(Source::Flake8))
}

/// The file that was named, unless the plugin is an installed one.
pub(super) fn file_of(source: &Source) -> Option<&Path> {
    match source {
        Source::File(path) | Source::Flake8(Flake8Plugin::File(path, _)) => Some(path),
        Source::Installed { .. } | Source::Flake8(Flake8Plugin::Distribution(_)) => None,
    }
}

/// The named file, and the modules beside it that it mentions.
///
/// A running plugin says exactly what it has read. This is for one that has failed to load.
pub(super) fn likely_inputs(source: &Source) -> Vec<PathBuf> {
    let Some(file) = file_of(source) else { return Vec::new() };
    let text = peek::text(file).unwrap_or_default();
    let mut paths = vec![file.to_owned()];
    for line in text.lines().map(str::trim_start) {
        if !line.starts_with("import ") && !line.starts_with("from ") {
            continue;
        }
        let words = line.split(|c: char| !c.is_alphanumeric() && c != '_');
        for word in words.filter(|word| !word.is_empty()) {
            paths.push(file.with_file_name(format!("{word}.py")));
        }
    }
    paths
}

/// All that the plugin needs to run `source`, but for the user's options. It starts nothing.
pub(super) fn launch(mut source: Source, home: &Home) -> Result<Launch, PythonError> {
    let environment = home.environment();
    let Some(interpreter) = environment.interpreter() else {
        let note =
            if home.is_isolated { " (`--isolated` takes none from the checkout)" } else { "" };
        return Err(PythonError::NoInterpreter(note));
    };
    if let Source::Installed { site, .. } = &source
        && !environment.allows(site)
    {
        return Err(PythonError::InCheckout(site.clone()));
    }
    if let Source::File(path) | Source::Flake8(Flake8Plugin::File(path, _)) = &mut source {
        *path = resolve_links(&path).unwrap_or(path.clone());
    }
    let import_path = home.import_path();
    let mut paths = vec![interpreter, &home.root];
    paths.extend(file_of(&source));
    paths.extend(import_path.iter().map(PathBuf::as_path));
    if let Some(path) = paths.iter().find(|path| path.to_str().is_none()) {
        return Err(PythonError::NotUtf8(path.into()));
    }
    Ok(Launch {
        interpreter: interpreter.to_owned(),
        source,
        root: home.root.clone(),
        import_path,
        untrusted: environment.untrusted_folder().map(Path::to_owned),
        variables: variables(home),
        options: Default::default(),
    })
}

fn variables(home: &Home) -> BTreeMap<String, String> {
    let environment = home.environment();
    let mut variables = BTreeMap::new();
    for name in INHERITED {
        if let Ok(value) = env::var(name) {
            variables.insert(name.to_owned(), value);
        }
    }
    // The interpreter runs in the root, so the entries are made absolute.
    let mut python_path = environment.python_path();
    python_path.retain(|entry| environment.allows(entry));
    let joined = env::join_paths(python_path).unwrap_or_default();
    variables.insert("PYTHONPATH".to_owned(), joined.to_string_lossy().into_owned());
    variables
}
