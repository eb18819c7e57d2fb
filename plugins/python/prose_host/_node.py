"""A node of any kind: its relatives, what it refers to, and the fixes that start from it."""

from __future__ import annotations

from prose_host._fix import Fix, checked_text
from prose_host._kinds import FIELD_NAMES, Context
from prose_host._names import Scope, optional_scope
from prose_host._ranged import Ranged
from prose_host._text import Line, StringPart, Token, line_at, tokens_of
from prose_host._tree import CLASSES, NO_PARENT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any, ClassVar, TypeVar

    from prose_host._nodes import Constant
    from prose_host._tree import Tree

    N = TypeVar("N", bound="Node")

#: For this many different names, the host is asked once for all of a file's nodes that resolve to
#: them. A rule that makes up names as it goes is then answered node by node.
_MOST_SEARCHES = 32

_CONTEXTS = {context.value: context for context in Context}
_HAVE_CONTEXT = {"Attribute", "List", "Name", "Starred", "Subscript", "Tuple"}


class Node(Ranged):
    """A node of any kind. Tell kinds apart with `isinstance` or `match`.

    One object stands for each node, so `is` tells whether two are the same node.
    """

    #: What the node is, as CPython's `ast` names it.
    kind: ClassVar[str]

    def __init_subclass__(cls, number: int | None = None) -> None:
        if number is not None:
            CLASSES[number] = cls

    def __init__(self, tree: Tree, index: int) -> None:
        self._tree = tree
        self._index = index

    @property
    def range(self) -> tuple[int, int]:
        return self._tree.starts[self._index], self._tree.ends[self._index]

    @property
    def text(self) -> str:
        """Its source text, without any parentheses around it."""
        tree = self._tree
        return tree.text[tree.starts[self._index] : tree.ends[self._index]]

    @property
    def outer_range(self) -> tuple[int, int]:
        """Its range with a definition's decorators, or the parentheses around an expression."""
        start, end = self._ask("outer_range")
        return start, end

    @property
    def line(self) -> Line:
        """The line that it starts on."""
        return line_at(self._tree, self.start)

    @property
    def is_multiline(self) -> bool:
        """Whether a line break stands in it."""
        return self.line.full_range[1] < self.end

    @property
    def tokens(self) -> list[Token]:
        """Its tokens, with comments and line breaks."""
        return tokens_of(self._tree).between(*self.range)

    @property
    def field(self) -> str:
        """The field of its parent that it stands in, such as `"func"`."""
        return FIELD_NAMES[self._tree.fields[self._index]]

    @property
    def ctx(self) -> Context | None:
        """Whether it is read, assigned or deleted; `None` for kinds that can only be read."""
        return _CONTEXTS[self._tree.details[self._index]] if self.kind in _HAVE_CONTEXT else None

    @property
    def is_statement(self) -> bool:
        """Whether it is a statement of any kind."""
        return isinstance(self, Statement)

    @property
    def is_expression(self) -> bool:
        """Whether it is an expression of any kind."""
        return isinstance(self, Expression)

    @property
    def is_pattern(self) -> bool:
        """Whether it is a `case` pattern of any kind."""
        return isinstance(self, Pattern)

    # Relatives

    @property
    def parent(self) -> Node | None:
        """The node that holds this one. Only the module has none."""
        index = self._tree.parents[self._index]
        return None if index == NO_PARENT else self._tree.node(index)

    @property
    def ancestors(self) -> list[Node]:
        """Its parent, that node's parent, and so on up to the module."""
        ancestors = []
        node = self.parent
        while node is not None:
            ancestors.append(node)
            node = node.parent
        return ancestors

    @property
    def statement(self) -> Statement | None:
        """The node itself if it is a statement, or else the nearest one around it."""
        return self if isinstance(self, Statement) else self.enclosing(Statement)

    @property
    def children(self) -> list[Node]:
        """Its children, in source order."""
        tree = self._tree
        children = []
        index = self._index + 1
        while index < tree.afters[self._index]:
            children.append(tree.node(index))
            index = tree.afters[index]
        return children

    @property
    def descendants(self) -> list[Node]:
        """Everything below it, outer before inner and in source order."""
        tree = self._tree
        return [tree.node(index) for index in range(self._index + 1, tree.afters[self._index])]

    @property
    def next_sibling(self) -> Node | None:
        """The parent's next child, whatever its field."""
        tree = self._tree
        parent = tree.parents[self._index]
        index = tree.afters[self._index]
        return tree.node(index) if parent != NO_PARENT and index < tree.afters[parent] else None

    @property
    def previous_sibling(self) -> Node | None:
        """The parent's previous child, whatever its field."""
        tree = self._tree
        parent = tree.parents[self._index]
        index = self._index - 1
        if parent in (NO_PARENT, index):
            return None
        while tree.parents[index] != parent:
            index = tree.parents[index]
        sibling: Node = tree.node(index)
        return sibling

    def enclosing(self, *kinds: type[N]) -> N | None:
        """The nearest ancestor of one of some classes: `node.enclosing(FunctionDef)`."""
        node = self.parent
        while node is not None and not isinstance(node, kinds):
            node = node.parent
        return node

    def find(self, *kinds: type[N]) -> list[N]:
        """The nodes of some classes below it: `function.find(Return)`."""
        return self._tree.select(kinds, self._index + 1, self._tree.afters[self._index])

    def contains(self, other: Node) -> bool:
        """Whether `other` is this node or one of its descendants."""
        tree = self._tree
        return other._tree is tree and self._index <= other._index < tree.afters[self._index]

    def same_code(self, other: Node) -> bool:
        """Whether two nodes are the same code, whatever their spacing, quotes or parentheses."""
        other._tree.current_run()
        return bool(self._ask("same_code", other._tree.source(), other._index))

    def same_head(self, other: Node) -> bool:
        """Whether two nodes agree in all but their children: kind, operator, value and name."""
        other._tree.current_run()
        return bool(self._ask("same_head", other._tree.source(), other._index))

    # Strings

    @property
    def string(self) -> str | None:
        """The value, if the node is a plain string literal."""
        return None

    @property
    def string_parts(self) -> list[StringPart]:
        """The quoted pieces of a string, bytes, f-string or t-string: two for `"a" "b"`."""
        return [StringPart(self._tree, *row) for row in self._ask("string_parts")]

    @property
    def docstring(self) -> Constant | None:
        """The docstring, if the node is a module, class or function that has one."""
        docstring: Constant | None = self._tree.optional_node(self._ask("docstring"))
        return docstring

    @property
    def is_docstring(self) -> bool:
        """Whether the node is a docstring, or the statement that holds one."""
        statement = self.parent if self.kind == "Constant" else self
        if statement is None or statement.kind != "Expr":
            return False
        return bool(self._ask("is_docstring"))

    @property
    def is_interpolated(self) -> bool:
        """Whether the node stands within the braces of an f-string or t-string."""
        return any(node.kind in ("FormattedValue", "Interpolation") for node in self.ancestors)

    # Names

    def resolves_to(self, qualified: str) -> bool:
        """Whether the node may refer to `qualified`: `call.func.resolves_to("requests.get")`.

        It follows imports, `as`, and Python's scoping. A builtin is `print` or `builtins.print`.
        """
        known = self._tree.resolved.get(qualified)
        if known is None:
            return self._resolves(qualified, (qualified,))
        return self._index in known

    def resolves_to_any(self, qualified: Iterable[str]) -> bool:
        """Whether the node may refer to one of several qualified names."""
        if isinstance(qualified, str):
            raise TypeError("`resolves_to_any` takes a list of names: for one, use `resolves_to`")
        names = tuple(qualified)
        known = self._tree.resolved.get(names)
        if known is None:
            return self._resolves(names, names)
        return self._index in known

    def surely_resolves_to(self, qualified: str) -> bool:
        """Whether it can refer to nothing but `qualified`. Ask this before offering a safe fix."""
        return self.resolves_to(qualified) and bool(self._ask("surely_resolves_to", qualified))

    @property
    def qualified_names(self) -> list[str]:
        """Every qualified name that the node may refer to. A builtin is `builtins.print` here."""
        return list(self._ask("qualified_names"))

    @property
    def last_segments(self) -> list[str]:
        """The segments that its qualified names could end in."""
        return list(self._ask("last_segments"))

    @property
    def is_type_checking_only(self) -> bool:
        """Whether the node is under `if TYPE_CHECKING:`, and so never runs."""
        return bool(self._ask("is_type_checking_only"))

    @property
    def scope(self) -> Scope:
        """The scope that the node runs in. A definition runs in the scope around it."""
        return Scope(self._tree, self._ask("scope"))

    @property
    def inner_scope(self) -> Scope | None:
        """The scope of its body, if it is a module, class, function, lambda or comprehension."""
        return optional_scope(self._tree, self._ask("inner_scope"))

    # Fixes

    def spell(self, qualified: str) -> tuple[str, Fix] | None:
        """How to write `qualified` in the place of this node, and a fix that adds any import."""
        return self._spell("spell", qualified)

    def spell_dotted(self, qualified: str) -> tuple[str, Fix] | None:
        """As `spell`, but an import that it adds is `import module` where that is free."""
        return self._spell("spell_dotted", qualified)

    def parenthesize(self, code: str) -> str:
        """`code`, in parentheses if it needs them in the place of this node."""
        return str(self._ask("parenthesize", checked_text(code)))

    def replace_node(self, code: str) -> Fix:
        """A fix that puts unindented `code` in its place, with any parentheses that it needs."""
        return Fix().replace_node(self, code)

    def remove_argument(self) -> Fix:
        """A fix that removes this argument from its call."""
        return Fix().remove_argument(self)

    def insert_before(self, code: str) -> Fix:
        """A fix that inserts lines of unindented `code` before the statement that holds it."""
        return Fix().insert_before(self, code)

    def insert_after(self, code: str) -> Fix:
        """A fix that inserts lines of unindented `code` after the statement that holds it."""
        return Fix().insert_after(self, code)

    def delete_statement(self) -> Fix:
        """A fix that deletes the statement that holds it."""
        return Fix().delete_statement(self)

    def _ask(self, question: str, *arguments: object) -> Any:
        return self._tree.ask(question, self._index, *arguments)

    def _resolves(self, key: object, names: tuple[str, ...]) -> bool:
        tree = self._tree
        if len(tree.resolved) >= _MOST_SEARCHES:
            return bool(self._ask("resolves_to_any", names))
        tree.resolved[key] = set(tree.ask("all_resolving_to", names))
        return self._index in tree.resolved[key]

    def _spell(self, method: str, qualified: str) -> tuple[str, Fix] | None:
        spelling = self._ask(method, checked_text(qualified))
        return None if spelling is None else (spelling, Fix()._at(self, method, qualified))


class Statement(Node):
    """A statement of any kind."""


class Expression(Node):
    """An expression of any kind."""


class Pattern(Node):
    """A `case` pattern of any kind."""
