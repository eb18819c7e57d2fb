//! The folders of one Python installation or virtual environment.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use super::variables::Variables;
use crate::files::resolve_links;
use crate::workspace::peek;

const PROGRAMS: &[&str] =
    if cfg!(windows) { &["python.exe", "python3.exe"] } else { &["python3", "python"] };

/// A folder such as `/usr` or `.venv`.
pub(super) struct Installation {
    prefix: PathBuf,
    interpreter: Option<PathBuf>,
    /// The text of `pyvenv.cfg`, if this is a virtual environment.
    venv_config: Option<String>,
}

impl Installation {
    /// The installation in `prefix`, if that has an interpreter or a folder for packages.
    pub fn at(prefix: &Path) -> Option<Self> {
        if !prefix.is_dir() {
            return None;
        }
        let folders = [prefix.join("bin"), prefix.join("Scripts"), prefix.to_owned()];
        let installation = Self {
            prefix: prefix.to_owned(),
            interpreter: folders.iter().find_map(|folder| interpreter_in(folder)),
            venv_config: peek::text(&prefix.join("pyvenv.cfg")),
        };
        let is_real = installation.interpreter.is_some() || !sites_in(prefix, None).is_empty();
        is_real.then_some(installation)
    }

    /// The installation whose programs are in `folder`.
    pub fn of_programs_in(folder: &Path) -> Option<Self> {
        Self::at(prefix_of_programs(folder))
    }

    /// The installation of the interpreter in `folder`, if there is one.
    pub fn of_program_on_path(folder: &Path) -> Option<Self> {
        let interpreter = interpreter_in(folder)?;
        let mut prefix = prefix_of_programs(folder).to_owned();
        let venv_config = peek::text(&prefix.join("pyvenv.cfg"));
        // Outside a virtual environment, Python follows the links to its own program.
        if venv_config.is_none()
            && let Ok(real) = resolve_links(&interpreter)
            && let Some(real_folder) = real.parent()
        {
            prefix = prefix_of_programs(real_folder).to_owned();
        }
        Some(Self { prefix, interpreter: Some(interpreter), venv_config })
    }

    pub fn prefix(&self) -> &Path {
        &self.prefix
    }

    pub fn interpreter(&self) -> Option<PathBuf> {
        self.interpreter.clone()
    }

    /// Whether this is a virtual environment, and not one that pipx or uv made for one tool.
    pub fn is_shared_venv(&self) -> bool {
        let receipts = ["pipx_metadata.json", "uv-receipt.toml"];
        self.venv_config.is_some() && !receipts.iter().any(|name| self.prefix.join(name).is_file())
    }

    /// The real path of the standard library.
    pub fn standard_library(&self) -> Option<PathBuf> {
        let version = self.version();
        for base in self.base_prefixes() {
            for folder in library_folders(&base, version.as_deref()) {
                if folder.join("os.py").is_file() {
                    return resolve_links(&folder).ok();
                }
            }
        }
        None
    }

    /// The `site-packages` folders, in Python's order.
    pub fn sites(&self, variables: &Variables) -> Vec<PathBuf> {
        let mut sites = Vec::new();
        if self.venv_config.is_some() {
            sites.extend(sites_in(&self.prefix, None));
            let system = self.setting("include-system-site-packages");
            if !system.is_some_and(|value| value.eq_ignore_ascii_case("true")) {
                return sites;
            }
        }
        let version = self.version();
        sites.extend(user_sites(variables, version.as_deref()));
        let home = variables.path("PYTHONHOME");
        if let Some(base) = home.or_else(|| self.base_prefixes().into_iter().next()) {
            sites.extend(sites_in(&base, version.as_deref()));
        }
        sites
    }

    /// Where the standard library may be installed. A virtual environment has none of its own.
    fn base_prefixes(&self) -> Vec<PathBuf> {
        if self.venv_config.is_none() {
            return vec![self.prefix.clone()];
        }
        let mut prefixes = Vec::new();
        if let Some(real) = self.real_interpreter()
            && let Some(folder) = real.parent()
            && !prefix_of_programs(folder).join("pyvenv.cfg").exists()
        {
            prefixes.push(prefix_of_programs(folder).to_owned());
        }
        if let Some(home) = self.setting("home") {
            prefixes.push(prefix_of_programs(Path::new(home)).to_owned());
        }
        prefixes
    }

