"""A rule that reports wherever the Python SDK's tree differs from that of CPython's `ast`."""

import ast
import tokenize
import warnings
from io import StringIO

from prose_host import Context, File, JoinedStr, Node, Operator, rule

#: What `ast` has and we do not, or have in another form.
SKIPPED = {"type_comment", "type_ignores", "kind", "simple", "conversion", "str", "is_lazy"}


@rule(File)
def like_cpython(file: File) -> None:
    """Flags each node and comment that CPython sees otherwise."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = ast.parse(file.text)
    except SyntaxError:
        file.report((0, 0), "this Python cannot parse it")
        return
    pairs: list[tuple[Node, ast.AST]] = [(file.root, tree)]
    while pairs:
        pairs += compare(*pairs.pop())

    tokens = tokenize.generate_tokens(StringIO(file.text, newline=None).readline)
    expected = [(it.start, it.string) for it in tokens if it.type == tokenize.COMMENT]
    found = [((it.line.number, it.start - it.line.start), it.text) for it in file.comments]
    if found != expected:
        file.report((0, 0), f"the comments are {found}, not {expected}")


def compare(ours: Node, theirs: ast.AST) -> list[tuple[Node, ast.AST]]:
    """Compares two nodes but for their children, which it returns in pairs."""
    if ours.kind != type(theirs).__name__:
        ours.report(f"{ours.kind} should be {type(theirs).__name__}")
        return []
    # CPython adds a node for the text of `{x=}`, and some versions add empty ones.
    if isinstance(ours, JoinedStr) and len(ours.values) != len(getattr(theirs, "values", [])):
        return []
    if isinstance(ours, JoinedStr) and any(getattr(it, "is_debug", False) for it in ours.values):
        return []
    pairs = []
    for name, expected in ast.iter_fields(theirs):
        if name in SKIPPED:
            continue
        found = getattr(ours, name)
        if not isinstance(expected, list):
            found, expected = [found], [expected]
        if len(found) != len(expected):
            ours.report(f"`{name}` has {len(found)} items, not {len(expected)}")
        for our_item, their_item in zip(found, expected):
            if isinstance(our_item, Node) and isinstance(their_item, ast.AST):
                pairs.append((our_item, their_item))
            elif not is_same_value(name, our_item, their_item):
                ours.report(f"`{name}` is {our_item!r}, not {their_item!r}")
    return pairs


def is_same_value(name: str, ours: object, theirs: object) -> bool:
    if isinstance(ours, (Context, Operator)):
        return ours.name == type(theirs).__name__
    return ours == theirs and (name != "value" or type(ours) is type(theirs))
