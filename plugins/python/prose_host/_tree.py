"""One file as the host sent it, and the way to ask the host about it.

The tree is a set of flat arrays in pre-order. An object is made only for a node that a rule
touches.
"""

from __future__ import annotations

# Importing `typing` would add a tenth to the time of a run on one file.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from prose_host._file import File
    from prose_host._host.link import Link
    from prose_host._node import Node

NO_PARENT = 0xFFFFFFFF

#: The class of each kind of node, by its number. Defining a class adds it.
CLASSES: dict[int, type[Node]] = {}


class Run:
    """What one rule has said about one file."""

    def __init__(self, link: Link, follows_imports: bool) -> None:
        self.link = link
        self.follows_imports = follows_imports
        self.findings: list[dict[str, object]] = []
        self.depends_on: list[str] = []
        self.forbids_caching = False


class Tree:
    """A file's text and nodes. Offsets count characters."""

    file: File

    def __init__(self, text: str, arrays: bytes, checked: Tree | None = None) -> None:
        self.text = text
        #: The file that is being checked. Any other came from `File.parse`.
        self.checked = checked
        self.run: Run | None = None
        self.made: dict[int, Node] = {}
        #: The nodes that resolve to some qualified names, for the names asked about so far.
        self.resolved: dict[object, set[int]] = {}
        self.memos: dict[object, Any] = {}

        # Four columns of 32 bits and three of 8, as `src/tree.rs` writes them.
        count = len(arrays) // 19
        numbers = memoryview(arrays)[: 16 * count].cast("I")
        self.starts = numbers[:count]
        self.ends = numbers[count : 2 * count]
        self.parents = numbers[2 * count : 3 * count]
        self.afters = numbers[3 * count :]
        self.kinds = arrays[16 * count : 17 * count]
        self.fields = arrays[17 * count : 18 * count]
        self.details = arrays[18 * count :]

    def node(self, index: int) -> Any:
        """The one object that stands for the node at `index`."""
        node = self.made.get(index)
        if node is None:
            node = self.made[index] = CLASSES[self.kinds[index]](self, index)
        return node

    def optional_node(self, index: int | None) -> Any:
        return None if index is None else self.node(index)

    def nodes(self, indices: list[int]) -> list[Any]:
        return [self.node(index) for index in indices]

    def select(self, kinds: tuple[type[Node], ...], start: int, end: int) -> list[Any]:
        """The nodes of some classes among those from `start` up to `end`."""
        if not kinds:
            raise TypeError("give at least one class of node, such as `Call`")
        indices = []
        for number in kind_numbers(kinds):
            index = self.kinds.find(number, start, end)
            while index != -1:
                indices.append(index)
                index = self.kinds.find(number, index + 1, end)
        indices.sort()
        return self.nodes(indices)

    def memo(self, compute: Callable[[Tree], Any]) -> Any:
        if compute not in self.memos:
            self.memos[compute] = compute(self)
        return self.memos[compute]

    def current_run(self) -> Run:
        run = (self.checked or self).run
        if run is None:
            raise RuntimeError(
                "this belongs to a file whose check has ended: keep no nodes between files"
            )
        return run

    def source(self) -> str | None:
        """How a question names this file: by its code, unless it is the one being checked."""
        return None if self.checked is None else self.text

    def ask(self, question: str, *arguments: object) -> Any:
        """Puts one of the questions in `src/questions` to the host."""
        return self.ask_for_bytes(question, *arguments)[0]

    def ask_for_bytes(self, question: str, *arguments: object) -> tuple[Any, bytes]:
        return self.current_run().link.ask(self.source(), question, arguments)

    def close(self) -> None:
        """Breaks the cycles, so that the memory is freed at once."""
        self.made.clear()
        self.memos.clear()
        del self.file


_NUMBERS: dict[tuple[type[Node], ...], list[int]] = {}


def kind_numbers(kinds: tuple[type[Node], ...]) -> list[int]:
    """The numbers of all the kinds that some classes stand for."""
    if kinds not in _NUMBERS:
        _NUMBERS[kinds] = [number for number, cls in CLASSES.items() if issubclass(cls, kinds)]
    return _NUMBERS[kinds]
