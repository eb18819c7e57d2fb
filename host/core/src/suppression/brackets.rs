//! Finds the brackets of a text, and the items between their commas.
//!
//! It reads the text itself, because a [`SuppressionMap`](crate::SuppressionMap) can be built by a
//! tool that has no tokens of ours.

use std::ops::Range;

const HEADER_KEYWORDS: [&str; 14] = [
    "if", "elif", "else", "for", "while", "try", "except", "finally", "with", "def", "class",
    "async", "match", "case",
];

#[derive(Default)]
pub(super) struct Brackets {
    /// From each opening bracket to its closing one, in the order that they close.
    pairs: Vec<Range<usize>>,
    /// In the order that they start.
    items: Vec<Item>,
    /// Each `;` between statements, and each colon that ends a header.
    splits: Vec<usize>,
}

/// An argument, parameter or element: the code between two commas or brackets.
struct Item {
    code: Range<usize>,
    /// The index of the item that holds its brackets.
    parent: Option<usize>,
}

impl Brackets {
    /// Reads the `logical_lines` of `text`.
    pub fn new(text: &str, logical_lines: &[Range<usize>]) -> Self {
        let mut brackets = Self::default();
        for line in logical_lines {
            Scanner::new(&text.as_bytes()[..line.end], line.start, &mut brackets).run();
        }
        brackets
    }

    /// Where the bracket opens that closes at `offset`, if one does.
    pub fn opening(&self, offset: usize) -> Option<usize> {
        let index = self.pairs.binary_search_by_key(&offset, |pair| pair.end).ok()?;
        Some(self.pairs[index].start)
    }

    /// The code of each item that holds `offset`, from the innermost outward.
    pub fn items_around(&self, offset: usize) -> impl Iterator<Item = Range<usize>> {
        let last = self.items.partition_point(|item| item.code.start <= offset).checked_sub(1);
        std::iter::successors(last, |&index| self.items[index].parent)
            .map(|index| self.items[index].code.clone())
            .filter(move |code| offset < code.end)
    }

    /// Whether a statement or a header ends within `range`.
    pub fn has_split_in(&self, range: Range<usize>) -> bool {
        let next = self.splits.partition_point(|&split| split < range.start);
        self.splits.get(next).is_some_and(|&split| split < range.end)
    }
}

/// What is known of one open bracket, or of the code outside all of them.
#[derive(Default)]
struct Level {
    opening: usize,
    /// The item that holds the bracket.
    parent: Option<usize>,
    /// The item that is being read.
    item: Option<usize>,
    /// A comma ends no item among a lambda's parameters, or between `for` and `in`.
    open_lambdas: usize,
    in_loop_target: bool,
}

/// Reads one logical line.
struct Scanner<'a> {
    bytes: &'a [u8],
    at: usize,
    /// Where the last token ended.
    code_end: usize,
    level: Level,
    outer_levels: Vec<Level>,
    /// The line starts with a header whose colon is still to come.
    in_header: bool,
    found: &'a mut Brackets,
}

impl<'a> Scanner<'a> {
    fn new(bytes: &'a [u8], start: usize, found: &'a mut Brackets) -> Self {
        let code = bytes[start..].trim_ascii_start();
        let first_word = &code[..word_length(code)];
        Self {
            bytes,
            at: start,
            code_end: start,
            level: Level::default(),
            outer_levels: Vec::new(),
            in_header: HEADER_KEYWORDS.iter().any(|keyword| keyword.as_bytes() == first_word),
            found,
        }
    }

    fn run(mut self) {
        while let Some(&byte) = self.bytes.get(self.at) {
            if byte.is_ascii_whitespace() || byte == b'\\' {
                self.at += 1;
            } else if byte == b'#' {
                self.at = end_of_line(self.bytes, self.at);
            } else {
                self.at = self.token(byte);
                self.code_end = self.at;
            }
        }
    }

    /// Reads the token that starts with `byte`, and returns where it ends.
    fn token(&mut self, byte: u8) -> usize {
        let next = self.at + 1;
        if matches!(byte, b')' | b']' | b'}') {
            self.close_bracket();
            return next;
        }
        if byte == b',' && self.level.open_lambdas == 0 && !self.level.in_loop_target {
            self.end_item();
            return next;
        }
        self.start_item();
        match byte {
            b'"' | b'\'' => return end_of_string(self.bytes, self.at),
            b'(' | b'[' | b'{' => self.open_bracket(),
            b':' if self.bytes.get(next) != Some(&b'=') => self.colon(),
            b';' => self.found.splits.push(self.at),
            _ if is_word_byte(byte) => return self.word(),
            _ => {}
        }
        next
    }

