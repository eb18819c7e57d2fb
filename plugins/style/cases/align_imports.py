# config: select = ["align-imports"]

from os import sep  # expect: align-imports
from ..jobs import Job  # noqa
from sys import argv  # expect: align-imports
from typing import (
    Any,
)
from re import compile
import numpy as np  # expect: align-imports
import pandas as pd
import a as b, c as d
