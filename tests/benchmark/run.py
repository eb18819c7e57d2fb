"""Measures prose against its peers and its own targets, and prints a Markdown table.

    python3 tests/benchmark/run.py [--rounds N] [--chart FILE] [SECTION]...

It needs Linux and Python 3.11 or later. All that it fetches and makes is kept in target/benchmark.
"""

import argparse
import os
import shutil
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import compress
from pathlib import Path

import chart
import findings
from materials import HERE, POLICY, RELEASE, ROOT, WORK, build, corpus, made, peer, prose
from measure import Command, compare

RULES = {
    "no-print": "T201",
    "bare-except": "E722",
    "mutable-default": "B006",
    "request-timeout": "S113",
    "aware-datetime": "DTZ003",
}


@dataclass(frozen=True)
class Row:
    work: str
    ours: Command
    other: Command
    #: A short run is repeated more often, and a very long one less.
    repeat: float = 1


def policy(folder: Path, rules: int = 5, command: str = "check", plugin: Path = POLICY) -> Command:
    return prose(folder, command, "--plugin", plugin, "--select", ",".join(list(RULES)[:rules]))


def ruff(folder: Path, rules: int = 5) -> Command:
    codes = ",".join(list(RULES.values())[:rules])
    return Command([peer("ruff"), "check", "--no-cache", "--isolated", "--select", codes], folder)


def on_one_file(command: Command) -> Command:
    return replace(command, words=[*command.words, "orders.py"], folder=ROOT / "tests/demo/shop")


def against_ruff() -> Iterator[Row]:
    for rules in (5, 3):
        ours, other = policy(corpus(), rules), ruff(corpus(), rules)
        findings.assert_same(findings.of_prose(ours), findings.of_ruff(other), "Ruff")
        yield Row(f"{rules} rules, against Ruff", ours, other)
    yield Row("one small file, against Ruff", on_one_file(ours), on_one_file(other), repeat=20)


def against_python_hosts() -> Iterator[Row]:
    ours = policy(corpus() / "django", rules=2)
    flake8 = [str(peer("flake8")), "--isolated", "--disable-noqa", "--select", "T201,E722"]
    fixit = ["env", f"PYTHONPATH={HERE}", str(peer("fixit")), "--rules", "fixit_rules", "lint"]
    # Both also report this `print(file=self.stdout)`, which we and Ruff take for writing to a file.
    expected = findings.of_prose(ours) + Counter([("core/management/commands/runserver.py", 184)])
    for name, words in (("flake8", flake8), ("Fixit", fixit)):
        other = Command([*words, "."], ours.folder)
        findings.assert_same(expected, findings.of_lines(other), name)
        yield Row(f"2 rules on Django, against {name}", ours, other, repeat=0)


def overheads() -> Iterator[Row]:
    def in_process(plugin: str | Path, *path: str) -> Command:
        return Command([RELEASE / "examples/in-process", plugin, ",".join(RULES), *path], corpus())

    ours, loaded, linked = policy(corpus()), in_process(POLICY, "."), in_process("linked", ".")
    counts = {findings.of_prose(ours).total(), int(loaded.output()), int(linked.output())}
    if len(counts) > 1:
        raise SystemExit(f"the numbers of findings differ: {counts}")
    yield Row("a loaded plugin, against the same linked in", loaded, linked, repeat=2)
    yield Row("workers, against threads", ours, loaded, repeat=2)
    small = on_one_file(ours)
    yield Row("the same on one small file", small, on_one_file(in_process(POLICY)), repeat=20)
    crate = on_one_file(policy(corpus(), plugin=ROOT / "plugins/policy"))
    yield Row("a crate's folder, against its library", crate, small, repeat=20)
    yield Row("`audit`, against `check`", policy(corpus(), command="audit"), ours)


def patterns() -> Iterator[Row]:
    def many(name: str, lines: list[str]) -> Command:
        rules = (f"[rules.r{n}]\npattern = '{it}'\nmessage = 'no'\n" for n, it in enumerate(lines))
        (WORK / f"{name}.toml").write_text("".join(rules))
        return prose(corpus(), "check", "--plugin", WORK / f"{name}.toml")

    shapes = ["lib{}.call($$$)", "$X.method{}($Y)", "function{}($X, key=$Y)", "$X.field{} = $Y"]
    silent = [shapes[n % len(shapes)].format(n) for n in range(100)]
    real = (HERE / "hundred.txt").read_text().splitlines()
    one = many("one", real[:1])
    ours = prose(corpus(), "check", "--plugin", HERE / "five.toml")
    other = Command([peer("ast-grep"), "scan", "--rule", HERE / "five.yml"], corpus())
    findings.assert_same(findings.of_prose(ours), findings.of_ast_grep(other), "ast-grep")
    yield Row("5 pattern rules, against ast-grep", ours, other, repeat=0.4)
    yield Row("100 pattern rules that find nothing, against one", many("silent", silent), one)
    yield Row("100 realistic pattern rules, against one", many("real", real), one)


