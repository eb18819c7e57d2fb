"""The questions that a rule can ask about other modules, and their answers."""

from __future__ import annotations

from enum import Enum

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, NoReturn

    from prose_host._node import Node
    from prose_host._nodes import Alias
    from prose_host._tree import Tree


class Answer(Enum):
    """The answer to a question that the source may not settle."""

    Yes = "yes"
    No = "no"
    Unknown = "unknown"

    @property
    def is_yes(self) -> bool:
        return self is Answer.Yes

    @property
    def is_no(self) -> bool:
        """This is not the opposite of `is_yes`."""
        return self is Answer.No

    def __bool__(self) -> NoReturn:
        raise TypeError("an Answer may be unknown: test its `.is_yes` or its `.is_no`")


class DefinitionKind(Enum):
    """What a `Definition` defines."""

    Module = "module"
    Class = "class"
    Function = "function"
    Variable = "variable"
    Unknown = "unknown"


class ImportTiming(Enum):
    """When an import runs."""

    ImportTime = "import-time"
    Deferred = "deferred"
    TypeChecking = "type-checking"


class Definition:
    """Where a name leads, once its imports, re-exports and aliases have been followed."""

    def __init__(self, row: dict[str, Any]) -> None:
        #: Its qualified name where it is defined, or as far as it could be followed.
        self.name: str = row["name"]
        #: The module that defines it. It is empty if the kind is unknown.
        self.module: str = row["module"]
        #: What it is.
        self.kind = DefinitionKind(row["kind"])
        #: The qualified names that led to it, in order.
        self.via: list[str] = row["via"]

    def __repr__(self) -> str:
        return f"<Definition of {self.kind.value} {self.name}>"


class ModuleImport:
    """One module that another imports."""

    def __init__(self, row: dict[str, Any]) -> None:
        #: The imported module.
        self.module: str = row["module"]
        #: The line where the `import` statement starts, counted from 1.
        self.line: int = row["line"]
        #: When the import runs.
        self.timing = ImportTiming(row["timing"])

    def __repr__(self) -> str:
        return f"<ModuleImport of {self.module} on line {self.line}>"


class Route:
    """Where a chain of imports must end, and which imports it may take.

    Start with `Route.to_module` or `Route.to_package`. Each method returns a new `Route`.
    """

    def __init__(self, keys: dict[str, Any]) -> None:
        self._keys = keys

    @staticmethod
    def to_module(module: str) -> Route:
        """Chains that end at exactly this module."""
        return Route({"goal": module})

    @staticmethod
    def to_package(package: str) -> Route:
        """Chains that end at this package, or at any module in it."""
        return Route({"goal": package, "goal-is-package": True})

    def import_time_only(self) -> Route:
        """Takes only the imports that run at import time."""
        return Route({**self._keys, "skips-deferred": True, "skips-type-checking": True})

    def without_type_checking(self) -> Route:
        """Leaves out the imports that are only for type checkers."""
        return Route({**self._keys, "skips-type-checking": True})

    def within(self, package: str) -> Route:
        """Keeps every module of the chain in this package. Call it again to allow more."""
        return Route({**self._keys, "within": [*self._keys.get("within", []), package]})

    def avoiding(self, package: str) -> Route:
        """Keeps the chain from passing through this package, or starting in it."""
        return Route({**self._keys, "avoids": [*self._keys.get("avoids", []), package]})


class Project:
    """The modules around a file. They are read and never run."""

    def __init__(self, tree: Tree) -> None:
        self._tree = tree

    def definitions(self, node: Node) -> list[Definition]:
        """Where a name, a chain of attributes or an imported `Alias` is defined."""
        return [Definition(row) for row in _ask(self._tree, "definitions", self._number(node))]

    def definitions_of(self, qualified: str) -> list[Definition]:
        """Where a qualified name is defined."""
        return [Definition(row) for row in _ask(self._tree, "definitions", qualified)]

    def resolves_to(self, node: Node, qualified: str) -> bool:
        """Whether the node may refer to the same thing as `qualified`, under whatever name."""
        return bool(_ask(self._tree, "resolves_to", [self._number(node), qualified]))

    def surely_resolves_to(self, node: Node, qualified: str) -> bool:
        """Whether the node can refer to nothing but the same thing as `qualified`."""
        return bool(_ask(self._tree, "surely_resolves_to", [self._number(node), qualified]))

    def references(self, qualified: str) -> list[Node]:
        """Every name, attribute and imported `Alias` of this file that resolves to `qualified`."""
        return self._tree.nodes(_ask(self._tree, "references", qualified))

    def references_within(self, qualified: str) -> list[Node]:
        """As `references`, but also those to anything in the module or class `qualified`."""
        return self._tree.nodes(_ask(self._tree, "references_within", qualified))

    def class_(self, node: Node) -> ProjectClass:
        """The class that a `ClassDef` defines, or that a name or attribute refers to."""
        return ProjectClass(self._tree, self._number(node))

    def class_named(self, qualified: str) -> ProjectClass:
        """The class that has this qualified name."""
        return ProjectClass(self._tree, qualified)

    @property
    def imports(self) -> list[tuple[Alias, ModuleImport]]:
        """Each name that this file imports, with the module that it comes from."""
        rows = _ask(self._tree, "imports", None)
        return [(self._tree.node(alias), ModuleImport(row)) for alias, row in rows]

    def imports_of(self, module: str) -> list[ModuleImport] | None:
        """What `module` imports, or `None` if it cannot be read."""
        rows = _ask(self._tree, "imports_of", module)
        return None if rows is None else [ModuleImport(row) for row in rows]

    def shortest_chain(self, start: str, route: Route) -> list[str] | None:
        """The shortest chain of imports from the module `start` along `route`, with both ends."""
        chain: list[str] | None = _ask(self._tree, "shortest_chain", [start, route._keys])
        return chain

    def _number(self, node: Node) -> int:
        if getattr(node, "_tree", None) is not self._tree or not hasattr(node, "is_statement"):
            raise ValueError(f"{node!r} is not a node of the checked file")
        return node._index


class ProjectClass:
    """A class of any module, with all that it inherits."""

    def __init__(self, tree: Tree, subject: int | str) -> None:
        self._tree = tree
        self._subject = subject

    @property
    def ancestors(self) -> list[Definition]:
        """Its bases, then their bases and so on, nearest first and without `object`."""
        return [Definition(row) for row in _ask(self._tree, "ancestors", self._subject)]

    def inherits_from(self, base: str) -> Answer:
        """Whether `base` is among its ancestors."""
        return Answer(_ask(self._tree, "inherits_from", [self._subject, base]))

    def defines(self, member: str) -> Answer:
        """Whether the class or an ancestor gives `member` a value. `object` does not count."""
        return Answer(_ask(self._tree, "defines", [self._subject, member]))

    def defines_except(self, member: str, base: str) -> Answer:
        """As `defines`, but `base` and its ancestors do not count either."""
        return Answer(_ask(self._tree, "defines_except", [self._subject, member, base]))


def _ask(tree: Tree, question: str, content: object) -> Any:
    if tree.checked is not None:
        raise RuntimeError("code from `File.parse` belongs to no project")
    if not tree.current_run().follows_imports:
        raise RuntimeError("to ask about other modules, give `@rule` `follow_imports=True`")
    return tree.ask("project", {question: content})
