"""The chain solver: a measure from all states, or bounds on it from the states with few units down."""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from engine.errors import InputError
from engine.exact.linear import totals_by_state
from engine.exact.recovery import failure_rate_bound, recovery_bound, unbounded_by
from engine.exact.solution import MAX_STATES, Solution
from engine.exact.space import Array, EmbeddedChain, StateSpace
from engine.exact.transitions import State, Transitions
from engine.exact.uniformization import TooLongError, mission_bounds, refuse_hopeless
from engine.measures import SHORTFALL, Measure, Total, check_mission, measure_named, needs_long_run
from engine.model.features import features_in_words
from engine.model.status import max_flow
from engine.model.system import Model
from engine.phrases import plural, quoted

# Up to this many states it goes on even when the bounds have met, as the whole chain may be in reach.
_CHEAP_STATES = 3000
_COUPLED_GROWTH = 50  # the most that a level is expected to multiply a coupled model's states by
_CLOSE_ENOUGH, _TOO_WIDE = 1e-8, 0.5
_NEVER_DOWN = "the system cannot go down under its rules of failure and repair"


class Explored(NamedTuple):
    """The chain on the states up to some `level` of `StateSpace`."""

    chain: EmbeddedChain
    states: list[State]
    level: int
    complete: bool
    coupled: bool

    def solution(self, lower: float, upper: float) -> Solution:
        if self.complete:
            return Solution(_in_range(lower), "all states", len(self.states))
        kept = f"with at most {self.level} failed units"
        if self.coupled:
            kept = f"within {plural(self.level, 'failure event')} of all-up"
        method = f"the states {kept}, and bounds on the rest"
        return Solution((lower + upper) / 2, method, len(self.states), lower, upper)


def solve_chain(
    model: Model,
    measure: str = "unavailability",
    *,
    horizon: float | None = None,
    downtime: float | None = None,
    max_states: int = MAX_STATES,
) -> Solution:
    """A measure from the Markov chain. Raises `InputError` where `max_states` gives no useful bounds."""
    return explore(model, measure, horizon, downtime, max_states)[0]


def solve_long_run(model: Model, measures: Sequence[str], max_states: int) -> dict[str, Solution]:
    """Several measures of whole cycles from one chain, which is explored as far as the first one needs."""
    first, _, part = explore(model, measures[0], None, None, max_states)
    others = {name: part.solution(*_bounds(model, measure_named(name), part)) for name in measures[1:]}
    return {measures[0]: first} | others


def explore(
    model: Model, measure: str, horizon: float | None, downtime: float | None, max_states: int
) -> tuple[Solution, StateSpace, Explored]:
    """Explore level by level, until the bounds meet or the states run out. Returns the solution, the space,
    and the part of it that was solved.
    """
    wanted = measure_named(measure)
    model.require_rates()
    if needs_long_run(measure):
        model.require_long_run(measure)
    check_mission(wanted, horizon, downtime)
    if horizon is not None:
        refuse_hopeless(model, horizon)
    downtime = 0.0 if measure == "unreliability" else downtime
    space = StateSpace(model, until_down=wanted.rare == Total.HIT or downtime == 0)
    # Testing a state takes time in proportion to the network, so a large one is allowed fewer.
    allowed = int(max_states / max(1.0, len(model.links) / 10))
    if space.complete:
        raise InputError(f"{_NEVER_DOWN}: nothing fails while every unit works")
    # The bounds on gamma and over a horizon need no bound on the time to recover.
    unbounded = unbounded_by(model) if horizon is None and measure != "gamma" else []
    coupled = bool(model.couplings)
    best: Solution | None = None
    sizes = [1]
    # In a coupled model the first level may hold most of the states, so its growth foretells nothing.
    while (coupled or _next_size(sizes) <= allowed) and space.deepen(allowed):
        sizes.append(space.explored)
        if unbounded and not space.complete:
            continue
        worth_solving = space.explored > max(_CHEAP_STATES, 1.2 * (best.states if best else 0))
        may_be_last = (
            space.explored > allowed / _COUPLED_GROWTH if coupled else _next_size(sizes) > allowed / 4
        )
        if not (space.complete or worth_solving or may_be_last):
            continue
        part = Explored(space.chain(), space.states(), space.level, space.complete, coupled)
        if coupled and horizon is None:
            _refuse_traps(model, wanted, part)
        try:
            lower, upper = (
                _bounds(model, wanted, part)
                if horizon is None
                else mission_bounds(model, part.chain, part.level, horizon, downtime)
            )
        except TooLongError:
            if not _useful(best):
                raise
            break
        best, solved = part.solution(lower, upper), part
        if space.complete:
            return best, space, solved
        if upper - lower <= _CLOSE_ENOUGH * lower and (worth_solving or not coupled):
            break
    if best and _useful(best):
        return best, space, solved
    why = f", and with {features_in_words(unbounded)} no state can be left out" if unbounded else ""
    raise InputError(
        f"the model is too large to solve exactly in {allowed:,} states{why}; use estimate, or allow more"
    )


