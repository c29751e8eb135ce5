"""The cuts that are not listed: a stratum that looks for them, and a guess at how much they matter."""

import math
from dataclasses import replace

import numpy as np

from engine.arrays import Floats, Ints
from engine.jit import kernel
from engine.model.system import Model
from engine.schemes.auto.guide import UNLISTED, Stratum
from engine.schemes.auto.strata import Solver
from engine.simulate.moves import check_status, make_move, pick_failure
from engine.simulate.random import new_rng
from engine.simulate.system import System, new_system, reset
from engine.structure.cut_lists import unlisted_share
from engine.structure.cut_table import CutTable, build_cut_table, cuts_holding
from engine.structure.cuts import CutList

# The least share of the walks that look for unlisted cuts: where those seem negligible, and where not.
_LOOKOUT, _CROWDED_LOOKOUT = 0.005, 0.05
_TRIALS = 2000
_DEPTH_PAST_LISTED = 4


def strata_from_all_up(solver: Solver, listed: CutList) -> tuple[list[Stratum], int]:
    """Those of the listed cuts and, if there may be others, one for them; and the events that it took."""
    strata = solver.strata(listed.cuts, [-1] * len(listed.cuts), listed.costs)
    if listed.complete:
        return strata, 0
    profile, events = _profile(solver.traits.model, listed)
    rest, worth = solver.uncut(UNLISTED, profile, len(profile)), sum(stratum.worth for stratum in strata)
    guess = min(rest.worth, 100 * worth * unlisted_share(listed))
    least = worth * (_CROWDED_LOOKOUT if listed.crowded else _LOOKOUT)
    return [*strata, replace(rest, worth=max(guess, least))], events


def _profile(model: Model, listed: CutList) -> tuple[Floats, int]:
    """The chance to be down through an unlisted cut, by failed units; and the events spent on it.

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
