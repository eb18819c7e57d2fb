//! The globs of `include` and `exclude`.

use super::ConfigError;
use globset::{GlobBuilder, GlobSet, GlobSetBuilder};

/// Globs that match paths from the project's root, much as the lines of a `.gitignore` do.
///
/// `*` stays within a folder and `**` crosses folders. A glob that matches a folder matches all in it.
/// One with no `/` before its end matches at any depth.
#[derive(Clone, Debug, Default)]
pub struct Globs(Option<GlobSet>);

impl Globs {
    /// Compiles the globs.
    pub fn new(globs: &[String]) -> Result<Self, ConfigError> {
        if globs.is_empty() {
            return Ok(Self(None));
        }
        let error = |error: globset::Error| ConfigError(error.to_string());
        let mut set = GlobSetBuilder::new();
        for glob in globs {
            if glob.starts_with('!') {
                return Err(ConfigError(format!(
                    "the glob `{glob}` starts with `!`, and globs cannot be negated"
                )));
            }
            let glob = glob.trim_end_matches('/');
            let depth = if glob.contains('/') { "" } else { "**/" };
            let glob = glob.trim_start_matches("./").trim_start_matches('/');
            for inside in ["", "/**"] {
                let whole = format!("{depth}{glob}{inside}");
                set.add(GlobBuilder::new(&whole).literal_separator(true).build().map_err(error)?);
            }
        }
        Ok(Self(Some(set.build().map_err(error)?)))
    }

    /// Whether there are no globs.
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// Whether any glob matches `path`, which has `/` between its parts.
    pub fn matches(&self, path: &str) -> bool {
        self.0.as_ref().is_some_and(|set| set.is_match(path))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn globs_match_as_gitignore_lines_do() {
        let matches = |glob: &str, path| Globs::new(&[glob.to_owned()]).unwrap().matches(path);
        assert!(
            matches("scripts/**", "scripts/a/b.py") && !matches("scripts/**", "a/scripts/b.py")
        );
        assert!(matches("migrations/", "app/migrations/0001.py"));
        assert!(matches("*_pb2.py", "a/b_pb2.py"));
        assert!(matches("./a.py", "a.py") && !matches("./a.py", "b/a.py"));
        assert!(matches("app/*.py", "app/a.py") && !matches("app/*.py", "app/b/a.py"));
    }
}
