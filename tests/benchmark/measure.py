"""Times commands in turn, and measures the memory of all their processes. Linux only."""

import re
import statistics
import subprocess
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Command:
    words: Sequence[str | Path]
    folder: Path
    #: Runs before each run, off the clock.
    prepare: Callable[[], object] = lambda: None
    #: The highest exit code of a run that did all its work.
    worst_exit: int = 2

    def start(self, stdout: int = subprocess.DEVNULL) -> "subprocess.Popen[bytes]":
        return subprocess.Popen(
            self.words,
            cwd=self.folder,
            stdin=subprocess.DEVNULL,
            stdout=stdout,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )

    def finish(self, process: "subprocess.Popen[bytes]") -> bytes:
        output, _ = process.communicate()
        if not 0 <= process.returncode <= self.worst_exit:
            raise SystemExit(f"exit {process.returncode} in {self.folder}: {self.words}")
        return output

    def output(self, *more: str) -> str:
        command = Command([*self.words, *more], self.folder, worst_exit=self.worst_exit)
        return command.finish(command.start(subprocess.PIPE)).decode()

    def seconds(self) -> float:
        self.prepare()
        start = time.perf_counter()
        self.finish(self.start())
        return time.perf_counter() - start

    def megabytes(self) -> float:
        """The sum of each process's peak resident size, from a run that is not timed."""
        self.prepare()
        process, peaks = self.start(), dict[Path, int]()
        while process.poll() is None:
            for status in Path("/proc").glob("[0-9]*/status"):
                with suppress(OSError):
                    pattern = rf"NSsid:\s+{process.pid}\n.*VmHWM:\s+(\d+)"
                    if found := re.search(pattern, status.read_text(), re.DOTALL):
                        peaks[status] = int(found[1])
        self.finish(process)
        return sum(peaks.values()) * 1024 / 1e6


@dataclass(frozen=True)
class Comparison:
    """The median times of two commands, and the median of their ratios round by round."""

    first: float
    second: float
    ratio: float


def compare(first: Command, second: Command, rounds: int) -> Comparison:
    """Runs the two in turn, each going first every other round, after one round to warm up."""
    pairs = []
    for number in range(rounds + 1):
        order = 1 if number % 2 else -1
        pairs.append([command.seconds() for command in [first, second][::order]][::order])
    firsts, seconds = zip(*pairs[1:], strict=True)
    ratio = statistics.median(a / b for a, b in pairs[1:])
    return Comparison(statistics.median(firsts), statistics.median(seconds), ratio)
