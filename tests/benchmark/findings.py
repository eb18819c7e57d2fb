"""Reads what each tool finds as places, to check that the tools do the same work."""

import json
import os
import re
from collections import Counter

from measure import Command

#: How many findings there are at each path and line.
Places = Counter[tuple[str, int]]


def relative(path: str, command: Command) -> str:
    return os.path.relpath(command.folder / path, command.folder)


def of_json_lines(command: Command) -> Places:
    """Our records and Ruff's have the same shape."""
    places: Places = Counter()
    for line in command.output().splitlines():
        finding = json.loads(line)
        places[relative(finding["filename"], command), finding["location"]["row"]] += 1
    return places


def of_prose(command: Command) -> Places:
    return of_json_lines(command.plus("--output-format", "json"))


def of_ruff(command: Command) -> Places:
    return of_json_lines(command.plus("--output-format", "json-lines", "--ignore-noqa"))


def of_ast_grep(command: Command) -> Places:
    places: Places = Counter()
    for line in command.plus("--json=stream").output().splitlines():
        finding = json.loads(line)
        places[finding["file"], finding["range"]["start"]["line"] + 1] += 1
    return places


def of_text(command: Command) -> Places:
    """The `a.py:1:` of flake8 and Rude, and Fixit's `a.py@1:`."""
    found = re.findall(r"^(.+?\.py)[:@](\d+):", command.output(), re.MULTILINE)
    return Counter((relative(path, command), int(row)) for path, row in found)


def assert_same(ours: Places, theirs: Places, peer: str) -> None:
    if ours != theirs or not ours:
        raise SystemExit(f"only ours: {list(ours - theirs)}\nonly {peer}: {list(theirs - ours)}")