def style() -> Iterator[Row]:
    def is_handled(path: Path) -> bool:
        trials = (["format", "--diff"], ["check", "--output-format", "json"])
        codes = (Command([peer("prose"), *words, path], WORK).start().wait() for words in trials)
        return all(code in (0, 1, 2) for code in codes)

    def handled(folder: Path) -> None:
        paths = list(corpus().rglob("*.py"))
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            for path in compress(paths, pool.map(is_handled, paths)):
                copy = folder / path.relative_to(corpus())
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(path, copy)

    files, copy = made("handled", handled), WORK / "formatted"
    shutil.rmtree(copy, ignore_errors=True)
    for command in ("check", "format"):
        # The reference's text output crashes on some of these files.
        arguments = [command, ".", "--output-format", "json"]
        ours = prose(copy, *arguments, "--unsafe-fixes")
        other = Command([peer("prose"), *arguments], copy)
        fresh = [
            replace(one, prepare=lambda: shutil.copytree(files, copy, dirs_exist_ok=True))
            for one in (ours, other)
        ]
        yield Row(f"style `{command}`, against Prose 0.2.3", fresh[0], fresh[1], repeat=0.2)


def scale() -> Iterator[Row]:
    def ten(folder: Path) -> None:
        for number in range(10):
            shutil.copytree(corpus(), folder / f"copy{number}")

    yield Row("ten corpora, against one", policy(made("ten", ten)), policy(corpus()), repeat=0.4)

    def sized(text: str) -> Command:
        path = WORK / f"sized-{len(text)}.py"
        command = prose(WORK, "format", "--plugin", POLICY, path)
        return replace(command, prepare=lambda: path.write_text(text))

    for work, piece, count in (
        ("a 30 MB file", "def f(a, b=1):\n    return g(a.b, [b, 2]) + 1\n\n\n", 640_000),
        ("a 30 MB line", "x = g(a.b, [b, 2]); ", 1_500_000),
        ("100,000 directives", "print('a')  # prose: ignore[no-print]  # fmt: skip\n", 50_000),
        ("100,000 fixes", "x = 'a'\n", 100_000),
    ):
        large, small = sized(piece * count), sized(piece * (count // 10))
        yield Row(f"{work}, against a tenth", large, small, repeat=0.4)


SECTIONS: dict[str, Callable[[], Iterator[Row]]] = {
    "ruff": against_ruff,
    "python": against_python_hosts,
    "overheads": overheads,
    "patterns": patterns,
    "style": style,
    "scale": scale,
}

#: The bars of the chart, by the row that gives them.
BARS = {
    "5 rules, against Ruff": ("prose, native rules", "Ruff, built-in rules"),
    "5 pattern rules, against ast-grep": ("prose, pattern rules", "ast-grep, pattern rules"),
}


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"


def main() -> None:
    parser = argparse.ArgumentParser(description="Benchmarks prose.")
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument("--rounds", type=int, default=15)
    parser.add_argument("--chart", type=Path, help="where to write an SVG chart")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"no section {unknown.pop()}: there are {', '.join(SECTIONS)}")
    build()
    print("| Work | Time | Other | Ratio | Memory | Other |\n|---|--:|--:|--:|--:|--:|")
    bars: list[tuple[str, float]] = []
    for row in (row for name in arguments.sections or SECTIONS for row in SECTIONS[name]()):
        times = compare(row.ours, row.other, max(1, round(arguments.rounds * row.repeat)))
        cells = [row.work, duration(times.first), duration(times.second), f"{times.ratio:.3g}"]
        # A run of a few milliseconds is over before its memory can be read.
        cells += [
            f"{one.megabytes():.0f} MB" if row.repeat < 20 else "" for one in (row.ours, row.other)
        ]
        print(f"| {' | '.join(cells)} |", flush=True)
        bars += zip(BARS.get(row.work, ()), (times.first, times.second), strict=False)
    if arguments.chart and bars:
        arguments.chart.write_text(chart.bars("Five rules on 2,851 files", bars))


if __name__ == "__main__":
    main()
