"""Checks a configured value against the type of a rule's option, and converts it to that type."""

from __future__ import annotations

import json
import types
import typing
from collections import abc
from typing import Any

_SCALARS = {bool: "true or false", int: "a whole number", float: "a number", str: "a string"}
_COLLECTIONS: dict[object, type] = {
    list: list,
    tuple: tuple,
    set: set,
    frozenset: frozenset,
    abc.Sequence: list,
    abc.Collection: list,
    abc.Iterable: list,
    abc.Container: list,
    abc.Set: frozenset,
}
_UNIONS = (typing.Union, getattr(types, "UnionType", typing.Union))


def type_of(function: types.FunctionType, name: str) -> Any:
    """The option's annotation, or else the type of its default."""
    annotation = _annotation(function, name)
    if annotation is not None:
        return annotation
    default = (function.__kwdefaults__ or {})[name]
    return Any if default is None else type(default)


def _annotation(function: types.FunctionType, name: str) -> Any:
    try:
        annotation = function.__annotations__.get(name)
        if not isinstance(annotation, str):
            return annotation
        # TOML has no `None`, and Python 3.9 cannot evaluate `int | None`.
        source = annotation.removesuffix(" | None")
        return eval(source, {**vars(typing), **function.__globals__})
    except (AttributeError, NameError, SyntaxError, TypeError):
        # It names something that is imported only for type checkers.
        return None


def convert(value: object, wanted: Any) -> Any:
    """`value` as a `wanted`. Raises ValueError if it does not fit."""
    origin = typing.get_origin(wanted) or wanted
    parts = typing.get_args(wanted)
    if origin is typing.Annotated:
        return convert(value, parts[0])
    if origin in _UNIONS:
        return _convert_to_any(value, [part for part in parts if part is not type(None)])
    if origin is typing.Literal:
        if value not in parts:
            raise _mismatch(f"one of {', '.join(map(json.dumps, parts))}", value)
        return value
    if origin in _SCALARS:
        if type(value) is not origin and not (origin is float and type(value) is int):
            raise _mismatch(_SCALARS[origin], value)
        return float(str(value)) if origin is float else value
    if origin in _COLLECTIONS:
        if not isinstance(value, list):
            raise _mismatch("a list", value)
        return _COLLECTIONS[origin](_convert_items(value, origin, parts))
    if origin in (dict, abc.Mapping, types.MappingProxyType):
        if not isinstance(value, dict):
            raise _mismatch("a table", value)
        return {key: convert(item, parts[1] if parts else Any) for key, item in value.items()}
    return value


def _convert_to_any(value: object, choices: list[Any]) -> Any:
    problems = []
    for choice in choices:
        try:
            return convert(value, choice)
        except ValueError as error:
            problems.append(str(error))
    raise ValueError("; or ".join(problems))


def _convert_items(items: list[object], origin: object, parts: tuple[Any, ...]) -> list[Any]:
    if origin is tuple and parts and parts[-1] is not ...:
        if len(items) != len(parts):
            raise _mismatch(f"a list of {len(parts)}", items)
        return [convert(item, part) for item, part in zip(items, parts)]
    return [convert(item, parts[0] if parts else Any) for item in items]


def _mismatch(expected: str, value: object) -> ValueError:
    return ValueError(f"expected {expected}, not {json.dumps(value, ensure_ascii=False)}")
