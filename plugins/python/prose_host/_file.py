"""One Python file, as a rule sees it."""

from __future__ import annotations

import os

from prose_host._fix import checked_text, range_in
from prose_host._names import Scope
from prose_host._project import Project
from prose_host._ranged import report
from prose_host._text import Line, Token, line_at, line_count, tokens_of
from prose_host._tree import Tree

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, TypeVar

    from prose_host._fix import Fix
    from prose_host._node import Node
    from prose_host._nodes import Alias, Module
    from prose_host._ranged import Place

    N = TypeVar("N", bound=Node)
    T = TypeVar("T")


class Settings:
    """The top-level keys of the configuration that rules may read."""

    def __init__(self, values: dict[str, Any]) -> None:
        version = values["target-version"]
        #: The oldest Python that the project runs on, as `(3, 12)`, if it says.
        self.target_version = (3, int(version.partition(".")[2])) if version else None
        #: The width allowed for code.
        self.code_line_length: int = values["code-line-length"]
        #: The width allowed for prose in docstrings.
        self.docstring_line_length: int = values["docstring-line-length"]
        #: Which width holds in a docstring's sections: the name of one of the two keys.
        self.docstring_structured_policy: str = values["docstring-structured-policy"]


class File:
    """One parsed Python file: its text, tree, tokens and lines."""

    def __init__(self, tree: Tree, path: str, module_name: str, settings: Settings) -> None:
        self._tree = tree
        tree.file = self
        #: The whole source, without a byte-order mark. Lines may end in LF, CRLF or CR.
        self.text = tree.text
        #: The path from the project's root, with `/` on every system.
        self.path = path
        #: The module's dotted name. It is empty for code that has no path.
        self.module_name = module_name
        #: The settings that hold for all rules.
        self.settings = settings
        #: The oldest Python that the project runs on, as `(3, 12)`, if it says.
        self.target_version = settings.target_version

    def __repr__(self) -> str:
        return f"<File {self.path!r}>"

    def report(
        self,
        place: Place,
        message: str,
        *,
        safe_fix: Fix | None = None,
        unsafe_fix: Fix | None = None,
        withhold_fix: str | None = None,
    ) -> None:
        """Reports a finding at a node, a token, a line or `(start, end)`."""
        report(self._tree, place, message, safe_fix, unsafe_fix, withhold_fix)

    # The tree

    @property
    def root(self) -> Module:
        """The root of the tree."""
        root: Module = self._tree.node(0)
        return root

    def nodes(self, *kinds: type[N]) -> list[N]:
        """Every node of some classes, outer before inner and in source order."""
        return self._tree.select(kinds, 0, len(self._tree.kinds))

    def parse(self, code: str) -> File:
        """Parses other code as a module, such as a string annotation. It may raise SyntaxError."""
        error, arrays = self._tree.ask_for_bytes("parse", checked_text(code))
        if error is not None:
            raise SyntaxError(error)
        tree = Tree(code, arrays, checked=self._tree.checked or self._tree)
        return File(tree, "", "", self.settings)

    def memo(self, compute: Callable[[File], T]) -> T:
        """`compute(file)`, computed once for this file however many rules ask for it."""
        if compute not in self._tree.memos:
            self._tree.memos[compute] = compute(self)
        value: T = self._tree.memos[compute]
        return value

    # The text

    def slice(self, place: Place) -> str:
        """The source of a node, a token or `(start, end)`."""
        start, end = range_in(self._tree, place)
        return self.text[start:end]

    @property
    def lines(self) -> list[Line]:
        """Every line. A final line break starts no further line."""
        return list(self.memo(_all_lines))

    def line_at(self, offset: int) -> Line:
        """The line that holds the character at `offset`."""
        range_in(self._tree, (offset, offset))
        return line_at(self._tree, offset)

    @property
    def tokens(self) -> list[Token]:
        """Every token in source order, with comments and line breaks."""
        return list(self.memo(_all_tokens))

    @property
    def comments(self) -> list[Token]:
        """Every comment."""
        return tokens_of(self._tree).comments()

    def tokens_in(self, place: Place) -> list[Token]:
        """The tokens that start within a node or `(start, end)`."""
        return tokens_of(self._tree).between(*range_in(self._tree, place))

    def token_before(self, offset: int) -> Token | None:
        """The last token of code that starts before `offset`."""
        tokens = tokens_of(self._tree)
        return tokens.code_before(tokens.index_at(offset))

    def token_after(self, offset: int) -> Token | None:
        """The first token of code that starts at or after `offset`."""
        tokens = tokens_of(self._tree)
        return tokens.code_from(tokens.index_at(offset))

    @property
    def indent_unit(self) -> str:
        """One level of indentation, as the file's first block has it."""
        return str(self._tree.ask("indent_unit"))

    def dedent(self, place: Place) -> str:
        """The source of a place without its indentation, which is the form that `Fix` takes."""
        return str(self._tree.ask("dedent", *range_in(self._tree, place)))

    def indent(self, code: str, indent: str) -> str:
        """Unindented `code` with `indent` before each line but the first."""
        return str(self._tree.ask("indent", code, indent))

    # Names

    @property
    def imports(self) -> list[Alias]:
        """Each name that the file imports, in source order and in whatever scope."""
        return self._tree.nodes(self._tree.ask("imports"))

    @property
    def scopes(self) -> list[Scope]:
        """Every scope, outer before inner. The first is the module's."""
        return [Scope(self._tree, row) for row in self._tree.ask("scopes")]

    def may_refer_to(self, qualified: str) -> bool:
        """Where this is false, nothing in the file resolves to `qualified` or a name within it."""
        return bool(self._tree.ask("may_refer_to", qualified))

    def binds(self, name: str) -> bool:
        """Whether any scope of the file has a variable of this name."""
        return bool(self._tree.ask("binds", name))

    def is_within(self, package: str) -> bool:
        """Whether the file is the module `package`, or one within it."""
        return f"{self.module_name}.".startswith(f"{package}.")

    @property
    def project(self) -> Project:
        """The way to ask about other modules, for a rule that has `follow_imports`."""
        return Project(self._tree)

    # The cache

    def depends_on(self, path: str | os.PathLike[str]) -> None:
        """Names a file or folder that the rule has read in a way that Python does not see."""
        self._tree.current_run().depends_on.append(os.path.abspath(path))

    def forbid_caching(self) -> None:
        """Keeps the results of this run out of the cache."""
        self._tree.current_run().forbids_caching = True


def _all_lines(file: File) -> list[Line]:
    return [Line(file._tree, index) for index in range(line_count(file._tree))]


def _all_tokens(file: File) -> list[Token]:
    return tokens_of(file._tree).between(0, len(file.text) + 1)
