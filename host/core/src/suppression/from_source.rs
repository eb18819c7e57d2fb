//! Reads the directives of a parsed file.

use super::grammar::may_hold_directives;
use super::map::SuppressionMap;
use super::outline::{LineBreak, Outline};
use crate::source::Source;
use prose_plugin_api::TokenKind;

impl Source {
    /// The file's directives, with slugs resolved against `slugs`.
    pub fn suppression<'a>(&self, slugs: impl IntoIterator<Item = &'a str>) -> SuppressionMap {
        use TokenKind::{Comment, Newline, Nl};
        let text = self.text();
        if !may_hold_directives(text) {
            return SuppressionMap::default();
        }
        let first_code = self
            .tokens()
            .iter()
            .find(|token| !matches!(TokenKind::from_number(token.kind), Comment | Nl | Newline))
            .map(|token| token.start as usize);
        let comments = self.comments_in(0..text.len());
        SuppressionMap::from_comments(text, comments, first_code, self.line_breaks(), slugs)
    }

    pub(crate) fn outline(&self) -> Outline<'_> {
        Outline::new(self.text(), self.line_breaks())
    }

    /// The line breaks outside f-strings.
    fn line_breaks(&self) -> impl Iterator<Item = LineBreak> {
        let mut open_strings = 0;
        self.tokens().iter().filter_map(move |token| {
            let kind = TokenKind::from_number(token.kind);
            match kind {
                TokenKind::StringStart => open_strings += 1,
                TokenKind::StringEnd => open_strings -= 1,
                TokenKind::Newline | TokenKind::Nl if open_strings == 0 => {
                    return Some(LineBreak::new(token.start as usize, kind == TokenKind::Newline));
                }
                _ => {}
            }
            None
        })
    }
}
