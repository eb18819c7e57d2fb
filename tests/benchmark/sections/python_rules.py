"""Rules written in Python, against Ruff and against other hosts of Python rules."""

import os
from collections import Counter
from collections.abc import Iterator

import findings
from commands import on_one_file, policy, prose, ruff, second_run
from materials import HERE, Materials
from measure import Command
from table import Row

TWO_RULES = ["no-print", "bare-except"]


def rows(materials: Materials) -> Iterator[Row]:
    corpus = materials.corpus
    by_name = prose(materials, corpus, "check", "--plugin", HERE / "five.py")
    by_kind = prose(materials, corpus, "check", "--plugin", HERE / "five_by_kind.py")
    native = findings.of_prose(policy(materials, corpus))
    findings.assert_same(native, findings.of_prose(by_name), "five.py")
    findings.assert_same(native, findings.of_prose(by_kind), "five_by_kind.py")

    other = ruff(materials, corpus)
    yield Row(
        "No cache",
        by_name,
        "`ruff --no-cache`",
        other,
        repeat=0.4,
        our_bar="prose, rules in Python",
    )
    yield Row("No cache, without `names`", by_kind, "`ruff --no-cache`", other, repeat=0.3)
    yield Row(
        "Second run, nothing changed",
        second_run(by_name, materials.new_cache("python")),
        "Ruff with its cache",
        second_run(other, materials.new_cache("ruff-beside-python")),
    )
    yield Row(
        "One small file, no cache", on_one_file(by_name), "`ruff --no-cache`", on_one_file(other)
    )

    findings.assert_same(native, findings.of_text(rude(materials)), "Rude")
    yield Row("No cache", by_name, "Rude", rude(materials), is_slow=True)
    yield Row("No cache", by_name, "flake8, two of the rules", flake8(materials), is_slow=True)


def fixit_rows(materials: Materials) -> Iterator[Row]:
    django = materials.corpus / "django"
    ours = prose(materials, django, "check", "--plugin", HERE / "five.py")
    ours = ours.plus("--select", ",".join(TWO_RULES))
    arguments = ["--rules", "fixit_rules", "lint", "."]
    fixit = Command([materials.fixit, *arguments], django, {"PYTHONPATH": HERE})
    # It also reports this `print(file=self.stdout)`, which we and Ruff take for writing to a file.
    expected = findings.of_prose(ours) + Counter([("core/management/commands/runserver.py", 184)])
    findings.assert_same(expected, findings.of_text(fixit), "Fixit")
    yield Row("Two rules on Django, no cache", ours, "Fixit", fixit, is_slow=True)


def rude(materials: Materials) -> Command:
    cores = len(os.sched_getaffinity(0))
    command = Command([materials.peer("rude"), "check"], materials.corpus, {"PYTHONPATH": HERE})
    command = command.plus("--config", HERE / "rude.toml", "--select", "BEN")
    return command.plus("--format", "compact", "--jobs", str(cores), ".")


def flake8(materials: Materials) -> Command:
    arguments = ["--isolated", "--disable-noqa", "--select", "T201,E722", "."]
    return Command([materials.peer("flake8"), *arguments], materials.corpus, worst_exit=1)
