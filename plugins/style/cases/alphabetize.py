# config: select = ["alphabetize"]

from __future__ import division  # expect: alphabetize
from Zope import z

# About b.
from b import (
    y,  # About y.  # expect: alphabetize
    x,
)
from . import sibling

__all__ = ["b", "a"]  # expect: alphabetize
table = {  # expect: alphabetize
    "tall": [
        1,
    ],
    "b": 2,  # About b.
    "a": 1
}
layers = {"b": 1, "a": 2, **base, "d": 3, "c": 4}  # expect: alphabetize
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
run(job, z=1, y=2, **rest, b=3, a=4)  # expect: alphabetize, alphabetize
del(b), a


class Job:
    title: str = ""  # expect: alphabetize
    owner: str

    def run(self, b, a, d=1, c=2):  # expect: alphabetize, alphabetize
        return 1  # About run.

    def _check(self): ...

    @property
    def size(self): ...

    def __init__(self): ...


class Model:
    name: str
    size: int

    @validator("size")
    def second(cls): ...

    def first(self): ...


class Reader:
    path: str

    @documented(TEXT)
    def read(self): ...  # expect: alphabetize

    @final
    @property
    def size(self): ...

    def close(self): ...


@parametrize("b, a", CASES)
def test_job(b, a): ...


if TYPE_CHECKING:
    from b import b  # expect: alphabetize
    from a import a \

    pass
