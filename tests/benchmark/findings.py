"""Reads what each tool finds as places, to check that the tools do the same work."""

import json
import os
import re
from collections import Counter

from measure import Command

Places = Counter[tuple[str, int]]


def records(command: Command, *flags: str) -> Places:
    """Ours and Ruff's, which share the shape of a JSON record."""
    found = map(json.loads, command.output(*flags).splitlines())
    return Counter(
        (os.path.relpath(command.folder / one["filename"], command.folder), one["location"]["row"])
        for one in found
    )


def of_prose(command: Command) -> Places:
    return records(command, "--output-format", "json")


def of_ruff(command: Command) -> Places:
    return records(command, "--output-format", "json-lines", "--ignore-noqa")


def of_ast_grep(command: Command) -> Places:
    found = map(json.loads, command.output("--json=stream").splitlines())
    return Counter((one["file"], one["range"]["start"]["line"] + 1) for one in found)


def of_lines(command: Command) -> Places:
    """flake8's `a.py:1:` and Fixit's `a.py@1:`."""
    found = re.findall(r"^(?:\./)?(\S+\.py)[:@](\d+):", command.output(), re.MULTILINE)
    return Counter((path, int(row)) for path, row in found)


def assert_same(ours: Places, theirs: Places, peer: str) -> None:
    if ours != theirs or not ours:
        raise SystemExit(f"only ours: {list(ours - theirs)}\nonly {peer}: {list(theirs - ours)}")
