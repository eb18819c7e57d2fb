"""Writes native.txt: the classes and modules that Python has without any source to read.

Run it in this folder, with the newest Python that prose supports.
"""

import builtins
import collections
import sys
import typing
from pathlib import Path

UNINFORMATIVE = {"__doc__", "__module__", "__dict__", "__weakref__"}

# What these stand for as bases differs from what their own source says.
SPECIAL_FORMS = {
    "abc.ABC": "",
    "typing.Generic": "| __class_getitem__ __init_subclass__",
    "typing.NamedTuple": "builtins.tuple | __repr__ _asdict _field_defaults _fields _make _replace",
    "typing.Protocol": "typing.Generic",
    "typing.TypedDict": "builtins.dict",
    "typing_extensions.NamedTuple": "typing.NamedTuple",
    "typing_extensions.Protocol": "typing.Protocol",
    "typing_extensions.TypedDict": "typing.TypedDict",
}


def qualified(cls: type) -> str:
    return f"{cls.__module__}.{cls.__qualname__}"


def row(cls: type) -> str:
    bases = [qualified(base) for base in cls.__bases__ if base is not object]
    members = sorted(set(vars(cls)) - UNINFORMATIVE)
    return " ".join([*bases, "|", *members])


def classes() -> dict[str, str]:
    rows = dict(SPECIAL_FORMS)
    for value in [*vars(builtins).values(), collections.defaultdict, collections.deque]:
        if isinstance(value, type) and value.__module__ in ("builtins", "collections"):
            rows[qualified(value)] = row(value)
    for name in typing.__all__:
        origin = typing.get_origin(getattr(typing, name))
        if isinstance(origin, type) and f"typing.{name}" not in rows:
            rows[f"typing.{name}"] = f"{qualified(origin)} typing.Generic"
    return rows


def main() -> None:
    lines = ["# Written by generate.py. The standard modules, then `class: bases | members`."]
    lines.append(" ".join(sorted(sys.stdlib_module_names)))
    lines += [f"{name}: {text}".rstrip(" |") for name, text in sorted(classes().items())]
    Path("native.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
