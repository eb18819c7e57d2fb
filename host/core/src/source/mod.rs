//! A parsed file: its text, tokens and flat tree. No parser type leaves this module.

pub(crate) mod cells;
mod compile_errors;
mod compile_scope;
mod depth;
mod expressions;
mod lines;
mod lower;
mod statements;
mod strings;
mod tokens;

pub(crate) use compile_errors::{CompileError, CompileErrorKind};
pub(crate) use lines::line_starts;
pub use lines::{Lines, Position};

use crate::index::{FileMemo, Inquiry, Summary};
use crate::names::Names;
use cells::Cells;
use lower::Tree;
use prose_plugin_api::TokenKind;
use prose_plugin_api::abi::RawFile;
use prose_plugin_api::abi::services::RawToken;
use ruff_python_ast::Mod;
use ruff_python_parser::{Mode, ParseErrorType, ParseOptions, Parsed};
use ruff_text_size::Ranged;
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use tokens::Tokens;

/// One Python file, parsed once for all rules.
pub struct Source {
    text: String,
    path: String,
    module: String,
    tree: Tree,
    tokens: Tokens,
    line_starts: OnceLock<Vec<u32>>,
    names: OnceLock<Box<Names>>,
    /// The way to other modules. Without one, none is found.
    inquiry: OnceLock<Arc<Inquiry>>,
    index_memo: Mutex<Option<Box<FileMemo>>>,
    /// Only a notebook's module has them.
    cells: Option<Box<Cells>>,
}

/// Why a text is no [`Source`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, Serialize, Deserialize)]
#[error("{message}")]
#[non_exhaustive]
pub struct ParseError {
    /// The cause.
    pub message: String,
    /// The place, in bytes.
    pub range: Range<usize>,
    /// The row and column where `range` starts.
    pub position: Position,
}

impl ParseError {
    fn new(text: &str, range: Range<usize>, message: String) -> Self {
        let range = text.floor_char_boundary(range.start)..text.ceil_char_boundary(range.end);
        Self { message, position: Lines::new(&text[..range.start]).position(range.start), range }
    }

    fn too_deep(text: &str, offset: usize) -> Self {
        let limit = Source::MAX_DEPTH;
        let message =
            format!("the code nests more than {limit} levels deep: split it, or exclude the file");
        Self::new(text, offset..offset, message)
    }
}

/// The parser wrongly wants an expression in `raise;`, and goes on with an invalid name for it.
fn is_bare_raise(parsed: &Parsed<Mod>, error: &ruff_python_parser::ParseError) -> bool {
    use ruff_python_ast::token::TokenKind::{Raise, Semi};
    let tokens = parsed.tokens();
    let next = tokens.partition_point(|token| token.start() < error.location.start());
    let kinds = tokens[next.saturating_sub(1)..].iter().take(2).map(|token| token.kind());
    error.error == ParseErrorType::ExpectedExpression && kinds.eq([Raise, Semi])
}

impl Source {
    /// The longest text that is parsed, in bytes.
    pub const MAX_SIZE: usize = 32 << 20;
    /// The deepest tree that is parsed.
    pub const MAX_DEPTH: usize = 10_000;

    /// Parses a module. For the bytes of a file, decode them first.
    pub fn parse(text: impl Into<String>) -> Result<Self, ParseError> {
        Self::parse_and_inspect(text.into(), |_, _, _| {})
    }

    /// Shows `inspect` the parser's tree, the text and the tree's depth, if the text parses.
    fn parse_and_inspect(
        text: String,
        inspect: impl FnOnce(&Mod, &str, usize),
    ) -> Result<Self, ParseError> {
        if text.len() > Self::MAX_SIZE {
            let message =
                format!("the file is larger than {} MiB: exclude it", Self::MAX_SIZE >> 20);
            return Err(ParseError::new(&text, 0..0, message));
        }
        if depth::is_far_too_deep(&text) {
            return Err(ParseError::too_deep(&text, 0));
        }
        let options = ParseOptions::from(Mode::Module)
            .with_target_version(ruff_python_ast::PythonVersion::latest_preview());
        let parsed = ruff_python_parser::parse_unchecked(&text, options);
        let (tokens, count) = (Tokens::new(parsed.tokens()), parsed.tokens().len());
        let tree = match parsed.errors().iter().find(|error| !is_bare_raise(&parsed, error)) {
            Some(error) => {
                let message = format!("syntax error: {}", error.error);
                Err(ParseError::new(&text, error.location.into(), message))
            }
            None => lower::lower(&text, parsed.syntax(), count)
                .map_err(|offset| ParseError::too_deep(&text, offset)),
        };
        if let Ok(tree) = &tree {
            inspect(parsed.syntax(), &text, tree.depth);
        }
        depth::drop_tree(parsed, tree.as_ref().map_or(count, |tree| tree.depth));
        let (path, module) = (String::new(), String::new());
        Ok(Self {
            tree: tree?,
            text,
            path,
            module,
            tokens,
            line_starts: OnceLock::new(),
            names: OnceLock::new(),
            inquiry: OnceLock::new(),
            index_memo: Mutex::default(),
            cells: None,
        })
    }

