//! The globs of `include` and `exclude`.

use super::base::Base;
use super::error::ConfigError;
use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use serde::{Deserialize, Serialize};

/// Globs as one file states them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct GlobList {
    /// Their texts.
    pub globs: Vec<String>,
    /// The folder that they count from.
    pub base: Base,
}

/// Globs that match paths from the project's root, much as the lines of a `.gitignore` do.
///
/// `*` stays within a folder and `**` crosses folders. A glob that matches a folder matches all in it.
/// One with no `/` before its end matches at any depth.
#[derive(Clone, Debug, Default)]
pub struct Globs(Vec<Group>);

/// Globs that count from the same folder.
#[derive(Clone, Debug)]
struct Group {
    set: GlobSet,
    base: Base,
}

impl Globs {
    /// Compiles globs that count from the root.
    pub fn new(globs: &[String]) -> Result<Self, ConfigError> {
        Self::from_lists(&[GlobList { globs: globs.to_vec(), base: Base::default() }])
    }

    /// Compiles the globs of several files.
    pub fn from_lists(lists: &[GlobList]) -> Result<Self, ConfigError> {
        let mut all = Self::default();
        for list in lists {
            let globs: Vec<_> = list.globs.iter().map(|glob| with_slashes(glob)).collect();
            let (anchored, at_any_depth): (Vec<_>, Vec<_>) =
                globs.iter().map(String::as_str).partition(|glob| is_anchored(glob));
            all.add(&anchored, list.base.clone())?;
            // A shared file that excludes `build` does not mean a folder above the project.
            let base = if list.base.is_within_root() { list.base.clone() } else { Base::default() };
            all.add(&at_any_depth, base)?;
        }
        Ok(all)
    }

    fn add(&mut self, globs: &[&str], base: Base) -> Result<(), ConfigError> {
        if globs.is_empty() {
            return Ok(());
        }
        if let Some(glob) = globs.iter().find(|glob| glob.starts_with('!')) {
            return Err(ConfigError(format!(
                "the glob `{glob}` starts with `!`, and globs cannot be negated"
            )));
        }
        let set = compile(globs).map_err(|error| ConfigError(error.to_string()))?;
        self.0.push(Group { set, base });
        Ok(())
    }

    /// Whether there are no globs.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether any glob matches `path`, which has `/` between its parts.
    pub fn matches(&self, path: &str) -> bool {
        self.0.iter().any(|group| group.matches(path))
    }
}

impl Group {
    fn matches(&self, path: &str) -> bool {
        if self.base.is_root() {
            return self.set.is_match(path);
        }
        self.set.is_match(self.base.view(path))
    }
}

/// On Windows, `\` separates folders. Elsewhere it escapes the next character.
fn with_slashes(glob: &str) -> String {
    glob.replace(std::path::MAIN_SEPARATOR, "/")
}

fn is_anchored(glob: &str) -> bool {
    glob.trim_end_matches('/').contains('/')
}

fn compile(globs: &[&str]) -> Result<GlobSet, globset::Error> {
    let mut set = GlobSetBuilder::new();
    for glob in globs {
        let depth = if is_anchored(glob) { "" } else { "**/" };
        let glob = glob.trim_end_matches('/').trim_start_matches("./").trim_start_matches('/');
        for inside in ["", "/**"] {
            let whole = format!("{depth}{glob}{inside}");
            set.add(GlobBuilder::new(&whole).literal_separator(true).build()?);
        }
    }
    set.build()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn matches(glob: &str, path: &str) -> bool {
        Globs::new(&[glob.to_owned()]).unwrap().matches(path)
    }

    fn matches_from(folder: &str, glob: &str, path: &str) -> bool {
        let base = Base::new("/top/app".as_ref(), folder.as_ref());
        let list = GlobList { globs: vec![glob.to_owned()], base };
        Globs::from_lists(&[list]).unwrap().matches(path)
    }

    #[test]
    fn globs_match_as_gitignore_lines_do() {
        assert!(matches("scripts/**", "scripts/a/b.py"));
        assert!(!matches("scripts/**", "a/scripts/b.py"));
        assert!(matches("migrations/", "app/migrations/0001.py"));
        assert!(matches("*_pb2.py", "a/b_pb2.py"));
        assert!(matches("./a.py", "a.py") && !matches("./a.py", "b/a.py"));
        assert!(matches("app/*.py", "app/a.py") && !matches("app/*.py", "app/b/a.py"));
    }

    #[test]
    fn globs_count_from_the_file_that_states_them() {
        assert!(matches_from("/top/app/lib", "gen/**", "lib/gen/a.py"));
        assert!(!matches_from("/top/app/lib", "lib", "lib/a.py"));
        assert!(matches_from("/top", "app/gen", "gen/a.py"));
        assert!(matches_from("/top/org", "*_pb2.py", "gen/a_pb2.py"));
        assert!(!matches_from("/top/org", "gen/**", "gen/a.py"));
        assert!(!matches_from("/top/org", "app", "gen/a.py"));
    }
}
