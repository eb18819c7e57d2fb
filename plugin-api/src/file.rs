//! One Python file, as a rule sees it.

use crate::abi::lent::Lent;
use crate::names::Renames;
use crate::nodes::Module;
use crate::{Kind, Node, NodeId, PythonVersion, Ranged, Settings, View};
use std::any::Any;
use std::cell::{Cell, OnceCell, RefCell};
use std::fmt;
use std::rc::Rc;

/// One parsed Python file: its text, tree, tokens and lines.
///
/// Every offset counts bytes of [`File::text`].
pub struct File {
    pub(crate) lent: Lent,
    pub(crate) renames: OnceCell<Renames>,
    /// The running rule may ask about other modules.
    pub(crate) follows_imports: Cell<bool>,
    settings: Settings,
    memos: RefCell<Vec<Rc<dyn Any>>>,
}

impl File {
    pub(crate) fn new(lent: Lent, settings: Settings) -> Self {
        Self {
            lent,
            renames: OnceCell::new(),
            follows_imports: Cell::new(true),
            settings,
            memos: RefCell::default(),
        }
    }

    /// The whole source, decoded, without a byte-order mark. Lines may end in LF, CRLF or CR.
    #[inline]
    pub fn text(&self) -> &str {
        self.lent.raw().text.as_str()
    }

    /// The source of a node, a token or a range of bytes.
    #[inline]
    #[track_caller]
    pub fn slice(&self, place: impl Ranged) -> &str {
        &self.text()[place.range()]
    }

    /// The path from the project's root, with `/` on every system: `app/models/user.py`.
    pub fn path(&self) -> &str {
        self.lent.raw().path.as_str()
    }

    /// The module's dotted name, as an `import` would spell it: `app.models.user`.
    ///
    /// It is empty for code that has no path.
    pub fn module_name(&self) -> &str {
        self.lent.raw().module.as_str()
    }

    /// The settings that hold for all rules.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The oldest Python that the project runs on, if it says.
    pub fn target_version(&self) -> Option<PythonVersion> {
        self.settings.target_version
    }

    /// The root of the tree.
    pub fn root(&self) -> Module<'_> {
        Module::wrap(Node::new(self, 0))
    }

    /// Every node of one type, outer before inner and in source order: `file.nodes::<Call>()`.
    ///
    /// This reads an index, so it costs nothing for the nodes of other types.
    #[inline]
    pub fn nodes<'a, V: View<'a>>(&'a self) -> impl Iterator<Item = V> + use<'a, V> {
        let indices = |nth: usize| V::KINDS.get(nth).map_or(&[][..], |&kind| self.indices(kind));
        let (mut first, mut second) = (indices(0), indices(1));
        std::iter::from_fn(move || {
            let in_second = |other| first.first().is_none_or(|index| other < index);
            let next = if second.first().is_some_and(in_second) { &mut second } else { &mut first };
            next.split_off_first().map(|&index| V::wrap(Node::new(self, index)))
        })
    }

    /// Every node of one kind, for a kind that is not known until run time.
    #[inline]
    pub fn nodes_of(&self, kind: Kind) -> impl ExactSizeIterator<Item = Node<'_>> {
        self.indices(kind).iter().map(|&index| Node::new(self, index))
    }

    #[inline]
    fn indices(&self, kind: Kind) -> &[u32] {
        let raw = self.lent.raw();
        match raw.kind_starts.as_slice().get(kind as usize..kind as usize + 2) {
            Some(&[start, end]) => &raw.by_kind.as_slice()[start as usize..end as usize],
            _ => &[],
        }
    }

    /// The node of this file that has `id`.
    #[inline]
    pub fn node(&self, id: NodeId) -> Node<'_> {
        Node::new(self, id.0)
    }

    /// Computes a `T` once for this file, however many of the plugin's rules ask for it.
    ///
    /// The type is the key, so give each use a type of its own. Keep nodes in it as [`NodeId`]s.
    pub fn memo<T: 'static>(&self, compute: impl FnOnce() -> T) -> Rc<T> {
        let known = self.memos.borrow().iter().find(|memo| memo.is::<T>()).cloned();
        known.and_then(|memo| memo.downcast().ok()).unwrap_or_else(|| {
            let memo = Rc::new(compute());
            self.memos.borrow_mut().push(memo.clone());
            memo
        })
    }

    /// Parses other code as a module: a string annotation, say, or the text of a fix.
    pub fn parse(&self, code: &str) -> Result<File, SyntaxError> {
        self.lent.services().parse(code, self.settings)
    }
}

/// Why code does not parse.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SyntaxError {
    /// The cause.
    pub message: String,
    /// The place, in bytes from the start of the code.
    pub offset: usize,
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for SyntaxError {}
