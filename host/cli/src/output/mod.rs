//! Everything that is printed: findings on standard output, the rest on standard error.

mod channel;
mod checkout;
pub mod diff;
mod findings;
mod github;
pub mod json;
mod messages;
mod places;
mod printer;
mod progress;
mod sarif;
mod statistics;
pub mod table;
mod text;

pub use channel::{Channel, Paint};
pub use findings::{FileFindings, Problem, rule_identity};
pub use messages::{configure, detail, error, events, is_verbose, summary, warning};
pub use places::Places;
pub use printer::Printer;
