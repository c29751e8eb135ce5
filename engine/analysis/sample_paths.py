"""The paths that a scheme draws, event by event, for showing it at work.

They come from the scheme's own kernel (see `schemes.tracing`), one after another and with none left out.
Their random streams are their own, so drawing them changes no run.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import count

import numpy as np

from engine.errors import InputError
from engine.model.status import is_up
from engine.model.system import Model
from engine.sampling.batches import RARE
from engine.sampling.plan import Batch, Plan, Stream
from engine.sampling.random import new_rng
from engine.schemes.tracing import Trace, TracedStream
from engine.simulate.state import System

_PURPOSE = 3  # sets these random streams apart from all others; see `new_rng`
_LONGEST_LEAD_IN = 1_000_000  # events
# Drawing stops at this much work, in crude events: a few tenths of a second. Each call of a kernel, and each
# test of the up condition in Python, counts with a fixed part and a part for each group.
_MOST_WORK, _WORK_PER_CALL, _WORK_PER_GROUP = 12_000_000, 4000, 40


@dataclass(frozen=True)
class PathState:
    failed: Mapping[str, int]  # units down, by group
    down: bool


SamplePath = tuple[PathState, ...]  # its starting state, and the state after each event


def sample_paths(plan: Plan, seed: int, events: int) -> list[SamplePath]:
    """A plan's first paths, with up to so many events in all. The last one may be cut short.

    There are fewer events where they take long to draw, as after a long warm-up.
    """
    stream = plan.streams[RARE]
    if not isinstance(stream, TracedStream):
        raise InputError("a snapshot draws single states, and no paths")
    tracer, paths = _Tracer(plan.model, stream, seed), list[SamplePath]()
    for number in count():
        if events <= 0 or tracer.work > _MOST_WORK:
            break
        if len(path := tuple(tracer.states(number, events))) > 1:
            paths.append(path)
            events -= len(path) - 1
    return paths


def cut_off_batch(stream: Stream, seed: int, number: int, events: int) -> Batch:
    """An empty batch for the one path of this seed and number, which ends after so many events."""
    batch = stream.new_batch(1, new_rng(seed, _PURPOSE, number), np.zeros(1, np.int64), events)
    batch.work["limit"] = events
    return batch


def failed_units(model: Model, system: System) -> dict[str, int]:
    """The units down in each group that has any."""
    failed = system.groups["failed"]
    return {model.groups[at].id: int(failed[at]) for at in np.flatnonzero(failed)}


class _Tracer:
    """Draws a stream's paths, and counts the work that this takes."""

    def __init__(self, model: Model, stream: TracedStream, seed: int) -> None:
        self.work = 0.0
        self._model, self._stream, self._seed = model, stream, seed

    def states(self, number: int, most_events: int) -> Iterator[PathState]:
        """The states of one path. The path is over once a further event makes no move."""

        def after(events: int) -> Trace:
            return self._trace(number, events)[0]

        start, last = self._start(number, after), None
        groups = len(self._model.groups)  # a coupled system has rows for its shocks after these
        for events in range(start, start + most_events + 1):
            system = after(events).system
            failed = failed_units(self._model, system)
            # Without couplings every move changes the failed units. With them a delivery, the end of a delay
            # or a shock that misses does not, and so the moves are counted.
            if (progress := (failed, system.coupled and int(system.coupled.now["moves"]))) == last:
                return
            # A kernel may skip the test of the up condition where it has no use for the outcome.
            yield PathState(failed, down=not is_up(self._model, system.groups["failed"][:groups].tolist()))
            last = progress
            if self.work > _MOST_WORK:
                return

    def _start(self, number: int, after: Callable[[int], Trace]) -> int:
        """The number of events that come before a path sets out."""
        if not self._stream.led_in:
            return 0
        whole, events = self._trace(number, _LONGEST_LEAD_IN)
        return bisect_left(range(events), True, key=lambda events: after(events).lead_in == whole.lead_in)

    def _trace(self, number: int, limit: int) -> tuple[Trace, int]:
        batch = cut_off_batch(self._stream, self._seed, number, limit)
        trace, events = self._stream.trace(batch), int(batch.work["events"])
        self.work += events + _WORK_PER_CALL + _WORK_PER_GROUP * len(self._model.groups)
        return trace, events
