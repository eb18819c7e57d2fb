"""Runs the harness of `prose test` from pytest, or from any other test runner.

from prose_host.testing import assert_passes

def test_house_rules():
    assert_passes("lint/house.py", "lint/cases")
"""

from __future__ import annotations

import os
import sys
import tempfile

from prose_host._host import attach
from prose_host._host.program import find_prose

__all__ = ["assert_passes"]


def assert_passes(
    plugin: str | os.PathLike[str], *cases: str | os.PathLike[str], select: str | None = None
) -> None:
    """Tests a plugin on its examples and on case files. A failure raises AssertionError.

    Python rules run in the calling process, so breakpoints and coverage work in them.

    Args:
        plugin: What `prose test` takes, such as the path of a `.py` file.
        cases: Case files, or folders of them.
        select: The slugs of the rules to test, with commas between them.
    """
    __tracebackhide__ = True
    arguments = ["test", os.fspath(plugin), *(os.fspath(case) for case in cases)]
    if select is not None:
        arguments += ["--select", select]
    import_path = list(sys.path)
    wrote_no_bytecode = sys.dont_write_bytecode
    with tempfile.TemporaryFile() as output:
        try:
            exit_code = attach.run(find_prose(), arguments, output)
        finally:
            sys.path[:] = import_path
            sys.dont_write_bytecode = wrote_no_bytecode
        output.seek(0)
        report = output.read().decode(errors="replace")
    if exit_code != 0:
        raise AssertionError(f"`prose {' '.join(arguments)}` exited with {exit_code}:\n\n{report}")
