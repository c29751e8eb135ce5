"""One walk of the true system toward a cut, which collects that cut's share of a cycle's totals.

Let q(x, y) be the rate of the move from x to y, q(x) the total rate out of x, and s(x) the target cut's share
of the outage in x (`targets`). The cut's mean downtime still to come, v, is 0 at a regeneration and otherwise

    v(x) = (s(x) + Σ_y q(x, y) v(y)) / q(x).

Given an approximation V of v (`importance_function`), put S(x) = s(x) + Σ_y q(x, y) V(y). In state x, a walk
of weight W either

- moves to y, with probability q(x, y) V(y) / S(x), and W is multiplied by S(x) / (q(x) V(y)); or
- stops, with probability s(x) / S(x), and gives the downtime W S(x) / q(x).

Its mean is W v(x) for any V > 0. With V = v the factors telescope, and every walk gives that very number.
This is the zero-variance approximation of L'Ecuyer and Tuffin (2009, section 3), with stopping as one more
option so that it serves for a time as well as for a chance. docs/auto.md has the proof.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from engine.jit import inlined
from engine.jit.arrays import Record
from engine.sampling.plan import Batch, spend_event
from engine.sampling.random import exponential, uniform
from engine.sampling.scores import RANKED_CUTS
from engine.schemes.auto.biased_moves import source_of_job, take_move, weigh_moves
from engine.schemes.auto.gauss_seidel import BY_DOWNTIME
from engine.schemes.auto.importance_function import ImportanceFunction
from engine.schemes.auto.lumped_state import locate_state, select_chain, value_at
from engine.schemes.auto.targets import draw_target, share_of_outage
from engine.simulate.cycles import HIT, OUTAGES, TIME, UPTIME
from engine.simulate.downtime import credit_downtime
from engine.simulate.moves import repair_rate
from engine.simulate.scoring import score_stay
from engine.simulate.state import System
from engine.simulate.status import check_status

# Russian roulette. Once W V(x) has sunk to the first number times what it was after the walk's first move,
# the walk survives with the second number as its chance, and its weight is divided by that.
ROULETTE_BELOW, SURVIVAL = 1e-2, 0.1


class WalkSpec(NamedTuple):
    """Where a walk starts and ends, and which of the importance function's two values biases it."""

    column: int  # `BY_CHANCE` or `BY_DOWNTIME`, until the system first goes down; the latter from then on
    until_down: bool  # the walk ends as the system goes down
    from_all_up: bool  # otherwise it starts in a state of a plain run, and ends when its cut has recovered


# The signature of `walk`, here and for coupled models. Its second argument has a `walker`.
Walk = Callable[[System, Any, float, WalkSpec, Batch, int, float], None]


@inlined
def walk(
    system: System,
    importance: ImportanceFunction,
    spot: float,
    spec: WalkSpec,
    batch: Batch,
    sample: int,
    time_left: float,
) -> None:
    """Draw a cut by the uniform number `spot`, walk toward it, and add the weighted totals to a sample.

    The totals are per move out of the starting state. The walk's own hit and downtime are also left in
    `importance.walker`. A target with no clause collects the time that passes, which gives a cycle's length.

    With a finite `time_left` the walk keeps a clock, and collects only before that time. Each stay then has
    the rate q(x) + β, where β is the chain's time discount, and the totals are per unit of time in the
    starting state.
    """
    walker = importance.walker
    walker.hit = walker.downtime = walker.clock = 0.0
    walker.weight, walker.column = draw_target(importance.targets, system.rng, spot), spec.column
    if walker.weight == 0:
        return
    select_chain(importance)
    locate_state(system, importance)
    chain, timing = importance.chains[walker.chain], importance.targets.now.clauses == 0
    if walker.near > max(chain.regeneration_level, 0):
        return  # in the middle of a trip; each trip is counted from the state that it leaves
    first, been_down, share, relative_weight = True, False, 0.0, 1.0
    while spend_event(batch):
        rate = system.now.failure_rate + repair_rate(system)
        if time_left < math.inf:
            rate = 1.0 if first else rate + chain.discount
            walker.clock += 0.0 if first else exponential(system.rng, rate)
            if walker.clock >= time_left:
                return
        score_stay(batch.scores, system, 1 / rate)
        reward = share
        if timing:
            reward = 0.0 if first else 1.0
            collect_time(batch, sample, (1 - reward) / rate, been_down)
        # In units of V(x), `moves` is Σ q(x, y) V(y) and `reward` is s(x). Their sum is S(x).
        moves = weigh_moves(system, importance, chain, first)
        reward /= walker.value
        walker.weight *= (reward + moves) / rate
        relative_weight *= 1.0 if first else (reward + moves) / rate
        if uniform(system.rng) * (reward + moves) >= moves:  # it stops here
            walker.weight *= walker.value
            if timing:
                collect_time(batch, sample, walker.weight, been_down)
            else:
                walker.downtime = _undiscounted(walker, chain)
                credit_downtime(batch, sample, system, walker.downtime)
            return
        take_move(system, importance, chain, moves, batch.scores)
        went_down = _went_down(system, importance, spec)
        collects = walker.missing == 0 and system.now.down and not timing
        share = share_of_outage(importance.targets, system.groups) if collects else 0.0
        if went_down:
            batch.samples[OUTAGES, sample] += walker.weight * share
        if went_down and not been_down:
            walker.hit = _undiscounted(walker, chain) * share
            batch.samples[HIT, sample] += walker.hit
            been_down, walker.column = True, BY_DOWNTIME
            walker.value = value_at(importance, walker.key)
        if walker.near <= chain.regeneration_level or (been_down and spec.until_down):
            return
        first = False
        if relative_weight < ROULETTE_BELOW:
            if uniform(system.rng) >= SURVIVAL:
                return
            walker.weight /= SURVIVAL
            relative_weight /= SURVIVAL


@inlined
def rank_of_target(importance: ImportanceFunction) -> int:
    """The present target's rank among the leading cuts, whose strata are in order of contribution.

    A cut that does not lead gets a rank that `credit_cut` ignores.
    """
    stratum = importance.targets.now.stratum
    return int(stratum if stratum < len(importance.targets.strata) - 1 else RANKED_CUTS)


@inlined
def holds_up_target(system: System, importance: ImportanceFunction, job: int) -> bool:
    """Whether a job is for a unit of the target cut."""
    return bool(source_of_job(system, importance, job).need > 0)


@inlined
def _undiscounted(walker: Record, chain: Record) -> float:
    """The walk's weight times exp(β t), which completes the likelihood ratio of stays at rate q(x) + β."""
    return float(walker.weight * math.exp(chain.discount * walker.clock) if chain.discount else walker.weight)


@inlined
def _went_down(system: System, importance: ImportanceFunction, spec: WalkSpec) -> bool:
    """Whether the last move took the system down.

    A trip from a plain run collects nothing until its cut holds, so it skips the test while that is far off.
    """
    if not (spec.from_all_up or spec.until_down) and importance.walker.missing > 1 + len(system.strikes):
        system.now.down = False
        return False
    return check_status(system)


@inlined
def collect_time(batch: Batch, sample: int, time: float, been_down: bool) -> None:
    """Add to the cycle's length, and to its time before the first outage if there has been none yet."""
    batch.samples[TIME, sample] += time
    batch.samples[UPTIME, sample] += 0.0 if been_down else time
