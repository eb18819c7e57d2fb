# config: ignore = ["alphabetize", "align-equals", "blank-lines"]
# config: target-version = "3.10"

import os, numpy.linalg, numpy_extra  # expect: bare-import-allowlist "import the names you use: `from os import …`", bare-import-allowlist "import the names you use: `from numpy_extra import …`"
from typing import Optional as Maybe

LIMIT: Maybe[int] = 3  # expect: loose-constants "move `LIMIT` into an enum, a class or the function that uses it", legacy-union-syntax "write this as `int | None`"
Ts = TS = 1
if TYPE_CHECKING:
    HIDDEN = 1


def load(path):
    # Step 1: read.  # expect: no-step-narration "make this step a function with a name"
    text = read(path)  # expect: single-use-variables "`text` is used once: consider putting its value there"
    twice = parse(text)
    for row in twice:
        if found := twice.find(row):  # expect: single-use-variables "`found` is used once: consider putting its value there"
            return found


def count():
    global total
    step = 1
    total += step
