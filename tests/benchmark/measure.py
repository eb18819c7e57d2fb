"""Times commands in turn, and measures the memory of all their processes. Linux only."""

import os
import re
import shlex
import statistics
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

#: The caller's settings for a tool must not change what is measured.
TOOL_VARIABLES = ("PROSE_", "RUFF_")


@dataclass(frozen=True)
class Command:
    words: Sequence[str | Path]
    folder: Path
    environment: Mapping[str, str | Path] = field(default_factory=dict)
    #: Runs before each run, off the clock.
    prepare: Callable[[], object] = lambda: None
    #: The highest exit code of a run that did all its work.
    worst_exit: int = 2

    def plus(self, *words: str | Path) -> "Command":
        return replace(self, words=[*self.words, *words])

    def start(self, stdout: int = subprocess.DEVNULL) -> "subprocess.Popen[bytes]":
        inherited = {
            name: value for name, value in os.environ.items() if not name.startswith(TOOL_VARIABLES)
        }
        return subprocess.Popen(
            self.words,
            cwd=self.folder,
            env={**inherited, **self.environment},
            stdin=subprocess.DEVNULL,
            stdout=stdout,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )

    def finish(self, process: "subprocess.Popen[bytes]") -> bytes:
        output, _ = process.communicate()
        if not 0 <= process.returncode <= self.worst_exit:
            line = shlex.join(map(str, self.words))
            raise SystemExit(f"exit {process.returncode} in {self.folder}: {line}")
        return output

    def output(self) -> str:
        return self.finish(self.start(subprocess.PIPE)).decode()

    def seconds(self) -> float:
        self.prepare()
        start = time.perf_counter()
        self.finish(self.start())
        return time.perf_counter() - start

    def megabytes(self) -> float:
        """The sum of each process's peak resident size, from a run that is not timed."""
        self.prepare()
        process = self.start()
        peaks: dict[Path, int] = {}
        while process.poll() is None:
            peaks.update(peak_bytes_in_session(process.pid))
        self.finish(process)
        return sum(peaks.values()) / 1e6


def peak_bytes_in_session(session: int) -> dict[Path, int]:
    peaks = {}
    for status in Path("/proc").glob("[0-9]*/status"):
        # The process may have ended by now.
        with suppress(OSError):
            found = re.search(
                rf"NSsid:\s+{session}\n.*VmHWM:\s+(\d+)", status.read_text(), re.DOTALL
            )
            if found:
                peaks[status] = int(found[1]) * 1024
    return peaks


@dataclass(frozen=True)
class Comparison:
    """The median times of two commands, and the median of their ratios round by round."""

    ours: float
    other: float
    ratio: float


def compare(ours: Command, other: Command, rounds: int) -> Comparison:
    """Runs the two in turn, each going first every other round."""
    our_times = []
    other_times = []
    for number in range(rounds):
        if number % 2 == 0:
            our_times.append(ours.seconds())
            other_times.append(other.seconds())
        else:
            other_times.append(other.seconds())
            our_times.append(ours.seconds())
    ratios = [first / second for first, second in zip(our_times, other_times, strict=True)]
    return Comparison(
        ours=statistics.median(our_times),
        other=statistics.median(other_times),
        ratio=statistics.median(ratios),
    )
