"""An editor's side of `gfsc lsp`, as much as it takes to time a change."""

import json
import subprocess
import time
from pathlib import Path
from typing import IO


def send(stream: IO[bytes], message: dict[str, object]) -> None:
    body = json.dumps({"jsonrpc": "2.0", **message}).encode()
    stream.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
    stream.flush()


def receive(stream: IO[bytes]) -> bytes:
    length = int(stream.readline().split(b":")[1])
    stream.readline()
    return stream.read(length)


def change_and_check(gfsc: Path, program: Path, rounds: int) -> tuple[float, float]:
    """The least seconds from a change to its diagnostics, and for `gfsc check`. They take turns."""
    changes, checks = [], []
    with subprocess.Popen([gfsc, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
        assert server.stdin and server.stdout
        send(server.stdin, {"id": 1, "method": "initialize", "params": {"capabilities": {}}})
        receive(server.stdout)
        document = {"uri": program.resolve().as_uri(), "version": 0, "text": program.read_text(encoding="utf-8")}
        send(server.stdin, {"method": "textDocument/didOpen", "params": {"textDocument": document}})
        receive(server.stdout)
        for version in range(1, rounds + 1):
            started = time.perf_counter()
            subprocess.run([gfsc, "check", program], capture_output=True, check=True)
            checks.append(time.perf_counter() - started)
            place = {"line": 5000, "character": 0}
            parameters = {
                "textDocument": {"uri": document["uri"], "version": version},
                "contentChanges": [{"range": {"start": place, "end": place}, "text": "oops\n"}],
            }
            started = time.perf_counter()
            send(server.stdin, {"method": "textDocument/didChange", "params": parameters})
            answer = receive(server.stdout)
            changes.append(time.perf_counter() - started)
            assert answer.count(b"unknown instruction") == version
        server.stdin.close()
    return min(changes), min(checks)
