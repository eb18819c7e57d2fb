"""The source as text: lines, tokens and the quoted pieces of strings."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right

from prose_host._kinds import TokenKind
from prose_host._ranged import Ranged

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prose_host._tree import Tree

_TOKEN_KINDS = {kind.value: kind for kind in TokenKind}
_NOT_CODE = {
    kind.value for kind in (TokenKind.Comment, TokenKind.Nl, TokenKind.Indent, TokenKind.Dedent)
}


class _Row(Ranged):
    """One row of a table that belongs to a file."""

    def __init__(self, tree: Tree, index: int) -> None:
        self._tree = tree
        self._index = index

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _Row) or type(other) is not type(self):
            return NotImplemented
        return other._tree is self._tree and other._index == self._index

    def __hash__(self) -> int:
        return self._index


class Line(_Row):
    """One physical line. Its range and text leave out the line break."""

    @property
    def number(self) -> int:
        """The line's number, counted from 1."""
        return self._index + 1

    @property
    def range(self) -> tuple[int, int]:
        start, end = self.full_range
        return start, start + len(self._tree.text[start:end].rstrip("\r\n"))

    @property
    def full_range(self) -> tuple[int, int]:
        """The range with the line break."""
        starts: list[int] = self._tree.memo(line_starts)
        if self._index + 1 < len(starts):
            return starts[self._index], starts[self._index + 1]
        return starts[self._index], len(self._tree.text)

    @property
    def indent(self) -> str:
        """The white space that the line starts with."""
        text = self.text
        return text[: len(text) - len(text.lstrip(" \t\f"))]

    @property
    def is_blank(self) -> bool:
        """Whether the line holds nothing but white space."""
        return not self.text.lstrip(" \t\f")

    @property
    def previous(self) -> Line | None:
        """The line above."""
        return Line(self._tree, self._index - 1) if self._index > 0 else None

    @property
    def next(self) -> Line | None:
        """The line below."""
        below = self._index + 1
        return Line(self._tree, below) if below < line_count(self._tree) else None


def line_starts(tree: Tree) -> list[int]:
    return [0] + [found.end() for found in re.finditer(r"\r\n?|\n", tree.text)]


def line_count(tree: Tree) -> int:
    """A final line break starts no further line."""
    starts: list[int] = tree.memo(line_starts)
    return len(starts) - (starts[-1] == len(tree.text))


def line_at(tree: Tree, offset: int) -> Line:
    return Line(tree, bisect_right(tree.memo(line_starts), offset) - 1)


class Token(_Row):
    """One token of the source."""

    def __init__(self, table: Tokens, index: int) -> None:
        self._tree = table.tree
        self._table = table
        self._index = index

    @property
    def range(self) -> tuple[int, int]:
        return self._table.starts[self._index], self._table.ends[self._index]

    @property
    def kind(self) -> TokenKind:
        """What the token is. To tell operators or keywords apart, read its text."""
        return _TOKEN_KINDS[self._table.kinds[self._index]]

    @property
    def line(self) -> Line:
        """The line that it starts on."""
        return line_at(self._tree, self.start)

    @property
    def is_code(self) -> bool:
        """False for comments, indents, dedents, and line breaks that end no logical line."""
        return self._table.kinds[self._index] not in _NOT_CODE

    @property
    def previous(self) -> Token | None:
        """The token of code before this one."""
        return self._table.code_before(self._index)

    @property
    def next(self) -> Token | None:
        """The token of code after this one."""
        return self._table.code_from(self._index + 1)

    def is_(self, text: str) -> bool:
        """Whether it is the operator, punctuation or keyword `text`: `token.is_(",")`."""
        return self.kind in (TokenKind.Op, TokenKind.Keyword) and self.text == text


class Tokens:
    """All the tokens of a file, fetched when a rule first needs one."""

    def __init__(self, tree: Tree) -> None:
        count, arrays = tree.ask_for_bytes("tokens")
        numbers = memoryview(arrays)[: 8 * count].cast("I")
        self.tree = tree
        self.starts = numbers[:count]
        self.ends = numbers[count:]
        self.kinds = arrays[8 * count :]

    def index_at(self, offset: int) -> int:
        """The index of the first token that starts at or after `offset`."""
        return bisect_left(self.starts, offset)

    def between(self, start: int, end: int) -> list[Token]:
        return [Token(self, index) for index in range(self.index_at(start), self.index_at(end))]

    def comments(self) -> list[Token]:
        comments = []
        index = self.kinds.find(TokenKind.Comment.value)
        while index != -1:
            comments.append(Token(self, index))
            index = self.kinds.find(TokenKind.Comment.value, index + 1)
        return comments

    def code_before(self, end: int) -> Token | None:
        for index in reversed(range(end)):
            if self.kinds[index] not in _NOT_CODE:
                return Token(self, index)
        return None

    def code_from(self, start: int) -> Token | None:
        for index in range(start, len(self.kinds)):
            if self.kinds[index] not in _NOT_CODE:
                return Token(self, index)
        return None


def tokens_of(tree: Tree) -> Tokens:
    tokens: Tokens = tree.memo(Tokens)
    return tokens


class StringPart(Ranged):
    """One quoted piece of a string, with its prefix and quotes: `rb"…"`."""

    def __init__(self, tree: Tree, start: int, end: int, prefix: str, quotes: str) -> None:
        self._tree = tree
        self._range = (start, end)
        #: The letters before the quotes, as written.
        self.prefix = prefix
        #: One quote or three.
        self.quotes = quotes

    @property
    def range(self) -> tuple[int, int]:
        return self._range

    @property
    def body_range(self) -> tuple[int, int]:
        """The range between the quotes."""
        return self.start + len(self.prefix) + len(self.quotes), self.end - len(self.quotes)

    @property
    def body(self) -> str:
        """The source text between the quotes, with escapes as written."""
        start, end = self.body_range
        return self._tree.text[start:end]
