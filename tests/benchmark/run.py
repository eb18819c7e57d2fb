"""Measures prose against other tools and against itself, and prints a Markdown table for each section.

It needs Linux and Python 3.11 or later.
"""

import argparse
from collections.abc import Callable, Iterator
from pathlib import Path

import chart
import table
from materials import ROOT, Materials
from sections import across_files, cache, overheads, patterns, python_rules, ruff, scale, style

SECTIONS: dict[str, Callable[[Materials], Iterator[table.Row]]] = {
    "ruff": ruff.rows,
    "cache": cache.rows,
    "across-files": across_files.rows,
    "python": python_rules.rows,
    "patterns": patterns.rows,
    "fixit": python_rules.fixit_rows,
    "style": style.rows,
    "overheads": overheads.rows,
    "scale": scale.rows,
}


def absolute(path: str) -> Path:
    return Path(path).resolve()


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument("--rounds", type=int, default=15, help="the usual rounds of a row")
    parser.add_argument("--chart", type=Path, help="where to write an SVG chart")
    parser.add_argument("--prose", type=absolute, help="a binary to use in place of building one")
    parser.add_argument("--policy", type=absolute, help="the same for the policy plugin's library")
    parser.add_argument(
        "--work",
        type=absolute,
        default=ROOT / "target/benchmark",
        help="where to keep the corpus, the other tools and the caches (default: target/benchmark)",
    )
    arguments = parser.parse_args()
    for name in arguments.sections:
        if name not in SECTIONS:
            parser.error(f"no section {name}: there are {', '.join(SECTIONS)}")
    for path in (arguments.prose, arguments.policy):
        if path and not path.is_file():
            parser.error(f"{path} is not a file")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    materials = Materials(arguments.work, arguments.prose, arguments.policy)
    bars: list[tuple[str, float]] = []
    for name in arguments.sections or SECTIONS:
        # Building and fetching happen here, so that their output does not break up the table.
        rows = list(SECTIONS[name](materials))
        print(f"\n{name}\n\n{table.HEADER}")
        for row in rows:
            times = row.time(arguments.rounds)
            print(row.describe(times), flush=True)
            if row.our_bar:
                bars.append((row.our_bar, times.ours))
            if row.other_bar:
                bars.append((row.other_bar, times.other))
    if arguments.chart and bars:
        arguments.chart.write_text(chart.bars("Five rules on 2,851 files", bars))


if __name__ == "__main__":
    main()
