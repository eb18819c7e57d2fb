//! Questions about other modules: where names are defined, what classes inherit, and who imports whom.

mod answers;
mod ask;
pub mod question;
mod route;

pub use answers::{Answer, Definition, DefinitionKind, ImportTiming, ModuleImport};
pub use ask::{Project, ProjectClass};
pub use route::Route;
