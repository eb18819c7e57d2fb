//! The parser's tokens, as the ABI numbers them.

use prose_plugin_api::TokenKind;
use prose_plugin_api::abi::services::RawToken;
use ruff_python_ast::token::{Token, TokenKind as Parser};
use ruff_text_size::Ranged;
use std::ops::Range;
use std::sync::OnceLock;

/// Most lint rules never look at a token, so they are converted when one first does.
#[derive(Default)]
pub(super) struct Tokens {
    /// Their offsets count from the start of their piece.
    parsed: Vec<Token>,
    pieces: Vec<Piece>,
    lowered: OnceLock<Vec<RawToken>>,
}

/// A part of the text that was parsed by itself.
struct Piece {
    offset: u32,
    tokens: Range<usize>,
}

impl Tokens {
    pub fn reserve(&mut self, count: usize) {
        self.parsed.reserve_exact(count);
    }

    /// Adds the tokens of the piece that starts at `offset`.
    pub fn add_piece(&mut self, offset: usize, tokens: &[Token]) {
        let first = self.parsed.len();
        self.parsed.extend_from_slice(tokens);
        self.pieces.push(Piece { offset: offset as u32, tokens: first..self.parsed.len() });
    }

    #[inline]
    pub fn lowered(&self) -> &[RawToken] {
        self.lowered.get_or_init(|| self.lower())
    }

    fn lower(&self) -> Vec<RawToken> {
        let mut lowered = Vec::with_capacity(self.parsed.len());
        for piece in &self.pieces {
            lowered.extend(self.parsed[piece.tokens.clone()].iter().map(|token| RawToken {
                kind: kind(token.kind()) as u32,
                start: piece.offset + token.start().to_u32(),
                end: piece.offset + token.end().to_u32(),
            }));
        }
        lowered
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
