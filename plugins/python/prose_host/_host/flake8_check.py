"""Runs flake8's checker on a text from the host, and converts the places that it reports."""

# flake8 has no types, and need not be installed.
# mypy: disable-error-code="import-untyped, import-not-found"
from __future__ import annotations

import ast
import io
import os
import re
import sys
import tokenize
import warnings
from functools import cached_property
from typing import Any

import pycodestyle
from flake8 import checker, processor, utils
from flake8.plugins.finder import Checkers

from prose_host._host.plugin import Refusal


class Source:
    """A text as flake8 would have read it from its file."""

    #: The one being checked.
    current: Source | None = None

    def __init__(self, path: str, text: str) -> None:
        # Some plugins expect a folder in the name, as `flake8 .` gives them.
        with_folder = path if "/" in path else f"./{path}"
        self.filename = with_folder.replace("/", os.sep) if path else "stdin"
        self.lines = io.StringIO(text, newline=None).readlines()
        self._text = text

    def parse(self) -> ast.Module:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                return ast.parse("".join(self.lines))
        except SyntaxError as error:
            version = f"{sys.version_info[0]}.{sys.version_info[1]}"
            raise Refusal(
                f"runs in Python {version}, which cannot parse line {error.lineno}: {error.msg}\n"
                "Give the project a newer Python, or leave the file out with the rule's `exclude`"
            ) from None

    def range_at(self, row: object, column: object, plugin: Any) -> tuple[int, int]:
        """The word or character at a reported place, which is first clamped to the file."""
        if not self.lines:
            return 0, 0
        row = min(max(_whole(row), 1), len(self.lines))
        line = self.lines[row - 1].rstrip("\n")
        column = max(_whole(column), 0)
        if not line[:column].isascii() and self._counts_bytes(row, column, plugin):
            column = len(line.encode()[:column].decode(errors="ignore"))
        column = min(column, len(line))
        word = _WORD.match(line, column)
        start = self._line_starts[row - 1]
        return start + column, start + (word.end() if word else column)

    def _counts_bytes(self, row: int, column: int, plugin: Any) -> bool:
        """`ast` counts bytes, and tokens and lines count characters. A plugin may use either."""
        if "tree" not in plugin.parameters:
            return False
        if "lines" not in plugin.parameters and "file_tokens" not in plugin.parameters:
            return True
        return (row, column) in self._node_starts

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0] + [found.end() for found in re.finditer(r"\r\n?|\n", self._text)]

    @cached_property
    def _node_starts(self) -> set[tuple[int, int]]:
        return {
            (getattr(node, "lineno", 0), getattr(node, "col_offset", 0))
            for node in ast.walk(self.parse())
        }


_WORD = re.compile(r"\w+|.")


def _whole(number: object) -> int:
    return number if isinstance(number, int) else 0


def serve_current_text() -> None:
    """Gives plugins that read the checked file again its text, which may not be on disk."""
    read_lines = pycodestyle.readlines

    def current_lines(filename: str) -> Any:
        source = Source.current
        if source is not None and filename == source.filename:
            return list(source.lines)
        return read_lines(filename)

    def current_text() -> str:
        return "".join(Source.current.lines) if Source.current else ""

    pycodestyle.readlines = current_lines
    pycodestyle.stdin_get_value = current_text
    utils.stdin_get_value = current_text


class Results:
    """What each entry point found in one file, or the exception that it raised."""

    def __init__(self) -> None:
        self.findings: list[tuple[Any, str, str, tuple[int, int]]] = []
        self.failures: dict[str, Exception] = {}


class _Checker(checker.FileChecker):  # type: ignore[misc]
    """flake8's own checker, but for where it gets the text and where it puts the findings."""

    def __init__(self, source: Source, plugins: Any, options: Any) -> None:
        self.source = source
        self.running: Any = None
        self.findings: list[tuple[Any, str, str, tuple[int, int]]] = []
        super().__init__(filename=source.filename, plugins=plugins, options=options)

    def _make_processor(self) -> Any:
        made = processor.FileProcessor(self.filename, self.options, lines=list(self.source.lines))
        made.build_ast = self.source.parse
        made.should_ignore_file = lambda: False
        return made

    def run_check(self, plugin: Any, **arguments: Any) -> Any:
        self.running = plugin
        # Not through flake8's method: this runs for each line and entry point, so a call counts.
        arguments.update(self.processor.keyword_arguments_for(plugin.parameters, arguments))
        return plugin.obj(**arguments)

    def report(self, error_code: str | None, line_number: int, column: int, text: str) -> str:
        message = text if error_code is None else f"{error_code} {text}"
        code = message.partition(" ")[0]
        place = self.source.range_at(line_number, column, self.running)
        self.findings.append((self.running, code, message, place))
        return code

    def run(self) -> None:
        if self.plugins.tree:
            self.run_ast_checks()
        if self.plugins.logical_line or self.plugins.physical_line:
            try:
                self.process_tokens()
            except tokenize.TokenError:
                # The syntax is too new for this Python, which the parser says more clearly.
                self.source.parse()
                raise


def check(source: Source, plugins: Any, options: Any) -> Results:
    """Runs all the entry points. One that raises is left out, and the others run again."""
    Source.current = source
    results = Results()
    while True:
        attempt = _Checker(source, plugins, options)
        try:
            attempt.run()
        except Refusal as refusal:
            for group in plugins:
                results.failures.update({plugin.entry_name: refusal for plugin in group})
            return results
        except Exception as error:
            failed = attempt.running
            if failed is None:
                raise
            results.failures[failed.entry_name] = error
            plugins = Checkers(*([it for it in group if it is not failed] for group in plugins))
        else:
            results.findings = attempt.findings
            return results
