//! The values of literals and identifiers.

use super::node::{Node, View};
use super::nodes::{Compare, Constant, Identifier, ImportFrom, MatchSingleton, Name};
use super::table::{Field, Kind};
use crate::abi::tag;
use crate::file::File;
use crate::ranged::Ranged;
use crate::text::TokenKind;
use std::ops::Range;

/// The value of a [`Constant`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Literal<'a> {
    /// `None`
    None,
    /// `True` or `False`.
    Bool(bool),
    /// `...`
    Ellipsis,
    /// An integer. A minus sign is an operator, and no part of it.
    Int(u128),
    /// An integer that is too large for `Int`, as it is written.
    BigInt(&'a str),
    /// A float.
    Float(f64),
    /// An imaginary number: the `2` of `2j`.
    Complex(f64),
    /// A string, with escapes decoded, line breaks as `\n`, and adjacent parts joined.
    Str(&'a str),
    /// Bytes, likewise.
    Bytes(&'a [u8]),
    /// Something that is newer than this SDK.
    Unknown,
}

impl<'a> Node<'a> {
    #[inline]
    fn stored_value(self) -> Option<&'a [u8]> {
        if self.raw().tag & tag::HAS_VALUE == 0 {
            return None;
        }
        let raw = self.file().lent.raw();
        let values = raw.values.as_slice();
        let position = values.binary_search_by_key(&self.index, |value| value.node).ok()?;
        let value = values[position];
        Some(&raw.value_bytes.as_slice()[value.start as usize..value.end as usize])
    }

    #[inline]
    fn stored_text(self) -> Option<&'a str> {
        self.stored_value().and_then(|value| str::from_utf8(value).ok())
    }

    /// The value, if the node is a literal.
    pub fn literal(self) -> Option<Literal<'a>> {
        if !matches!(self.kind(), Kind::Constant | Kind::MatchSingleton) {
            return None;
        }
        Some(match self.tag() {
            tag::NONE => Literal::None,
            tag::TRUE => Literal::Bool(true),
            tag::FALSE => Literal::Bool(false),
            tag::ELLIPSIS => Literal::Ellipsis,
            tag::INT => integer(self.text()),
            tag::FLOAT => Literal::Float(float(self.text())),
            tag::COMPLEX => Literal::Complex(float(self.text().trim_end_matches(['j', 'J']))),
            tag::STR => Literal::Str(self.stored_text().unwrap_or_else(|| self.between_quotes())),
            tag::TEXT => Literal::Str(self.stored_text().unwrap_or_else(|| self.text())),
            tag::BYTES => Literal::Bytes(
                self.stored_value().unwrap_or_else(|| self.between_quotes().as_bytes()),
            ),
            _ => Literal::Unknown,
        })
    }

    fn between_quotes(self) -> &'a str {
        StringPart { file: self.file(), start: self.start(), end: self.end() }.body()
    }

    /// The value, if the node is a plain string literal.
    pub fn string(self) -> Option<&'a str> {
        match self.literal()? {
            Literal::Str(value) => Some(value),
            _ => None,
        }
    }

    /// The quoted pieces of a string, bytes, f-string or t-string: two for `"a" "b"`.
    ///
    /// Any other node has none, and neither has the text inside an f-string.
    pub fn string_parts(self) -> impl Iterator<Item = StringPart<'a>> + use<'a> {
        let quoted = match self.kind() {
            Kind::Constant => matches!(self.tag(), tag::STR | tag::BYTES),
            Kind::JoinedStr | Kind::TemplateStr => self.field() != Field::FormatSpec,
            _ => false,
        };
        let file = self.file();
        let mut depth = 0;
        let mut start = 0;
        let tokens = quoted.then(|| self.tokens());
        tokens.into_iter().flatten().filter_map(move |token| {
            if depth == 0 {
                start = token.start();
            }
            match token.kind() {
                TokenKind::StringStart => depth += 1,
                TokenKind::StringEnd => depth -= 1,
                TokenKind::String => {}
                _ => return None,
            }
            (depth == 0).then(|| StringPart { file, start, end: token.end() })
        })
    }

    /// Whether two nodes agree in all but their children: kind, operator, value and name.
    pub fn same_head(self, other: Node<'_>) -> bool {
        if self.raw().kind != other.raw().kind {
            return false;
        }
        match self.kind() {
            Kind::Name | Kind::Identifier => self.spelling() == other.spelling(),
            Kind::Constant => self.literal() == other.literal(),
            Kind::Compare => Compare::wrap(self).ops().eq(Compare::wrap(other).ops()),
            Kind::ImportFrom => {
                self.tag() == other.tag()
                    && ImportFrom::wrap(self).level() == ImportFrom::wrap(other).level()
            }
            Kind::Unknown => self.text() == other.text(),
            // Where the tag says whether the node is read or assigned, it does not count.
            _ => self.ctx().is_some() || self.tag() == other.tag(),
        }
    }

    #[inline]
    fn spelling(self) -> &'a str {
        self.stored_text().unwrap_or_else(|| self.text())
    }
}

