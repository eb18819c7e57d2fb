"""A module of `@rule` functions, as a plugin."""

from __future__ import annotations

import os
import re

from prose_host._host.modules import import_file, import_installed
from prose_host._host.plugin import BadOption, Plugin, Refusal, Rule
from prose_host._rule import DECLARED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping
    from types import FunctionType, ModuleType
    from typing import Any

    from prose_host._file import File
    from prose_host._host.inputs import Inputs
    from prose_host._rule import Declaration

#: The flag of a function that takes `*arguments`.
_VARARGS = 0x04


def load(request: dict[str, Any], inputs: Inputs) -> Plugin:
    if request["options"]:
        key = next(iter(request["options"]))
        raise Refusal(
            f"it takes no `options`: remove `{key}`\nA rule's options go under `[rules.SLUG]`"
        )
    source = request["source"]
    if "file" in source:
        module = import_file(source["file"], request["import_path"], inputs)
        stem = os.path.splitext(source["file"])[0].removesuffix(f"{os.sep}__init__")
        name = os.path.basename(stem)
    else:
        wheel = source["installed"]
        module = import_installed(wheel["module"], wheel["site"], request["import_path"], inputs)
        name = wheel["name"]
    declarations = _declarations_of(module)
    if not declarations:
        raise Refusal(
            "it has no rules\nPut `@rule(…)` from `prose_host` on a function, "
            "or name a flake8 plugin as `flake8:FILE.py:CLASS`"
        )
    rules: list[Rule] = [FunctionRule(declaration) for declaration in declarations]
    cacheable = all(declaration.cache for declaration in declarations)
    return Plugin(name, rules, reads_tree=True, cacheable=cacheable)


def _declarations_of(module: ModuleType) -> list[Declaration]:
    """The rules that a module or its submodules define, and those that it imports by name."""
    members = {id(member) for member in vars(module).values()}
    declarations = []
    for declaration in DECLARED:
        function = declaration.function
        # By namespace and not by name, since the same file may have been run before.
        is_own = function.__globals__ is vars(module)
        is_own |= function.__module__.startswith(f"{module.__name__}.")
        if is_own or id(function) in members:
            declarations.append(declaration)
    return declarations


class FunctionRule(Rule):
    def __init__(self, declaration: Declaration) -> None:
        self._declaration = declaration
        self._signature = _innermost(declaration.function)
        self._defaults = _defaults(self._signature)
        self._arguments = dict(self._defaults)
        self.kinds = declaration.kinds
        self.names = declaration.names

        text, meanings = _read_docstring(declaration.function.__doc__ or "", self._defaults)
        summary, _, documentation = text.partition("\n\n")
        self.manifest = {
            **declaration.manifest,
            "slug": declaration.slug,
            "summary": summary.replace("\n", " "),
            "documentation": documentation.strip(),
        }
        self.options = [
            (_key(name), meanings.get(name, ""), self._as_configured(name, default))
            for name, default in self._defaults.items()
        ]
        for name in (declaration.follow_imports, declaration.expected_modules):
            if isinstance(name, str) and name not in self._defaults:
                raise Refusal(f"{_place(self._signature)}: it has no option `{name}`")

    def configure(self, values: Mapping[str, object]) -> None:
        for name, (key, _, default) in zip(self._defaults, self.options):
            value = values[key]
            if type(value) is type(default) and value == default:
                continue
            from prose_host._host.options import convert, type_of

            try:
                self._arguments[name] = convert(value, type_of(self._signature, name))
            except ValueError as error:
                raise BadOption(self._declaration.slug, key, str(error)) from None

        follow = self._declaration.follow_imports
        self.follows_imports = bool(self._arguments[follow] if isinstance(follow, str) else follow)
        if self._declaration.expected_modules is not None:
            modules = self._arguments[self._declaration.expected_modules] or []
            listed = [modules] if isinstance(modules, str) else sorted(map(str, modules))
            self.manifest["expected-modules"] = listed

    def check(self, file: File, nodes: list[int]) -> None:
        function = self._declaration.function
        arguments = self._arguments
        if not self.kinds:
            function(file, **arguments)
            return
        node = file._tree.node
        for index in nodes:
            function(node(index), **arguments)

    def _as_configured(self, name: str, value: object) -> object:
        """A default as it would be written in the configuration."""
        if value is None or isinstance(value, (bool, int, str)):
            return value
        if isinstance(value, float) and value - value == 0:
            return value
        if isinstance(value, (list, tuple)):
            return [self._as_configured(name, item) for item in value]
        if isinstance(value, (set, frozenset)):
            return [self._as_configured(name, item) for item in sorted(value, key=repr)]
        if hasattr(value, "items"):
            return {str(key): self._as_configured(name, item) for key, item in value.items()}
        raise Refusal(
            f"{_place(self._signature)}: the default of `{name}` cannot be written in TOML\n"
            "Use a bool, a finite number, a string, a list, a dict or None"
        )


def _key(parameter: str) -> str:
    return parameter.strip("_").replace("_", "-")


def _place(function: FunctionType) -> str:
    code = function.__code__
    return f"{code.co_filename}:{code.co_firstlineno}: `{function.__name__}`"


def _innermost(function: FunctionType) -> FunctionType:
    """The function that the author wrote, below any other decorators."""
    while hasattr(getattr(function, "__wrapped__", None), "__code__"):
        function = function.__wrapped__  # type: ignore[attr-defined]
    return function


def _defaults(function: FunctionType) -> dict[str, Any]:
    """The rule's options, with their defaults."""
    code = function.__code__
    if code.co_argcount != 1 and not (code.co_argcount == 0 and code.co_flags & _VARARGS):
        raise Refusal(
            f"{_place(function)} must take one node or file\n"
            "Options go after a `*`, as in `def max_depth(node, *, limit=4)`"
        )
    defaults = function.__kwdefaults__ or {}
    for name in code.co_varnames[code.co_argcount : code.co_argcount + code.co_kwonlyargcount]:
        if name not in defaults:
            raise Refusal(f"{_place(function)}: give the option `{name}` a default")
    return dict(defaults)


def _read_docstring(docstring: str, options: Mapping[str, object]) -> tuple[str, dict[str, str]]:
    """The help text without its `Args:` section, and what that section says of each option."""
    first, *rest = docstring.expandtabs().split("\n")
    margin = min((len(line) - len(line.lstrip()) for line in rest if line.strip()), default=0)
    lines = [first.strip()] + [line[margin:].rstrip() for line in rest]
    if "Args:" not in lines:
        return "\n".join(lines).strip(), {}

    start = lines.index("Args:")
    end = start + 1
    meanings: dict[str, str] = {}
    current = ""
    while end < len(lines) and lines[end][:1] in ("", " "):
        entry = re.match(r"\s+(\w+)(?: \(.*?\))?:(.*)", lines[end])
        if entry and entry[1] in options:
            current = entry[1]
            meanings[current] = entry[2]
        elif current:
            meanings[current] += lines[end]
        end += 1
    return "\n".join(lines[:start] + lines[end:]).strip(), meanings
