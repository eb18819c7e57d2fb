"""The commands of prose and Ruff that several sections share. None uses a cache unless it says so."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from materials import ROOT, Materials
from measure import Command

#: Five rules of the policy plugin, and Ruff's code for each.
RULES = {
    "no-print": "T201",
    "bare-except": "E722",
    "mutable-default": "B006",
    "request-timeout": "S113",
    "aware-datetime": "DTZ003",
}


def prose(materials: Materials, folder: Path, *arguments: str | Path) -> Command:
    # With `VIRTUAL_ENV`, the interpreter does not depend on what is first on the caller's PATH.
    environment = {"VIRTUAL_ENV": materials.peers, "CARGO_TARGET_DIR": materials.plugin_target}
    words = [materials.prose, *arguments, "--no-cache"]
    if "--config" not in arguments:
        words.append("--isolated")
    return Command(words, folder, environment)


def policy(materials: Materials, folder: Path, rules: Iterable[str] = RULES) -> Command:
    selection = ",".join(rules)
    return prose(materials, folder, "check", "--plugin", materials.policy, "--select", selection)


def ruff(materials: Materials, folder: Path) -> Command:
    codes = ",".join(RULES.values())
    arguments = ["check", "--no-cache", "--isolated", "--select", codes]
    return Command([materials.peer("ruff"), *arguments], folder, worst_exit=1)


def caching(command: Command, cache: Path) -> Command:
    """A command of prose or Ruff, with its cache switched on and in the folder `cache`."""
    words = [word for word in command.words if word != "--no-cache"]
    environment = {**command.environment, "PROSE_CACHE_DIR": cache, "RUFF_CACHE_DIR": cache}
    return replace(command, words=words, environment=environment)


def second_run(command: Command, cache: Path) -> Command:
    """Runs `command` once to fill `cache`, and returns it with that cache."""
    cached = caching(command, cache)
    cached.seconds()
    return cached


def on_one_file(command: Command) -> Command:
    return replace(command.plus("orders.py"), folder=ROOT / "tests/demo/shop")
