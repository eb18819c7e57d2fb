"""What some kinds of node offer beyond their children. The classes in `_nodes` inherit it."""

from __future__ import annotations

from prose_host._fix import Fix
from prose_host._kinds import Operator
from prose_host._names import Binding, Variable, optional_variable
from prose_host._node import Node

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, SupportsIndex, TypeVar, overload

    from prose_host._nodes import Arg, ClassDef, Identifier, Keyword
    from prose_host._tree import Tree

    N = TypeVar("N", bound=Node)

_OPERATORS = {operator.value: operator for operator in Operator}
_SINGLETONS = {"None": None, "True": True, "False": False, "...": ...}


def _spelling(tree: Tree, index: int) -> str:
    """A name as Python reads it, which differs from its text only in rare cases."""
    text = tree.text[tree.starts[index] : tree.ends[index]]
    if text.isascii() and text.replace(".", "_").isidentifier():
        return text
    return str(tree.ask("id", index))


class HasOperator(Node):
    @property
    def op(self) -> Operator:
        """The operator."""
        return _OPERATORS[self._tree.details[self._index]]


class MayBeAsync(Node):
    @property
    def is_async(self) -> bool:
        """Whether it starts with `async`."""
        return self._tree.text.startswith("async", self.start)


class MayBeLazy(Node):
    @property
    def is_lazy(self) -> bool:
        """Whether it starts with `lazy`."""
        return self._tree.text.startswith("lazy", self.start)


class HasConversion(Node):
    @property
    def conversion(self) -> str | None:
        """The `s`, `r` or `a` after `!`."""
        conversion: str | None = self._ask("conversion")
        return conversion

    @property
    def is_debug(self) -> bool:
        """Whether it is `{value=}`."""
        return bool(self._ask("is_debug"))


class HasValue(Node):
    @property
    def value(self) -> Any:
        """The value, as Python would make it."""
        text = self.text
        if self._is_plain_string(text):
            return text[1:-1]
        if not self._is_text_of_f_string():
            if text in _SINGLETONS:
                return _SINGLETONS[text]
            if text[-1] not in "'\"":
                return _number(text)
        value = self._ask("string_or_bytes")
        return value if isinstance(value, str) else bytes(value)

    @property
    def string(self) -> str | None:
        """The value, if the node is a plain string literal."""
        if self.text[-1:] not in "'\"" and not self._is_text_of_f_string():
            return None
        value = self.value
        return value if isinstance(value, str) else None

    def _is_text_of_f_string(self) -> bool:
        parent = self.parent
        return parent is not None and parent.kind in ("JoinedStr", "TemplateStr")

    def _is_plain_string(self, text: str) -> bool:
        """One piece in single quotes with no escapes, whose value needs no help from the host."""
        quote = text[:1]
        if quote not in ("'", '"') or text.find(quote, 1) != len(text) - 1 or "\\" in text:
            return False
        return not self._is_text_of_f_string()


def _number(text: str) -> int | float | complex:
    if text[-1] in "jJ":
        return complex(text)
    if text[:2].lower() != "0x" and any(mark in text for mark in ".eE"):
        return float(text)
    return int(text, 0)


class IdentifierExtras(Node, str):
    """It is a `str` too, as in CPython's `ast`, so `function.name == "main"` works."""

    def __new__(cls, tree: Tree, index: int) -> Any:
        return str.__new__(cls, _spelling(tree, index))

    __str__ = str.__str__
    __repr__ = str.__repr__

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (self.id,)

    @property
    def id(self) -> str:
        """The name as a plain `str`, which may be kept after the file's check has ended."""
        return str.__str__(self)

    # `Node` and `str` both have these two methods. The arguments tell which one is meant.
    if TYPE_CHECKING:

        @overload  # type: ignore[no-overload-impl]
        def replace(self, text: str, /) -> Fix: ...
        @overload
        def replace(self, old: str, new: str, count: SupportsIndex = -1, /) -> str: ...

        @overload  # type: ignore[no-overload-impl]
        def find(
            self, text: str, start: SupportsIndex | None = None, end: SupportsIndex | None = None, /
        ) -> int: ...
        @overload
        def find(self, *kinds: type[N]) -> list[N]: ...

    else:

        def replace(self, *arguments: Any) -> Any:
            owner = Node if len(arguments) == 1 else str
            return owner.replace(self, *arguments)

        def find(self, *arguments: Any) -> Any:
            owner = str if arguments and isinstance(arguments[0], str) else Node
            return owner.find(self, *arguments)


class NameExtras(Node):
    @property
    def id(self) -> str:
        """The name as Python reads it."""
        return _spelling(self._tree, self._index)

    @property
    def variable(self) -> Variable | None:
        """The variable that the name stands for. A builtin or an undefined name has none."""
        return optional_variable(self._tree, self._ask("variable"))

    @property
    def bindings(self) -> list[Binding]:
        """The bindings that may have given the name its value here."""
        return [Binding(self._tree, row) for row in self._ask("bindings")]


