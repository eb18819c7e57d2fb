//! Builds the module search path as Python's `site` does, reading `.pth` files without running them.

use std::path::{Path, PathBuf};

use crate::files::resolve_links;
use crate::workspace::peek;
use crate::workspace::skim::{self, Token};

/// The folders of `sys.path`, and the packages that editable installs map to other folders.
#[derive(Clone, Debug, Default)]
pub(super) struct SearchPath {
    folders: Vec<PathBuf>,
    /// Dotted names, and the path of each without an extension.
    editable: Vec<(String, PathBuf)>,
    /// The sites that were read, and their `.pth` files.
    inputs: Vec<PathBuf>,
}

impl SearchPath {
    pub fn folders(&self) -> &[PathBuf] {
        &self.folders
    }

    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    pub fn add_folder(&mut self, folder: &Path) {
        if let Ok(real) = resolve_links(folder)
            && real.is_dir()
            && !self.folders.contains(&real)
        {
            self.folders.push(real);
        }
    }

    /// Adds a `site-packages` folder, and what its `.pth` files add.
    pub fn add_site(&mut self, site: &Path) {
        let Ok(site) = resolve_links(site) else {
            return;
        };
        if self.inputs.contains(&site) {
            return;
        }
        self.inputs.push(site.clone());
        self.add_folder(&site);
        for file in peek::listing(&site) {
            let name = peek::name_of(&file);
            if !name.ends_with(".pth") || name.starts_with('.') {
                continue;
            }
            for line in peek::text(&file).unwrap_or_default().lines() {
                self.add_pth_line(&site, line.trim_end());
            }
            self.inputs.push(file);
        }
    }

    pub fn retain(&mut self, keep: impl Fn(&Path) -> bool) {
        self.folders.retain(|folder| keep(folder));
        self.editable.retain(|(_, location)| keep(location));
    }

    /// The paths, without an extension, at which `module` may be.
    pub fn locations(&self, module: &str) -> Vec<PathBuf> {
        if module.contains(['/', '\\', ':']) || module.split('.').any(str::is_empty) {
            return Vec::new();
        }
        let relative: PathBuf = module.split('.').collect();
        let mut locations: Vec<_> = self.folders.iter().map(|f| f.join(&relative)).collect();
        for (package, location) in &self.editable {
            if let Ok(below) = relative.strip_prefix(package.split('.').collect::<PathBuf>()) {
                locations.push(location.iter().chain(below).collect());
            }
        }
        locations
    }

    fn add_pth_line(&mut self, site: &Path, line: &str) {
        if line.is_empty() || line.starts_with('#') {
            return;
        }
        if !line.starts_with("import ") && !line.starts_with("import\t") {
            self.add_folder(&site.join(line));
            return;
        }
        // Of the lines that Python would run, two kinds say plainly what they add. This one is how
        // `uv run --with` lays a temporary environment over the project's.
        let tokens = skim::tokens(line);
        for arguments in skim::calls(&tokens, "addsitedir") {
            if let Some(folder) = arguments.iter().find_map(absolute_path) {
                self.add_site(folder);
            }
        }
        if let [_, Token::Word(finder), ..] = tokens.as_slice()
            && finder.starts_with("__editable__")
        {
            self.add_editable_finder(&site.join(format!("{finder}.py")));
        }
    }

    /// Reads the `MAPPING = {"package": "/folder"}` that setuptools writes for `pip install -e`.
    fn add_editable_finder(&mut self, finder: &Path) {
        let text = peek::text(finder).unwrap_or_default();
        for statement in skim::tokens(&text).split(|token| *token == Token::End) {
            if statement.first() != Some(&Token::Word("MAPPING")) {
                continue;
            }
            let Some(start) = statement.iter().position(|token| *token == Token::Sign('{')) else {
                continue;
            };
            for (package, location) in skim::string_pairs(skim::bracketed(&statement[start..])) {
                self.editable.push((package, location.into()));
            }
        }
    }
}

fn absolute_path<'t>(token: &'t Token) -> Option<&'t Path> {
    match token {
        Token::Text(text) if Path::new(text).is_absolute() => Some(Path::new(text)),
        _ => None,
    }
}
