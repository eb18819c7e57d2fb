"""The style plugin against Prose 0.2.3, on the files of the corpus that it can handle."""

import os
import shutil
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import compress
from pathlib import Path

from commands import prose
from materials import Materials, empty
from measure import Command
from table import Row


def rows(materials: Materials) -> Iterator[Row]:
    originals = materials.made("handled", partial(copy_handled_files, materials))
    folder = materials.work / "formatted"
    empty(folder)
    restore = partial(shutil.copytree, originals, folder, dirs_exist_ok=True)
    for command in ("check", "format"):
        # The text output of Prose 0.2.3 crashes on some of these files.
        arguments = [command, ".", "--output-format", "json"]
        ours = replace(prose(materials, folder, *arguments, "--unsafe-fixes"), prepare=restore)
        other = Command([materials.peer("prose"), *arguments], folder, prepare=restore)
        yield Row(f"`{command}`", ours, "Prose 0.2.3", other, repeat=0.2)


def copy_handled_files(materials: Materials, folder: Path) -> None:
    paths = list(materials.corpus.rglob("*.py"))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for path in compress(paths, pool.map(partial(is_handled, materials), paths)):
            copy = folder / path.relative_to(materials.corpus)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(path, copy)


def is_handled(materials: Materials, path: Path) -> bool:
    for arguments in (["format", "--diff"], ["check", "--output-format", "json"]):
        command = Command([materials.peer("prose"), *arguments, path], materials.work)
        if command.start().wait() not in (0, 1, 2):
            return False
    return True
