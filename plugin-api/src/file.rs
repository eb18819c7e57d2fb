//! One Python file, as a rule sees it.

use crate::abi::lent::Lent;
use crate::ranged::Ranged;
use crate::renames::Renames;
use crate::settings::{PythonVersion, Settings};
use crate::syntax_error::SyntaxError;
use std::any::Any;
use std::cell::{Cell, OnceCell, RefCell};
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

    /// Computes a `T` once for this file, however many of the plugin's rules ask for it.
    ///
    /// The type is the key, so give each use a type of its own. Keep nodes in it as
    /// [`NodeId`](crate::NodeId)s.
    pub fn memo<T: 'static>(&self, compute: impl FnOnce() -> T) -> Rc<T> {
        let known = self.memos.borrow().iter().find(|memo| memo.is::<T>()).cloned();
        if let Some(known) = known
            && let Ok(memo) = known.downcast()
        {
            return memo;
        }
        let memo = Rc::new(compute());
        self.memos.borrow_mut().push(memo.clone());
        memo
    }

    /// Parses other code as a module: a string annotation, say, or the text of a fix.
    pub fn parse(&self, code: &str) -> Result<File, SyntaxError> {
        let lent = self.lent.services().parse(code)?;
        Ok(File::new(lent, self.settings))
    }
}
