"""Compares prose with Ruff and nbformat on a folder of real notebooks. It works on a copy.

    python tests/conformance/notebooks.py FOLDER --prose PROSE --policy LIBRARY

It needs `ruff` and `nbformat`. The exit code is 1 if the two linters differ on a notebook that both
can read, or if formatting damages one.
"""

import argparse
import importlib
import json
import shutil
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any, NamedTuple

RULES = {
    "no-print": "T201",
    "bare-except": "E722",
    "mutable-default": "B006",
    "request-timeout": "S113",
    "aware-datetime": "DTZ003",
}


class Finding(NamedTuple):
    file: Path
    cell: int
    row: int
    code: str


def run(command: list[Any], files: list[Path]) -> subprocess.CompletedProcess[str]:
    return subprocess.run([*command, *files], capture_output=True, text=True, check=False)


def finding(record: dict[str, Any]) -> Finding:
    code = RULES.get(record["code"], record["code"])
    return Finding(Path(record["filename"]), record["cell"], record["location"]["row"], code)


def compare_findings(prose: list[Any], files: list[Path]) -> bool:
    flags = ["check", "--output-format", "json"]
    checked = run([*prose, *flags, "--select", ",".join(RULES)], files)
    ours = {finding(json.loads(line)) for line in checked.stdout.splitlines()}
    ruff = ["ruff", *flags, "--isolated", "--no-cache", "--ignore-noqa"]
    records = json.loads(run([*ruff, "--select", ",".join(RULES.values())], files).stdout)
    theirs = {finding(record) for record in records}

    refused_by_prose = {file for file in files if f"error: {file}:" in checked.stderr}
    refused_by_ruff = {one.file for one in theirs if one.code not in RULES.values()}
    print(f"{len(files)} notebooks; {len(refused_by_prose & refused_by_ruff)} are refused by both")
    for file in sorted(refused_by_prose ^ refused_by_ruff):
        print(f"only {'prose' if file in refused_by_prose else 'Ruff'} refuses {file}")
    refused = refused_by_prose | refused_by_ruff
    different = sorted(one for one in ours ^ theirs if one.file not in refused)
    for one in different:
        print(f"only {'prose' if one in ours else 'Ruff'} finds {one}")
    print(f"{len(ours & theirs)} findings in common, {len(different)} different")
    return not different


def is_valid(text: bytes) -> bool:
    nbformat = importlib.import_module("nbformat")
    try:
        with warnings.catch_warnings(action="ignore"):
            nbformat.validate(json.loads(text))
    except nbformat.ValidationError:
        return False
    return True


def all_but_code(text: bytes) -> Any:
    notebook = json.loads(text)
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            cell["source"] = type(cell["source"])
    return notebook


def check_formatting(prose: list[Any], files: list[Path]) -> bool:
    command = [*prose, "format", "--plugin", "style", "--unsafe-fixes"]
    before = {file: file.read_bytes() for file in files}
    exit_code = run(command, files).returncode
    after = {file: file.read_bytes() for file in files}
    changed = [file for file in files if before[file] != after[file]]
    run(command, changed)

    faults = ["a rule failed"] if exit_code > 3 else []
    for file in changed:
        if is_valid(before[file]) and not is_valid(after[file]):
            faults.append(f"{file} is no longer valid")
        if all_but_code(before[file]) != all_but_code(after[file]):
            faults.append(f"{file} changed outside its code")
        if file.read_bytes() != after[file]:
            faults.append(f"{file} changed again in a second run")
    invalid = sum(not is_valid(before[file]) for file in changed)
    print(*faults, sep="\n", end="\n" if faults else "")
    print(f"{len(changed)} formatted ({invalid} were invalid before), {len(faults)} faults")
    return not faults


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--prose", type=Path, required=True)
    parser.add_argument("--policy", type=Path, required=True)
    arguments = parser.parse_args()
    prose = [arguments.prose.resolve(), "--isolated", "--plugin", arguments.policy.resolve()]
    with tempfile.TemporaryDirectory() as copy:
        shutil.copytree(arguments.folder, copy, dirs_exist_ok=True)
        files = sorted(Path(copy).resolve().rglob("*.ipynb"))
        results = [compare_findings(prose, files), check_formatting(prose, files)]
    sys.exit(not all(results))


if __name__ == "__main__":
    main()
