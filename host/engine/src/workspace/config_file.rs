//! Reads one configuration file, and the files that it extends.

use crate::files::{WorkingFolderError, resolve_links};
use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use prose_core::{Config, ConfigError};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::{fs, io};

const OWN_FILE: &str = "prose.toml";
const SHARED_FILE: &str = "pyproject.toml";

/// The files that may hold a configuration. Within one folder, the first wins.
pub const CONFIG_FILES: [&str; 2] = [OWN_FILE, SHARED_FILE];

/// Why a run has no configuration to go by.
#[derive(Debug, thiserror::Error)]
pub enum ConfigurationError {
    #[error(transparent)]
    WorkingFolder(#[from] WorkingFolderError),
    #[error(transparent)]
    Invalid(#[from] ConfigError),
    #[error("{name}: {cause}")]
    Unreadable { name: String, cause: io::Error },
    #[error("{0}: the file is not UTF-8, as TOML must be; save it as UTF-8")]
    NotUtf8(String),
    #[error("{0}: there is no [tool.prose] table")]
    NoTable(String),
    #[error("{name}: cannot read `{extended}`, which it extends: {cause}")]
    NothingToExtend { name: String, extended: String, cause: io::Error },
    #[error("`extend` goes round in a circle: {}\nRemove it from one of these files", .0.join(" -> "))]
    Circle(Vec<String>),
    #[error("--exclude: {0}")]
    BadExcludeFlag(ConfigError),
}

/// One file, as it was read.
pub(super) struct ConfigFile {
    /// Absolute. Its folder leads through no link.
    pub path: PathBuf,
    /// How messages name it.
    pub name: String,
    pub config: Config,
    members: GlobSet,
}

/// A folder's configuration: its file, then the file that this one extends, and so on.
pub(super) struct Chain(pub Vec<ConfigFile>);

impl ConfigFile {
    fn new(path: PathBuf, name: String, config: Config) -> Self {
        let mut members = GlobSetBuilder::new();
        for member in &config.members {
            let member = member.replace(MAIN_SEPARATOR, "/");
            let member = member.trim_start_matches("./").trim_end_matches('/');
            // Reading the configuration has refused a malformed glob.
            if let Ok(glob) = GlobBuilder::new(member).literal_separator(true).build() {
                members.add(glob);
            }
        }
        Self { path, name, config, members: members.build().unwrap_or_default() }
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    /// Reads a file that a flag or `extend` names, which may be of either kind.
    fn named(path: &Path, name: String) -> Result<Self, ConfigurationError> {
        let text = read_text(path, &name)?;
        let config = match Config::from_pyproject(&name, &text)? {
            Some(config) => config,
            None if path.ends_with(SHARED_FILE) => return Err(ConfigurationError::NoTable(name)),
            None => Config::from_toml(&name, &text)?,
        };
        Ok(Self::new(in_real_folder(path), name, config))
    }
}

impl Chain {
    /// Reads the file that `--config` names. Messages name other files as seen from `here`.
    pub fn named(path: &Path, here: &Path) -> Result<Self, ConfigurationError> {
        let file = ConfigFile::named(&here.join(path), path.display().to_string())?;
        Self::starting_with(file, here)
    }

    /// Reads the configuration that stands in `folder`, if there is one.
    pub fn in_folder(folder: &Path, here: &Path) -> Result<Option<Self>, ConfigurationError> {
        let Some(path) = config_path(folder) else { return Ok(None) };
        let name = shown(&path, here);
        let text = read_text(&path, &name)?;
        let config = if path.ends_with(OWN_FILE) {
            Some(Config::from_toml(&name, &text)?)
        } else {
            Config::from_pyproject(&name, &text)?
        };
        let Some(config) = config else { return Ok(None) };
        Self::starting_with(ConfigFile::new(in_real_folder(&path), name, config), here).map(Some)
    }

    fn starting_with(first: ConfigFile, here: &Path) -> Result<Self, ConfigurationError> {
        let mut files = vec![first];
        while let Some(last) = files.last()
            && let Some(extended) = &last.config.extend
        {
            let path = extended_path(last.folder(), extended).map_err(|cause| {
                let name = last.name.clone();
                ConfigurationError::NothingToExtend { name, extended: extended.clone(), cause }
            })?;
            if let Some(start) = files.iter().position(|file| file.path == path) {
                let circle = files[start..].iter().chain([&files[start]]);
                return Err(ConfigurationError::Circle(circle.map(|f| f.name.clone()).collect()));
            }
            files.push(ConfigFile::named(&path, shown(&path, here))?);
        }
        Ok(Self(files))
    }

    /// The file that stands in the configured folder.
    pub fn own(&self) -> &ConfigFile {
        &self.0[0]
    }

    pub fn has_members(&self) -> bool {
        self.0.iter().any(|file| !file.members.is_empty())
    }

    /// Whether `members` names this folder.
    pub fn lists(&self, folder: &Path) -> bool {
        let own_folder = self.own().folder();
        if folder == own_folder || !folder.starts_with(own_folder) {
            return false;
        }
        let Some(file) = self.0.iter().find(|file| !file.members.is_empty()) else { return false };
        folder.strip_prefix(file.folder()).is_ok_and(|below| file.members.is_match(below))
    }
}

/// The file in `folder` that holds a configuration, be it a broken one.
pub fn config_path(folder: &Path) -> Option<PathBuf> {
    let own = folder.join(OWN_FILE);
    if own.is_file() {
        return Some(own);
    }
    let shared = folder.join(SHARED_FILE);
    if !shared.is_file() {
        return None;
    }
    // Mistakes in a file that is wholly other tools' are theirs to report.
    let bytes = fs::read(&shared).ok()?;
    has_our_table(&bytes).then_some(shared)
}

/// Whether a `pyproject.toml` has `tool.prose`, or would have if it were valid TOML in UTF-8.
fn has_our_table(bytes: &[u8]) -> bool {
    // Without its zero bytes, UTF-16 reads as ASCII.
    let text = String::from_utf8_lossy(bytes).replace(['\0', '\u{feff}', '\u{fffd}'], "");
    if !text.contains("prose") {
        return false;
    }
    if let Ok(document) = text.parse::<toml::Table>() {
        return document.get("tool").and_then(|tool| tool.get("prose")).is_some();
    }
    let mut table = String::new();
    for line in text.lines() {
        let line = line.replace([' ', '\t', '"', '\''], "");
        let key = match line.strip_prefix('[') {
            Some(header) => {
                let name = header.trim_start_matches('[').split([']', '#']).next();
                table = format!("{}.", name.unwrap_or_default());
                table.clone()
            }
            None => format!("{table}{}.", line.split('=').next().unwrap_or_default()),
        };
        if key.starts_with("tool.prose.") {
            return true;
        }
    }
    false
}

fn extended_path(folder: &Path, extended: &str) -> io::Result<PathBuf> {
    let path = folder.join(extended);
    // Reading a device or a pipe might never end.
    if !fs::metadata(&path)?.is_file() {
        return Err(io::Error::other("it is not a file"));
    }
    Ok(in_real_folder(&path))
}

fn in_real_folder(path: &Path) -> PathBuf {
    let folder = path.parent().and_then(|folder| resolve_links(folder).ok());
    match folder.zip(path.file_name()) {
        Some((folder, name)) => folder.join(name),
        None => path.to_owned(),
    }
}

/// An absolute path, as a user in the folder `here` would write it.
pub(super) fn shown(path: &Path, here: &Path) -> String {
    path.strip_prefix(here).unwrap_or(path).to_string_lossy().replace(MAIN_SEPARATOR, "/")
}

fn read_text(path: &Path, name: &str) -> Result<String, ConfigurationError> {
    let bytes = fs::read(path)
        .map_err(|cause| ConfigurationError::Unreadable { name: name.to_owned(), cause })?;
    String::from_utf8(bytes).map_err(|_| ConfigurationError::NotUtf8(name.to_owned()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_our_own_table_makes_a_pyproject_ours() {
        assert!(has_our_table(b"[tool.prose]\n"));
        assert!(has_our_table(b"tool = { prose = {} }\n"));
        assert!(has_our_table(b"{{ broken\n[ tool . \"prose\" . rules.a ]\n"));
        assert!(has_our_table(b"{{ broken\n[tool]\nprose.ignore = []\n"));
        assert!(has_our_table(b"\xff\xfe[\0t\0o\0o\0l\0.\0p\0r\0o\0s\0e\0]\0"));
        assert!(!has_our_table(b"name = 'prose'\n{{ broken\n"));
        assert!(!has_our_table(b"# [tool.prose]\n[tool.proselint]\n\xe9 = \n"));
        assert!(!has_our_table(b"tool = 'prose'\n"));
    }
}
