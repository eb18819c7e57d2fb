//! The modules around a case, for rules that follow imports.

use crate::encoding;
use crate::index::{Edge, Fact, FactId, Index, Inquiry, Location, Origin, Part, Provider};
use crate::source::{Lines, Source};
use serde::{Deserialize, Serialize};
use std::ffi::OsString;
use std::fs;
use std::path::Path;
use std::sync::Arc;

/// All the modules that a case can import. No Python environment has a say.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct OtherFiles {
    /// The path and the text of each `# file:` section of the case.
    pub(super) sections: Vec<(String, String)>,
    /// The folder of case files, where the modules that no section gives are looked for.
    pub(super) folder: Option<OsString>,
}

impl OtherFiles {
    /// What to give [`Source::asking`].
    pub fn inquiry(&self) -> Arc<Inquiry> {
        Inquiry::new(Arc::new(Index::new(self.clone())))
    }

    /// Where a module is, and its text if that can be read.
    fn find(&self, module: &str) -> Option<(Location, Option<String>)> {
        if module.contains(['/', '\\']) || module.split('.').any(str::is_empty) {
            return None;
        }
        for (path, text) in &self.sections {
            if module_name(path) == module {
                return Some((Location::of_file(path, Origin::Workspace), Some(text.clone())));
            }
        }
        let stem = module.replace('.', "/");
        let roots = self
            .folder
            .iter()
            .flat_map(|folder| ["", "src"].map(|root| Path::new(folder).join(root)));
        let mut is_folder = false;
        for root in roots {
            for ending in ["/__init__.py", "/__init__.pyi", ".py", ".pyi"] {
                let path = root.join(format!("{stem}{ending}"));
                if path.is_file() {
                    let text = fs::read(path).ok().and_then(|bytes| encoding::decode(bytes).ok());
                    let code = text.map(|text| Sections::of(&text).code.to_owned());
                    return Some((Location::of_file(ending, Origin::Workspace), code));
                }
            }
            is_folder |= root.join(&stem).is_dir();
        }
        let prefix = format!("{module}.");
        is_folder |= self.sections.iter().any(|(path, _)| module_name(path).starts_with(&prefix));
        is_folder
            .then(|| (Location::of_file("__init__.py", Origin::Workspace), Some(String::new())))
    }

    fn locate_all(&self, modules: &[&str]) -> Vec<Option<Location>> {
        modules.iter().map(|module| Some(self.find(module)?.0)).collect()
    }

    fn fact(&self, part: Part, module: &str) -> Fact {
        let Some((location, text)) = self.find(module) else { return Fact::default() };
        let mut fact = Fact { location: Some(location), ..Fact::default() };
        if part == Part::Presence {
            return fact;
        }
        let Some(source) = text.and_then(|text| Source::parse(text).ok()) else { return fact };
        let summary = source.into_summary();
        if part == Part::Names {
            fact.names = Some(Arc::new(summary.names));
        } else {
            let edges =
                summary.imports.edges(module, location, &mut |names| self.locate_all(names));
            fact.imports = Some(if part == Part::Imports { Edge::distinct(edges) } else { edges });
        }
        fact
    }
}

impl Provider for OtherFiles {
    fn fetch(&mut self, part: Part, modules: &[&str]) -> Vec<(FactId, Fact)> {
        // Nothing is cached for a case, so its facts need no numbers.
        modules.iter().map(|module| (0, self.fact(part, module))).collect()
    }
}

/// The module at a path of a project that exists only in a case. It counts from any `src` folder.
pub(super) fn module_name(path: &str) -> String {
    let path = path.trim_start_matches("./");
    let stem = path.rsplit_once('.').map_or(path, |(stem, _)| stem);
    let parts: Vec<_> = stem.strip_suffix("/__init__").unwrap_or(stem).split('/').collect();
    let folders = &parts[..parts.len() - 1];
    let first = folders.iter().rposition(|&folder| folder == "src").map_or(0, |src| src + 1);
    parts[first..].join(".")
}

/// A case's text, split at its `# file: PATH` lines.
pub(super) struct Sections<'a> {
    /// What the rules check: all before the first of those lines, but for blank lines.
    pub code: &'a str,
    /// All after `code`.
    pub rest: &'a str,
}

impl<'a> Sections<'a> {
    pub fn of(text: &'a str) -> Self {
        let lines = Lines::new(text);
        for row in 1..=lines.count() {
            if section_path(&text[lines.range(row)]).is_none() {
                continue;
            }
            let mut first_left_out = row;
            while first_left_out > 1 && lines.range(first_left_out - 1).is_empty() {
                first_left_out -= 1;
            }
            let (code, rest) = text.split_at(lines.range(first_left_out).start);
            // Above all code it is an ordinary comment, and within a string it is text.
            if Source::parse(code).is_ok_and(|source| has_code(&source)) {
                return Self { code, rest };
            }
        }
        Self { code: text, rest: "" }
    }

    /// The path and the text of each section after the code.
    pub fn others(&self) -> Vec<(String, String)> {
        let mut sections: Vec<(String, String)> = Vec::new();
        let lines = Lines::new(self.rest);
        for row in 1..=lines.count() {
            if let Some(path) = section_path(&self.rest[lines.range(row)]) {
                sections.push((path.to_owned(), String::new()));
            } else if let Some((_, text)) = sections.last_mut() {
                text.push_str(&self.rest[lines.full_range(row)]);
            }
        }
        sections
    }
}

fn has_code(source: &Source) -> bool {
    source.view(|file| file.root().children().next().is_some())
}

fn section_path(line: &str) -> Option<&str> {
    let path = line.strip_prefix('#')?.trim_start().strip_prefix("file:")?.trim();
    let is_module = path.ends_with(".py") || path.ends_with(".pyi");
    (is_module && !path.contains(char::is_whitespace)).then_some(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_module_is_named_from_its_path_alone() {
        for (path, module) in [
            ("a.py", "a"),
            ("./app/models/__init__.py", "app.models"),
            ("lib/src/app/a.pyi", "app.a"),
            ("src.py", "src"),
        ] {
            assert_eq!(module_name(path), module);
        }
    }

    #[test]
    fn a_section_starts_only_after_code_and_outside_strings() {
        for (text, code, others) in [
            ("a\n\n# file: b.py\nb\n# file: c/d.pyi\n", "a\n", 2),
            ("a\r\n# file: b.py\r\ndef (:", "a\r\n", 1),
            ("# file: a.py\na\n", "# file: a.py\na\n", 0),
            ("a = '''\n# file: b.py\n'''\n# file: c.py", "a = '''\n# file: b.py\n'''\n", 1),
            ("a\n# file: the one to read\n", "a\n# file: the one to read\n", 0),
        ] {
            let sections = Sections::of(text);
            assert_eq!(sections.code, code);
            assert_eq!(sections.others().len(), others, "{text}");
        }
    }
}
