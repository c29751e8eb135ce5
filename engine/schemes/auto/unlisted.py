"""The chance that the system is down through a cut that is not listed, by the number of failed units."""

import math

import numpy as np

from engine.jit import Floats, Ints, kernel
from engine.model.system import Model
from engine.simulate.moves import check_status, make_move, pick_failure
from engine.simulate.random import new_rng
from engine.simulate.system import System, new_system, reset
from engine.structure.cut_table import CutTable, build_cut_table, cuts_holding
from engine.structure.cuts import CutList

_TRIALS = 2000
_DEPTH_PAST_LISTED = 4


def unlisted_profile(model: Model, listed: CutList) -> tuple[Floats, int]:
    """The profile, and the events spent on it.

    It supposes as many unlisted cuts as listed ones, of the size of the last listed. Where the list
    ran out of room, failures in random order add what they find.
    """
    size = min(cut.size for cut in listed.cuts[-(len(listed.cuts) + 3) // 4 :])
    depth = min(size + _DEPTH_PAST_LISTED, model.units)
    ways = [math.comb(failed, size) / math.comb(model.units, size) for failed in range(depth + 1)]
    profile = np.maximum(len(listed.cuts) * np.array(ways), 1e-250 * (np.arange(depth + 1) >= size))
    if not listed.crowded:
        return np.minimum(profile, 1.0), 0
    found = np.zeros(depth + 1, np.int64)
    events = _fail_at_random(new_system(model, new_rng(0)), build_cut_table(listed.cuts), found)
    return np.minimum(np.maximum(profile, np.cumsum(found) / _TRIALS), 1.0), events


@kernel
def _fail_at_random(system: System, cuts: CutTable, found: Ints) -> int:
    events, now = 0, system.now
    for _ in range(_TRIALS):
        reset(system)
        while now.failed < len(found) - 1 and now.failure_rate > 0 and not now.down:
            make_move(system, pick_failure(system))
            check_status(system)
            events += 1
        if now.down and cuts_holding(cuts, system.groups, now.failed) == 0:
            found[min(now.failed, len(found) - 1)] += 1
    return events
