"""The life of an interpreter that the host has started: its output, its debugger and its end."""

from __future__ import annotations

import io
import os
import sys
from _thread import start_new_thread

from prose_host._host.inputs import Inputs
from prose_host._host.link import HostGone, Link
from prose_host._host.session import Session

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import IO, Any


class _Log(io.RawIOBase):
    """Sends what rules print to the host, which shows it on its standard error."""

    def __init__(self, link: Link) -> None:
        self._link = link
        self._process = os.getpid()

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return 2

    def write(self, data: Any) -> int:
        if os.getpid() != self._process:
            return os.write(2, data)
        self._link.send("print", bytes(data).decode("utf-8", "replace"))
        return len(data)


def main(reader: IO[bytes], writer: IO[bytes]) -> None:
    link = Link(reader, writer)
    log = io.BufferedWriter(_Log(link))
    sys.stdout = sys.stderr = io.TextIOWrapper(
        log, "utf-8", "backslashreplace", newline="\n", line_buffering=True
    )
    sys.breakpointhook = _break_on_terminal
    if sys.argv.pop() != "guarded":
        _end_with_host()

    inputs = Inputs()
    inputs.watch()
    session = Session(link, inputs)
    try:
        while True:
            session.serve_one()
    except HostGone:
        # A rule may have left a thread running.
        os._exit(0)


def _end_with_host() -> None:
    """Watches the host from a thread, where it has no process to do so for us."""
    host = int(sys.argv[-1])

    def wait() -> None:
        if sys.platform == "win32":
            import _winapi

            process = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, host)
            _winapi.WaitForSingleObject(process, _winapi.INFINITE)
        else:
            import time

            parent = os.getppid()
            while os.getppid() == parent != 1:
                time.sleep(0.1)
        os._exit(1)

    start_new_thread(wait, ())


def _break_on_terminal() -> None:
    """`breakpoint()`: runs pdb on the terminal, since standard input and output are taken."""
    import pdb  # noqa: T100

    try:
        keyboard = open("CONIN$" if sys.platform == "win32" else "/dev/tty")  # noqa: SIM115
        screen = open("CONOUT$" if sys.platform == "win32" else "/dev/tty", "w")  # noqa: SIM115
    except OSError:
        raise RuntimeError("`breakpoint()` needs a terminal, and this run has none") from None
    if sys.platform != "win32" and os.getpgrp() != os.tcgetpgrp(keyboard.fileno()):
        # Only the foreground group may read the terminal. This leaves the guard's group.
        os.setpgid(0, os.tcgetpgrp(keyboard.fileno()))
        _end_with_host()
    screen.write("`rule-timeout` still holds: for more time, run with `--rule-timeout 3600`\n")
    pdb.Pdb(stdin=keyboard, stdout=screen).set_trace(sys._getframe(1))
