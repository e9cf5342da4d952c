"""A driver for a Kodak Ektapro, written for pyserial. It knows nothing of Carrel."""

import time
from typing import Any


class Projector:
    def __init__(self, port: Any, clock: Any = time) -> None:
        self.port = port
        self.clock = clock

    def busy(self) -> bool:
        for _ in range(3):
            self.port.reset_input_buffer()
            self.port.write(b"\x07\xc0\x00")
            reply = self.port.read(3)
            if len(reply) == 3 and reply[0] == 0x06:
                return bool(reply[1] & 2)
        raise OSError("the projector does not answer")

    def show(self, slot: int, patience: float = 10.0) -> None:
        self.port.write(bytes([0x01, slot >> 7 << 1, slot << 1 & 0xFF]))
        deadline = self.clock.monotonic() + patience
        while self.busy():
            if self.clock.monotonic() > deadline:
                raise TimeoutError(f"slide {slot} did not arrive")
            self.clock.sleep(0.1)
