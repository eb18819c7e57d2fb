//! The parser's tokens, as the ABI numbers them.

use prose_plugin_api::TokenKind;
use prose_plugin_api::abi::services::RawToken;
use ruff_python_ast::token::{Token, TokenKind as Parser};
use ruff_text_size::Ranged;
use std::sync::OnceLock;

/// Most lint rules never look at a token, so they are converted when one first does.
pub(super) struct Tokens {
    parsed: Vec<Token>,
    lowered: OnceLock<Vec<RawToken>>,
}

impl Tokens {
    pub fn new(parsed: &[Token]) -> Self {
        Self { parsed: parsed.to_vec(), lowered: OnceLock::new() }
    }

    #[inline]
    pub fn lowered(&self) -> &[RawToken] {
        let lower = |token: &Token| RawToken {
            kind: kind(token.kind()) as u32,
            start: token.start().into(),
            end: token.end().into(),
        };
        self.lowered.get_or_init(|| self.parsed.iter().map(lower).collect())
    }
}

fn kind(kind: Parser) -> TokenKind {
    match kind {
        Parser::Name => TokenKind::Name,
        Parser::Int | Parser::Float | Parser::Complex => TokenKind::Number,
        Parser::String => TokenKind::String,
        Parser::FStringStart | Parser::TStringStart => TokenKind::StringStart,
        Parser::FStringMiddle | Parser::TStringMiddle => TokenKind::StringMiddle,
        Parser::FStringEnd | Parser::TStringEnd => TokenKind::StringEnd,
        Parser::Comment => TokenKind::Comment,
        Parser::Newline => TokenKind::Newline,
        Parser::NonLogicalNewline => TokenKind::Nl,
        Parser::Indent => TokenKind::Indent,
        Parser::Dedent => TokenKind::Dedent,
        _ if kind.is_keyword() => TokenKind::Keyword,
        _ => TokenKind::Op,
    }
}
