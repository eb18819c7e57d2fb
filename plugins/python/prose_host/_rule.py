"""The `rule` decorator, and what it records of a function."""

from __future__ import annotations

from types import FunctionType

from prose_host._file import File
from prose_host._node import Node
from prose_host._tree import CLASSES, kind_numbers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Mapping
    from typing import Any, Literal, TypeVar

    F = TypeVar("F", bound=Callable[..., None])

#: The kinds that `names` can narrow. `src/select.rs` says what a name means for each.
_NARROWABLE = {"Call", "Name", "Attribute", "alias", "ClassDef", "FunctionDef", "AsyncFunctionDef"}
_STAGES = ("code", "layout", "spacing")
#: The flags of a generator, a coroutine and an asynchronous generator: calling one runs nothing.
_SUSPENDS = 0x20 | 0x80 | 0x200


class Declaration:
    """A rule's function, with all that its decorator was told."""

    slug: str
    #: The numbers of the kinds of node that it takes. There are none if it takes the file.
    kinds: list[int]
    names: list[str] | None
    follow_imports: bool | str
    expected_modules: str | None
    cache: bool
    #: Keys of the rule's manifest.
    manifest: dict[str, Any]

    def __init__(self, function: FunctionType) -> None:
        self.function = function


#: Every rule that has been declared in this process.
DECLARED: list[Declaration] = []


def rule(
    *kinds: type[Node | File],
    names: Iterable[str] | None = None,
    valid: Iterable[str] = (),
    invalid: Iterable[str] = (),
    fixed: Mapping[str, str] | None = None,
    slug: str | None = None,
    format: Literal["code", "layout", "spacing"] | None = None,
    include: Iterable[str] = (),
    exclude: Iterable[str] = (),
    example_config: str = "",
    example_path: str = "",
    exempt: Iterable[str] = (),
    follow_imports: bool | str = False,
    expected_modules: str | None = None,
    cache: bool = True,
) -> Callable[[F], F]:
    """Makes a function a rule, which is called with each node of `kinds`, or once with the `File`.

    The function's name gives the slug, its docstring the help, and its keyword-only parameters
    the options.

    Args:
        names: Qualified names. Only the nodes that refer to one of them reach the function.
        valid: Code in which the rule finds nothing.
        invalid: Code in which the rule finds something.
        fixed: Code in which the rule finds something, each with what its fixes make of it.
        slug: The rule's name, if it is not the function's.
        format: Makes it a format rule, whose fixes are applied in this stage.
        include: Globs of the only files to check, unless the user sets `include`.
        exclude: Globs of files to leave out, unless the user sets `exclude`.
        example_config: The settings that the examples need, written as in `prose.toml`.
        example_path: The path that the examples stand at.
        exempt: The automatic checks of `prose test` that do not hold for the rule.
        follow_imports: Whether the rule asks about other files, or the option that says so.
        expected_modules: An option that names modules. The host warns about any that is missing.
        cache: False keeps the results out of the cache, for a rule that reads the clock.
    """
    numbers = _kind_numbers(kinds)
    narrowed_to = None if names is None else _strings("names", names)
    if names is not None and not (numbers and all(CLASSES[n].kind in _NARROWABLE for n in numbers)):
        raise TypeError("`names` works for Call, Name, Attribute, Alias, ClassDef and FunctionDef")
    if format is not None and format not in _STAGES:
        raise ValueError(f"`format` must be one of {', '.join(map(repr, _STAGES))}")
    if fixed is not None and not hasattr(fixed, "items"):
        raise TypeError("`fixed` takes a dict, from the code before its fixes to the code after")

    examples = [{"code": code} for code in _strings("invalid", invalid)]
    for before, after in (fixed or {}).items():
        _strings("fixed", [before, after])
        examples.append({"code": before, "fixed": after})
    manifest = {
        "severity": "lint" if format is None else "format",
        "stage": format or "code",
        "valid": _strings("valid", valid),
        "invalid": examples,
        "include": _strings("include", include),
        "exclude": _strings("exclude", exclude),
        "example-config": example_config,
        "example-path": example_path,
        "exempt": _strings("exempt", exempt),
    }

    def declare(function: F) -> F:
        declaration = Declaration(_plain_function(function))
        declaration.slug = slug or function.__name__.strip("_").replace("_", "-")
        declaration.kinds = numbers
        declaration.names = narrowed_to
        declaration.follow_imports = follow_imports
        declaration.expected_modules = expected_modules
        declaration.cache = cache
        declaration.manifest = manifest
        DECLARED.append(declaration)
        return function

    return declare


def _kind_numbers(kinds: tuple[Any, ...]) -> list[int]:
    if kinds == (File,):
        return []
    if kinds and all(isinstance(kind, type) and issubclass(kind, Node) for kind in kinds):
        return kind_numbers(kinds)
    raise TypeError(
        "say what the rule takes, with classes from `prose_host`: "
        "`@rule(Call)`, `@rule(For, While)` or `@rule(File)`"
    )


def _strings(parameter: str, values: Iterable[str]) -> list[str]:
    if isinstance(values, str):
        raise TypeError(f"`{parameter}` takes a list of strings: write `{parameter}=[{values!r}]`")
    strings = list(values)
    for value in strings:
        if not isinstance(value, str):
            raise TypeError(f"`{parameter}` takes strings, not {value!r}")
    return strings


def _plain_function(function: object) -> FunctionType:
    if not isinstance(function, FunctionType):
        raise TypeError(f"`@rule` goes on a function, not on {function!r}")
    if function.__code__.co_flags & _SUSPENDS:
        raise TypeError(
            f"`{function.__name__}` must be a plain function, with no `yield` or `async`: "
            "call `node.report(…)` for each finding"
        )
    return function
