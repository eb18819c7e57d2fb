//! One parsed file, and what is worked out from it on demand.

use super::cells::Cells;
use super::compile_errors::{self, CompileError};
use super::compile_locally;
use super::error::ParseError;
use super::limits;
use super::lines::line_starts;
use super::lower::Tree;
use super::parse::{self, Syntax};
use super::tokens::Tokens;
use crate::index::{FileMemo, Inquiry, Summary};
use crate::names::Names;
use crate::report::Edit;
use prose_plugin_api::TokenKind;
use prose_plugin_api::abi::RawFile;
use prose_plugin_api::abi::services::RawToken;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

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

impl Source {
    /// The longest text that is parsed, in bytes.
    pub const MAX_SIZE: usize = limits::MAX_SIZE;
    /// The deepest tree that is parsed.
    pub const MAX_DEPTH: usize = limits::MAX_DEPTH;

    /// Parses a module. For the bytes of a file, decode them first.
    pub fn parse(text: impl Into<String>) -> Result<Self, ParseError> {
        let text = text.into();
        let syntax = parse::in_pieces(&text)?;
        Ok(Self::new(text, syntax))
    }

    fn new(text: String, syntax: Syntax) -> Self {
        Self {
            text,
            path: String::new(),
            module: String::new(),
            tree: syntax.tree,
            tokens: syntax.tokens,
            line_starts: OnceLock::new(),
            names: OnceLock::new(),
            inquiry: OnceLock::new(),
            index_memo: Mutex::default(),
            cells: None,
        }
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
        let syntax = parse::whole(&text, |module, depth| {
            errors = compile_errors::find(module, &text, depth, is_notebook);
        })?;
        let source = self.succeeded_by(Self::new(text, syntax))?;
        Ok((source, errors))
    }

    /// A quick test that `edits`, which are in order, add no compile error. `false` says nothing.
    pub(crate) fn surely_compiles_with(&self, edits: &[&Edit]) -> bool {
        self.cells.is_none() && compile_locally::add_no_error(&self.text, &self.tree, edits)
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
        let tokens = self.tokens();
        let first = tokens.partition_point(|token| (token.start as usize) < range.start);
        let after = tokens.partition_point(|token| (token.start as usize) < range.end);
        tokens[first..after]
            .iter()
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
    pub fn into_summary(self) -> Summary {
        let names = self.names.get_or_init(|| Box::new(self.view(Names::outline)));
        self.view(|file| Summary::new(file, names))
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
