"""A way to fail, drawn from the true law of the cycles that fail.

`auto` makes many walks, and one is picked in proportion to its weight. A batch is a pure function of its
seed, so the states of that walk are had by running it again and cutting it off after each event.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from engine.analysis.sample_paths import cut_off_batch
from engine.analysis.weak_points.steps import Step, mean_stay, step_of
from engine.errors import InputError
from engine.measures import CYCLE_TOTALS, Total
from engine.model.system import Model
from engine.sampling.plan import Batch, Stream
from engine.schemes.auto.long_run_plan import walks_to_failure
from engine.simulate.state import System

_WALKS, _MOST_EVENTS = 500, 5_000_000
MOST_STEPS = 60
_MOST_GROUP_READINGS = 8000  # of one group in one state; a few seconds at the most


def typical_failure(model: Model, seed: int) -> tuple[Step, ...]:
    """The steps from a cycle's first failure until the system goes down, or the last `MOST_STEPS` of them.

    In a system that is seldom all up, the first step has the units that are usually down. A longer
    walk of a coupled model first has its loops left out.
    """
    model.require_rates()
    walk = _walker(model)
    weights, lengths = list[float](), list[int]()
    while len(weights) < _WALKS * (1 if any(weights) else 10) and sum(lengths) < _MOST_EVENTS:
        _, batch = walk(seed, len(weights), _MOST_EVENTS)
        weights.append(batch.samples[Total.HIT, 0] * (batch.work["abandoned"] == 0))
        lengths.append(int(batch.work["events"]))
    if not any(weights):
        raise InputError("none of the walks that were tried brought the system down")
    chosen = int(np.random.default_rng(seed).choice(len(weights), p=np.array(weights) / sum(weights)))
    events, steps, time = lengths[chosen], list[Step](), 0.0
    for cut_off in range(max(events - _events_to_read(model, events), 0) + 1, events + 1):
        system = walk(seed, chosen, cut_off)[0]
        if system.now["failed"] or system.now["serving"]:
            steps.append(step_of(model, system, time, down=cut_off == events))
            time += mean_stay(system)
    return tuple((steps if len(steps) <= MOST_STEPS else _without_loops(steps))[-MOST_STEPS:])


def _events_to_read(model: Model, events: int) -> int:
    """How far back from the end of a walk to look.

    A coupled system may idle for years between the loss of a unit and the outage that this leads to.
    """
    affordable = min(_MOST_GROUP_READINGS // len(model.groups), 2 * _MOST_EVENTS // events)
    return max(affordable, MOST_STEPS) if model.couplings else MOST_STEPS


def _without_loops(steps: Sequence[Step]) -> list[Step]:
    """The loop-erased path: whatever comes between two visits to one state is left out, but for its time."""
    kept: list[Step] = []
    for step in steps:
        earlier = next((at for at, other in enumerate(kept) if other.looks_like(step)), None)
        kept = [*kept, step] if earlier is None else kept[: earlier + 1]
    return kept


@lru_cache(maxsize=4)
def _walker(model: Model) -> Callable[[int, int, int], tuple[System, Batch]]:
    """A function that makes the walk of a seed and a number, and cuts it off after so many events."""
    make_walk = walks_to_failure(model)
    stream = Stream(CYCLE_TOTALS, lambda batch: None)

    def walk(seed: int, number: int, events: int) -> tuple[System, Batch]:
        batch = cut_off_batch(stream, seed, number, events)
        return make_walk(batch), batch

    return walk
