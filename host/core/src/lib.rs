//! The `prose` host as a library.
//!
//! One file flows one way: bytes → [`encoding`] → [`Source`] → [`Pipeline`] → [`Report`]. The pipeline
//! runs the rules of each [`Plugin`], filters what they emit through the [`SuppressionMap`], and
//! applies fixes until they settle. It does no I/O, and runs plugins in the calling process.
//!
//! ```no_run
//! use prose_core::{Config, Pipeline, Plugin, Source};
//!
//! let plugin = Plugin::load("target/release/libpolicy.so".as_ref())?;
//! let pipeline = Pipeline::new(&[plugin], &Config::default())?;
//! for finding in pipeline.check(&Source::parse("print(1)\n")?).findings {
//!     println!("{}: {}", pipeline.registry()[finding.rule].slug(), finding.message);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! What is documented here stays as it is in every later release. Hidden items, and the serialised
//! form of any type, serve the `prose` command alone and may change.

#[doc(hidden)]
pub mod audit;
mod cleanup;
mod config;
pub mod encoding;
pub mod harness;
#[doc(hidden)]
pub mod index;
mod names;
#[doc(hidden)]
pub mod notebook;
mod pipeline;
mod plugin;
mod preamble;
mod registry;
mod report;
mod rule_id;
mod slug;
mod source;
pub mod suppression;

#[doc(hidden)]
pub use config::{Base, GlobList, Globs, Layer, PluginConfig};
pub use config::{Config, ConfigError, Suppress};
pub use pipeline::Pipeline;
pub use plugin::{LoadError, Plugin};
pub use registry::{Level, Registry, RuleInfo};
pub use report::{Applicability, Cause, Edit, Failure, Finding, Fix, Report};
pub use rule_id::RuleId;
#[doc(hidden)]
pub use source::ArenaAllocator;
pub use source::{Lines, ParseError, Position, Source};
pub use suppression::SuppressionMap;
#[doc(hidden)]
pub use suppression::write as add_ignore;
#[doc(hidden)]
pub use {pipeline::PipelineBuilder, plugin::OutsideInputs};