class CallExtras(Node):
    args: list[Node]
    keywords: list[Keyword]

    @property
    def arguments(self) -> list[Node]:
        """All arguments in source order: expressions and `Keyword`s."""
        return self.children[1:]

    def keyword(self, name: str) -> Keyword | None:
        """The argument `name=…`."""
        for keyword in self.keywords:
            if keyword.arg == name:
                return keyword
        return None

    def argument(self, name: str, position: int) -> Node | None:
        """The value passed for a parameter, by its name or at its position (counted from 0)."""
        keyword = self.keyword(name)
        if keyword is not None:
            return keyword.value
        for index, argument in enumerate(self.args):
            if argument.kind == "Starred":
                break
            if index == position:
                return argument
        return None

    def may_pass(self, name: str) -> bool:
        """Whether the call passes the keyword `name`, or unpacks something that may hold it."""
        if any(keyword.arg is None for keyword in self.keywords):
            return bool(self._ask("may_pass", name))
        return self.keyword(name) is not None

    def add_argument(self, code: str) -> Fix:
        """A fix that adds an argument, such as `"timeout=5"`."""
        return Fix().add_argument(self, code)  # type: ignore[arg-type]


class CompareExtras(Node):
    @property
    def ops(self) -> list[Operator]:
        """The operator before each of the `comparators`."""
        return [_OPERATORS[number] for number in self._ask("ops")]


class DictExtras(Node):
    values: list[Node]

    @property
    def keys(self) -> list[Node | None]:
        """The key of each of the `values`, or `None` for `**other`."""
        return [key for key, _ in self.items]

    @property
    def items(self) -> list[tuple[Node | None, Node]]:
        """Each key with its value. `**other` has no key."""
        items: list[tuple[Node | None, Node]] = []
        for value in self.values:
            before = value.previous_sibling
            items.append((before if before is not None and before.field == "keys" else None, value))
        return items


class ClassDefExtras(Node):
    @property
    def all_bases(self) -> list[Node]:
        """Its bases, then those of the bases that this file defines, and so on."""
        return self._tree.nodes(self._ask("all_bases"))

    @property
    def superclasses(self) -> list[ClassDef]:
        """The classes of this file that it inherits from, nearest first."""
        return self._tree.nodes(self._ask("superclasses"))

    def inherits_from(self, qualified: str) -> bool:
        """Whether one of `all_bases` may refer to `qualified`."""
        return bool(self._ask("inherits_from", qualified))

    def defines(self, name: str) -> bool:
        """Whether its own body gives `name` a value, as a method or otherwise."""
        return bool(self._ask("defines", name))


class AnnAssignExtras(Node):
    @property
    def is_simple(self) -> bool:
        """Whether the target is a name with no parentheses around it."""
        target = self.children[0]
        return target.kind == "Name" and target.start == self.start


class IfExtras(Node):
    @property
    def is_elif(self) -> bool:
        """Whether it is written `elif`."""
        return self._tree.text.startswith("elif", self.start)


class TryExtras(Node):
    @property
    def is_star(self) -> bool:
        """Whether its handlers are `except*`."""
        return self.kind == "TryStar"


class ImportFromExtras(MayBeLazy):
    @property
    def level(self) -> int:
        """The number of leading dots: 0 for an absolute import."""
        return int(self._ask("level"))

    @property
    def absolute_module(self) -> str:
        """The module's full name, with a relative one resolved."""
        return str(self._ask("absolute_module"))


class AliasExtras(Node):
    name: Identifier
    asname: Identifier | None

    @property
    def qualified_name(self) -> str:
        """The full name of what is imported: `a.b` for `import a.b` or `from a import b`."""
        return str(self._ask("imported_name"))

    @property
    def bound_name(self) -> str | None:
        """The name that it binds: `a` for `import a.b`, and `None` for `*`."""
        name = (self.asname or self.name).id.partition(".")[0]
        return None if name == "*" else name

    def is_within(self, package: str) -> bool:
        """Whether it imports `package`, or something within it."""
        return f"{self.qualified_name}.".startswith(f"{package}.")


class ArgumentsExtras(Node):
    kwonlyargs: list[Arg]

    @property
    def parameters(self) -> list[Arg]:
        """Every parameter in source order. Its `field` tells which sort it is."""
        children: list[Any] = self.children
        return [child for child in children if child.kind == "arg"]

    @property
    def kw_defaults(self) -> list[Node | None]:
        """The default of each of the `kwonlyargs`, or `None` for one that has none."""
        return [parameter.default for parameter in self.kwonlyargs]


class ArgExtras(Node):
    @property
    def default(self) -> Node | None:
        """The default value."""
        after = self.next_sibling
        return after if after is not None and after.kind != "arg" else None
