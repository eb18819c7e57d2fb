//! A case: code, settings and what is expected of it, from a rule's example or from a file.

use super::failure::{Check, Failure};
use super::host::{Place, Settings};
use super::markup::Markup;
use crate::{Config, RuleInfo, Source, encoding};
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
    /// The code in the file beside it, if there is one.
    pub fixed: Option<String>,
}

/// A case's name, and the case unless it is at fault itself.
pub(super) type Named = (String, Result<Case, Failure>);

/// The examples that `rule` declares.
pub(super) fn examples(rule: &RuleInfo) -> impl Iterator<Item = Named> {
    let about = &rule.description;
    let valid = (1..).zip(&about.valid).map(|(nth, code)| ("valid", nth, code, Expected::Nothing));
    let invalid = (1..).zip(&about.invalid).map(|(nth, example)| {
        ("invalid", nth, &example.code, Expected::Something(example.fixed.clone()))
    });
    valid.chain(invalid).map(|(kind, nth, code, expected)| {
        let path = if about.example_path.is_empty() { "example.py" } else { &about.example_path };
        let case = settings("the examples' settings", &about.example_config, "");
        let case = case.and_then(|mut settings| {
            settings.config.select([rule.slug()]);
            Ok(Case { source: parse(code)?, place: Place::new(path), settings, expected })
        });
        (format!("{}, {kind} example {nth}", rule.slug()), case)
    })
}

/// The case files at `paths`. An error is a path that cannot be read.
pub(super) fn files(paths: &[PathBuf]) -> Result<Vec<Named>, String> {
    let (mut cases, mut seen) = (Vec::new(), std::collections::HashSet::new());
    for given in paths {
        let unreadable = |error| format!("cannot read the cases at {}: {error}", given.display());
        let mut found = Vec::new();
        collect(given, &mut found).map_err(unreadable)?;
        let whole = given.canonicalize().map_err(unreadable)?;
        // A case stands at the same path whether it is named itself or through a folder above it.
        let above = whole.ancestors().take_while(|folder| !folder.join("Cargo.toml").exists());
        let base = { above }.find(|folder| folder.ends_with(FOLDER));
        let base = base.or(whole.ancestors().find(|folder| folder.is_dir())).unwrap_or(&whole);
        for path in found {
            let path = case_of(&path).filter(|case| case.exists()).unwrap_or(path);
            let real = path.canonicalize().unwrap_or_else(|_| path.clone());
            let inner = real.strip_prefix(base).ok().or(path.file_name().map(Path::new));
            let place = inner.unwrap_or(&path).to_string_lossy().replace('\\', "/");
            if seen.insert(real) {
                cases.push((path.display().to_string(), read(path, &place)));
            }
        }
    }
    Ok(cases)
}

fn collect(path: &Path, found: &mut Vec<PathBuf>) -> io::Result<()> {
    if !path.metadata()?.is_dir() {
        found.push(path.to_owned());
        return Ok(());
    }
    let mut entries = fs::read_dir(path)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries.iter().filter(|e| !e.file_name().as_encoded_bytes().starts_with(b".")) {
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

fn read(path: PathBuf, place: &str) -> Result<Case, Failure> {
    if let Some(case) = case_of(&path) {
        let why = format!("there is no case {}: add it, or remove this file", case.display());
        return Err(Failure::new(Check::Case, why));
    }
    let (bytes, text) = decoded(&path)?;
    let markup = Markup::parse(&text).map_err(|(row, why)| {
        Failure::new(Check::Case, format!("line {row}: {why}")).source("Source", &text, &[row])
    })?;
    let beside = Some(fixed_path(&path)).filter(|beside| beside.exists());
    // The fixed text may have started as a copy of the case, with its markers.
    let fixed = beside.map(|beside| decoded(&beside)).transpose()?;
    let fixed = fixed.map(|(_, text)| Markup::parse(&text).map_or(text, |markup| markup.code));
    Ok(Case {
        source: parse(&markup.code)?,
        place: Place::new(markup.path.as_deref().unwrap_or(place)),
        settings: settings(&path.display().to_string(), &markup.config, &markup.options)?,
        expected: Expected::File(Box::new(CaseFile { path, bytes, markup, fixed })),
    })
}

fn decoded(path: &Path) -> Result<(Vec<u8>, String), Failure> {
    let fail = |why: String| Failure::new(Check::Case, format!("{}: {why}", path.display()));
    if !path.is_file() {
        return Err(fail("it is not a regular file".to_owned()));
    }
    let bytes = fs::read(path).map_err(|error| fail(error.to_string()))?;
    let text = encoding::decode(bytes.clone()).map_err(|error| fail(error.to_string()))?;
    Ok((bytes, text))
}

fn parse(code: &str) -> Result<Source, Failure> {
    Source::parse(code).map_err(|error| {
        let row = error.position.row;
        Failure::new(Check::Case, format!("line {row}: {error}")).source("Source", code, &[row])
    })
}

fn settings(name: &str, config: &str, options: &str) -> Result<Settings, Failure> {
    let says = |key| config.parse::<toml::Table>().is_ok_and(|table| table.contains_key(key));
    let is_chosen = says("unsafe-fixes");
    let mut config = Config::from_toml(name, config).map_err(|e| Failure::new(Check::Case, e))?;
    config.unsafe_fixes |= !is_chosen;
    let options = toml::from_str(options)
        .map_err(|error| Failure::new(Check::Case, format!("bad `# options:`: {error}")))?;
    Ok(Settings { config, options })
}
