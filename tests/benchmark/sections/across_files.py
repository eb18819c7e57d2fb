"""The five rules, and three more that ask about other modules."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from commands import policy, prose, second_run
from materials import HERE, Materials
from measure import Command
from table import Row

#: A module of models. Others import it, and inherit from its classes.
EDITED_FILE = "django/contrib/auth/models.py"
#: Each is added to the end of that file, with a new number every time.
EDITS = {
    "One file changed, inside a function": "def added():\n    return {}\n",
    "One file changed, with a new top-level name": "added_{} = None\n",
}


def rows(materials: Materials) -> Iterator[Row]:
    ours = eight_rules(materials, materials.corpus)
    five_rules = policy(materials, materials.corpus)
    yield Row("Eight rules, no cache", ours, "the five rules alone", five_rules, repeat=0.6)

    arguments: list[str | Path] = ["--no-cache", "--config", HERE / "across-files.importlinter"]
    other = Command([materials.peer("lint-imports"), *arguments], materials.corpus, worst_exit=1)
    if "Contracts:" not in other.output():
        raise SystemExit("import-linter has not checked its contracts")
    yield Row("Eight rules, no cache", ours, "import-linter, two of them", other, repeat=0.2)

    unchanged = second_run(ours, materials.new_cache("unchanged"))
    for number, (work, edit) in enumerate(EDITS.items()):
        edited = after_edit(materials, edit, materials.new_cache(f"edited-{number}"))
        yield Row(work, edited, "a second run with no change", unchanged, repeat=2)


def eight_rules(materials: Materials, folder: Path) -> Command:
    command = prose(materials, folder, "check", "--config", HERE / "across-files.toml")
    return command.plus("--plugin", materials.policy, "--plugin", HERE / "across-files-models.toml")


def after_edit(materials: Materials, edit: str, cache: Path) -> Command:
    original = (materials.corpus / EDITED_FILE).read_text()
    numbers = itertools.count()

    def change_file() -> None:
        (materials.checkout / EDITED_FILE).write_text(original + edit.format(next(numbers)))

    cached = second_run(eight_rules(materials, materials.checkout), cache)
    return replace(cached, prepare=change_file)
