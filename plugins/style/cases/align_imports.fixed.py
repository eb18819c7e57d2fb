from os     import sep
from ..jobs import Job  # noqa
from sys    import argv
from typing import (
    Any,
)
from re import compile
import numpy  as np
import pandas as pd
import a as b, c as d
