"""Loads one flake8 plugin through flake8, and gives it its options. No configuration is read."""

# flake8 has no types, and need not be installed.
# mypy: disable-error-code="import-untyped, import-not-found"
from __future__ import annotations

import argparse
import configparser
import difflib
import inspect
import os
from typing import Any, NoReturn

import flake8
from flake8.main import options as own_options
from flake8.options import aggregator, manager
from flake8.plugins import finder
from flake8.utils import normalize_pypi_name

from prose_host._host.inputs import Inputs
from prose_host._host.modules import import_file
from prose_host._host.plugin import Refusal

#: The options of flake8 itself that bear on what a plugin finds. The others are the host's job.
_OWN_OPTIONS = {
    "select",
    "extend-select",
    "ignore",
    "extend-ignore",
    "enable-extensions",
    "max-line-length",
    "max-doc-length",
    "indent-size",
    "hang-closing",
}
#: The codes that flake8 selects for the checkers that it comes with.
_BUNDLED_CODES = ["C90", "E", "F", "W"]


class LocalEntryPoint:
    """Stands for a class or function in a file, where flake8 expects an entry point."""

    #: flake8 wants the prefix of the checker's codes here, which only its findings tell.
    name = "X"
    group = "flake8.extension"

    def __init__(self, checker: object) -> None:
        self._checker = checker

    def load(self) -> object:
        return self._checker


def find_local(path: str, attribute: str, import_path: list[str], inputs: Inputs) -> list[Any]:
    checker: object = import_file(path, import_path, inputs)
    for part in attribute.split("."):
        if not hasattr(checker, part):
            raise Refusal(f"{path} has no `{attribute}`\nName a checker's class or function")
        checker = getattr(checker, part)
    name = os.path.splitext(os.path.basename(path))[0]
    return [finder.Plugin(name, "local", LocalEntryPoint(checker))]


def find_installed(distribution: str, install: str) -> list[Any]:
    found = finder.find_plugins(configparser.RawConfigParser(), finder.PluginOptions.blank())
    checkers = [plugin for plugin in found if plugin.entry_point.group == "flake8.extension"]
    wanted = normalize_pypi_name(distribution)
    plugins = [plugin for plugin in checkers if normalize_pypi_name(plugin.package) == wanted]
    if not plugins:
        installed = ", ".join(sorted({plugin.package for plugin in checkers}))
        raise Refusal(
            f"no flake8 plugin `{distribution}` is installed; these are: {installed}\n"
            f"Install it with `{install} {distribution}`"
        )
    return plugins


def load(found: list[Any], enabled: list[str]) -> Any:
    """Imports the plugins. Those that are off by default are on if `enabled` names them."""
    wishes = finder.PluginOptions.blank()._replace(enable_extensions=frozenset(enabled))
    try:
        return finder.load_plugins(found, wishes)
    except NotImplementedError:
        raise Refusal(
            "it is not a flake8 checker\n"
            "A checker takes a parameter named `tree`, `logical_line` or `physical_line`"
        ) from None
    except flake8.exceptions.FailedToLoadPlugin as error:
        raise error.original_exception from None


def configure(plugins: Any, values: dict[str, Any], codes: list[str], is_local: bool) -> Any:
    """Parses `values` as flake8 would its command line, and hands the result to the plugins."""
    option_manager = _option_manager()
    own_count = len(option_manager.options)
    option_manager.register_plugins(plugins)
    option_manager.extend_default_select([""] if is_local else _BUNDLED_CODES)

    known = {}
    for position, option in enumerate(option_manager.options):
        name = str(option.long_option_name).removeprefix("--")
        if position >= own_count or name in _OWN_OPTIONS:
            known[name] = option
    words: list[str] = []
    switches = {}
    for key, value in values.items():
        name = key.replace("_", "-")
        if name == "enable-extensions":
            continue
        if name not in known:
            raise _unknown_option(key, [*known, "enable-extensions", "codes", "cache"])
        if known[name].action in ("store_true", "store_false") and isinstance(value, bool):
            switches[_destination(known[name], name)] = value
        else:
            words += _words(known[name], name, value)

    no_file = configparser.RawConfigParser()
    options = aggregator.aggregate_options(option_manager, no_file, os.getcwd(), words)
    vars(options).update(switches)
    # The host's filter obeys the `noqa` comments.
    options.disable_noqa = True
    # To give a code a slug is to ask for it, even if it is off by default.
    is_off = tuple(options.extended_default_ignore)
    wanted = [code for code in codes if code.startswith(is_off)]
    if wanted:
        options.extend_select = [*(options.extend_select or []), *wanted]

    for plugin in plugins.all_plugins():
        _hand_over(plugin.obj, option_manager, options)
    return options


def _option_manager() -> Any:
    arguments = {
        "version": flake8.__version__,
        "plugin_versions": "",
        "parents": [own_options.stage1_arg_parser()],
    }
    if "formatter_names" in inspect.signature(manager.OptionManager).parameters:
        arguments["formatter_names"] = []
    option_manager = manager.OptionManager(**arguments)
    own_options.register_default_options(option_manager)
    option_manager.parser.error = _refuse_option
    return option_manager


def _refuse_option(message: str) -> NoReturn:
    raise Refusal(f"bad `options`: {message.replace('argument --', '', 1)}")


def _unknown_option(key: str, known: list[str]) -> Refusal:
    nearest = difflib.get_close_matches(key, known, n=1)
    hint = f"; the nearest is `{nearest[0]}`" if nearest else ""
    return Refusal(
        f"unknown key `{key}` in its `options`{hint}\nIt takes {', '.join(sorted(set(known)))}"
    )


def _destination(option: Any, name: str) -> str:
    return option.dest if isinstance(option.dest, str) else name.replace("-", "_")


def _words(option: Any, name: str, value: object) -> list[str]:
    """One option as it would be written on flake8's command line."""
    if isinstance(value, dict):
        raise Refusal(f"bad `options`: `{name}` takes a string, a number or a list, not a table")
    if not isinstance(value, list):
        return [f"--{name}={value}"]
    if option.action == "append":
        return [f"--{name}={item}" for item in value]
    if option.nargs in ("*", "+") or isinstance(option.nargs, int):
        return [f"--{name}", *map(str, value)]
    return [f"--{name}={','.join(map(str, value))}"]


def _hand_over(checker: object, option_manager: Any, options: argparse.Namespace) -> None:
    parse_options = getattr(checker, "parse_options", None)
    if parse_options is None:
        return
    # flake8 tries the two forms of this hook in the same order.
    try:
        parse_options(option_manager, options, options.filenames)
    except TypeError:
        parse_options(options)
