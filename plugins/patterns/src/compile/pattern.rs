//! The tree of a pattern or a fix.

use super::{Freedom, Head, Variable, VariableSet};
use prose_plugin_api::{Field, Kind, Node, NodeId};

/// A node of a pattern. Several statements are the children of a `Module`.
pub struct Pattern {
    pub kind: Kind,
    /// `Root` if it may stand in any field.
    pub field: Field,
    pub form: Form,
    /// The first `unordered` are looked for one by one, and the others match in order.
    pub children: Vec<Pattern>,
    pub unordered: usize,
    pub freedom: Freedom,
    /// The variables that recur in what is matched after this node.
    pub later: VariableSet,
    /// The node of the snippet that it was made from.
    pub origin: NodeId,
    /// The fix differs from the pattern in this node alone.
    pub is_focus: bool,
}

#[derive(PartialEq)]
pub enum Form {
    Node(Head<'static>),
    /// A dotted name, which stands for what it refers to.
    Name(Dotted),
    /// `$X`, or `$_`.
    One(Option<Variable>),
    /// `$$$X`, or `$$$`.
    Run(Option<Variable>),
}

#[derive(PartialEq)]
pub struct Dotted {
    pub text: String,
    /// Its first part is the name of a builtin.
    pub is_builtin: bool,
    /// It is the `module` of `module.$X`.
    pub is_qualifier: bool,
}

impl Pattern {
    pub fn new(node: Node, form: Form) -> Self {
        let (kind, field, origin) = (node.kind(), node.field(), node.node_id());
        let (children, freedom, later) = Default::default();
        Self { kind, field, form, children, unordered: 0, freedom, later, origin, is_focus: false }
    }

    pub fn ordered(&self) -> &[Self] {
        &self.children[self.unordered..]
    }

    pub fn is_run(&self) -> bool {
        matches!(self.form, Form::Run(_))
    }

    /// The kinds of node that a `Form::Node` can match. `{$$$}` is a dict as much as a set.
    pub fn kinds(&self) -> [Option<Kind>; 2] {
        let is_either = self.kind == Kind::Set && self.children.iter().all(Self::is_run);
        [Some(self.kind), if is_either { Some(Kind::Dict) } else { self.freedom.also }]
    }

    /// The two halves of `module.$X`, which also matches a name imported from the module.
    pub fn as_member(&self) -> Option<(&Dotted, Option<Variable>)> {
        match (self.kind, &self.children[..]) {
            (
                Kind::Attribute,
                [Self { form: Form::Name(name), .. }, Self { form: Form::One(x), .. }],
            ) => Some((name, *x)),
            _ => None,
        }
    }

    pub fn find(&self, origin: NodeId) -> Option<&Self> {
        let below = || self.children.iter().find_map(|child| child.find(origin));
        if self.origin == origin { Some(self) } else { below() }
    }

    /// The variables in it.
    pub fn variables(&self) -> VariableSet {
        self.children.iter().fold(self.own_variable(), |all, child| all | child.variables())
    }

    /// Fills in `later`, and returns it with this node's variables added.
    pub fn note_later(&mut self, later: VariableSet) -> VariableSet {
        self.later = later;
        let own = self.own_variable();
        self.children.iter_mut().rfold(later | own, |later, child| child.note_later(later))
    }

    fn own_variable(&self) -> VariableSet {
        match self.form {
            Form::One(variable) | Form::Run(variable) => VariableSet::of(variable),
            _ => VariableSet::default(),
        }
    }
}
