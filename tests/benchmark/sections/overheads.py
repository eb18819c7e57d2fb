"""What loading a plugin, isolating it and auditing each cost."""

import sys
from collections.abc import Iterator

import findings
from commands import RULES, on_one_file, policy, prose
from materials import ROOT, Materials
from measure import Command
from table import Row


def rows(materials: Materials) -> Iterator[Row]:
    corpus = materials.corpus
    check = policy(materials, corpus)
    selection = ["--select", ",".join(RULES)]
    audit = prose(materials, corpus, "audit", "--plugin", materials.policy, *selection)
    yield Row("`audit`", audit, "`check`", check)

    crate = prose(materials, corpus, "check", "--plugin", ROOT / "plugins/policy", *selection)
    yield Row(
        "One small file, with an up-to-date crate as the plugin",
        on_one_file(crate),
        "its library",
        on_one_file(check),
        repeat=10,
    )

    if materials.in_process.exists():
        yield from rows_without_workers(materials, check)
    else:
        print(f"Three rows are left out: there is no {materials.in_process}", file=sys.stderr)


def rows_without_workers(materials: Materials, check: Command) -> Iterator[Row]:
    in_process = Command([materials.in_process], materials.corpus)
    loaded = in_process.plus(materials.policy, ",".join(RULES))
    linked = in_process.plus("linked", ",".join(RULES))
    expected = findings.of_prose(check).total()
    for command in (loaded, linked):
        found = int(command.plus(".").output())
        if found != expected:
            raise SystemExit(f"{found} findings without workers, and {expected} with them")

    yield Row("A loaded plugin", loaded.plus("."), "the same linked in", linked.plus("."), repeat=2)
    yield Row("Worker processes", check, "threads", loaded.plus("."), repeat=2)
    yield Row(
        "One small file, in a worker",
        on_one_file(check),
        "no worker",
        on_one_file(loaded),
        repeat=10,
    )
