"""Large inputs against a tenth of their size."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from commands import policy, prose
from materials import Materials
from measure import Command
from table import Row

#: The name of each large file, the piece that it is made of, and how often that is repeated.
LARGE_FILES = [
    (
        "A 30 MB file of small functions",
        "def f(a, b=1):\n    return g(a.b, [b, 2]) + 1\n\n\n",
        640_000,
    ),
    ("A 30 MB file on one line", "x = g(a.b, [b, 2]); ", 1_500_000),
    ("100,000 directives", "print('a')  # prose: ignore[no-print]  # fmt: skip\n", 50_000),
    ("100,000 fixes", "x = 'a'\n", 100_000),
]

#: The name of each kind of pattern fix, its rule, and the start and the repeated piece of its file.
MANY_FIXES = [
    ("20,000 deletions in one block", "pattern = 'old()'\nfix = ''", "", "old()\nb\n", 20_000),
    (
        "20,000 fixes below a star import",
        "pattern = 'old()'\nfix = 'lib.conf.new()'",
        "from a import *\n",
        "old()\n",
        20_000,
    ),
    (
        "A chain of 4,000 calls to fix",
        "pattern = '$A.old()'\nfix = '$A.new()'",
        "x",
        ".old()",
        4_000,
    ),
]


def rows(materials: Materials) -> Iterator[Row]:
    ten = policy(materials, materials.ten_copies)
    one = policy(materials, materials.corpus)
    yield Row("Ten copies of the corpus", ten, "one copy", one, repeat=0.3)

    with_policy: list[str | Path] = ["--plugin", materials.policy]
    for work, piece, count in LARGE_FILES:
        large = format_text(materials, piece * count, with_policy)
        small = format_text(materials, piece * (count // 10), with_policy)
        yield Row(work, large, "a tenth of it", small, repeat=0.3)

    for number, (work, rule, start, piece, count) in enumerate(MANY_FIXES):
        rules = materials.work / f"many-fixes-{number}.toml"
        rules.write_text(f"[rules.r]\nmessage = 'found'\n{rule}\n")
        flags: list[str | Path] = ["--plugin", rules, "--unsafe-fixes"]
        large = format_text(materials, start + piece * count, flags)
        small = format_text(materials, start + piece * (count // 10), flags)
        yield Row(work, large, "a tenth of it", small, repeat=0.3)


def format_text(materials: Materials, text: str, flags: list[str | Path]) -> Command:
    path = materials.work / f"sized-{len(text)}.py"
    command = prose(materials, materials.work, "format", *flags, path)
    return replace(command, prepare=lambda: path.write_text(text))
