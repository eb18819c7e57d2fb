//! The tree of a pattern or a fix.

use super::differences::AllowedDifferences;
use super::head::Head;
use super::variables::{Variable, VariableSet};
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
    pub child_list: ChildList,
    pub allowed: AllowedDifferences,
    /// The variables that recur in what is matched after this node.
    pub later: VariableSet,
    /// The node of the snippet that it was made from.
    pub origin: NodeId,
    /// As the rule spells it, for hints.
    pub text: String,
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

/// How a pattern's children line up with those of the code.
#[derive(Clone, Copy, PartialEq)]
pub enum ChildList {
    /// Field by field.
    Plain,
    /// The operands of a comparison, of which one is a run.
    Comparison,
    /// A comprehension with a run among its clauses. Each `for` and each `if` is a child of its own.
    Clauses,
    /// One `for` of those, without the `if`s that follow it.
    ForClause,
    Parameters(Markers),
}

impl ChildList {
    /// The children of `node` as this sort of list has them.
    pub fn children_of(self, node: Node<'_>) -> Vec<Node<'_>> {
        match self {
            Self::ForClause => {
                node.children().filter(|child| child.field() != Field::Ifs).collect()
            }
            Self::Clauses => {
                let mut children = Vec::new();
                for child in node.children() {
                    children.push(child);
                    children.extend(child.children_in(Field::Ifs));
                }
                children
            }
            _ => node.children().collect(),
        }
    }
}

/// Which of a bare `*` and a `/` a list of parameters has.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Markers {
    pub star: bool,
    pub slash: bool,
}

impl Markers {
    pub fn of(parameters: Node) -> Self {
        let has = |field| parameters.child(field).is_some();
        Self { star: has(Field::Kwonlyargs) && !has(Field::Vararg), slash: has(Field::Posonlyargs) }
    }

    /// Whether `parameters` has each of these markers.
    pub fn are_in(self, parameters: Node) -> bool {
        let theirs = Self::of(parameters);
        (theirs.star || !self.star) && (theirs.slash || !self.slash)
    }
}

#[derive(PartialEq)]
pub struct Dotted {
    pub text: String,
    /// Its first part is the name of a builtin.
    pub is_builtin: bool,
    /// It is the `module` of `module.$X`.
    pub is_qualifier: bool,
}

impl Dotted {
    pub fn first_part(&self) -> &str {
        self.text.split('.').next().unwrap_or_default()
    }

    /// Whether it names a module or something in one, which another module could re-export.
    pub fn is_qualified(&self) -> bool {
        self.is_qualifier || self.text.contains('.')
    }
}

impl Pattern {
    pub fn new(node: Node, form: Form, text: &str) -> Self {
        Self {
            kind: node.kind(),
            field: node.field(),
            form,
            children: Vec::new(),
            unordered: 0,
            child_list: ChildList::Plain,
            allowed: AllowedDifferences::default(),
            later: VariableSet::default(),
            origin: node.node_id(),
            text: text.to_owned(),
            is_focus: false,
        }
    }

    pub fn ordered(&self) -> &[Self] {
        &self.children[self.unordered..]
    }

    pub fn is_run(&self) -> bool {
        matches!(self.form, Form::Run(_))
    }

    pub fn has_run(&self) -> bool {
        self.children.iter().any(Self::is_run)
    }

    /// Whether it is several statements, decorators or `except` clauses in a row.
    pub fn is_sequence(&self) -> bool {
        self.kind == Kind::Module
    }

    /// The pattern for the node at which a match starts.
    pub fn first(&self) -> &Self {
        if self.is_sequence() { &self.children[0] } else { self }
    }

    /// The kinds of node that a `Form::Node` can match. `{$$$}` is a dict as much as a set.
    pub fn kinds(&self) -> [Option<Kind>; 2] {
        let is_either = self.kind == Kind::Set && self.children.iter().all(Self::is_run);
        [Some(self.kind), if is_either { Some(Kind::Dict) } else { self.allowed.other_kind }]
    }

    /// The kinds of node at which a match can start, or `None` if it can start anywhere.
    pub fn starting_kinds(&self) -> Option<[Option<Kind>; 2]> {
        let first = self.first();
        match first.form {
            Form::One(_) | Form::Run(_) => None,
            Form::Node(_) if first.as_member().is_none() => Some(first.kinds()),
            _ => Some([Some(Kind::Name), Some(Kind::Attribute)]),
        }
    }

    /// The two halves of `module.$X`, which also matches a name imported from the module.
    pub fn as_member(&self) -> Option<(&Dotted, Option<Variable>)> {
        let (Kind::Attribute, [module, member]) = (self.kind, &self.children[..]) else {
            return None;
        };
        match (&module.form, &member.form) {
            (Form::Name(module), Form::One(variable)) => Some((module, *variable)),
            _ => None,
        }
    }

    pub fn find(&self, origin: NodeId) -> Option<&Self> {
        if self.origin == origin {
            return Some(self);
        }
        self.children.iter().find_map(|child| child.find(origin))
    }

    /// This pattern and all those within it.
    pub fn all(&self) -> Vec<&Self> {
        let mut all = vec![self];
        for child in &self.children {
            all.extend(child.all());
        }
        all
    }

    /// The variable that it is, if it is one with a name.
    pub fn variable(&self) -> Option<Variable> {
        match self.form {
            Form::One(variable) | Form::Run(variable) => variable,
            _ => None,
        }
    }

    /// The variables in it.
    pub fn variables(&self) -> VariableSet {
        let mut all = VariableSet::of(self.variable());
        for child in &self.children {
            all |= child.variables();
        }
        all
    }

    /// Fills in `later`, and returns it with this node's variables added.
    pub fn note_later(&mut self, mut later: VariableSet) -> VariableSet {
        self.later = later;
        later |= VariableSet::of(self.variable());
        for child in self.children.iter_mut().rev() {
            later = child.note_later(later);
        }
        later
    }
}
