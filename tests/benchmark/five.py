"""The five benchmark rules of the policy plugin in Python, narrowed by `names` where they can be."""

from prose_host import (
    Arg,
    Attribute,
    BinOp,
    Call,
    Constant,
    Dict,
    DictComp,
    ExceptHandler,
    List,
    ListComp,
    Node,
    Operator,
    Raise,
    Set,
    SetComp,
    Subscript,
    Tuple,
    rule,
)


def within(modules: str, members: str) -> tuple[str, ...]:
    return tuple(f"{module}.{member}" for module in modules.split() for member in members.split())


TYPING = "typing typing_extensions collections.abc"
SENDERS = within("requests requests.api", "delete get head options patch post put request")
NAIVE = within("datetime.datetime", "utcnow utcfromtimestamp")
UNIONS = within(TYPING, "Optional Union")
ANNOTATED = within(TYPING, "Annotated")
CONTAINERS = (
    *within("builtins", "bytearray dict list set"),
    *within("collections", "ChainMap Counter OrderedDict defaultdict deque"),
)
READ_ONLY = (
    *within("builtins", "bool bytes complex float frozenset int object range str tuple"),
    *within(TYPING, "AbstractSet ByteString Collection Container FrozenSet Hashable Iterable"),
    *within(TYPING, "Mapping Reversible Sequence Sized Tuple"),
    "collections.abc.Set",
)


@rule(Call, names=["print"], valid=["print(row, file=report)"], invalid=["print(total)"])
def no_print(call: Call) -> None:
    """Flags calls of `print`."""
    stream = call.keyword("file")
    if stream is None or is_console(stream.value):
        call.report("use a logger, not `print`")


@rule(ExceptHandler, invalid=["try:\n    run()\nexcept:\n    pass"])
def bare_except(handler: ExceptHandler) -> None:
    """Flags `except:` with no exception type."""
    if handler.type is not None:
        return
    if any(isinstance(statement, Raise) and statement.exc is None for statement in handler.body):
        return
    keyword = (handler.start, handler.start + len("except"))
    handler.file.report(keyword, "name the exceptions to catch")


@rule(Arg, valid=["def f(items=()): ..."], invalid=["def f(items=[]): ..."])
def mutable_default(parameter: Arg) -> None:
    """Flags a mutable container as a parameter's default."""
    default = parameter.default
    if default is None or not is_mutable(default):
        return
    if parameter.annotation is None or not is_read_only(parameter.annotation):
        default.report("this default is shared between calls")


@rule(Call, names=SENDERS, invalid=["from requests import get\nget(url)"])
def request_timeout(call: Call) -> None:
    """Flags `requests` calls made without a timeout."""
    timeout = call.keyword("timeout")
    if timeout is not None and is_none(timeout.value):
        timeout.report("`None` waits for ever: pass a number of seconds")
    elif not call.may_pass("timeout"):
        call.report("pass a `timeout`")


@rule(Attribute, names=NAIVE, invalid=["from datetime import datetime\ndatetime.utcnow()"])
def aware_datetime(method: Attribute) -> None:
    """Flags `datetime.utcnow` and `datetime.utcfromtimestamp`."""
    aware = method.attr.removeprefix("utc")
    method.report(f"`{method.attr}` has no time zone: use `{aware}` with `timezone.utc`")


def is_none(node: Node) -> bool:
    return isinstance(node, Constant) and node.value is None


def is_console(stream: Node) -> bool:
    return is_none(stream) or stream.resolves_to_any(["sys.stdout", "sys.stderr"])


def without_subscript(node: Node) -> Node:
    return node.value if isinstance(node, Subscript) else node


def is_mutable(value: Node) -> bool:
    if isinstance(value, Call):
        return without_subscript(value.func).resolves_to_any(CONTAINERS)
    return isinstance(value, (Dict, DictComp, List, ListComp, Set, SetComp))


def is_read_only(annotation: Node) -> bool:
    """Whether none of the types that an annotation allows can be changed."""
    if isinstance(annotation, Subscript) and annotation.value.resolves_to_any(UNIONS):
        return is_read_only(annotation.slice)
    if isinstance(annotation, Subscript) and annotation.value.resolves_to_any(ANNOTATED):
        return all(map(is_read_only, annotation.slice.children[:1]))
    is_union = isinstance(annotation, BinOp) and annotation.op is Operator.BitOr
    if is_union or isinstance(annotation, Tuple):
        return all(map(is_read_only, annotation.children))
    return is_none(annotation) or without_subscript(annotation).resolves_to_any(READ_ONLY)
