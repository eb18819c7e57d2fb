# config: select = ["mutable-default"]
# config: target-version = "3.10"

import collections
from collections.abc import Sequence
from typing import Optional


def several(a=[], b=dict(), *, c=collections.OrderedDict()):  # expect: mutable-default, mutable-default, mutable-default
    """The docstring stays first."""
    return a, b, c


def one_line(a={n for n in range(3)}): a.add(1); return a  # expect: mutable-default


def only_a_docstring(a=[]): "Text."  # expect: mutable-default


async def spread(
    a={  # expect: mutable-default
        "text": """one
    two""",  # kept
    },
):
    # About the result.
    return a


def typed(a: list[int] = [], b: Optional[list] = [], c: Sequence[int] = []):  # expect: mutable-default, mutable-default
    return a, b, c


def stub(a=[]): ...  # expect: mutable-default


def would_change_meaning(a, b=[a], list=list(), c=[total]):  # expect: mutable-default, mutable-default, mutable-default
    global total


shorthand = lambda a=[]: a  # expect: mutable-default


def immutable(a=(), b=frozenset(), c=None, d="", e=make()):
    def set(): ...
    def shadowed(f=set()): ...


def commented(a=[]):  # expect: mutable-default
    # type: (list) -> list
    # About the result.
    return a


for item in items:
    def bound_early(a=[item]):  # expect: mutable-default
        return a


def decorating(a=[]):  # expect: mutable-default
    @wraps  # type: ignore
    def inner(): return a


def excused(a=[]):  # expect: mutable-default
    # pylint: disable-next=no-member
    return a.b
