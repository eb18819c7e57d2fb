from __future__ import division
from Zope import z
# About b.
from b import (
    x,
    y,  # About y.
)
from . import sibling

__all__ = ["a", "b"]
table = {
    "a": 1,
    "b": 2,  # About b.

    "tall": [
        1,
    ]
}
layers = {"a": 2, "b": 1, **base, "c": 4, "d": 3}
spread = {
    "b": 1,
    **{
        "b": 2,
    },
    "a": 3,
}
ordered = {  # prose: keep
    "b": 1,
    "a": 2,
}
run(job, y=2, z=1, **rest, a=4, b=3)
del(b), a


class Job:
    owner: str
    title: str = ""

    def __init__(self): ...

    @property
    def size(self): ...

    def _check(self): ...

    def run(self, a, b, c=2, d=1):
        return 1  # About run.


class Model:
    name: str
    size: int

    @validator("size")
    def second(cls): ...

    def first(self): ...


class Reader:
    path: str

    def close(self): ...

    @documented(TEXT)
    def read(self): ...

    @final
    @property
    def size(self): ...


@parametrize("b, a", CASES)
def test_job(b, a): ...


if TYPE_CHECKING:
    from a import a
    from b import b \

    pass
