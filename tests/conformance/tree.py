"""Compares `prose tree` with CPython's `ast` on a folder of code: kinds, fields, depths and ranges.

    python3 tests/conformance/tree.py target/release/prose FOLDER

It needs Python 3.12 or later, the first to give true ranges inside f-strings. It allows for the
departures that docs/architecture.md lists, and for nothing else.
"""

import ast
import io
import json
import subprocess
import sys
import tokenize
import warnings
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path

Node = tuple[str, str, int, int, int]

UNPLACED = {"arguments", "comprehension", "withitem", "match_case"}
PROPERTIES = (ast.expr_context, ast.operator, ast.boolop, ast.unaryop, ast.cmpop)


def is_comparable(kind: str, field: str, parent: str) -> bool:
    """Leaves out identifiers, and the text in f-strings, where CPython puts that of `{x=}` too."""
    return kind != "Identifier" and (kind, field, parent) != ("Constant", "values", "JoinedStr")


def theirs(node: ast.AST, depth: int, source: bytes, starts: list[int]) -> Iterator[Node]:
    for field, value in ast.iter_fields(node):
        for child in value if isinstance(value, list) else [value]:
            if not isinstance(child, ast.AST) or isinstance(child, PROPERTIES):
                continue
            kind, place = type(child).__name__, vars(child)
            if kind in UNPLACED or (kind, field) == ("GeneratorExp", "args"):
                yield kind, field, depth, 0, 0
            elif is_comparable(kind, field, type(node).__name__):
                start = starts[place["lineno"] - 1] + place["col_offset"]
                end = starts[place["end_lineno"] - 1] + place["end_col_offset"]
                if "body" in place and source.endswith(b";", 0, end):
                    end = len(source[: end - 1].rstrip())
                yield kind, field, depth, start, end
            yield from theirs(child, depth + 1, source, starts)


def ours(prose: str, path: Path) -> Iterator[Node]:
    command = [prose, "tree", "--output-format", "json", str(path)]
    above = ["Module"]
    for line in subprocess.run(command, capture_output=True, check=True).stdout.splitlines()[1:]:
        kind, field, depth, start, end = json.loads(line).values()
        above[depth:] = [kind]
        if kind in UNPLACED or (kind, field) == ("GeneratorExp", "args"):
            yield kind, field, depth, 0, 0
        elif is_comparable(kind, field, above[depth - 1]):
            yield kind, field, depth, start, end


def main(prose: str, folder: str) -> int:
    warnings.simplefilter("ignore")
    sys.setrecursionlimit(20_000)
    paths, nodes, differing = sorted(Path(folder).rglob("*.py")), 0, 0
    for path in paths:
        try:
            raw = path.read_bytes()
            tree = ast.parse(raw)
        except SyntaxError as error:
            print(path, "is left out:", error.msg)
            continue
        # Both sides count the bytes of the text as UTF-8, without a byte-order mark.
        source = raw.decode(tokenize.detect_encoding(io.BytesIO(raw).readline)[0]).encode()
        starts = [0, *accumulate(map(len, source.splitlines(keepends=True)))]
        expected = Counter(theirs(tree, 1, source, starts))
        found = Counter(ours(prose, path))
        nodes += expected.total()
        if expected != found:
            differing += 1
            print(path, "lacks", list(expected - found)[:2], "and has", list(found - expected)[:2])
    print(f"{len(paths)} files, {nodes} nodes, {differing} files differ")
    return int(differing > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