    /// Says where the file stands: its path from the project's root with `/` between the parts, and
    /// its dotted module name. Rules read both, and `include` and `exclude` match the path.
    #[must_use]
    pub fn at(self, path: impl Into<String>, module: impl Into<String>) -> Self {
        Self { path: path.into(), module: module.into(), ..self }
    }

    /// Lets rules ask `inquiry` about other modules, for this text and for those that fixes make of it.
    #[doc(hidden)]
    #[must_use]
    pub fn asking(self, inquiry: Arc<Inquiry>) -> Self {
        Self { inquiry: OnceLock::from(inquiry), index_memo: Mutex::default(), ..self }
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The path given to [`Source::at`].
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The same file with other text.
    pub(crate) fn rewritten(&self, text: String) -> Result<Self, ParseError> {
        self.succeeded_by(Self::parse(text)?)
    }

    /// The same file with other text, and the errors that CPython's compiler would raise for it.
    pub(crate) fn rewritten_and_compiled(
        &self,
        text: String,
    ) -> Result<(Self, Vec<CompileError>), ParseError> {
        let is_notebook = self.cells.is_some();
        let mut errors = Vec::new();
        let parsed = Self::parse_and_inspect(text, |module, text, depth| {
            errors = compile_errors::find(module, text, depth, is_notebook);
        })?;
        Ok((self.succeeded_by(parsed)?, errors))
    }

    /// Makes `parsed` the next version of this file.
    fn succeeded_by(&self, parsed: Self) -> Result<Self, ParseError> {
        let source = parsed.at(&self.path, &self.module);
        let source = Self { inquiry: self.inquiry.clone(), ..source };
        let Some(cells) = &self.cells else { return Ok(source) };
        let Some(cells) = cells.relocate(&source.text) else {
            let message = "a cell's edge or a magic has changed".to_owned();
            return Err(ParseError::new(&source.text, 0..0, message));
        };
        Ok(source.with_cells(cells))
    }

    /// Says that this is the module of a notebook.
    pub(crate) fn with_cells(self, cells: Cells) -> Self {
        Self { cells: Some(Box::new(cells)), ..self }
    }

    pub(crate) fn cells(&self) -> Option<&Cells> {
        self.cells.as_deref()
    }

    pub(crate) fn tokens(&self) -> &[RawToken] {
        self.tokens.lowered()
    }

    /// The comments that start within `range`.
    pub(crate) fn comments_in(&self, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let index = |offset| self.tokens().partition_point(|token| (token.start as usize) < offset);
        (self.tokens()[index(range.start)..index(range.end)].iter())
            .filter(|token| token.kind == TokenKind::Comment as u32)
            .map(|token| token.start as usize..token.end as usize)
    }

    pub(crate) fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| line_starts(&self.text))
    }

    pub(crate) fn names(&self) -> &Names {
        self.names.get_or_init(|| Box::new(self.view(Names::new)))
    }

    /// What other modules can learn about this one.
    #[doc(hidden)]
    pub fn summary(&self) -> Summary {
        self.view(|file| Summary::new(file, self.names()))
    }

    /// Answers a rule's question about other modules. Both are JSON.
    pub(crate) fn ask_index(&self, question: &[u8]) -> Option<Vec<u8>> {
        let inquiry = self.inquiry.get_or_init(Inquiry::alone);
        let mut memo = self.index_memo.lock().unwrap_or_else(PoisonError::into_inner);
        self.view(|file| {
            inquiry.answer(file, &|| self.names(), memo.get_or_insert_default(), question)
        })
    }

    /// The file as the ABI lends it. The handle is `self`.
    pub(crate) fn raw(&self) -> RawFile<'_> {
        RawFile {
            handle: std::ptr::from_ref(self).cast(),
            text: self.text.as_str().into(),
            path: self.path.as_str().into(),
            module: self.module.as_str().into(),
            nodes: self.tree.nodes.as_slice().into(),
            by_kind: self.tree.by_kind.as_slice().into(),
            kind_starts: self.tree.kind_starts.as_slice().into(),
            values: self.tree.values.as_slice().into(),
            value_bytes: self.tree.value_bytes.as_slice().into(),
        }
    }
}
