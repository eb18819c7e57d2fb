//! Keeps very deep code from exhausting the stack or the memory.
//!
//! The lowering enforces the exact limit. The parser has none, so the depth of a large text is first
//! estimated from its tokens. Three things make a tree deep:
//!
//! - brackets: `[[[a]]]`
//! - prefixes, whose operand holds the next one: `not not not a`, `a ** a ** a`
//! - chains, whose left operand holds the one before: `a + a + a`, `a.b.c`

use super::limits::MAX_DEPTH;
use ruff_python_ast::token::TokenKind as T;
use ruff_python_parser::{Mode, lexer};

/// A shorter text cannot make the parser use much memory, however deep it is.
const UNMEASURED_SIZE: usize = 256 << 10;

/// The estimate is rough, so it only turns away what is past the limit by a wide margin.
const FAR_TOO_DEEP: usize = 4 * MAX_DEPTH;

/// The stack that dropping the parser's tree takes, with room to spare: in any case, and per level.
const DROP_BASE: usize = 64 << 10;
const DROP_FRAME: usize = 512;

/// Drops the parser's tree, which recurses once for each of at most `depth` levels.
pub(super) fn drop_tree<Tree>(tree: Tree, depth: usize) {
    // No deeper tree gets past `is_far_too_deep`.
    let levels = depth.min(2 * UNMEASURED_SIZE);
    let stack = DROP_BASE + levels * DROP_FRAME;
    stacker::maybe_grow(stack, stack, || drop(tree));
}

/// Whether a large text is surely deeper than the limit, going by its tokens alone.
pub(super) fn is_far_too_deep(text: &str) -> bool {
    if text.len() <= UNMEASURED_SIZE {
        return false;
    }
    let mut lexer = lexer::lex(text, Mode::Module);
    let mut estimate = Estimate::default();
    loop {
        match lexer.next_token() {
            T::EndOfFile => return false,
            T::Comment | T::NonLogicalNewline => {}
            token => estimate.read(token),
        }
        if estimate.group.depth() > FAR_TOO_DEEP {
            return true;
        }
    }
}

/// How tightly an operator binds, from the loosest to the tightest.
#[derive(Clone, Copy)]
enum Precedence {
    /// `lambda`, `yield`, and the `else` of a conditional expression.
    Lambda,
    Not,
    BitOr,
    BitXor,
    BitAnd,
    Shift,
    Sum,
    Product,
    /// A sign, `~`, `await`, the `*` that unpacks, and `**`.
    Unary,
    /// An attribute, a call or a subscript.
    Trailer,
}

const PRECEDENCES: usize = Precedence::Trailer as usize + 1;

/// What is known of the depth after some tokens.
#[derive(Default)]
struct Estimate {
    /// The innermost open brackets.
    group: Group,
    outer_groups: Vec<Group>,
    /// This tells `a - b` from `-b`, and `f(a)` from `(a)`.
    is_after_operand: bool,
}

impl Estimate {
    fn read(&mut self, token: T) {
        match token {
            T::Lpar | T::Lsqb | T::Lbrace => self.open_bracket(),
            T::Rpar | T::Rsqb | T::Rbrace => self.close_bracket(),
            _ => self.group.read(token, self.is_after_operand),
        }
        self.is_after_operand = ends_operand(token);
    }

    fn open_bracket(&mut self) {
        if self.is_after_operand {
            self.group.add_to_chain(Precedence::Trailer);
        }
        let inner = Group { levels_outside: self.group.levels_above() + 1, ..Group::default() };
        let outer = std::mem::replace(&mut self.group, inner);
        self.outer_groups.push(outer);
    }

    fn close_bracket(&mut self) {
        let height = self.group.tallest_chain;
        self.group = self.outer_groups.pop().unwrap_or_default();
        self.group.operand_height = height;
        self.group.tallest_chain = self.group.tallest_chain.max(height);
    }
}

fn ends_operand(token: T) -> bool {
    // The parser numbers names, numbers and the parts of strings first.
    let is_name_or_literal = token <= T::TStringEnd || token.is_soft_keyword();
    is_name_or_literal
        || matches!(
            token,
            T::Rpar | T::Rsqb | T::Rbrace | T::Ellipsis | T::None | T::True | T::False
        )
}

