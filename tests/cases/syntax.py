"""Every statement, expression and pattern that Python 3.12 has."""
from __future__ import annotations
import a.b as c, d
from ..e.f import (g as h, i,)
from . import *

type Alias[T: int, *Ts, **P] = dict[T, tuple[*Ts]]

@plain
# def not_here
@(called(1))  # class nor_here
async def coroutine[T](a, b=1, /, c: int = 2, *args: str, d, e=3, **kwargs: T) -> None:
    global counter, other
    async for item in await source():
        yield item
    else:
        yield
    async with one as x, two:
        return [n async for n in x if n if not n for m in n]

@decorated
class Child[T](Base, *more, metaclass=Meta, **rest):
    field: int
    (wrapped): str = "a" 'b'
    def method(self):
        nonlocal outer
        yield from self.a.b[1:2, ::3, *c]
        return

x = y = (z), [*w, v] = 1, 2.5, 3j, 0xFF, b"\x00", ..., None, True, False
x += -y ** ~z @ +w // 2 % 3 << 4 >> 5 | 6 ^ 7 & 8 - 9 * 1 / 2
del x, y[0], z.a
assert a < b <= c is not d not in e, "message"
raise Error from cause
f(a, k=1, *b, **c)(lambda: 0, lambda p, *, q=1: p)
g((n for n in ns), {k: v for k, v in d}, {s for s in t}, {1, 2}, {"k": 1, **m}, ())
é = (w := a or b and c) if "🦀" else f"text {value!r:>{width}} more"

if a:
    pass
elif b:
    pass
elif c: pass
else:
    if d:
        pass

while a:
    break
else:
    pass

for a, b in c:
    continue

with (open(a) as b, c):
    pass

try:
    pass
except (A, B) as error:
    raise
except:
    pass
else:
    pass
finally:
    pass

try:
    pass
except* Group:
    pass

match subject, other:
    case 1 | -2 | "s" | Color.RED:
        pass
    case None | True:
        pass
    case [first, *others] | (first, *_) if first:
        pass
    case {"key": value, **rest}:
        pass
    case Point(0, y=y) as point:
        pass
    case _:
        pass
