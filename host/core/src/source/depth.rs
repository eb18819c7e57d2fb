//! Keeps very deep code from exhausting the stack or the memory.
//!
//! The lowering enforces the exact limit. The parser has none, so a large file is measured first.

use super::Source;
use ruff_python_ast::token::TokenKind as T;
use ruff_python_parser::{Mode, lexer};

/// A shorter text cannot make the parser use much memory, however deep it is.
const UNMEASURED_SIZE: usize = 256 << 10;

/// The stack that one level of the parser's tree takes to drop, with room to spare.
const DROP_FRAME: usize = 512;

/// Drops the parser's tree, which recurses once per level.
pub(super) fn drop_tree<T>(tree: T, depth: usize) {
    let stack = depth.min(2 * UNMEASURED_SIZE) * DROP_FRAME + (64 << 10);
    stacker::maybe_grow(stack, stack, || drop(tree));
}

/// The operators seen since the last separator, within one pair of brackets.
#[derive(Default)]
struct Group {
    /// The nesting outside these brackets.
    base: usize,
    /// Operators that nest to the right, by precedence.
    prefixes: [usize; LEVELS],
    /// Operators that nest to the left, by precedence.
    chains: [usize; LEVELS],
    /// The height of the last bracketed operand, and of the tallest one.
    operand: usize,
    tallest: usize,
    /// Lambdas whose parameters are being read: a comma there ends nothing.
    open_lambdas: usize,
}

const LEVELS: usize = 13;
const UNARY: usize = 10;

/// Whether a large text is surely deeper than the limit, going by its tokens alone.
pub(super) fn is_far_too_deep(text: &str) -> bool {
    if text.len() <= UNMEASURED_SIZE {
        return false;
    }
    let mut lexer = lexer::lex(text, Mode::Module);
    let (mut outer, mut group) = (Vec::new(), Group::default());
    let mut after_operand = false;
    loop {
        let token = lexer.next_token();
        match token {
            T::EndOfFile => return false,
            T::Comment | T::NonLogicalNewline => continue,
            T::Lpar | T::Lsqb | T::Lbrace => {
                if after_operand {
                    group.operator(12, false);
                }
                let inner = Group { base: group.nesting() + 1, ..Group::default() };
                outer.push(std::mem::replace(&mut group, inner));
            }
            T::Rpar | T::Rsqb | T::Rbrace => {
                let height = group.tallest;
                group = outer.pop().unwrap_or_default();
                group.operand = height;
                group.tallest = group.tallest.max(height);
            }
            T::Lambda => {
                group.open_lambdas += 1;
                group.operator(0, true);
            }
            T::Colon if group.open_lambdas > 0 => group.open_lambdas -= 1,
            T::Comma | T::Equal if group.open_lambdas > 0 => group.reset_above(0),
            T::Comma | T::Newline | T::Semi | T::Colon | T::Equal | T::For => {
                group = Group { base: group.base, tallest: group.tallest, ..Group::default() };
            }
            T::Else | T::Yield => group.operator(0, true),
            T::If | T::And | T::Or => group.reset_above(0),
            T::Not if !after_operand => group.operator(1, true),
            T::Less | T::Greater | T::EqEqual | T::NotEqual | T::LessEqual | T::GreaterEqual => {
                group.reset_above(1);
            }
            T::In | T::Is => group.reset_above(0),
            T::Plus | T::Minus | T::Star if !after_operand => group.operator(UNARY, true),
            T::Tilde | T::Await | T::DoubleStar => group.operator(UNARY, true),
            T::Vbar => group.operator(3, false),
            T::CircumFlex => group.operator(4, false),
            T::Amper => group.operator(5, false),
            T::LeftShift | T::RightShift => group.operator(6, false),
            T::Plus | T::Minus => group.operator(7, false),
            T::Star | T::Slash | T::DoubleSlash | T::Percent | T::At => group.operator(8, false),
            T::Dot => group.operator(12, false),
            _ => {}
        }
        after_operand = matches!(token, T::Rpar | T::Rsqb | T::Rbrace | T::Ellipsis)
            || matches!(token, T::None | T::True | T::False)
            || token.is_soft_keyword()
            || token <= T::TStringEnd;
        // The count is rough, so it only rejects what is past the limit by a wide margin.
        if group.nesting().max(group.tallest) > 4 * Source::MAX_DEPTH {
            return true;
        }
    }
}

impl Group {
    fn nesting(&self) -> usize {
        self.base + self.prefixes[0] + self.prefixes[1] + self.prefixes[UNARY]
    }

    fn reset_above(&mut self, level: usize) {
        self.prefixes[level + 1..].fill(0);
        self.chains[level + 1..].fill(0);
    }

    fn operator(&mut self, level: usize, nests_right: bool) {
        self.reset_above(level);
        let operand = std::mem::take(&mut self.operand);
        if nests_right {
            self.prefixes[level] += 1;
        } else {
            self.chains[level] = self.chains[level].max(operand) + 1;
            self.tallest = self.tallest.max(self.chains[level]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SHAPES: [(&str, &str); 9] = [
        ("[", "]"),
        ("f(", ")"),
        ("-", ""),
        ("not ", ""),
        ("lambda a, b: ", ""),
        ("a if b else ", ""),
        ("a ** ", ""),
        ("", " + a"),
        ("", ".a"),
    ];

    fn nested(shape: (&str, &str), depth: usize) -> String {
        format!("{}a{}\n", shape.0.repeat(depth), shape.1.repeat(depth))
    }

    #[test]
    fn code_just_under_the_limit_parses_and_just_over_it_does_not() {
        for shape in SHAPES {
            assert!(Source::parse(nested(shape, Source::MAX_DEPTH - 10)).is_ok(), "{shape:?}");
            let error = Source::parse(nested(shape, Source::MAX_DEPTH + 1)).err().unwrap();
            assert!(error.message.contains("levels deep"), "{shape:?}: {error}");
        }
    }

    #[test]
    fn a_large_deep_file_is_turned_away_before_the_parser() {
        for shape in SHAPES {
            assert!(is_far_too_deep(&nested(shape, UNMEASURED_SIZE)), "{shape:?}");
        }
    }

    #[test]
    fn a_large_flat_file_is_not() {
        for item in
            ["a.b + -c, ", "not a and ", "a + 1 < ", "lambda a, b: a, ", "(a if b else c), "]
        {
            assert!(
                !is_far_too_deep(&format!("[{}a]", item.repeat(UNMEASURED_SIZE / 4))),
                "{item}"
            );
        }
    }
}
