//! What the process knows of its surroundings, as a value that tests can make up.

use std::collections::HashMap;
use std::env;
use std::ffi::OsString;
use std::path::PathBuf;

const NAMES: [&str; 11] = [
    "APPDATA",
    "CONDA_DEFAULT_ENV",
    "CONDA_PREFIX",
    "PATH",
    "PYENV_VERSION",
    "PYTHONHOME",
    "PYTHONNOUSERSITE",
    "PYTHONPATH",
    "PYTHONUSERBASE",
    "UV_PROJECT_ENVIRONMENT",
    "VIRTUAL_ENV",
];

/// The environment variables that steer Python, and the places that go with them.
#[derive(Clone, Debug, Default)]
pub(super) struct Variables {
    pub values: HashMap<&'static str, OsString>,
    pub home: Option<PathBuf>,
    pub working_folder: PathBuf,
    /// The running `prose`.
    pub own_program: Option<PathBuf>,
}

impl Variables {
    pub fn of_this_process() -> Self {
        let mut values = HashMap::new();
        for name in NAMES {
            if let Some(value) = env::var_os(name) {
                values.insert(name, value);
            }
        }
        Self {
            values,
            home: env::home_dir(),
            working_folder: env::current_dir().unwrap_or_default(),
            own_program: env::current_exe().ok(),
        }
    }

    /// The value of `name`, unless it is unset or empty.
    pub fn get(&self, name: &str) -> Option<&OsString> {
        self.values.get(name).filter(|value| !value.is_empty())
    }

    /// The value of `name` as an absolute path.
    pub fn path(&self, name: &str) -> Option<PathBuf> {
        Some(self.working_folder.join(self.get(name)?))
    }

    /// The entries of a list such as `PATH`, as written.
    pub fn list(&self, name: &str) -> Vec<PathBuf> {
        self.get(name).map(|value| env::split_paths(value).collect()).unwrap_or_default()
    }
}
