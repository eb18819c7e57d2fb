"""Compares the scope of every name in some Python files with CPython's `symtable`.

    cargo build -p prose-core --example scopes
    python3.13 tests/conformance/scopes.py target/debug/examples/scopes PATH...

For each scope, the two must list the same names and give each the same owner.
"""

from __future__ import annotations

import argparse
import ast
import json
import subprocess
import symtable
import sys
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

# The compiler makes these up.
IMPLICIT = {"__class__", "__classdict__", "__type_params__"}
GLOBAL = -1


@dataclass
class Scope:
    """A scope. Each name has the number of scopes outward to its owner, or GLOBAL."""

    label: str
    names: dict[str, int] = field(default_factory=dict)
    children: list[Scope] = field(default_factory=list)

    def rows(self, path: str = "") -> Iterator[tuple[str, list[tuple[str, int]]]]:
        """This scope and those within it, each with its path."""
        path = f"{path}/{self.label}"
        yield path, sorted(item for item in self.names.items() if item[0] not in IMPLICIT)
        for child in self.children:
            yield from child.rows(path)


class Uninlined(ast.NodeTransformer):
    """Brings back what `symtable` hides: comprehensions, and postponed annotations."""

    def generic_visit(self, node: ast.AST) -> ast.AST:
        node = super().generic_visit(node)
        if isinstance(node, ast.ListComp | ast.SetComp):
            return ast.GeneratorExp(node.elt, node.generators)
        if isinstance(node, ast.DictComp):
            return ast.GeneratorExp(ast.Tuple([node.key, node.value]), node.generators)
        if isinstance(node, ast.ImportFrom) and node.module == "__future__":
            node.module = "future"
        return node


def cpython(path: Path) -> Scope:
    """The scopes of a file as CPython sees them."""
    text = ast.unparse(Uninlined().visit(ast.parse(path.read_bytes())))
    module = Scope("Module")
    read_table(symtable.symtable(text, str(path), "exec"), [(module, set())])
    return module


def read_table(table: symtable.SymbolTable, chain: list[tuple[Scope, set[str]]]) -> None:
    """Fills the last scope of `chain`. Each comes with the names that it lends inward."""
    scope, lent = chain[-1]
    for symbol in table.get_symbols():
        name = symbol.get_name()
        used = symbol.is_referenced() or symbol.is_assigned() or symbol.is_imported()
        declared = len(chain) > 1 and (symbol.is_declared_global() or symbol.is_nonlocal())
        if name.startswith(".") or not (used or declared or symbol.is_parameter()):
            continue
        # `Symbol.is_global` takes any function named `top` for the module.
        is_own = symbol.is_local() and not (symbol.is_declared_global() or symbol.is_free())
        if len(chain) > 1 and is_own:
            scope.names[name] = 0
            lent.update([name] if table.get_type() != "class" else [])
        elif name in lent:
            continue
        elif scope.label == "Annotation" and chain[-2][0].names.get(name) == 0:
            # CPython looks in the class around an annotation scope at run time.
            scope.names[name] = 1
        elif symbol.is_free():
            outward = (n for n, (_, names) in enumerate(reversed(chain)) if name in names)
            scope.names[name] = next(outward, GLOBAL)
        else:
            scope.names[name] = GLOBAL
    for child in table.get_children():
        kind, name = str(child.get_type()), child.get_name()
        is_lazy_part = kind in ("type variable", "type alias") and scope.label == "Annotation"
        if is_lazy_part:
            # CPython gives each bound, default and alias value a scope that binds nothing.
            read_table(child, chain)
            continue
        if kind == "class":
            inner = Scope(f"Class {name}")
        elif kind != "function":
            inner = Scope("Annotation")
        elif ".0" in child.get_identifiers():
            inner = Scope("Comprehension")
        else:
            inner = Scope("Lambda" if name == "lambda" else f"Function {name}")
        scope.children.append(inner)
        read_table(child, [*chain, (inner, set())])


def prose(records: list[dict[str, Any]]) -> Scope:
    """The scopes of a file from the output of the `scopes` example."""
    scopes: list[Scope] = []
    depths: list[int] = []
    classes: list[str] = []
    for record, following in zip(records, [*records[1:], records[0]], strict=True):
        kind, parent = record["kind"], record["parent"]
        scope = Scope(f"{kind} {record['name']}" if kind in ("Class", "Function") else kind)
        depths.append(0 if parent is None else depths[parent] + 1)
        inherited = "" if parent is None else classes[parent]
        is_generic = kind == "Annotation" and following["parent"] == len(scopes)
        is_class = (following if is_generic else record)["kind"] == "Class"
        classes.append(record["name"].lstrip("_") if is_class else inherited)
        for name, owner in record["names"].items():
            is_private = classes[-1] and name.startswith("__") and not name.endswith("__")
            mangled = f"_{classes[-1]}{name}" if is_private else name
            scope.names[mangled] = depths[-1] - depths[owner] if owner else GLOBAL
        if parent is not None:
            scopes[parent].children.append(scope)
        scopes.append(scope)
    return scopes[0]


def main() -> int:
    """Prints each difference, then the totals."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("example", help="the built `scopes` example")
    parser.add_argument("paths", nargs="+", type=Path)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    sys.setrecursionlimit(20_000)
    files = [
        file
        for path in arguments.paths
        for file in (sorted(path.rglob("*.py")) if path.is_dir() else [path])
    ]
    listing = "".join(f"{file}\n" for file in files)
    output = subprocess.check_output([arguments.example], input=listing, text=True)
    compared = names = differing = 0
    for file, line in zip(files, output.splitlines(), strict=True):
        try:
            expected = sorted(cpython(file).rows())
        except (SyntaxError, RecursionError):
            continue
        records = json.loads(line)
        found = sorted(prose(records).rows()) if records else []
        compared += 1
        names += sum(len(row) for _, row in expected)
        if found != expected:
            differing += 1
            ours = {(path, *item) for path, row in found for item in row}
            theirs = {(path, *item) for path, row in expected for item in row}
            print(f"{file}: prose {sorted(ours - theirs)}, CPython {sorted(theirs - ours)}")
    print(f"{compared} of {len(files)} files compared, {names} names, {differing} files differ")
    return int(differing > 0 or compared == 0)


if __name__ == "__main__":
    sys.exit(main())
