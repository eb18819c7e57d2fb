import collections
from collections.abc import Sequence
from typing import Optional


def several(a=None, b=None, *, c=None):
    """The docstring stays first."""
    if a is None:
        a = []
    if b is None:
        b = dict()
    if c is None:
        c = collections.OrderedDict()
    return a, b, c


def one_line(a=None):
    if a is None:
        a = {n for n in range(3)}
    a.add(1); return a


def only_a_docstring(a=None): "Text."


async def spread(
    a=None,
):
    if a is None:
        a = {
            "text": """one
    two""",  # kept
        }
    # About the result.
    return a


def typed(a: list[int] | None = None, b: Optional[list] = None, c: Sequence[int] = []):
    if a is None:
        a = []
    if b is None:
        b = []
    return a, b, c


def stub(a=None): ...


def would_change_meaning(a, b=[a], list=list(), c=[total]):
    global total


shorthand = lambda a=[]: a


def immutable(a=(), b=frozenset(), c=None, d="", e=make()):
    def set(): ...
    def shadowed(f=set()): ...


def commented(a=None):
    # type: (list) -> list
    if a is None:
        a = []
    # About the result.
    return a


for item in items:
    def bound_early(a=[item]):
        return a


def decorating(a=None):
    if a is None:
        a = []
    @wraps  # type: ignore
    def inner(): return a


def excused(a=None):
    if a is None:
        a = []
    # pylint: disable-next=no-member
    return a.b
