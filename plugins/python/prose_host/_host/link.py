"""Messages to and from the host. `src/link.rs` is the other end, and describes the frames."""

from __future__ import annotations

import json
from _thread import RLock

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import IO, Any

_ENCODER = json.JSONEncoder(ensure_ascii=False, allow_nan=False, separators=(",", ":"))
_DECODER = json.JSONDecoder()


class HostGone(BaseException):
    """The host has closed the link. A rule's `except Exception` does not catch this."""


class Link:
    def __init__(self, reader: IO[bytes], writer: IO[bytes]) -> None:
        self._reader = reader
        self._writer = writer
        # A rule's threads may print or ask.
        self._lock = RLock()

    def send(self, kind: str, content: object) -> None:
        data = _ENCODER.encode({kind: content}).encode("utf-8", "replace")
        with self._lock:
            try:
                self._writer.write(len(data).to_bytes(4, "little") + data)
                self._writer.flush()
            except OSError:
                raise HostGone from None

    def receive(self) -> tuple[Any, bytes]:
        """The next message, and the bytes that came with it."""
        header = self._read(12)
        message = self._read(int.from_bytes(header[:4], "little"))
        attachment = self._read(int.from_bytes(header[4:], "little"))
        return _DECODER.raw_decode(message.decode())[0], attachment

    def ask(
        self, source: str | None, question: str, arguments: tuple[object, ...]
    ) -> tuple[Any, bytes]:
        """Asks about the checked file, or about the code `source`, and waits for the answer."""
        content = arguments[0] if len(arguments) == 1 else arguments
        with self._lock:
            self.send("ask", (source, {question: content} if arguments else question))
            reply, attachment = self.receive()
        if "Err" in reply:
            raise TypeError(reply["Err"])
        return reply["Ok"], attachment

    def _read(self, size: int) -> bytes:
        try:
            data = self._reader.read(size)
        except OSError:
            raise HostGone from None
        if len(data) < size:
            raise HostGone
        return data
