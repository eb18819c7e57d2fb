"""A row of the benchmark: what it compares, how that is measured, and how it is printed."""

from dataclasses import dataclass

from measure import Command, Comparison, compare

HEADER = """\
| Work | prose's time | Compared with | Its time | Ratio of times | prose's memory | Its memory |
|---|--:|---|--:|--:|--:|--:|"""

#: A shorter run is over before its memory can be read.
SHORTEST_FOR_MEMORY = 0.02


@dataclass(frozen=True)
class Row:
    work: str
    ours: Command
    compared_with: str
    other: Command
    #: It has this many times the usual rounds: more for a short run, and fewer for a long one.
    repeat: float = 1
    #: The other command takes so long that it is run only once.
    is_slow: bool = False
    #: The labels in the chart of our time and of the other, if they are drawn.
    our_bar: str | None = None
    other_bar: str | None = None

    def time(self, usual_rounds: int) -> Comparison:
        # The first run of each only warms up.
        self.ours.seconds()
        if self.is_slow:
            return compare(self.ours, self.other, rounds=1)
        self.other.seconds()
        return compare(self.ours, self.other, rounds=max(1, round(usual_rounds * self.repeat)))

    def describe(self, times: Comparison) -> str:
        """Measures the memory, and returns the row's line of the table."""
        cells = [
            self.work,
            duration(times.ours),
            self.compared_with,
            duration(times.other),
            f"{times.ratio:.2f}" if times.ratio >= 0.1 else f"{times.ratio:.3f}",
            memory(self.ours, times.ours),
            "" if self.is_slow else memory(self.other, times.other),
        ]
        return f"| {' | '.join(cells)} |"


def duration(seconds: float) -> str:
    if seconds >= 0.9995:
        return f"{seconds:.2f} s"
    return f"{seconds * 1000:.3g} ms"


def memory(command: Command, seconds: float) -> str:
    if seconds < SHORTEST_FOR_MEMORY:
        return ""
    return f"{command.megabytes():,.0f} MB"
