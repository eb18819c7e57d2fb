"""Pattern rules against ast-grep, and many of them against one."""

from collections.abc import Iterator

import findings
from commands import prose
from materials import HERE, Materials
from measure import Command
from table import Row

#: With a number in the braces, these match nothing in the corpus.
SILENT_SHAPES = ["lib{}.call($$$)", "$X.method{}($Y)", "function{}($X, key=$Y)", "$X.field{} = $Y"]


def rows(materials: Materials) -> Iterator[Row]:
    corpus = materials.corpus
    ours = prose(materials, corpus, "check", "--plugin", HERE / "five.toml")
    other = Command([materials.peer("ast-grep"), "scan", "--rule", HERE / "five.yml"], corpus)
    findings.assert_same(findings.of_prose(ours), findings.of_ast_grep(other), "ast-grep")
    yield Row("Five patterns", ours, "ast-grep", other, repeat=0.2)

    realistic = (HERE / "hundred.txt").read_text().splitlines()
    silent = [shape.format(number) for number in range(25) for shape in SILENT_SHAPES]
    one = check_for(materials, "one", realistic[:1])
    for kind, patterns in (("that find nothing", silent), ("that are realistic", realistic)):
        many = check_for(materials, kind.split()[-1], patterns)
        yield Row(f"100 patterns {kind}", many, "one pattern", one, repeat=0.6)


def check_for(materials: Materials, name: str, patterns: list[str]) -> Command:
    path = materials.work / f"{name}.toml"
    with path.open("w") as file:
        for number, pattern in enumerate(patterns):
            file.write(f"[rules.r{number}]\npattern = '{pattern}'\nmessage = 'no'\n")
    return prose(materials, materials.corpus, "check", "--plugin", path)
