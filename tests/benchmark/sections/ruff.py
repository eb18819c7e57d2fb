"""Five native rules against the same five in Ruff."""

import shutil
from collections.abc import Iterator
from dataclasses import replace

import findings
from commands import on_one_file, policy, ruff, second_run
from materials import Materials, empty
from measure import Command
from table import Row


def rows(materials: Materials) -> Iterator[Row]:
    ours = policy(materials, materials.corpus)
    other = ruff(materials, materials.corpus)
    expected = findings.of_ruff(other)
    findings.assert_same(findings.of_prose(ours), expected, "Ruff")
    yield Row(
        "No cache",
        ours,
        "`ruff --no-cache`",
        other,
        our_bar="prose, no cache",
        other_bar="Ruff, no cache",
    )

    ours_again = second_run(ours, materials.new_cache("prose"))
    findings.assert_same(findings.of_prose(ours_again), expected, "Ruff")
    yield Row(
        "Second run, nothing changed",
        ours_again,
        "Ruff with its cache",
        second_run(other, materials.new_cache("ruff")),
        repeat=2,
        our_bar="prose, second run",
        other_bar="Ruff, second run",
    )
    yield Row(
        "Fresh checkout, cache restored",
        in_fresh_checkout(materials, ours, "prose"),
        "Ruff with its restored cache",
        in_fresh_checkout(materials, other, "ruff"),
        repeat=0.6,
    )
    yield Row(
        "One small file, no cache",
        on_one_file(ours),
        "`ruff --no-cache`",
        on_one_file(other),
        repeat=10,
    )


def in_fresh_checkout(materials: Materials, command: Command, tool: str) -> Command:
    """As in CI: the cache is a copy of an earlier run's, and every file has new times."""
    files = list(materials.checkout.rglob("*.py"))
    cache = materials.new_cache(f"{tool}-restored")
    saved = materials.new_cache(f"{tool}-saved")
    cached = second_run(replace(command, folder=materials.checkout), cache)
    shutil.copytree(cache, saved, dirs_exist_ok=True)

    def check_out() -> None:
        for file in files:
            file.touch()
        empty(cache)
        shutil.copytree(saved, cache, dirs_exist_ok=True)

    return replace(cached, prepare=check_out)
