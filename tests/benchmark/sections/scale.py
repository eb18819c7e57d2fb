"""Large inputs against a tenth of their size."""

from collections.abc import Iterator
from dataclasses import replace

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


def rows(materials: Materials) -> Iterator[Row]:
    ten = policy(materials, materials.ten_copies)
    one = policy(materials, materials.corpus)
    yield Row("Ten copies of the corpus", ten, "one copy", one, repeat=0.3)

    for work, piece, count in LARGE_FILES:
        large = format_text(materials, piece * count)
        small = format_text(materials, piece * (count // 10))
        yield Row(work, large, "a tenth of it", small, repeat=0.3)


def format_text(materials: Materials, text: str) -> Command:
    path = materials.work / f"sized-{len(text)}.py"
    command = prose(materials, materials.work, "format", "--plugin", materials.policy, path)
    return replace(command, prepare=lambda: path.write_text(text))
