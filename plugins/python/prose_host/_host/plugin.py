"""What a session needs of a plugin, be it a module of rules or a flake8 plugin."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping
    from typing import Any

    from prose_host._file import File


class Refusal(Exception):
    """A failure whose message says it all, so that no traceback is shown."""


class BadOption(Exception):
    """A value in the configuration that does not fit a rule's option."""

    def __init__(self, slug: str, option: str, problem: str) -> None:
        self.slug = slug
        self.option = option
        self.problem = problem


class Rule:
    """One rule of a plugin. The host selects its nodes, and calls `check` for each file."""

    #: The rule's description, as the host's manifest has it.
    manifest: dict[str, Any]
    #: Each option's name, meaning and default.
    options: list[tuple[str, str, object]]
    #: The numbers of the kinds that it takes, or none if it takes the file.
    kinds: list[int]
    names: list[str] | None = None
    follows_imports = False

    def configure(self, values: Mapping[str, object]) -> None:
        """Takes the value of each option."""

    def check(self, file: File, nodes: list[int]) -> None:
        raise NotImplementedError


class Plugin:
    def __init__(self, name: str, rules: list[Rule], reads_tree: bool, cacheable: bool) -> None:
        self.name = name
        self.rules = rules
        self.reads_tree = reads_tree
        self.cacheable = cacheable
