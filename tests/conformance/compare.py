"""Compares the style plugin with the Prose 0.2.3 binary on a folder of Python code.

It prints, rule by rule, how many of the files that the reference handles come out the same, and then
checks a plain `prose format`. It exits 1 if any of that falls short. The folder is never written to.
"""

import argparse
import ast
import doctest
import re
import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

from reference import FORMAT_RULES, LINT_RULES, Sources, Tool, answers, read

THRESHOLD = 0.95
DEFINITIONS = (ast.Module, ast.ClassDef, ast.FunctionDef, ast.AsyncFunctionDef)
MARKUP = re.compile(
    r"^ *(>>>|```|~~~|Examples:$|:\w[^`\s]*(\s|$)|@\S*( \S*)?:|(\.\.|[|>$]|\$\$|#+)( |$)|[-=~^*#+_|:]"
    r"[-=~^*#+_|: ]{2,}$)|\S   +\S",
    re.MULTILINE,
)
LINE_START_MARK = re.compile(r"^ *([-*+]|\d+\.) ", re.MULTILINE)


def parse(text: str) -> ast.Module:
    return ast.parse(text.encode(errors="surrogateescape"))


def docstrings(tree: ast.Module) -> Iterator[ast.Constant]:
    for node in ast.walk(tree):
        if isinstance(node, DEFINITIONS) and ast.get_docstring(node) is not None:
            match node.body[0]:
                case ast.Expr(value=ast.Constant() as string):
                    yield string


def examples(docstring: str) -> list[tuple[str, str]]:
    """The code and expected output of each doctest."""
    try:
        found = doctest.DocTestParser().get_examples(docstring) if ">>>" in docstring else []
    except ValueError:
        return []
    return [(example.source, example.want) for example in found]


def meaning(text: str) -> str:
    """A file's `ast.dump` and doctests, without docstring white space or the future import."""
    tree = parse(text)
    for string in docstrings(tree):
        value = str(string.value)
        string.value = f"{''.join(value.split())}{examples(value)}"
    for statement in list(tree.body):
        if isinstance(statement, ast.ImportFrom) and statement.module == "__future__":
            statement.names = [alias for alias in statement.names if alias.name != "annotations"]
            if not statement.names:
                tree.body.remove(statement)
    return ast.dump(tree)


def written_docstrings(text: str) -> list[str]:
    """The source lines of each docstring."""
    lines = re.split(r"\r\n|\r|\n", text)
    return ["\n".join(lines[one.lineno - 1 : one.end_lineno]) for one in docstrings(parse(text))]


def is_wrapped_alike(original: str, theirs: str, ours: str) -> bool:
    """Whether two wrappings differ only in docstrings of the kinds that docs/style.md lists."""
    for before, their, our in zip(*map(written_docstrings, (original, theirs, ours)), strict=True):
        has_escape = "\\" in before and not before.lstrip().startswith(("r", "R"))
        splits_a_word = before.split() != their.split()
        makes_an_item = len(LINE_START_MARK.findall(their)) > len(LINE_START_MARK.findall(before))
        if their != our and not (
            MARKUP.search(before) or has_escape or splits_a_word or makes_an_item
        ):
            return False
    return True


def compare(rule: str, sources: Sources, theirs: Sources, prose: Tool, verbose: bool) -> bool:
    ours, error = prose.run(rule, sources)
    differing = [name for name in sorted(theirs) if theirs[name] != ours[name]]
    left = differing
    if rule == "docstring-wrap":
        left = [
            name for name in left if not is_wrapped_alike(sources[name], theirs[name], ours[name])
        ]
    same, explained = (1 - len(names) / max(len(theirs), 1) for names in (differing, left))
    note = f", {explained:.1%} apart from the listed differences" if left != differing else ""
    print(
        f"{rule:26} {len(theirs) - len(differing):5} of {len(theirs):5} identical: {same:.1%}{note}"
    )
    for line in (left if verbose else []) + ([error] if error else []):
        print(f"    {line}")
    return explained >= THRESHOLD and error is None


def check_format(sources: Sources, prose: Tool, keeps_meaning: bool) -> bool:
    """Formats twice with every rule."""
    once, error = prose.run(None, sources)
    twice, second_error = prose.run(None, once)
    changed = [name for name in sources if once[name] != sources[name]]
    faults = [text for text in (error, second_error) if text]
    faults += [f"{name}: a second run changes it" for name in sources if once[name] != twice[name]]
    if keeps_meaning:
        altered = (name for name in changed if meaning(sources[name]) != meaning(once[name]))
        faults += [f"{name}: its tree or a doctest changed" for name in altered]
    print(
        f"{' '.join(('format', *prose.flags))}: {len(changed)} files changed, {len(faults)} faults"
    )
    for fault in faults:
        print(f"    {fault}")
    return not faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a folder of valid Python files")
    parser.add_argument("--prose", type=Path, required=True, help="our binary")
    parser.add_argument(
        "--reference", type=Path, help="Prose 0.2.3; without it, only check `format`"
    )
    parser.add_argument("--cache", type=Path, help="where to keep the reference's answers")
    parser.add_argument(
        "--rule", action="append", choices=FORMAT_RULES + LINT_RULES, help="only this rule"
    )
    parser.add_argument(
        "--settings", default='target-version = "3.12"', help="the [tool.prose] table"
    )
    parser.add_argument("--verbose", action="store_true", help="name the files that differ")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", SyntaxWarning)

    paths = sorted(path for path in arguments.corpus.rglob("*.py") if path.is_file())
    if not paths:
        parser.error(f"no Python files in {arguments.corpus}")
    sources = {path.relative_to(arguments.corpus).as_posix(): read(path) for path in paths}
    plain = Tool(arguments.prose.resolve(), arguments.settings)
    unsafe = Tool(plain.binary, plain.settings, ("--unsafe-fixes",))
    passed = []
    if arguments.reference:
        reference = Tool(arguments.reference.resolve(), arguments.settings)
        with tempfile.TemporaryDirectory() as scratch:
            for rule in arguments.rule or FORMAT_RULES + LINT_RULES:
                theirs = answers(reference, rule, sources, arguments.cache or Path(scratch))
                passed.append(compare(rule, sources, theirs, unsafe, arguments.verbose))
    if not arguments.rule:
        passed.append(check_format(sources, plain, keeps_meaning=True))
        passed.append(check_format(sources, unsafe, keeps_meaning=False))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
