//! Tokens and comments.

use crate::abi::services::RawToken;
use crate::file::File;
use crate::numbered::numbered;
use crate::ranged::Ranged;
use std::ops::Range;

numbered! {
    /// What a [`Token`] is. To tell operators or keywords apart, read the token's text.
    pub enum TokenKind: u32 {
        /// An identifier, or a soft keyword used as one.
        Name = 1,
        /// A keyword, `None`, `True` and `False` included.
        Keyword = 2,
        /// An operator, bracket or other punctuation.
        Op = 3,
        /// A number.
        Number = 4,
        /// A whole string or bytes literal, with its prefix and quotes.
        String = 5,
        /// The prefix and opening quotes of an f-string or t-string.
        StringStart = 6,
        /// Literal text inside an f-string or t-string.
        StringMiddle = 7,
        /// The closing quotes of an f-string or t-string.
        StringEnd = 8,
        /// A comment, from its `#` to the end of the line.
        Comment = 9,
        /// The line break that ends a logical line. It is empty at the end of a file that has none.
        Newline = 10,
        /// Any other line break: inside brackets, or after a blank or comment line.
        Nl = 11,
        /// The start of an indented block.
        Indent = 12,
        /// The end of an indented block. It is empty.
        Dedent = 13,
    }
}

/// One token of the source.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    file: &'a File,
    index: usize,
}

impl File {
    /// Every token in source order, with comments and line breaks.
    pub fn tokens(&self) -> impl DoubleEndedIterator<Item = Token<'_>> + Clone {
        (0..self.lent.tokens().len()).map(|index| Token { file: self, index })
    }

    /// The tokens that start within a node or a range of bytes.
    pub fn tokens_in<R: Ranged>(
        &self,
        place: R,
    ) -> impl DoubleEndedIterator<Item = Token<'_>> + Clone + use<'_, R> {
        let range = self.token_index(place.start())..self.token_index(place.end());
        range.map(|index| Token { file: self, index })
    }

    /// Every comment.
    pub fn comments(&self) -> impl DoubleEndedIterator<Item = Token<'_>> + Clone {
        self.tokens().filter(|token| token.kind() == TokenKind::Comment)
    }

    /// The last token of code that starts before `offset`.
    pub fn token_before(&self, offset: usize) -> Option<Token<'_>> {
        Token { file: self, index: self.token_index(offset) }.previous()
    }

    /// The first token of code that starts at or after `offset`.
    pub fn token_after(&self, offset: usize) -> Option<Token<'_>> {
        self.code_from(self.token_index(offset))
    }

    fn token_index(&self, offset: usize) -> usize {
        self.lent.tokens().partition_point(|token| (token.start as usize) < offset)
    }

    fn code_from(&self, first: usize) -> Option<Token<'_>> {
        let rest = first..self.lent.tokens().len();
        rest.map(|index| Token { file: self, index }).find(|token| token.is_code())
    }
}

impl<'a> Token<'a> {
    #[inline]
    fn raw(self) -> &'a RawToken {
        &self.file.lent.tokens()[self.index]
    }

    /// What the token is.
    #[inline]
    pub fn kind(self) -> TokenKind {
        TokenKind::from_number(self.raw().kind)
    }

    /// Its source text.
    #[inline]
    pub fn text(self) -> &'a str {
        self.file.slice(self)
    }

    /// Whether it is the operator, punctuation or keyword `text`: `token.is(",")`.
    #[inline]
    pub fn is(self, text: &str) -> bool {
        matches!(self.kind(), TokenKind::Op | TokenKind::Keyword) && self.text() == text
    }

    /// False for comments, indents, dedents, and line breaks that end no logical line.
    #[inline]
    pub fn is_code(self) -> bool {
        use TokenKind::{Comment, Dedent, Indent, Nl};
        !matches!(self.kind(), Comment | Nl | Indent | Dedent)
    }

    /// The token of code before this one.
    pub fn previous(self) -> Option<Self> {
        (0..self.index).rev().map(|index| Self { index, ..self }).find(|token| token.is_code())
    }

    /// The token of code after this one.
    pub fn next(self) -> Option<Self> {
        self.file.code_from(self.index + 1)
    }
}

impl Ranged for Token<'_> {
    #[inline]
    fn range(&self) -> Range<usize> {
        let raw = self.raw();
        raw.start as usize..raw.end as usize
    }
}

impl std::fmt::Debug for Token<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?} {:?} at {:?}", self.kind(), self.text(), self.range())
    }
}
