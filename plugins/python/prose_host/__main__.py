"""`python -m prose_host ARGUMENTS` runs `prose ARGUMENTS` with Python rules in this process.

Start it from a debugger to step through a rule.
"""

import sys

from prose_host._host import attach
from prose_host._host.program import find_prose

if __name__ == "__main__":
    try:
        program = find_prose()
    except FileNotFoundError as error:
        sys.exit(f"error: {error}")
    sys.exit(attach.run(program, sys.argv[1:]))