    /// The version, such as `3.12`, if the program's name or `pyvenv.cfg` tells it.
    fn version(&self) -> Option<String> {
        if let Some(real) = self.real_interpreter()
            && let Some(version) = version_in_name(peek::name_of(&real))
            && version.contains('.')
        {
            return Some(version.to_owned());
        }
        let full = self.setting("version").or_else(|| self.setting("version_info"))?;
        let mut numbers = full.split('.');
        Some(format!("{}.{}", numbers.next()?, numbers.next()?))
    }

    fn real_interpreter(&self) -> Option<PathBuf> {
        resolve_links(self.interpreter.as_ref()?).ok()
    }

    fn setting(&self, key: &str) -> Option<&str> {
        for line in self.venv_config.as_ref()?.lines() {
            if let Some((name, value)) = line.split_once('=')
                && name.trim() == key
            {
                return Some(value.trim());
            }
        }
        None
    }
}

/// The folders that `pip install --user` fills, for one version of Python or for all.
pub(super) fn user_sites(variables: &Variables, version: Option<&str>) -> Vec<PathBuf> {
    if variables.get("PYTHONNOUSERSITE").is_some() {
        return Vec::new();
    }
    if let Some(base) = variables.path("PYTHONUSERBASE") {
        return sites_in(&base, version);
    }
    let mut sites = Vec::new();
    if let Some(home) = &variables.home {
        sites.extend(sites_in(&home.join(".local"), version));
        // The framework builds of macOS.
        for base in peek::listing(&home.join("Library/Python")) {
            if version.is_none_or(|version| base.ends_with(version)) {
                sites.push(base.join("lib/python/site-packages"));
            }
        }
    }
    if let Some(roaming) = variables.path("APPDATA") {
        let wanted = version.map(|version| format!("Python{}", version.replace('.', "")));
        for base in peek::listing(&roaming.join("Python")) {
            if wanted.as_ref().is_none_or(|wanted| base.ends_with(wanted)) {
                sites.push(base.join("site-packages"));
            }
        }
    }
    sites
}

fn interpreter_in(folder: &Path) -> Option<PathBuf> {
    PROGRAMS.iter().map(|name| folder.join(name)).find(|program| program.is_file())
}

/// Programs are in a prefix's `bin` or `Scripts`, but for Windows's own `python.exe`.
fn prefix_of_programs(folder: &Path) -> &Path {
    if folder.join("Lib").is_dir() { folder } else { folder.parent().unwrap_or(folder) }
}

fn sites_in(prefix: &Path, version: Option<&str>) -> Vec<PathBuf> {
    // Debian's pip installs under /usr/local for the Python in /usr.
    let mut folders = library_folders(&prefix.join("local"), version);
    folders.extend(library_folders(prefix, version));
    let mut sites = Vec::new();
    for folder in folders {
        sites.extend(["site-packages", "dist-packages"].map(|name| folder.join(name)));
    }
    sites.retain(|site| site.is_dir());
    sites
}

/// Folders such as `lib/python3.12`, for one version or for all, the newest first.
fn library_folders(prefix: &Path, wanted: Option<&str>) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for lib in ["lib", "lib64"] {
        for folder in peek::listing(&prefix.join(lib)) {
            let Some(version) = version_in_name(peek::name_of(&folder)) else {
                continue;
            };
            // Debian keeps its own packages in `lib/python3`.
            if wanted.is_none_or(|wanted| version == wanted || version == "3") {
                let numbers: Vec<u32> = version.split('.').flat_map(str::parse).collect();
                found.push((Reverse(numbers), folder));
            }
        }
    }
    found.sort();
    let mut folders: Vec<_> = found.into_iter().map(|(_, folder)| folder).collect();
    folders.push(prefix.join("Lib"));
    folders
}

/// `3.13`, for `python3.13`, `pypy3.13` or the free-threaded `python3.13t`.
fn version_in_name(name: &str) -> Option<&str> {
    let version = name.strip_prefix("python").or_else(|| name.strip_prefix("pypy"))?;
    let version = version.trim_end_matches('t');
    version.chars().all(|c| c == '.' || c.is_ascii_digit()).then_some(version)
}
