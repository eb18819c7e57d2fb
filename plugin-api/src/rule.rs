//! A rule: its options, what it says of itself, and its check.

use crate::abi::manifest::{Description, Example, Severity, Stage};
use crate::file::File;
use crate::findings::Findings;
use crate::plugin::{Setup, SetupError};

/// A check that runs once per file. Declare its struct with [`rule!`](crate::rule!).
pub trait Rule: Declared + Send + Sync + 'static {
    /// The rule's slug, kind and examples.
    const INFO: Info;

    /// Reports everything that the rule finds in `file`, whatever directives stand there.
    fn check(&self, file: &File, out: &mut Findings);

    /// Whether the rule, with these options, asks about other modules through [`File::project`].
    ///
    /// A plugin with such a rule needs prose 1.1 or later.
    fn follows_imports(&self) -> bool {
        false
    }

    /// The modules of the project that the rule's options name. The host warns about each one that
    /// does not exist, since a misspelt name would leave the rule silent.
    fn expected_modules(&self) -> Vec<String> {
        Vec::new()
    }
}

impl Setup {
    /// Adds a rule, with its options read from the configuration.
    pub fn rule<R: Rule>(&mut self) -> Result<(), SetupError> {
        let mut description = R::INFO.describe(R::DOCUMENTATION);
        let rule = R::configured(self, &mut description)?;
        description.expected_modules = rule.expected_modules();
        description.follows_imports = rule.follows_imports();
        self.add(description, move |file, out| rule.check(file, out));
        Ok(())
    }
}

/// A struct that [`rule!`](crate::rule!) declared.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not declared as a rule",
    note = "put the struct, with its doc comment, inside `rule! {{ … }}`"
)]
pub trait Declared: Sized {
    #[doc(hidden)]
    const DOCUMENTATION: &'static str;

    #[doc(hidden)]
    fn configured(setup: &Setup, description: &mut Description) -> Result<Self, SetupError>;
}

/// Declares a rule's struct. Its doc comment is the rule's help text, and its fields are its options.
///
/// A field may have any type that serde can read and write. With no `= default` it takes the type's
/// [`Default`]. The field `max_depth` is the key `max-depth` under `[tool.prose.rules.SLUG]`.
///
/// ```
/// prose_plugin_api::rule! {
///     /// Flags deeply nested blocks.
///     ///
///     /// The first paragraph is the summary that `prose rules` lists.
///     pub struct DeepNesting {
///         /// The deepest level allowed.
///         max_depth: usize = 4,
///         /// Functions to leave alone.
///         allow: Vec<String>,
///     }
/// }
/// ```
#[macro_export]
macro_rules! rule {
    ($(#[doc = $doc:expr])* $vis:vis struct $name:ident;) => {
        $crate::rule! { $(#[doc = $doc])* $vis struct $name {} }
    };
    (
        $(#[doc = $doc:expr])*
        $vis:vis struct $name:ident {
            $($(#[doc = $field_doc:expr])* $field_vis:vis $field:ident: $type:ty $(= $default:expr)?),* $(,)?
        }
    ) => {
        $(#[doc = $doc])*
        $vis struct $name {
            $($(#[doc = $field_doc])* $field_vis $field: $type,)*
        }

        impl $crate::Declared for $name {
            const DOCUMENTATION: &'static str = concat!($($doc, "\n"),*);

            fn configured(
                _setup: &$crate::Setup,
                _description: &mut $crate::Description,
            ) -> ::std::result::Result<Self, $crate::SetupError> {
                ::std::result::Result::Ok(Self {
                    $($field: _setup.option::<$type>(
                        _description,
                        stringify!($field),
                        concat!($($field_doc, "\n"),*),
                        $crate::rule!(@default $($default)?),
                    )?,)*
                })
            }
        }
    };
    (@default) => { ::std::default::Default::default() };
    (@default $default:expr) => { $default };
}

/// What a [`Rule`] says of itself. `prose test` runs the examples, and `prose rules SLUG` prints them.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Info {
    slug: &'static str,
    severity: Severity,
    stage: Stage,
    valid: &'static [&'static str],
    invalid: &'static [&'static str],
    fixed: &'static [(&'static str, &'static str)],
    example_config: &'static str,
    example_path: &'static str,
    exempt: &'static [&'static str],
}

impl Info {
    /// A lint rule: its findings are problems, and may have fixes.
    pub const fn lint(slug: &'static str) -> Self {
        Self {
            slug,
            severity: Severity::Lint,
            stage: Stage::Code,
            valid: &[],
            invalid: &[],
            fixed: &[],
            example_config: "",
            example_path: "",
            exempt: &[],
        }
    }

    /// A format rule: its findings are pending changes. One that has no fix is not reported.
    pub const fn format(slug: &'static str, stage: Stage) -> Self {
        Self { severity: Severity::Format, stage, ..Self::lint(slug) }
    }

    /// Code in which the rule finds nothing.
    pub const fn valid(self, valid: &'static [&'static str]) -> Self {
        Self { valid, ..self }
    }

    /// Code in which the rule finds something.
    pub const fn invalid(self, invalid: &'static [&'static str]) -> Self {
        Self { invalid, ..self }
    }

    /// Code in which the rule finds something, each with what its fixes make of it.
    pub const fn fixed(self, fixed: &'static [(&'static str, &'static str)]) -> Self {
        Self { fixed, ..self }
    }

    /// The settings that the examples need, written as in `prose.toml`:
    /// `rules.deep-nesting.max-depth = 1`.
    pub const fn example_config(self, example_config: &'static str) -> Self {
        Self { example_config, ..self }
    }

    /// The path that the examples stand at, for a rule that looks at paths or modules.
    pub const fn example_path(self, example_path: &'static str) -> Self {
        Self { example_path, ..self }
    }

    /// The automatic checks of `prose test` that do not hold for this rule: `&["crlf"]` for one that
    /// is about line endings.
    pub const fn exempt(self, exempt: &'static [&'static str]) -> Self {
        Self { exempt, ..self }
    }

    pub(crate) fn describe(self, doc_comment: &str) -> Description {
        let lines = doc_comment.lines().map(|line| line.strip_prefix(' ').unwrap_or(line));
        let text = lines.collect::<Vec<_>>().join("\n");
        let (summary, documentation) = text.split_once("\n\n").unwrap_or((&text, ""));
        let invalid = self.invalid.iter().map(|&code| Example::new(code, None));
        let fixed = self.fixed.iter().map(|&(code, fixed)| Example::new(code, Some(fixed.into())));
        Description {
            severity: self.severity,
            stage: self.stage,
            documentation: documentation.trim().to_owned(),
            valid: self.valid.iter().map(|&code| code.to_owned()).collect(),
            invalid: invalid.chain(fixed).collect(),
            example_config: self.example_config.to_owned(),
            example_path: self.example_path.to_owned(),
            exempt: self.exempt.iter().map(|&check| check.to_owned()).collect(),
            ..Description::new(self.slug, summary.trim().replace('\n', " "))
        }
    }
}
