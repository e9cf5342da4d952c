"""A stand-in for pyserial's Serial, on `carrel emulate MODEL --lockstep`.

Time is virtual: it passes only in read, flush and sleep. Give a driver this
object's sleep and monotonic in place of those of the module time.
"""

import json
import os
import subprocess
from typing import Any


class Lockstep:
    def __init__(self, model: str, *flags: str, timeout: float = 1.0) -> None:
        self.timeout = timeout
        self.nanoseconds = 0
        self._process = subprocess.Popen(
            [os.environ.get("CARREL", "carrel"), "emulate", model, "--lockstep", *flags],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def ask(self, **request: Any) -> dict[str, Any]:
        """Make any request, such as ask(fault="up drop") or ask(state=True)."""
        assert self._process.stdin and self._process.stdout
        print(json.dumps(request), file=self._process.stdin, flush=True)
        line = self._process.stdout.readline()
        if not line:
            raise OSError("carrel has ended")
        reply: dict[str, Any] = json.loads(line)
        self.nanoseconds = reply["t"]
        if "error" in reply:
            raise OSError(reply["error"])
        return reply

    def write(self, data: bytes) -> int:
        self.ask(write=data.hex())
        return len(data)

    def read(self, size: int = 1) -> bytes:
        return bytes.fromhex(self.ask(read=size, timeout=f"{self.timeout:.9f}s")["data"])

    def flush(self) -> None:
        self.ask(drain=True)

    def reset_input_buffer(self) -> None:
        self.ask(flush="input")

    def sleep(self, seconds: float) -> None:
        self.ask(sleep=f"{seconds:.9f}s")

    def monotonic(self) -> float:
        return self.nanoseconds / 1e9

    def close(self) -> None:
        self._process.communicate()
