"""A site that has its batches drawn by a Dask cluster, which draws again those of a worker that dies."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import cast
from weakref import WeakKeyDictionary

from distributed import Client, KilledWorker
from distributed.client import ClosedClientError

from engine.arrays import Ints
from engine.errors import InputError
from engine.runs.cluster import worker
from engine.runs.cluster.worker import Recipe, Reply
from engine.runs.compiling import toy_settings
from engine.runs.ledger import Ledger, Order
from engine.runs.pool import MOST_THREADS
from engine.runs.site import Site
from engine.settings import Settings
from engine.stats.tally import Tally

CONNECT_SECONDS = 10
WORKERLESS_SECONDS = 60  # enough for a worker to be restarted
_POLL_SECONDS = 0.1
_BATCHES_PER_THREAD = 3  # so that none waits for the network


class _RemoteTime(threading.local):
    seconds = 0.0


class Cluster(Site):
    def __init__(self, address: str) -> None:
        self._address = address
        self._recipes: WeakKeyDictionary[Ledger, Recipe] = WeakKeyDictionary()
        self._remote = _RemoteTime()
        self._warm: set[Settings] = set()
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False, name="raresight")
        except (OSError, ValueError, TypeError):
            raise InputError(
                f"no Dask scheduler answers at '{address}'; an address is like tcp://host:8786"
            ) from None
        try:
            self._client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError:
            self.close()
            raise InputError(f"the cluster at {address} has no workers") from None
        self.batches_in_flight = min(_BATCHES_PER_THREAD * self._threads(), MOST_THREADS)

    def close(self) -> None:
        self._client.close()

    def cpu_time(self) -> float:
        return super().cpu_time() + self._remote.seconds

    def warm_up(self, settings: Settings) -> None:
        if (toy := toy_settings(settings)) not in self._warm:
            with self._clear_errors():
                # A worker that fails here is gone, or fails again in its first batch.
                self._client.run(worker.warm_up, toy, on_error="ignore")
            self._warm.add(toy)

    def draw(self, ledger: Ledger, order: Order, halt: Ints) -> Tally | None:
        if ledger not in self._recipes:
            self._recipes[ledger] = Recipe.of(ledger.plan)
        whole = self._recipes[ledger]
        for recipe in (replace(whole, pickled=None), whole):
            # As a partial, or Dask would take the tuples apart in search of its own keys.
            with self._clear_errors():
                reply = self._ask(partial(worker.draw, recipe, ledger.settings, order), halt)
            if reply:
                self._remote.seconds += reply.cpu_seconds
                return reply.tally
        return None

    def _ask(self, question: Callable[[], Reply | None], halt: Ints) -> Reply | None:
        if halt[0]:
            return None
        future = self._client.submit(question, pure=False)
        # Dask's own `result(timeout)` can lose a result that comes just as the time runs out.
        done, manned = threading.Event(), time.monotonic()
        future.add_done_callback(lambda _: done.set())
        while not halt[0]:
            if done.wait(_POLL_SECONDS) or future.done():
                return cast(Reply | None, future.result())
            if time.monotonic() - manned > WORKERLESS_SECONDS:
                if not self._threads():
                    raise InputError(f"the cluster at {self._address} has lost all its workers")
                manned = time.monotonic()
        future.cancel()
        return None

    def _threads(self) -> int:
        return int(sum(self._client.nthreads().values()))

    @contextmanager
    def _clear_errors(self) -> Iterator[None]:
        try:
            yield
        except KilledWorker:
            raise InputError("several workers died while drawing one batch; see their logs") from None
        except (CancelledError, ClosedClientError, OSError):
            raise InputError(f"the connection to the cluster at {self._address} was lost") from None
