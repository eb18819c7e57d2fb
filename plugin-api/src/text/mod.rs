//! The source as text: tokens and lines.

mod line;
mod token;

pub use line::Line;
pub use token::{Token, TokenKind};