fn float(text: &str) -> f64 {
    text.replace('_', "").parse().unwrap_or(f64::NAN)
}

fn integer(text: &str) -> Literal<'_> {
    let digits = text.replace('_', "").to_ascii_lowercase();
    let (radix, digits) = match digits.split_at_checked(2) {
        Some(("0x", rest)) => (16, rest),
        Some(("0o", rest)) => (8, rest),
        Some(("0b", rest)) => (2, rest),
        _ => (10, digits.as_str()),
    };
    u128::from_str_radix(digits, radix).map_or(Literal::BigInt(text), Literal::Int)
}

impl<'a> Constant<'a> {
    /// The value.
    pub fn value(self) -> Literal<'a> {
        self.literal().unwrap_or(Literal::Unknown)
    }
}

impl<'a> MatchSingleton<'a> {
    /// `None`, `True` or `False`.
    pub fn value(self) -> Literal<'a> {
        self.literal().unwrap_or(Literal::Unknown)
    }
}

macro_rules! spelled {
    ($($view:ident),*) => {$(
        impl<'a> $view<'a> {
            /// The name as Python reads it. You may also compare the node with a `&str` directly.
            #[inline]
            pub fn id(self) -> &'a str {
                self.spelling()
            }
        }

        impl PartialEq<&str> for $view<'_> {
            #[inline]
            fn eq(&self, name: &&str) -> bool {
                self.id() == *name
            }
        }

        impl std::fmt::Display for $view<'_> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.id())
            }
        }
    )*};
}

spelled!(Name, Identifier);

/// One quoted piece of a string, with its prefix and quotes: `rb"…"`.
#[derive(Clone, Copy)]
pub struct StringPart<'a> {
    file: &'a File,
    start: usize,
    end: usize,
}

impl<'a> StringPart<'a> {
    /// The whole piece.
    pub fn text(self) -> &'a str {
        self.file.slice(self)
    }

    /// The letters before the quotes, as written.
    pub fn prefix(self) -> &'a str {
        let text = self.text();
        &text[..text.bytes().take_while(u8::is_ascii_alphabetic).count()]
    }

    /// One quote or three.
    pub fn quotes(self) -> &'a str {
        let quoted = &self.text()[self.prefix().len()..];
        let triple = quoted.starts_with("'''") || quoted.starts_with("\"\"\"");
        &quoted[..if triple { 3 } else { 1 }]
    }

    /// The range between the quotes.
    pub fn body_range(self) -> Range<usize> {
        let quotes = self.quotes().len();
        self.start + self.prefix().len() + quotes..self.end - quotes
    }

    /// The source text between the quotes, with escapes as written.
    pub fn body(self) -> &'a str {
        self.file.slice(self.body_range())
    }
}

impl Ranged for StringPart<'_> {
    fn range(&self) -> Range<usize> {
        self.start..self.end
    }
}
