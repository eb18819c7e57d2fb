//! A plugin: its name, and the rules that it offers once it has seen its settings.

use crate::abi::Services;
use crate::abi::manifest::{Description, OptionDescription, Refusal, Reply, Request};
use crate::abi::services::{INDEX, USED};
use crate::file::File;
use crate::findings::Findings;
use crate::settings::Settings;
use crate::syntax_error::SyntaxError;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use std::fmt;
use std::path::Path;

pub(crate) type Check = Box<dyn Fn(&File, &mut Findings) + Send + Sync>;

/// Makes this crate a plugin that `prose --plugin` can load.
///
/// The crate must be a `cdylib`. Give a list of [`Rule`](crate::Rule)s:
///
/// ```text
/// export_plugin!("acme", rules: [NoAssert, NoPrint]);
/// ```
///
/// Add `cacheable: true` after the list if the rules read nothing but the file that they are given
/// (see [`Setup::allow_caching`]).
///
/// Or, where the list depends on settings, give a `fn(&mut Setup) -> Result<(), SetupError>`:
///
/// ```text
/// export_plugin!("acme", setup: setup);
/// ```
///
/// Either form also defines `pub const PLUGIN: Entry`, as [`link_plugin!`](crate::link_plugin) does.
#[macro_export]
macro_rules! export_plugin {
    ($($definition:tt)*) => {
        $crate::link_plugin!($($definition)*);

        const _: () = {
            #[unsafe(no_mangle)]
            static PROSE_PLUGIN_ABI: u32 = $crate::abi::VERSION;

            // `abi_stable`'s own attribute for this would make it a dependency of every plugin.
            #[unsafe(export_name = "_1as_0lib_1header_0root_bmodule_bloader")]
            static HEADER: $crate::abi::LibHeader = $crate::abi::header::<ProsePlugin>();
        };
    };
}

/// Defines `pub const PLUGIN: Entry`, for a plugin that is linked into a program.
///
/// It takes what [`export_plugin!`] takes but exports no symbols, so one program can hold many.
#[macro_export]
macro_rules! link_plugin {
    ($name:expr, rules: [$($rule:ty),* $(,)?] $(,)?) => {
        $crate::link_plugin!($name, setup: |setup: &mut $crate::Setup| {
            $(setup.rule::<$rule>()?;)*
            ::std::result::Result::Ok(())
        });
    };
    ($name:expr, rules: [$($rule:ty),* $(,)?], cacheable: $cacheable:expr $(,)?) => {
        $crate::link_plugin!($name, setup: |setup: &mut $crate::Setup| {
            if $cacheable {
                setup.allow_caching();
            }
            $(setup.rule::<$rule>()?;)*
            ::std::result::Result::Ok(())
        });
    };
    ($name:expr, setup: $setup:expr $(,)?) => {
        struct ProsePlugin;

        impl $crate::abi::Definition for ProsePlugin {
            const NAME: &'static str = $name;

            fn setup(host: &mut $crate::Setup) -> ::std::result::Result<(), $crate::SetupError> {
                let list: fn(&mut $crate::Setup) -> ::std::result::Result<(), $crate::SetupError> =
                    $setup;
                list(host)
            }
        }

        /// This plugin, for a program that links it in.
        pub const PLUGIN: $crate::Entry = $crate::Entry::of::<ProsePlugin>();
    };
}

/// The settings of a run, and the list of rules that a plugin builds from them.
pub struct Setup {
    pub(crate) manifest: Reply,
    pub(crate) checks: Vec<Check>,
    /// It depends on a path that is not UTF-8, which a manifest cannot hold.
    has_unnamed_input: bool,
    request: Request,
    services: Services,
}

impl Setup {
    pub(crate) fn new(name: &str, request: Request, services: Services) -> Self {
        let manifest = Reply { name: name.to_owned(), services: USED.to_vec(), ..Reply::default() };
        Self { manifest, checks: Vec::new(), has_unnamed_input: false, request, services }
    }

    pub(crate) fn finish(mut self) -> Result<Self, SetupError> {
        if self.has_unnamed_input {
            self.manifest.cacheable = false;
        }
        match self.request.options.keys().next() {
            Some(key) => Err(SetupError::new(format!("it takes no `options`: remove `{key}`"))),
            None => Ok(self),
        }
    }

