//! A case: code, settings and what is expected of it, from a rule's example or from a file.

use super::failure::{Check, Failure};
use super::host::{Place, Settings};
use super::markup::Markup;
use super::other_files::{OtherFiles, Sections};
use crate::config::Config;
use crate::encoding;
use crate::registry::RuleInfo;
use crate::source::Source;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// The folder that case files count their paths from.
const FOLDER: &str = "cases";

pub(super) struct Case {
    pub source: Source,
    pub place: Place,
    pub settings: Settings,
    pub expected: Expected,
}

pub(super) enum Expected {
    Nothing,
    /// Some finding, and perhaps this text after the fixes.
    Something(Option<String>),
    File(Box<CaseFile>),
}

pub(super) struct CaseFile {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    pub markup: Markup,
    /// The `# file:` sections, which follow the markup's text in the file.
    pub sections: String,
    /// The code in the file beside it, if there is one.
    pub fixed: Option<String>,
}

/// A case's name, and the case unless it is at fault itself.
pub(super) type Named = (String, Result<Case, Failure>);

/// The examples that `rule` declares.
pub(super) fn examples(rule: &RuleInfo) -> Vec<Named> {
    let slug = rule.slug();
    let mut cases = Vec::new();
    for (nth, code) in (1..).zip(&rule.description.valid) {
        cases
            .push((format!("{slug}, valid example {nth}"), example(rule, code, Expected::Nothing)));
    }
    for (nth, invalid) in (1..).zip(&rule.description.invalid) {
        let fixed = invalid.fixed.as_deref().map(|text| Sections::of(text).code.to_owned());
        let case = example(rule, &invalid.code, Expected::Something(fixed));
        cases.push((format!("{slug}, invalid example {nth}"), case));
    }
    cases
}

fn example(rule: &RuleInfo, text: &str, expected: Expected) -> Result<Case, Failure> {
    let about = &rule.description;
    let mut settings = settings("the examples' settings", &about.example_config, "")?;
    settings.config.select([rule.slug()]);
    let path = if about.example_path.is_empty() { "example.py" } else { &about.example_path };
    let sections = Sections::of(text);
    let others = OtherFiles { sections: sections.others(), folder: None };
    Ok(Case { source: parse(sections.code)?, place: Place::new(path, others), settings, expected })
}

/// The case files at `paths`. An error is a path that cannot be read.
pub(super) fn files(paths: &[PathBuf]) -> Result<Vec<Named>, String> {
    let mut cases = Vec::new();
    let mut seen = HashSet::new();
    for given in paths {
        let mut found = Vec::new();
        let folder = collect(given, &mut found)
            .and_then(|()| folder_of_cases(given))
            .map_err(|error| format!("cannot read the cases at {}: {error}", given.display()))?;
        for path in found {
            let path = case_of(&path).filter(|case| case.exists()).unwrap_or(path);
            let real = path.canonicalize().unwrap_or_else(|_| path.clone());
            let inner = real.strip_prefix(&folder).ok().or(path.file_name().map(Path::new));
            let place = inner.unwrap_or(&path).to_string_lossy().replace('\\', "/");
            if seen.insert(real) {
                cases.push((path.display().to_string(), read(path, &place, &folder)));
            }
        }
    }
    Ok(cases)
}

/// The folder that the cases at `given` count their paths from. Within one called `cases`, a case
/// stands at the same path whether it is named itself or through a folder above it.
fn folder_of_cases(given: &Path) -> io::Result<PathBuf> {
    let given = given.canonicalize()?;
    let mut within_crate = given.ancestors().take_while(|it| !it.join("Cargo.toml").exists());
    let named = within_crate.find(|folder| folder.ends_with(FOLDER));
    let nearest = given.ancestors().find(|folder| folder.is_dir());
    Ok(named.or(nearest).unwrap_or(&given).to_owned())
}

fn collect(path: &Path, found: &mut Vec<PathBuf>) -> io::Result<()> {
    if !path.metadata()?.is_dir() {
        found.push(path.to_owned());
        return Ok(());
    }
    let mut entries = fs::read_dir(path)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        }
        let path = entry.path();
        if entry.file_type()?.is_dir() {
            collect(&path, found)?;
        } else if path.extension().is_some_and(|end| end == "py" || end == "pyi") {
            found.push(path);
        }
    }
    Ok(())
}

