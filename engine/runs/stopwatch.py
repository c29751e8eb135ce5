"""Wall time that can be paused."""

import time


class Stopwatch:
    def __init__(self, seconds: float = 0.0) -> None:
        self._reading: tuple[float, float | None] = seconds, None  # seconds banked, and running since

    @property
    def seconds(self) -> float:
        banked, since = self._reading
        return banked if since is None else banked + time.perf_counter() - since

    def start(self) -> None:
        self._reading = self.seconds, time.perf_counter()

    def stop(self) -> None:
        self._reading = self.seconds, None
