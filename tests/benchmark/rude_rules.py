"""The five benchmark rules as Rude rules. Rude resolves names through imports, and not scopes."""

# Rude is installed only where the benchmark runs.
# mypy: disable-error-code="import-not-found, misc"
from collections.abc import Iterator

from rude import Diagnostic, Node, NodeType, QualifiedNameProvider, Rule

VERBS = ("delete", "get", "head", "options", "patch", "post", "put", "request")
SENDERS = {f"{module}.{verb}" for module in ("requests", "requests.api") for verb in VERBS}
NAIVE = {"datetime.datetime.utcnow", "datetime.datetime.utcfromtimestamp"}
DISPLAYS = {"list", "dictionary", "set"}
CONTAINERS = {"bytearray", "dict", "list", "set"}
COLLECTIONS = {"ChainMap", "Counter", "OrderedDict", "defaultdict", "deque"}
READ_ONLY = ("Collection", "Iterable", "Mapping", "Sequence", "Tuple")


def qualified_name(node: Node) -> object:
    return node.get_metadata(QualifiedNameProvider).resolve(node)


def keyword_value(call: Node, name: str) -> str | None:
    for argument in call.call_arguments:
        if argument.type == "keyword_argument" and argument.field_text("name") == name:
            return str(argument.field_text("value"))
    return None


class NoPrint(Rule):
    code = "BEN1"
    message = "use a logger, not `print`"
    node_types = frozenset({NodeType.CALL})

    def check(self, node: Node) -> Iterator[Diagnostic]:
        if node.function_name != "print" or qualified_name(node) not in (None, "print"):
            return
        if keyword_value(node, "file") not in (None, "None", "sys.stdout", "sys.stderr"):
            return
        if not any(line.startswith("def print(") for line in node.ctx.text_lines):
            yield self.diagnostic(node)


class BareExcept(Rule):
    code = "BEN2"
    message = "name the exceptions to catch"
    node_types = frozenset({NodeType.EXCEPT_CLAUSE})

    def check(self, node: Node) -> Iterator[Diagnostic]:
        *caught, body = [child for child in node.named_children if not child.is_comment]
        if not caught and not any(statement.text == "raise" for statement in body.named_children):
            yield self.diagnostic(node)


class MutableDefault(Rule):
    code = "BEN3"
    message = "this default is shared between calls"
    node_types = frozenset({NodeType.DEFAULT_PARAMETER, NodeType.TYPED_DEFAULT_PARAMETER})

    def check(self, node: Node) -> Iterator[Diagnostic]:
        default = node.child_by_field("value")
        is_mutable = default.type.removesuffix("_comprehension") in DISPLAYS
        if default.is_call:
            is_mutable = default.function_name in CONTAINERS | COLLECTIONS
        annotation = (node.field_text("type") or "").removeprefix("Optional[")
        if is_mutable and not annotation.startswith(READ_ONLY):
            yield self.diagnostic(default)


class RequestTimeout(Rule):
    code = "BEN4"
    message = "pass a `timeout`"
    node_types = frozenset({NodeType.CALL})

    def check(self, node: Node) -> Iterator[Diagnostic]:
        if node.function_name not in VERBS or qualified_name(node) not in SENDERS:
            return
        unpacks = any(argument.type == "dictionary_splat" for argument in node.call_arguments)
        if not unpacks and keyword_value(node, "timeout") in (None, "None"):
            yield self.diagnostic(node)


class AwareDatetime(Rule):
    code = "BEN5"
    message = "this has no time zone"
    node_types = frozenset({NodeType.ATTRIBUTE})

    def check(self, node: Node) -> Iterator[Diagnostic]:
        if node.text.endswith(("utcnow", "utcfromtimestamp")) and qualified_name(node) in NAIVE:
            yield self.diagnostic(node)


RULES = [NoPrint, BareExcept, MutableDefault, RequestTimeout, AwareDatetime]