/// `a.fixed.py` for `a.py`.
pub(super) fn fixed_path(case: &Path) -> PathBuf {
    case.with_extension(format!("fixed.{}", case.extension().unwrap_or_default().display()))
}

/// `a.py` for `a.fixed.py`.
fn case_of(fixed: &Path) -> Option<PathBuf> {
    let stem = fixed.with_extension("");
    (stem.extension()? == "fixed").then_some(stem.with_extension(fixed.extension()?))
}

fn read(path: PathBuf, place: &str, folder: &Path) -> Result<Case, Failure> {
    if let Some(case) = case_of(&path) {
        let why = format!("there is no case {}: add it, or remove this file", case.display());
        return Err(Failure::new(Check::Case, why));
    }
    let (bytes, text) = decoded(&path)?;
    let sections = Sections::of(&text);
    let markup = Markup::parse(sections.code).map_err(|(row, why)| {
        Failure::new(Check::Case, format!("line {row}: {why}")).source("Source", &text, &[row])
    })?;
    let others = OtherFiles { sections: sections.others(), folder: Some(folder.into()) };
    refuse_expectations(&others)?;
    let fixed = fixed_code(&path)?;
    let sections = sections.rest.to_owned();
    Ok(Case {
        source: parse(&markup.code)?,
        place: Place::new(markup.path.as_deref().unwrap_or(place), others),
        settings: settings(&path.display().to_string(), &markup.config, &markup.options)?,
        expected: Expected::File(Box::new(CaseFile { path, bytes, markup, sections, fixed })),
    })
}

/// An expectation in a `# file:` section would never be looked at, and so would never fail.
fn refuse_expectations(others: &OtherFiles) -> Result<(), Failure> {
    for (path, text) in &others.sections {
        let Ok(markup) = Markup::parse(text) else { continue };
        if markup.markers.iter().any(|marker| !marker.expectations.is_empty()) {
            let why = format!(
                "the section `# file: {path}` expects a finding, but sections are not checked\n\
                 Make it a case file of its own: case files can import each other."
            );
            return Err(Failure::new(Check::Case, why));
        }
    }
    Ok(())
}

/// The code in the fixed file of the case at `path`, if there is one.
fn fixed_code(path: &Path) -> Result<Option<String>, Failure> {
    let beside = fixed_path(path);
    if !beside.exists() {
        return Ok(None);
    }
    // It may have started as a copy of the case, with its markers and its sections.
    let (_, text) = decoded(&beside)?;
    let code = Sections::of(&text).code;
    Ok(Some(Markup::parse(code).map_or_else(|_| code.to_owned(), |markup| markup.code)))
}

fn decoded(path: &Path) -> Result<(Vec<u8>, String), Failure> {
    if !path.is_file() {
        return Err(unreadable(path, "it is not a regular file"));
    }
    let bytes = fs::read(path).map_err(|error| unreadable(path, error))?;
    let text = encoding::decode(bytes.clone()).map_err(|error| unreadable(path, error))?;
    Ok((bytes, text))
}

fn unreadable(path: &Path, why: impl std::fmt::Display) -> Failure {
    Failure::new(Check::Case, format!("{}: {why}", path.display()))
}

fn parse(code: &str) -> Result<Source, Failure> {
    Source::parse(code).map_err(|error| {
        let row = error.position.row;
        Failure::new(Check::Case, format!("line {row}: {error}")).source("Source", code, &[row])
    })
}

fn settings(name: &str, config: &str, options: &str) -> Result<Settings, Failure> {
    let table = config.parse::<toml::Table>().unwrap_or_default();
    let mut config = Config::from_toml(name, config).map_err(|e| Failure::new(Check::Case, e))?;
    if !table.contains_key("unsafe-fixes") {
        config.unsafe_fixes = true;
    }
    let options = toml::from_str(options)
        .map_err(|error| Failure::new(Check::Case, format!("bad `# options:`: {error}")))?;
    Ok(Settings { config, options })
}
