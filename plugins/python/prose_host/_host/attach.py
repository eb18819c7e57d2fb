"""Runs `prose` with its Python rules in this process, where debuggers and coverage see them."""

from __future__ import annotations

import os
import secrets
import select
import socket
import subprocess
from collections.abc import Sequence
from typing import IO

from prose_host._host.inputs import Inputs
from prose_host._host.link import HostGone, Link
from prose_host._host.session import Session

#: Tells the host where to find us: a port on the loopback address, and a secret.
_VARIABLE = "PROSE_PYTHON_ATTACH"
#: Time enough to sit in a debugger, in seconds.
_RULE_TIMEOUT = "86400"


def run(program: str, arguments: Sequence[str], output: IO[bytes] | None = None) -> int:
    """Runs the command to its end, and returns its exit code."""
    secret = secrets.token_hex(16)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        environment = {**os.environ, _VARIABLE: f"{listener.getsockname()[1]} {secret}"}
        command = [program, *arguments]
        if not any(word.startswith("--rule-timeout") for word in arguments):
            command += ["--rule-timeout", _RULE_TIMEOUT]
        environment["PROSE_NO_CACHE"] = "1"
        with subprocess.Popen(command, env=environment, stdout=output, stderr=output) as host:
            try:
                _serve(listener, secret, host)
            except BaseException:
                host.kill()
                raise
            return host.returncode


def _serve(listener: socket.socket, secret: str, host: subprocess.Popen[bytes]) -> None:
    """Serves each of the host's workers in turn, all on the calling thread."""
    sessions: dict[socket.socket, Session] = {}
    try:
        while host.poll() is None:
            ready, _, _ = select.select([listener, *sessions], [], [], 0.02)
            for connection in ready:
                if connection is listener:
                    _accept(listener, secret, sessions)
                    continue
                try:
                    sessions[connection].serve_one()
                except HostGone:
                    del sessions[connection]
                    connection.close()
    finally:
        for connection in sessions:
            connection.close()


def _accept(listener: socket.socket, secret: str, sessions: dict[socket.socket, Session]) -> None:
    connection, _ = listener.accept()
    connection.settimeout(5)
    try:
        shown = connection.recv(len(secret), socket.MSG_WAITALL)
    except OSError:
        shown = b""
    # A session runs the file that it is told to, so only the host that we started may have one.
    if not secrets.compare_digest(shown, secret.encode()):
        connection.close()
        return
    connection.settimeout(None)
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    inputs = Inputs()
    inputs.is_cacheable = False
    link = Link(connection.makefile("rb"), connection.makefile("wb"))
    sessions[connection] = Session(link, inputs)