def _refuse_traps(model: Model, measure: Measure, part: Explored) -> None:
    """Refuse a chain with states from which the cycle can never end.

    The system is up in those for good, since in an outage every crew sets out and all-up is in reach.
    """
    states, moves = len(part.states), part.chain.moves.tocoo()
    exits = np.flatnonzero(leaving_of(part.chain, measure))
    # Search backwards from one more node, to which every state leads that can end the cycle at once.
    heads = np.concatenate([moves.col, np.full(len(exits), states)], dtype=np.int64)
    tails = np.concatenate([moves.row, exits], dtype=np.int64)
    backwards = sparse.csr_array((np.ones(len(heads), np.float64), (heads, tails)), (states + 1, states + 1))
    trapped = np.ones(states + 1, bool)
    trapped[breadth_first_order(backwards, states, return_predecessors=False)] = False
    if trapped[1:].any():
        state = part.states[1 + int(trapped[1:].argmax())]
        names = quoted(model.groups[at].id for at in sorted(set(state.groups)))
        raise InputError(
            f"{measure.name} has no value: with units of {names} down, the system can neither go down nor "
            "come back to all-up, so it may stay up for ever; look at start_at, at parts that are never "
            "repaired, and at failure rates or factors of 0"
        )


def _useful(bounds: Solution | None) -> bool:
    return bool(bounds and bounds.lower and bounds.upper and bounds.upper <= (1 + _TOO_WIDE) * bounds.lower)


def _next_size(sizes: list[int]) -> float:
    """A low guess at the states after one more level, from those after each so far."""
    growth = sizes[-1] / sizes[-2] if len(sizes) > 1 else 1.0
    return sizes[-1] * max(1.0, 0.7 * growth * (len(sizes) - 1) / len(sizes))


def _in_range(value: float) -> float:
    if not 0 < value < math.inf:
        raise InputError(f"{_NEVER_DOWN}, or its chance to is below 1e-308")
    return value


def rewards_of(chain: EmbeddedChain) -> dict[int, Array]:
    """What a visit to each state adds to each total."""
    return {
        Total.TIME: chain.holding,
        Total.UPTIME: chain.holding,
        Total.HIT: chain.to_down,
        Total.DOWNTIME: chain.holding * chain.down,
        Total.OUTAGES: chain.to_down * ~chain.down,
    }


def leaving_of(chain: EmbeddedChain, measure: Measure) -> Array:
    """Each state's chance that its next move ends the cycle or leaves the truncated chain."""
    return chain.to_all_up + chain.beyond + chain.to_down * (measure.rare == Total.HIT)


def _bounds(model: Model, measure: Measure, part: Explored) -> tuple[float, float]:
    """Lower and upper bounds on a long-run measure, from a chain truncated at some level.

    A cycle that passes that level collects nothing more in one bound, and the most that it can in the other.
    """
    chain, totals, worst_loss = part.chain, measure.totals, 1.0
    rewards = rewards_of(chain)
    if measure.name == SHORTFALL:
        rewards[Total.DOWNTIME] = chain.holding * _unmet_demands(model, part)
        worst_loss = model.require_flow().demand
    columns = np.column_stack([chain.beyond, *(rewards[total] for total in totals)])
    escaped, *least = totals_by_state(chain.moves, leaving_of(chain, measure), columns)[0].tolist()
    time = escaped * recovery_bound(model, chain.most_failed) if escaped else 0.0
    most_outages = escaped + time * failure_rate_bound(model)
    extra: dict[int, float] = {
        Total.HIT: escaped,
        Total.OUTAGES: most_outages,
        Total.DOWNTIME: time * worst_loss,
    }
    most = [low + extra.get(total, time) for low, total in zip(least, totals, strict=True)]
    if measure.bottom is None:
        return least[0], most[0]
    return least[0] / most[1] if most[1] else math.inf, most[0] / least[1] if least[1] else math.inf


def _unmet_demands(model: Model, part: Explored) -> Array:
    flow, failed_in = model.require_flow(), Transitions(model).failed
    unmet = cache(lambda failed: flow.demand - max_flow(flow, model, failed))
    states = zip(part.states, part.chain.down, strict=True)
    return np.array([unmet(tuple(failed_in(state))) if down else 0.0 for state, down in states])
