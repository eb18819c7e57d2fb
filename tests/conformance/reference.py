"""Runs the Prose 0.2.3 binary over a corpus, one rule at a time, and keeps its answers."""

import json
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

FORMAT_RULES = (
    "align-colons",
    "align-equals",
    "align-imports",
    "alphabetize",
    "blank-lines",
    "collection-layout",
    "docstring-wrap",
    "match-case-align",
    "multi-line-docstrings",
    "no-single-line-docstrings",
    "singleton-rule",
    "strip-trailing-commas",
    "unused-future-annotations",
)
LINT_RULES = (
    "bare-import-allowlist",
    "legacy-union-syntax",
    "loose-constants",
    "no-step-narration",
    "single-use-variables",
)
BATCH = 48

Sources = dict[str, str]
"""Text by path. For a lint rule, the text is the reported rows."""


def read(path: Path) -> str:
    """The text of a file, with its line endings and any undecodable bytes kept."""
    return path.read_bytes().decode(errors="surrogateescape")


def write(folder: Path, sources: Sources) -> None:
    for name, text in sources.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text.encode(errors="surrogateescape"))


@dataclass(frozen=True)
class Tool:
    """A `prose` binary, and the `[tool.prose]` table that it runs under."""

    binary: Path
    settings: str
    flags: tuple[str, ...] = ()

    def run(self, rule: str | None, sources: Sources) -> tuple[Sources, str | None]:
        """What one rule, or all, makes of `sources`, and the error if the run failed."""
        lints = rule in LINT_RULES
        command = [str(self.binary), "check" if lints else "format", *self.flags]
        command += ["--output-format", "json", *(["--select", rule] if rule else [])]
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            write(folder, sources | {"pyproject.toml": f"[tool.prose]\n{self.settings}\n"})
            ran = subprocess.run([*command, *sources], cwd=folder, capture_output=True, check=False)
            failed = ran.returncode not in (0, 1, 2)
            error = f"exit {ran.returncode}: {ran.stderr.decode()}" if failed else None
            if not lints:
                return {name: read(folder / name) for name in sources}, error
        rows: dict[str, set[int]] = {name: set() for name in sources}
        for line in ran.stdout.splitlines():
            finding = json.loads(line)
            rows[finding["filename"]].add(finding["location"]["row"])
        return {name: "".join(f"{row}\n" for row in sorted(rows[name])) for name in rows}, error

    def handled(self, rule: str | None, sources: Sources) -> Sources:
        """The answers for the files that it can do. One crash ends a run, so runs are small."""
        names = list(sources)
        batches = [names[start : start + BATCH] for start in range(0, len(names), BATCH)]
        answers: Sources = {}
        while batches:
            batch: Sequence[str] = batches.pop()
            found, error = self.run(rule, {name: sources[name] for name in batch})
            if error is None:
                answers |= found
            elif len(batch) > 1:
                batches += [[name] for name in batch]
        return answers


def answers(tool: Tool, rule: str, sources: Sources, cache: Path) -> Sources:
    """`tool.handled`, kept in `cache`. Use one cache folder per corpus and settings."""
    path = cache / f"{rule}.json"
    if not path.exists():
        found = tool.handled(rule, sources)
        changed = {name: None if text == sources[name] else text for name, text in found.items()}
        cache.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(changed))
    kept: dict[str, str | None] = json.loads(path.read_text())
    return {name: sources[name] if text is None else text for name, text in kept.items()}