    /// Adds a rule that is not known until run time.
    pub fn add(
        &mut self,
        description: Description,
        check: impl Fn(&File, &mut Findings) + Send + Sync + 'static,
    ) {
        let follows_imports = description.follows_imports;
        if follows_imports && !self.manifest.services.contains(&INDEX) {
            self.manifest.services.push(INDEX);
        }
        self.manifest.rules.push(description);
        self.checks.push(Box::new(move |file, out| {
            file.follows_imports.set(follows_imports);
            check(file, out);
        }));
    }

    /// Declares an option of `rule`, and returns its configured value or else `default`.
    pub fn option<T: Serialize + DeserializeOwned>(
        &self,
        rule: &mut Description,
        name: &str,
        documentation: &str,
        default: T,
    ) -> Result<T, SetupError> {
        let name = name.trim_start_matches("r#").replace('_', "-");
        rule.options.push(OptionDescription {
            name: name.clone(),
            documentation: documentation.split_whitespace().collect::<Vec<_>>().join(" "),
            default: serde_json::to_string(&default).map_err(SetupError::new)?,
        });
        let given = self.request.rules.get(&rule.slug).and_then(|options| options.get(&name));
        let Some(given) = given else { return Ok(default) };
        T::deserialize(given).map_err(|error| SetupError::bad_option(&rule.slug, name, error))
    }

    /// Takes the plugin's own options: `plugins = [{ path = "…", options = { … } }]`.
    pub fn plugin_options<T: DeserializeOwned>(&mut self) -> Result<T, SetupError> {
        let options = Value::Object(std::mem::take(&mut self.request.options));
        T::deserialize(options).map_err(|error| SetupError::new(format!("bad `options`: {error}")))
    }

    /// The settings that hold for all rules.
    pub fn settings(&self) -> &Settings {
        &self.request.settings
    }

    /// Parses `code` as a module.
    pub fn parse(&self, code: &str) -> Result<File, SyntaxError> {
        let lent = self.services.parse(code)?;
        Ok(File::new(lent, self.request.settings))
    }

    /// Gives the plugin another name than the one it was exported under.
    pub fn rename(&mut self, name: impl Into<String>) {
        self.manifest.name = name.into();
    }

    /// Tells the user of a likely mistake in the plugin's settings. The run goes on.
    pub fn warn(&mut self, message: impl Into<String>) {
        self.manifest.warnings.push(message.into());
    }

    /// Whether the host is asking why the rules found nothing.
    ///
    /// `prose test` sets the plugin up once more in this way when an `invalid` example has no
    /// finding. A rule may then report the code that came closest, with the reason as its message.
    /// The host shows these as hints, and never as findings.
    pub fn is_explaining(&self) -> bool {
        self.request.explain
    }

    /// Lets the host cache the plugin's results.
    ///
    /// This is a promise that they depend only on the checked file, the settings, what the rules
    /// ask of the host, and the files named with [`Setup::depends_on`] or [`Findings::depends_on`].
    pub fn allow_caching(&mut self) {
        self.manifest.cacheable = true;
    }

    /// Names a file or folder that the plugin has read or looked for. Cached results are dropped
    /// when the file's content, or the list of names in the folder, changes.
    pub fn depends_on(&mut self, path: impl AsRef<Path>) {
        match path.as_ref().to_str() {
            Some(path) => self.manifest.depends_on.push(path.to_owned()),
            None => self.has_unnamed_input = true,
        }
    }
}

/// Why a plugin cannot run. The host prints it and exits 4.
#[derive(Debug)]
pub struct SetupError(pub(crate) Refusal);

impl SetupError {
    /// An error that says `message`, which should give the place, the cause and the remedy.
    pub fn new(message: impl fmt::Display) -> Self {
        Self(Refusal { message: message.to_string(), ..Refusal::default() })
    }

    /// An error in the value of one option of the rule `slug`. The host shows where it is set.
    pub fn bad_option(
        slug: impl Into<String>,
        option: impl Into<String>,
        problem: impl fmt::Display,
    ) -> Self {
        Self(Refusal {
            message: problem.to_string(),
            rule: Some(slug.into()),
            option: Some(option.into()),
        })
    }
}

impl fmt::Display for SetupError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for SetupError {}
