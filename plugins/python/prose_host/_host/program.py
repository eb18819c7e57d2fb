"""Finds the `prose` program that was installed with this package."""

from __future__ import annotations

import os
import shutil
import sysconfig


def find_prose() -> str:
    """The program that `PROSE` names, or else this environment's, or else the one on the PATH."""
    named = os.environ.get("PROSE")
    found = named or shutil.which("prose", path=sysconfig.get_path("scripts"))
    found = found or shutil.which("prose")
    if found is None:
        raise FileNotFoundError("cannot find `prose`: install prose-host, or set PROSE to its path")
    return found
