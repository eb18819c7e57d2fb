"""A fix: a list of steps, which the host's builders turn into edits."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from prose_host._node import Node
    from prose_host._nodes import Call
    from prose_host._ranged import Place
    from prose_host._tree import Tree

    #: The file of the step's node or token if it has one, the builder's name, and its arguments.
    Step = tuple[Tree | None, str, tuple[object, ...]]


class Fix:
    """A group of edits, applied whole or not at all. Each method returns a new `Fix`.

    `replace`, `insert` and `delete` edit text exactly as told. The other methods know Python's
    syntax, and where one cannot do its job, the finding is reported with no fix. `a + b` has the
    edits of both.
    """

    def __init__(self) -> None:
        self._steps: tuple[Step, ...] = ()

    def __add__(self, other: Fix) -> Fix:
        if not isinstance(other, Fix):
            return NotImplemented
        joined = Fix()
        joined._steps = self._steps + other._steps
        return joined

    def __repr__(self) -> str:
        return "Fix()" + "".join(f".{name}{arguments}" for _, name, arguments in self._steps)

    def replace(self, place: Place, text: str) -> Fix:
        """Puts `text` in the place of a node, a token or `(start, end)`, exactly as given."""
        start, end = range_of(place)
        return self._then(getattr(place, "_tree", None), "replace", start, end, checked_text(text))

    def insert(self, offset: int, text: str) -> Fix:
        """Inserts `text` at an offset."""
        return self.replace((offset, offset), text)

    def delete(self, place: Place) -> Fix:
        """Deletes a node, a token or `(start, end)`, and nothing around it."""
        return self.replace(place, "")

    def replace_node(self, node: Node, code: str) -> Fix:
        """Puts unindented `code` in the place of a node, with any parentheses that it needs."""
        return self._at(node, "replace_node", checked_text(code))

    def add_argument(self, call: Call, code: str) -> Fix:
        """Adds an argument: `"timeout=5"` goes last, and a positional one before the keywords."""
        if getattr(call, "kind", None) != "Call":
            raise TypeError(f"`add_argument` needs a Call, not {call!r}")
        return self._at(call, "add_argument", checked_text(code))

    def remove_argument(self, argument: Node) -> Fix:
        """Removes an argument of a call: a positional one, a `Keyword`, or a keyword's value."""
        return self._at(argument, "remove_argument")

    def insert_before(self, node: Node, code: str) -> Fix:
        """Inserts lines of unindented `code` before the statement that holds `node`."""
        return self._at(node, "insert_before", checked_text(code))

    def insert_after(self, node: Node, code: str) -> Fix:
        """Inserts lines of unindented `code` after the statement that holds `node`."""
        return self._at(node, "insert_after", checked_text(code))

    def delete_statement(self, node: Node) -> Fix:
        """Deletes the statement that holds `node`. It leaves `pass` in a block that needs it."""
        return self._at(node, "delete_statement")

    def _at(self, node: Node, name: str, *arguments: object) -> Fix:
        if not hasattr(node, "is_statement"):
            raise TypeError(f"`{name}` needs a node, not {node!r}")
        return self._then(node._tree, name, node._index, *arguments)

    def _then(self, tree: Tree | None, name: str, *arguments: object) -> Fix:
        longer = Fix()
        longer._steps = (*self._steps, (tree, name, arguments))
        return longer


def range_of(place: Place) -> tuple[int, int]:
    """The two offsets of a node, a token, a line or `(start, end)`."""
    pair: Any = place if isinstance(place, tuple) else getattr(place, "range", ())
    if len(pair) != 2 or not isinstance(pair[0], int) or not isinstance(pair[1], int):
        raise TypeError(f"expected a node, a token, a line or (start, end), not {place!r}")
    if not 0 <= pair[0] <= pair[1]:
        raise ValueError(f"{pair} is not a range: it needs 0 <= start <= end")
    return pair[0], pair[1]


def range_in(tree: Tree, place: Place) -> tuple[int, int]:
    """The two offsets of a place, which must be in `tree`."""
    start, end = range_of(place)
    if getattr(place, "_tree", tree) is not tree:
        raise ValueError(f"{place!r} belongs to another file")
    if end > len(tree.text):
        raise ValueError(f"{(start, end)} is outside the file's {len(tree.text)} characters")
    return start, end


def steps_in(tree: Tree, fix: Fix) -> list[object]:
    """The steps of a fix as the host takes them. They must all be in `tree`."""
    if not isinstance(fix, Fix):
        raise TypeError(f"a fix must be a Fix or None, not {fix!r}")
    steps: list[object] = []
    for owner, name, arguments in fix._steps:
        if owner is not None and owner is not tree:
            raise ValueError(f"the fix uses `{name}` on a part of another file")
        if name == "replace":
            range_in(tree, arguments[:2])  # type: ignore[arg-type]
        steps.append({name: arguments[0] if len(arguments) == 1 else arguments})
    return steps


def checked_text(text: str) -> str:
    if not isinstance(text, str):
        raise TypeError(f"expected a string, not {text!r}; a node's source is its `.text`")
    return text