/// The expression that is being read within one pair of brackets.
#[derive(Default)]
struct Group {
    /// How many levels are above these brackets.
    levels_outside: usize,
    /// By precedence, the prefixes whose operand has not ended yet.
    open_prefixes: [usize; PRECEDENCES],
    /// By precedence, the height of the chain that has not ended yet.
    chain_heights: [usize; PRECEDENCES],
    /// The height of the last operand, if that was in brackets.
    operand_height: usize,
    tallest_chain: usize,
    /// Lambdas whose parameters are being read: a comma there ends nothing.
    open_lambdas: usize,
}

impl Group {
    fn read(&mut self, token: T, is_after_operand: bool) {
        match token {
            T::Lambda => {
                self.open_lambdas += 1;
                self.add_prefix(Precedence::Lambda);
            }
            T::Colon if self.open_lambdas > 0 => self.open_lambdas -= 1,
            T::Comma | T::Equal if self.open_lambdas > 0 => {
                self.end_tighter_than(Precedence::Lambda)
            }
            T::Comma | T::Newline | T::Semi | T::Colon | T::Equal | T::For => self.end_expression(),

            T::If | T::And | T::Or | T::In | T::Is => self.end_tighter_than(Precedence::Lambda),
            T::Less | T::Greater | T::EqEqual | T::NotEqual | T::LessEqual | T::GreaterEqual => {
                self.end_tighter_than(Precedence::Not);
            }

            T::Else | T::Yield => self.add_prefix(Precedence::Lambda),
            T::Not if !is_after_operand => self.add_prefix(Precedence::Not),
            T::Plus | T::Minus | T::Star if !is_after_operand => self.add_prefix(Precedence::Unary),
            T::Tilde | T::Await | T::DoubleStar => self.add_prefix(Precedence::Unary),

            T::Vbar => self.add_to_chain(Precedence::BitOr),
            T::CircumFlex => self.add_to_chain(Precedence::BitXor),
            T::Amper => self.add_to_chain(Precedence::BitAnd),
            T::LeftShift | T::RightShift => self.add_to_chain(Precedence::Shift),
            T::Plus | T::Minus => self.add_to_chain(Precedence::Sum),
            T::Star | T::Slash | T::DoubleSlash | T::Percent | T::At => {
                self.add_to_chain(Precedence::Product);
            }
            T::Dot => self.add_to_chain(Precedence::Trailer),
            _ => {}
        }
    }

    /// The tree is at least about this deep.
    fn depth(&self) -> usize {
        self.levels_above().max(self.tallest_chain)
    }

    /// How many levels are above the next token.
    fn levels_above(&self) -> usize {
        self.levels_outside + self.open_prefixes.iter().sum::<usize>()
    }

    fn end_expression(&mut self) {
        *self = Self {
            levels_outside: self.levels_outside,
            tallest_chain: self.tallest_chain,
            ..Self::default()
        };
    }

    fn end_tighter_than(&mut self, precedence: Precedence) {
        let first_tighter = precedence as usize + 1;
        self.open_prefixes[first_tighter..].fill(0);
        self.chain_heights[first_tighter..].fill(0);
    }

    fn add_prefix(&mut self, precedence: Precedence) {
        self.end_tighter_than(precedence);
        self.open_prefixes[precedence as usize] += 1;
        self.operand_height = 0;
    }

    fn add_to_chain(&mut self, precedence: Precedence) {
        self.end_tighter_than(precedence);
        let height = self.chain_heights[precedence as usize].max(self.operand_height) + 1;
        self.chain_heights[precedence as usize] = height;
        self.tallest_chain = self.tallest_chain.max(height);
        self.operand_height = 0;
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    pub const SHAPES: [(&str, &str); 9] = [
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

    pub fn nested(shape: (&str, &str), depth: usize) -> String {
        format!("{}a{}\n", shape.0.repeat(depth), shape.1.repeat(depth))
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
