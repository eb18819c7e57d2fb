"""Scopes, their variables, and the places that bind them."""

from __future__ import annotations

from prose_host._kinds import BindingKind, ScopeKind
from prose_host._ranged import Ranged

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from prose_host._node import Node
    from prose_host._nodes import Name
    from prose_host._tree import Tree


class Scope:
    """A stretch of code with variables of its own."""

    def __init__(self, tree: Tree, row: list[Any]) -> None:
        self._tree = tree
        self._index: int = row[0]
        #: What sort of scope it is.
        self.kind = ScopeKind(row[1])
        #: The node that opens it.
        self.node: Node = tree.node(row[2])

    @property
    def parent(self) -> Scope | None:
        """The scope around it. Only the module's has none."""
        return optional_scope(self._tree, self._tree.ask("scope_parent", self._index))

    @property
    def qualified_name(self) -> str:
        """The module's name, then the classes and functions down to here: `app.User.save`."""
        return str(self._tree.ask("scope_name", self._index))

    @property
    def variables(self) -> list[Variable]:
        """Its own variables, in the order of their first bindings."""
        return [Variable(self._tree, row) for row in self._tree.ask("variables", self._index)]

    def lookup(self, name: str) -> Variable | None:
        """The variable that `name` stands for here, be it of this scope or of one around it."""
        return optional_variable(self._tree, self._tree.ask("lookup", self._index, name))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scope) and other.node is self.node and other.kind is self.kind

    def __hash__(self) -> int:
        return self._index

    def __repr__(self) -> str:
        return f"<{self.kind.name} scope of {self.node!r}>"


class Variable:
    """One name of one scope."""

    def __init__(self, tree: Tree, row: list[Any]) -> None:
        self._tree = tree
        #: The scope that owns it.
        self.scope = Scope(tree, row[0])
        self._key: tuple[int, int] = (self.scope._index, row[1])
        #: Its name.
        self.name: str = row[2]

    @property
    def bindings(self) -> list[Binding]:
        """Every place that binds, declares or deletes it, in source order."""
        return [Binding(self._tree, row) for row in self._tree.ask("all_bindings", *self._key)]

    @property
    def references(self) -> list[Name]:
        """Every place that reads it, in source order. `x += 1` is one."""
        return self._tree.nodes(self._tree.ask("references", *self._key))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Variable) and other._tree is self._tree and other._key == self._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        return f"<Variable {self.name!r} of {self.scope!r}>"


class Binding(Ranged):
    """One place that binds a name. Its range is that of the name."""

    def __init__(self, tree: Tree, row: list[Any]) -> None:
        self._tree = tree
        #: How it binds.
        self.kind = BindingKind(row[0])
        #: The `Name` or `Identifier` that spells it.
        self.node: Node = tree.node(row[1])
        #: The variable that it binds. A star import has none.
        self.variable = optional_variable(tree, row[2])
        #: The `value` of `x = value`, `x: T = value`, `x := value` or `x, y = value, other`.
        self.value: Node | None = tree.optional_node(row[3])

    @property
    def range(self) -> tuple[int, int]:
        return self.node.range

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Binding) and other.node is self.node

    def __hash__(self) -> int:
        return self.node._index


def optional_scope(tree: Tree, row: list[Any] | None) -> Scope | None:
    return None if row is None else Scope(tree, row)


def optional_variable(tree: Tree, row: list[Any] | None) -> Variable | None:
    return None if row is None else Variable(tree, row)
