//! Runs the parser, and keeps its tokens and the flat form of its tree.
//!
//! The parser's tree takes far more memory than the flat one. So a file is parsed in pieces of whole
//! top-level statements, and each piece's tree is freed before the next is made.

use super::arena;
use super::depth;
use super::error::ParseError;
use super::limits::MAX_SIZE;
use super::lower::{Lowering, Tree};
use super::pieces::next_cut;
use super::tokens::Tokens;
use ruff_python_ast::token::TokenKind;
use ruff_python_ast::{Mod, PythonVersion, Stmt};
use ruff_python_parser::{Mode, ParseErrorType, ParseOptions, Parsed};
use ruff_text_size::Ranged;
use std::ops::Range;

/// A piece has at least this many bytes. Its tree then fits in the processor's cache.
const PIECE_SIZE: usize = 24 << 10;
/// After a cut in the wrong place, the piece is made this many times as long.
const GROWTH: usize = 4;
/// The tree of a longer piece would not fit in the arena.
const LONGEST_IN_ARENA: usize = 128 << 10;

/// All that is kept of parsing a text.
pub(super) struct Syntax {
    pub tree: Tree,
    pub tokens: Tokens,
}

/// Parses a module.
pub(super) fn in_pieces(text: &str) -> Result<Syntax, ParseError> {
    in_pieces_of(text, PIECE_SIZE)
}

fn in_pieces_of(text: &str, piece_size: usize) -> Result<Syntax, ParseError> {
    let mut builder = Builder::new(text)?;
    let mut start = 0;
    let mut wanted_size = piece_size;
    loop {
        let end = next_cut(text, start + wanted_size);
        let is_last = end == text.len();
        match builder.add(start..end) {
            Ok(()) if is_last => return builder.finish(),
            Ok(()) => {
                start = end;
                wanted_size = piece_size;
            }
            Err(error) if is_last => return Err(builder.describe(error, start)),
            Err(_) => wanted_size = GROWTH * (end - start),
        }
    }
}

/// Parses a module in one piece. If it parses, `inspect` is shown the parser's tree and its depth.
pub(super) fn whole(text: &str, inspect: impl FnOnce(&Mod, usize)) -> Result<Syntax, ParseError> {
    let mut builder = Builder::new(text)?;
    let module = match builder.add_from_heap(0..text.len()) {
        Ok(module) => module,
        Err(error) => return Err(builder.describe(error, 0)),
    };
    let depth_to_drop = builder.lowering.depth_reached();
    let syntax = builder.finish();
    if let Ok(syntax) = &syntax {
        inspect(&module, syntax.tree.depth);
    }
    depth::drop_tree(module, depth_to_drop);
    syntax
}

/// Why a piece was not added.
enum PieceError {
    /// Its range counts from the start of the piece.
    Syntax(Range<usize>, String),
    FarTooDeep,
}

/// The tokens and the flat tree of the pieces so far.
struct Builder<'a> {
    text: &'a str,
    lowering: Lowering<'a>,
    tokens: Tokens,
}

impl<'a> Builder<'a> {
    fn new(text: &'a str) -> Result<Self, ParseError> {
        if text.len() > MAX_SIZE {
            return Err(ParseError::too_large(text));
        }
        Ok(Self { text, lowering: Lowering::new(text), tokens: Tokens::default() })
    }

    fn add(&mut self, piece: Range<usize>) -> Result<(), PieceError> {
        if piece.len() <= LONGEST_IN_ARENA {
            return self.add_from_arena(piece);
        }
        let module = self.add_from_heap(piece)?;
        depth::drop_tree(module, self.lowering.depth_reached());
        Ok(())
    }

    #[allow(unsafe_code)]
    fn add_from_arena(&mut self, piece: Range<usize>) -> Result<(), PieceError> {
        let code = &self.text[piece.clone()];
        // SAFETY: The parser, at its pinned version, fills no static as it parses. What is kept of
        // its result is copied out as numbers and bytes.
        let parsed = unsafe { arena::build(|| run_parser(code)) };
        if let Some(error) = first_error(&parsed) {
            let token_count = parsed.tokens().len();
            depth::drop_tree(parsed, token_count);
            return Err(error);
        }
        self.add_tokens(&parsed, &piece);
        self.lowering.add_piece(piece, statements(parsed.syntax()));
        depth::drop_tree(parsed, self.lowering.depth_reached());
        Ok(())
    }

    /// Returns the parser's tree, which only [`depth::drop_tree`] may drop.
    fn add_from_heap(&mut self, piece: Range<usize>) -> Result<Mod, PieceError> {
        let code = &self.text[piece.clone()];
        if depth::is_far_too_deep(code) {
            return Err(PieceError::FarTooDeep);
        }
        let parsed = run_parser(code);
        if let Some(error) = first_error(&parsed) {
            let token_count = parsed.tokens().len();
            depth::drop_tree(parsed, token_count);
            return Err(error);
        }
        self.add_tokens(&parsed, &piece);
        // This frees the parser's tokens before the flat tree needs memory.
        let module = parsed.into_syntax();
        self.lowering.add_piece(piece, statements(&module));
        Ok(module)
    }

