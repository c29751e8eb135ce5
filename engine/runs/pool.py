"""Daemon threads that share themselves evenly among jobs."""

import os
import threading
import time
from functools import cache
from typing import Protocol

from engine.runs.run import Task

_TICK_SECONDS = 0.05


class Job(Protocol):
    @property
    def finished(self) -> bool: ...

    def next_task(self) -> Task | None: ...

    def tick(self) -> None:
        """Called many times a second, even while every worker is busy."""


class Pool:
    def __init__(self, threads: int) -> None:
        self._changed = threading.Condition()
        self._used: dict[Job, float] = {}  # CPU seconds
        self._closed = False
        for target in (*[self._work] * threads, self._keep_time):
            threading.Thread(target=target, name="raresight", daemon=True).start()

    def add(self, job: Job) -> None:
        with self._changed:
            # A newcomer starts level with the others, and so does not shut them out while it catches up.
            self._used[job] = max(self._used.values(), default=0.0)
            self._changed.notify_all()

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()

    def _work(self) -> None:
        while taken := self._take():
            job, task = taken
            started = time.thread_time()
            task()
            with self._changed:
                if job in self._used:
                    self._used[job] += time.thread_time() - started
                self._changed.notify_all()
            del job, task, taken  # or an idle worker would keep a finished run alive

    def _take(self) -> tuple[Job, Task] | None:
        with self._changed:
            while not self._closed:
                jobs = sorted(self._used, key=self._used.__getitem__)
                for position, job in enumerate(jobs):
                    if task := job.next_task():
                        # Jobs that had nothing to do bank no time for later.
                        self._used.update(dict.fromkeys(jobs[:position], self._used[job]))
                        return job, task
                self._changed.wait(_TICK_SECONDS if jobs else None)
            return None

    def _keep_time(self) -> None:
        while not self._closed:
            with self._changed:
                self._used = {job: used for job, used in self._used.items() if not job.finished}
                self._changed.wait_for(lambda: self._used or self._closed)
                jobs = list(self._used)
            for job in jobs:
                job.tick()
            time.sleep(_TICK_SECONDS)


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def shared_pool() -> Pool:
    return Pool(available_cores())
