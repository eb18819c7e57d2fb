"""Checks that every crate, and every package in the VS Code extension, has a permissive licence."""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parent.parent

PERMISSIVE = {
    *("0BSD", "Apache-2.0", "BSD-2-Clause", "BSD-3-Clause", "BSL-1.0", "BlueOak-1.0.0", "CC0-1.0"),
    *("ISC", "MIT", "MIT-0", "Unicode-3.0", "Unicode-DFS-2016", "Unlicense", "Zlib"),
}

# abi_stable needs this crate, and the ABI needs abi_stable. The MPL's copyleft covers only the
# crate's own files, which we use unchanged. docs/releasing.md says what that asks of a distributor.
EXCEPTIONS = {("generational-arena", "MPL-2.0")}


def is_permissive(expression: str) -> bool:
    """Whether an SPDX expression can be met with permissive licences alone."""
    while inner := re.search(r"\(([^()]*)\)", expression):
        verdict = "MIT" if is_permissive(inner[1]) else "other"
        expression = expression.replace(inner[0], verdict)
    for choice in re.split(r" OR |/", expression):
        # An exception after WITH only grants more.
        licences = {part.partition(" WITH ")[0].strip() for part in choice.split(" AND ")}
        if licences <= PERMISSIVE:
            return True
    return False


def crates() -> Iterator[tuple[str, str]]:
    """The name and licence of each crate that any platform needs, the tests' included."""
    command = ["cargo", "metadata", "--quiet", "--locked", "--format-version=1"]
    metadata = json.loads(subprocess.check_output(command, cwd=REPOSITORY))
    for package in metadata["packages"]:
        if package["source"]:
            yield package["name"], package["license"] or "no licence"


def npm_packages() -> Iterator[tuple[str, str]]:
    """The name and licence of each package that is bundled into the extension."""
    lock = json.loads((REPOSITORY / "host/vscode/package-lock.json").read_text(encoding="utf-8"))
    for path, package in lock["packages"].items():
        if path and not package.get("dev"):
            yield path.removeprefix("node_modules/"), package.get("license", "no licence")


def main() -> None:
    dependencies = {*crates(), *npm_packages()}
    others = {(name, licence) for name, licence in dependencies if not is_permissive(licence)}
    for name, licence in sorted(others):
        verdict = "a known exception" if (name, licence) in EXCEPTIONS else "NOT PERMISSIVE"
        print(f"{name}: {licence}, {verdict}")
    print(f"{len(dependencies) - len(others)} of {len(dependencies)} dependencies are permissive")
    sys.exit(1 if others - EXCEPTIONS else 0)


if __name__ == "__main__":
    main()