    fn add_tokens(&mut self, parsed: &Parsed<Mod>, piece: &Range<usize>) {
        if piece.start == 0 {
            // The rest of the text is taken to be as dense as its start. There are fewer nodes than tokens.
            let piece_count = self.text.len().div_ceil(piece.len().max(1));
            let expected_tokens = parsed.tokens().len() * piece_count;
            self.tokens.reserve(expected_tokens);
            self.lowering.reserve(expected_tokens);
        }
        self.tokens.add_piece(piece.start, parsed.tokens());
    }

    fn describe(&self, error: PieceError, piece_start: usize) -> ParseError {
        match error {
            PieceError::Syntax(range, message) => {
                let range = piece_start + range.start..piece_start + range.end;
                ParseError::new(self.text, range, message)
            }
            PieceError::FarTooDeep => ParseError::too_deep(self.text, piece_start),
        }
    }

    fn finish(self) -> Result<Syntax, ParseError> {
        match self.lowering.finish() {
            Ok(tree) => Ok(Syntax { tree, tokens: self.tokens }),
            Err(offset) => Err(ParseError::too_deep(self.text, offset)),
        }
    }
}

fn run_parser(code: &str) -> Parsed<Mod> {
    let options =
        ParseOptions::from(Mode::Module).with_target_version(PythonVersion::latest_preview());
    ruff_python_parser::parse_unchecked(code, options)
}

fn statements(module: &Mod) -> &[Stmt] {
    match module {
        Mod::Module(module) => &module.body,
        Mod::Expression(_) => &[],
    }
}

fn first_error(parsed: &Parsed<Mod>) -> Option<PieceError> {
    let error = parsed.errors().iter().find(|error| !is_bare_raise(parsed, error))?;
    Some(PieceError::Syntax(error.location.into(), format!("syntax error: {}", error.error)))
}

/// The parser wrongly wants an expression in `raise;`, and goes on with an invalid name for it.
fn is_bare_raise(parsed: &Parsed<Mod>, error: &ruff_python_parser::ParseError) -> bool {
    if error.error != ParseErrorType::ExpectedExpression {
        return false;
    }
    let tokens = parsed.tokens();
    let next = tokens.partition_point(|token| token.start() < error.location.start());
    let [before, after, ..] = &tokens[next.saturating_sub(1)..] else { return false };
    before.kind() == TokenKind::Raise && after.kind() == TokenKind::Semi
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::limits::MAX_DEPTH;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    /// Statements, lines that only look like their start, and a few mistakes.
    const PARTS: [&str; 24] = [
        "x = 1\n",
        "\n",
        "# comment\n",
        "    # indented comment\n",
        "def f(a):\n    return 'a' 'b'\n",
        "@decorator\n\nclass C:\n    \u{fb01} = f'{a!r} b'\n",
        "if a:\n    pass\n\nelif b:\n    pass\n\nelse:\n    pass\n",
        "try:\n    raise;\n\nexcept E:\n    pass\n\nfinally:\n    pass\n",
        "text = '''\n\nimport a\n\ndef g():\n'''\n",
        "text = f'''{\n\na\n}\n\nb'''\n",
        "call(\n\nfirst,\n\nsecond)\n",
        "total = a + \\\nb\n",
        "if a:\n    \\\nb\n",
        "match a:\n    case 1:\n        pass\n",
        "elsewhere = b'\\x00'\n",
        "a; b;\n",
        "\x0c\n",
        "if a:\n    if b:\n        pass\n",
        "from a . b import c\n",
        "    indented\n",
        "else: pass\n",
        "(\n",
        "'''\n",
        "x = \\\n",
    ];

    fn describe(result: Result<Syntax, ParseError>) -> Result<String, ParseError> {
        let Syntax { tree, tokens } = result?;
        let mut lines = vec![format!("{:?}", (tree.by_kind, tree.kind_starts, tree.value_bytes))];
        for node in &tree.nodes {
            let place = (node.start, node.end, node.parent, node.after);
            lines.push(format!("{:?}", (node.kind, node.field, node.tag, place)));
        }
        for value in &tree.values {
            lines.push(format!("{:?}", (value.node, value.start, value.end)));
        }
        for token in tokens.lowered() {
            lines.push(format!("{:?}", (token.kind, token.start, token.end)));
        }
        Ok(lines.join("\n"))
    }

    proptest! {
        #![proptest_config(Config {
            cases: 2000,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..Config::default()
        })]

        #[test]
        fn pieces_give_the_tree_the_tokens_and_the_error_of_the_whole(
            parts in prop::collection::vec(prop::sample::select(&PARTS[..]), 0..10),
            line_break in prop::sample::select(&["\n", "\r\n", "\r"][..]),
            piece_size in 0..40usize,
        ) {
            let text = parts.concat().replace('\n', line_break);
            let expected = describe(whole(&text, |_, _| {}));
            prop_assert_eq!(describe(in_pieces_of(&text, piece_size)), expected);
        }
    }

    #[test]
    fn code_just_under_the_depth_limit_parses_and_just_over_it_does_not() {
        for shape in depth::tests::SHAPES {
            let under = depth::tests::nested(shape, MAX_DEPTH - 10);
            assert!(in_pieces(&under).is_ok(), "{shape:?}");

            let over = format!("a\n\nb = {}\nc\n", depth::tests::nested(shape, MAX_DEPTH + 1));
            let error = in_pieces_of(&over, 1).err().unwrap();
            assert!(error.message.contains("levels deep"), "{shape:?}: {error}");
            assert_eq!(error.position.row, 3, "{shape:?}");
        }
    }
}
