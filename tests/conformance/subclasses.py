"""Compares `subclass-of` with Python's own `issubclass` on the top-level classes of a package.

    python tests/conformance/subclasses.py target/release/prose FOLDER django

FOLDER holds the package, and this Python must have its dependencies. The package is imported, so
its code runs. Every class is tried against every base that has several subclasses in the package.
The exit code is 1 if prose says yes wrongly, or is right about less than 99% of the classes.
"""

from __future__ import annotations

import argparse
import ast
import importlib
import json
import os
import subprocess
import sys
import tempfile
import warnings
from collections import Counter, defaultdict
from pathlib import Path
from types import ModuleType

FEWEST_SUBCLASSES = 3
# A file's path from FOLDER, and the line of a `class` keyword.
Place = tuple[str, int]


def set_up_django(folder: Path) -> None:
    """A model can be imported only if its app is installed. Two apps need native libraries."""
    apps = sorted(path.parent.name for path in folder.glob("django/contrib/*/apps.py"))
    installed = [f"django.contrib.{app}" for app in apps if app not in ("gis", "postgres")]
    importlib.import_module("django.conf").settings.configure(INSTALLED_APPS=installed)
    importlib.import_module("django").setup()


def load(path: Path) -> ModuleType | None:
    """The module at `path`, unless it needs something that is not installed."""
    name = ".".join(path.with_suffix("").parts).removesuffix(".__init__")
    if name.endswith("__main__"):
        return None
    try:
        return importlib.import_module(name)
    except BaseException:  # noqa: BLE001
        return None


def top_level_classes(folder: Path, package: str) -> tuple[dict[Place, type], int]:
    """Each class that its module still holds under its name, and the count of all others."""
    classes: dict[Place, type] = {}
    left_out = 0
    for file in sorted((folder / package).rglob("*.py")):
        path = file.relative_to(folder)
        statements = [
            node for node in ast.parse(file.read_bytes()).body if isinstance(node, ast.ClassDef)
        ]
        module = load(path) if statements else None
        last_of_each_name = {statement.name: statement for statement in statements}
        left_out += len(statements)
        for name, statement in last_of_each_name.items():
            value = vars(module).get(name) if module else None
            if isinstance(value, type) and value.__name__ == name:
                classes[path.as_posix(), statement.lineno] = value
                left_out -= 1
    return classes, left_out


def common_bases(classes: dict[Place, type], package: str) -> dict[str, type]:
    """The classes of the package, and the builtins, that several of `classes` inherit from."""
    counts = Counter(base for cls in classes.values() for base in cls.__mro__[1:-1])
    bases = {}
    for base, count in counts.items():
        is_ours = base.__module__.split(".")[0] in (package, "builtins")
        is_named = getattr(sys.modules.get(base.__module__), base.__qualname__, None) is base
        if count >= FEWEST_SUBCLASSES and is_ours and is_named:
            bases[f"{base.__module__}.{base.__qualname__}"] = base
    return bases


def is_subclass(cls: type, base: type) -> bool:
    try:
        return cls is not base and issubclass(cls, base)
    except TypeError:
        # A protocol or a `TypedDict` refuses the question.
        return base in cls.__mro__[1:]


def ask_prose(prose: Path, folder: Path, package: str, bases: list[str]) -> dict[Place, set[str]]:
    """The bases that `subclass-of` finds for each class."""
    rules = ""
    for number, base in enumerate(bases):
        rules += f"[rules.base-{number}]\npattern = 'class $C($$$):'\n"
        rules += f"where.C.subclass-of = '{base}'\nmessage = '{base}'\n"
    with tempfile.TemporaryDirectory() as scratch:
        plugin = Path(scratch, "bases.toml")
        plugin.write_text(rules, encoding="utf-8")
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
        environment = {**os.environ, "VIRTUAL_ENV": sys.prefix, "PROSE_NO_CACHE": "1"}
        ran = subprocess.run(
            command, cwd=folder, env=environment, stdout=subprocess.PIPE, check=False
        )
    found = defaultdict(set)
    for line in ran.stdout.splitlines():
        finding = json.loads(line)
        found[finding["filename"], finding["location"]["row"]].add(finding["message"])
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("prose", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("package")
    arguments = parser.parse_args()
    folder = arguments.folder.resolve()

    warnings.simplefilter("ignore")
    sys.dont_write_bytecode = True
    sys.path.insert(0, str(folder))
    if arguments.package == "django":
        set_up_django(folder)
    classes, left_out = top_level_classes(folder, arguments.package)
    bases = common_bases(classes, arguments.package)
    found = ask_prose(arguments.prose.resolve(), folder, arguments.package, sorted(bases))

    agreeing = 0
    false_yeses = 0
    for (path, line), cls in classes.items():
        expected = {name for name, base in bases.items() if is_subclass(cls, base)}
        ours = found[path, line]
        if ours == expected:
            agreeing += 1
        if ours - expected:
            false_yeses += 1
            print(f"{path}:{line}: {cls.__name__} is no subclass of {sorted(ours - expected)}")
        if expected - ours:
            print(f"{path}:{line}: {cls.__name__} is also a subclass of {sorted(expected - ours)}")
    print(f"{agreeing} of {len(classes)} classes agree on all {len(bases)} bases.")
    print(f"{false_yeses} have a false yes. {left_out} more could not be imported.")
    return int(false_yeses > 0 or agreeing < 0.99 * len(classes))


if __name__ == "__main__":
    sys.exit(main())