    fn word(&mut self) -> usize {
        let end = self.at + word_length(&self.bytes[self.at..]);
        match &self.bytes[self.at..end] {
            b"lambda" => self.level.open_lambdas += 1,
            b"for" => self.level.in_loop_target = true,
            b"in" => self.level.in_loop_target = false,
            _ => {}
        }
        end
    }

    fn colon(&mut self) {
        if self.level.open_lambdas > 0 {
            self.level.open_lambdas -= 1;
        } else if self.in_header && self.outer_levels.is_empty() {
            self.in_header = false;
            self.found.splits.push(self.at);
        }
    }

    fn open_bracket(&mut self) {
        let inner = Level { opening: self.at, parent: self.level.item, ..Level::default() };
        let outer = std::mem::replace(&mut self.level, inner);
        self.outer_levels.push(outer);
    }

    fn close_bracket(&mut self) {
        let Some(outer) = self.outer_levels.pop() else { return };
        self.end_item();
        self.found.pairs.push(self.level.opening..self.at);
        self.level = outer;
    }

    fn start_item(&mut self) {
        if self.level.item.is_none() && !self.outer_levels.is_empty() {
            self.level.item = Some(self.found.items.len());
            self.found.items.push(Item { code: self.at..self.at, parent: self.level.parent });
        }
    }

    fn end_item(&mut self) {
        if let Some(index) = self.level.item.take() {
            self.found.items[index].code.end = self.code_end;
        }
    }
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

fn word_length(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|&&byte| is_word_byte(byte)).count()
}

fn end_of_line(bytes: &[u8], from: usize) -> usize {
    memchr::memchr2(b'\n', b'\r', &bytes[from..]).map_or(bytes.len(), |found| from + found)
}

/// What is being read within a string. An f-string may hold code, and that code other strings.
#[derive(Clone, Copy)]
enum Part<'a> {
    Text { quotes: &'a [u8], has_fields: bool },
    Field,
    BracketInField,
    FormatSpec,
}

/// Where the string ends whose opening quote is at `start`.
fn end_of_string(bytes: &[u8], start: usize) -> usize {
    let mut open = Vec::new();
    let mut at = open_string(bytes, start, &mut open);
    while at < bytes.len()
        && let Some(&part) = open.last()
    {
        at = match part {
            Part::Text { quotes, has_fields } => {
                read_text(bytes, at, quotes, has_fields, &mut open)
            }
            _ => read_field(bytes, at, part, &mut open),
        };
    }
    at.min(bytes.len())
}

/// Each of these three reads on from `at`, and returns where to go on.
fn open_string<'a>(bytes: &'a [u8], at: usize, open: &mut Vec<Part<'a>>) -> usize {
    let is_triple = bytes[at..].starts_with(&[bytes[at]; 3]);
    let end = at + if is_triple { 3 } else { 1 };
    let prefix_length = bytes[..at].iter().rev().take_while(|&&byte| is_word_byte(byte)).count();
    let prefix = &bytes[at - prefix_length..at];
    let has_fields = ["f", "t", "fr", "rf", "tr", "rt"]
        .iter()
        .any(|known| prefix.eq_ignore_ascii_case(known.as_bytes()));
    open.push(Part::Text { quotes: &bytes[at..end], has_fields });
    end
}

fn read_text(
    bytes: &[u8],
    at: usize,
    quotes: &[u8],
    has_fields: bool,
    open: &mut Vec<Part>,
) -> usize {
    match &bytes[at..] {
        [b'\\', b'{', ..] => at + 1,
        [b'\\', ..] | [b'{', b'{', ..] => at + 2,
        [b'{', ..] if has_fields => {
            open.push(Part::Field);
            at + 1
        }
        rest if rest.starts_with(quotes) => {
            open.pop();
            at + quotes.len()
        }
        _ => at + 1,
    }
}

fn read_field<'a>(bytes: &'a [u8], at: usize, part: Part, open: &mut Vec<Part<'a>>) -> usize {
    match (part, bytes[at]) {
        (Part::FormatSpec, b'{') => open.push(Part::Field),
        (_, b'}') | (Part::BracketInField, b')' | b']') => {
            open.pop();
        }
        (Part::FormatSpec, _) => {}
        (Part::Field, b':') => {
            open.pop();
            open.push(Part::FormatSpec);
        }
        (_, b'(' | b'[' | b'{') => open.push(Part::BracketInField),
        (_, b'"' | b'\'') => return open_string(bytes, at, open),
        (_, b'#') => return end_of_line(bytes, at),
        _ => {}
    }
    at + 1
}
