"""Compares what flake8 plugins find under prose with what they find under flake8, and the times.

    python3 tests/conformance/flake8_plugins.py PROSE ENVIRONMENT FOLDER DISTRIBUTION...

ENVIRONMENT is a virtual environment that has flake8 and those distributions, and no other plugins.
"""

import json
import os
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

#: The file, the line and the code. Columns may differ, since prose keeps them inside the line.
Finding = tuple[str, int, str]


def timed(command: list[str], folder: str, environment: Path) -> list[str]:
    """Runs a command, prints its time, and returns the lines of its output."""
    variables = {**os.environ, "VIRTUAL_ENV": str(environment)}
    start = time.perf_counter()
    done = subprocess.run(
        command, cwd=folder, env=variables, stdout=subprocess.PIPE, text=True, check=False
    )
    print(f"{Path(command[0]).name}: {time.perf_counter() - start:.1f} s")
    return done.stdout.splitlines()


def under_flake8(environment: Path, folder: str) -> Counter[Finding]:
    command = [str(environment / "bin/flake8"), "--isolated", "--extend-ignore=C90,E,F,W"]
    command.append("--format=%(path)s\t%(row)d\t%(code)s")
    findings: Counter[Finding] = Counter()
    for line in timed(command, folder, environment):
        path, row, code = line.split("\t")
        findings[path.removeprefix("./"), int(row), code] += 1
    return findings


def under_prose(prose: Path, environment: Path, folder: str, names: list[str]) -> Counter[Finding]:
    command = [str(prose), "check", "--no-cache", "--output-format", "json"]
    for name in names:
        command += ["--plugin", f"flake8:{name}"]
    findings: Counter[Finding] = Counter()
    for line in timed(command, folder, environment):
        record = json.loads(line)
        findings[record["filename"], record["location"]["row"], record["message"].split()[0]] += 1
    return findings


def main() -> None:
    if len(sys.argv) < 5:
        sys.exit(__doc__)
    prose = Path(sys.argv[1]).absolute()
    environment = Path(sys.argv[2]).absolute()
    expected = under_flake8(environment, sys.argv[3])
    found = under_prose(prose, environment, sys.argv[3], sys.argv[4:])
    for finding in sorted(expected - found):
        print("only flake8:", *finding)
    for finding in sorted(found - expected):
        print("only prose:", *finding)
    print(f"flake8 has {expected.total()} findings, and prose {found.total()}")
    sys.exit(0 if found == expected and expected else 1)


if __name__ == "__main__":
    main()
