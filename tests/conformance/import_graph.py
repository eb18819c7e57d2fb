"""Compares the import graph of a package with the one that grimp builds.

    pip install grimp
    python tests/conformance/import_graph.py target/release/prose FOLDER django

FOLDER holds the package. The imports within the package are compared, with and without those under
`if TYPE_CHECKING:`, and then the lengths of the shortest chains between some pairs of modules. The
exit code is 1 if a difference has no known reason.
"""

from __future__ import annotations

import argparse
import importlib
import json
import os
import random
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

CHAINS = 2000
# An importing module and an imported one.
Edge = tuple[str, str]

RULES = '''
import json
import pathlib

from prose_host import File, ImportTiming, Route, rule

GOALS = json.loads(pathlib.Path(__file__).with_name("goals.json").read_text())


@rule(File, follow_imports=True)
def graph(file: File) -> None:
    """Reports each import, and the length of some chains."""
    for alias, found in file.project.imports:
        runs = found.timing != ImportTiming.TypeChecking
        alias.report(json.dumps(["import", file.module_name, found.module, runs]))
    for goal in GOALS.get(file.module_name, []):
        chain = file.project.shortest_chain(file.module_name, Route.to_module(goal).within(PACKAGE))
        file.root.report(json.dumps(["chain", file.module_name, goal, len(chain or [])]))
'''


def ask_prose(prose: Path, folder: Path, package: str, pairs: list[Edge]) -> list[list[Any]]:
    goals: dict[str, list[str]] = {}
    for start, goal in pairs:
        goals.setdefault(start, []).append(goal)
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "goals.json").write_text(json.dumps(goals), encoding="utf-8")
        plugin = Path(scratch, "graph_rules.py")
        plugin.write_text(f"PACKAGE = {package!r}\n{RULES}", encoding="utf-8")
        command = [
            str(prose),
            "check",
            "--isolated",
            "--plugin",
            str(plugin),
            "--output-format",
            "json",
            package,
        ]
        environment = {**os.environ, "PROSE_NO_CACHE": "1"}
        ran = subprocess.run(
            command, cwd=folder, env=environment, stdout=subprocess.PIPE, check=False
        )
    return [json.loads(json.loads(line)["message"]) for line in ran.stdout.splitlines()]


def edges_of(graph: Any) -> set[Edge]:
    edges = set()
    for module in graph.modules:
        edges |= {
            (module, imported) for imported in graph.find_modules_directly_imported_by(module)
        }
    return edges


def reason(edge: Edge, modules: set[str], folder: Path) -> str | None:
    """Why only one of the two graphs has `edge`, if that is known."""
    for module in edge:
        if (
            module not in modules
            and folder.joinpath(*module.split(".")).with_suffix(".py").exists()
        ):
            return "grimp leaves out modules in folders with no __init__.py"
    # grimp names the package of an extension module in its place.
    imported = folder.joinpath(*edge[1].split("."))
    if any(imported.glob("*.so")) or any(imported.parent.glob(f"{imported.name}.*.so")):
        return "grimp does not see compiled modules"
    return None


def compare(title: str, ours: set[Edge], graph: Any, folder: Path) -> int:
    """Prints the differences, and returns how many have no known reason."""
    theirs = edges_of(graph)
    print(f"{title}: {len(ours & theirs)} in both graphs.")
    reasons = Counter[str | None]()
    for edge in sorted(ours ^ theirs):
        why = reason(edge, graph.modules, folder)
        reasons[why] += 1
        if why is None:
            print(f"  only {'prose' if edge in ours else 'grimp'} has {edge[0]} -> {edge[1]}")
    for why, count in reasons.items():
        print(f"  {count} differ: {why or 'no known reason'}")
    return reasons[None]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("prose", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("package")
    arguments = parser.parse_args()
    folder = arguments.folder.resolve()
    package = arguments.package

    sys.dont_write_bytecode = True
    sys.path.insert(0, str(folder))
    grimp = importlib.import_module("grimp")
    graph = grimp.build_graph(package, cache_dir=None)
    running = grimp.build_graph(package, cache_dir=None, exclude_type_checking_imports=True)
    modules = sorted({module for edge in edges_of(graph) for module in edge})
    draw = random.Random(0)
    pairs = sorted(
        {(start, goal) for start, goal in (draw.sample(modules, 2) for _ in range(CHAINS))}
    )

    all_edges = set()
    running_edges = set()
    lengths = {}
    for kind, start, end, value in ask_prose(arguments.prose.resolve(), folder, package, pairs):
        if kind == "chain":
            lengths[start, end] = value
        elif end.split(".")[0] == package:
            all_edges.add((start, end))
            if value:
                running_edges.add((start, end))

    unexplained = compare("All imports", all_edges, graph, folder)
    unexplained += compare("Without TYPE_CHECKING", running_edges, running, folder)
    differing = [
        pair for pair in pairs if lengths.get(pair) != len(graph.find_shortest_chain(*pair) or ())
    ]
    for start, goal in differing:
        print(f"  the shortest chains from {start} to {goal} differ in length")
    linked = sum(length > 0 for length in lengths.values())
    print(
        f"Chains: {len(pairs) - len(differing)} of {len(pairs)} pairs agree, and {linked} have a chain."
    )
    return int(unexplained > 0 or bool(differing))


if __name__ == "__main__":
    sys.exit(main())
