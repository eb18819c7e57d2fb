"""What nodes, tokens, lines and bindings share: a place, at which a rule can report."""

from __future__ import annotations

from prose_host._fix import Fix, checked_text, range_in, steps_in

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Union

    from prose_host._file import File
    from prose_host._tree import Tree

    Place = Union["Ranged", tuple[int, int]]


class Ranged:
    """Anything with a place in the source. Offsets count the characters of `File.text`."""

    _tree: Tree

    @property
    def range(self) -> tuple[int, int]:
        """`(start, end)`."""
        raise NotImplementedError

    @property
    def start(self) -> int:
        """The offset of its first character."""
        return self.range[0]

    @property
    def end(self) -> int:
        """The offset after its last character."""
        return self.range[1]

    @property
    def text(self) -> str:
        """Its source text."""
        start, end = self.range
        return self._tree.text[start:end]

    @property
    def file(self) -> File:
        """The file that it is in."""
        self._tree.current_run()
        return self._tree.file

    def report(
        self,
        message: str,
        *,
        safe_fix: Fix | None = None,
        unsafe_fix: Fix | None = None,
        withhold_fix: str | None = None,
    ) -> None:
        """Reports a finding here.

        A `safe_fix` keeps what the program does, and `prose format` applies it. An `unsafe_fix`
        needs `--unsafe-fixes`. `withhold_fix` says why there is no fix.
        """
        report(self._tree, self, message, safe_fix, unsafe_fix, withhold_fix)

    def replace(self, text: str) -> Fix:
        """A fix that puts `text` in its place, exactly as given."""
        return Fix().replace(self, text)

    def delete(self) -> Fix:
        """A fix that deletes it, and nothing around it."""
        return Fix().delete(self)

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.text[:60]!r} at {self.range}>"


def report(
    tree: Tree,
    place: Place,
    message: str,
    safe_fix: Fix | None,
    unsafe_fix: Fix | None,
    withhold_fix: str | None,
) -> None:
    """Checks a finding while the rule's own line is still on the stack, and records it."""
    if tree.checked is not None:
        raise ValueError("this comes from `File.parse`: report at a place in the checked file")
    if (safe_fix is not None) + (unsafe_fix is not None) + (withhold_fix is not None) > 1:
        raise TypeError("give only one of `safe_fix`, `unsafe_fix` and `withhold_fix`")
    finding: dict[str, object] = {"range": range_in(tree, place), "message": checked_text(message)}
    if safe_fix is not None:
        finding["fix"] = {"safe": steps_in(tree, safe_fix)}
    elif unsafe_fix is not None:
        finding["fix"] = {"unsafe": steps_in(tree, unsafe_fix)}
    elif withhold_fix is not None:
        finding["fix"] = {"withheld": checked_text(withhold_fix)}
    tree.current_run().findings.append(finding)
