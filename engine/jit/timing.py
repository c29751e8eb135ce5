"""Keeping compilation out of timings. Any call to a kernel may be its first, and so take seconds."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

Watcher = Callable[[], AbstractContextManager[object]]

COMPILER = threading.Lock()  # held by the one thread that compiles
_LOOK_AGAIN_SECONDS = 0.01


class _Thread(threading.local):
    def __init__(self) -> None:
        self.compiling_seconds = 0.0
        self.watcher: Watcher = nullcontext


_thread = _Thread()


def thread_time() -> float:
    """This thread's CPU seconds, without those in which it compiled or loaded kernels."""
    return time.thread_time() - _thread.compiling_seconds


@contextmanager
def watched_by(watcher: Watcher) -> Iterator[None]:
    """Within it, this thread enters `watcher()` whenever it compiles a kernel, loads one or waits for one."""
    outer, _thread.watcher = _thread.watcher, watcher
    try:
        yield
    finally:
        _thread.watcher = outer


@contextmanager
def compiling() -> Iterator[None]:
    started = time.thread_time()
    try:
        with _thread.watcher():
            yield
    finally:
        _thread.compiling_seconds += time.thread_time() - started


@contextmanager
def holding(lock: threading.Lock) -> Iterator[None]:
    """Take a lock whose holder may call kernels: while it compiles one, the wait counts as compiling too."""
    while not lock.acquire(timeout=_LOOK_AGAIN_SECONDS):
        if COMPILER.locked():
            with compiling(), COMPILER:
                pass
    try:
        yield
    finally:
        lock.release()
