"""Times the language server from a keystroke to its findings.

Usage: python tests/benchmark/typing_delay.py PROSE FILE [FLAG]...
"""

import json
import statistics
import subprocess
import sys
import time
from pathlib import Path

KEYSTROKES = 100


def main(prose: str, file: str, *flags: str) -> None:
    command = [prose, "server", "--isolated", *flags]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
        to_server, from_server = server.stdin, server.stdout
        assert to_server and from_server

        def exchange(method: str, params: object, **rest: int) -> bytes:
            body = json.dumps({"method": method, "params": params, **rest}).encode()
            to_server.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
            to_server.flush()
            length = int(from_server.readline().split(b":")[1])
            from_server.readline()
            return from_server.read(length)

        text = Path(file).read_text(encoding="utf-8")
        document = {"uri": "untitled:1", "version": 0}
        exchange("initialize", {"initializationOptions": {"trusted": True}}, id=1)
        exchange("textDocument/didOpen", {"textDocument": document | {"text": "#\n" + text}})
        place = {"line": 0, "character": 1}
        change = {"range": {"start": place, "end": place}, "text": " "}
        delays = []
        for version in range(1, KEYSTROKES + 1):
            document["version"] = version
            params = {"textDocument": document, "contentChanges": [change]}
            start = time.perf_counter()
            reply = exchange("textDocument/didChange", params)
            delays.append(1000 * (time.perf_counter() - start))
            published = json.loads(reply)["params"]
            assert published.get("version") == version, published
    print(
        f"{len(text.splitlines())} lines, {len(published['diagnostics'])} diagnostics:",
        f"median {statistics.median(delays):.1f} ms, slowest {max(delays):.1f} ms",
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
