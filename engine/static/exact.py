"""A snapshot's exact unreliability: by the frontier method, or else from every state of a small model."""

import math

from engine.errors import InputError
from engine.jit import inlined, kernel
from engine.model.conditions import Connected
from engine.model.system import Model
from engine.static.chances import SMALLEST_CHANCE, TOO_SMALL, Chances
from engine.static.frontier import TooWideError, disconnection
from engine.static.states import State, build_state, is_up, own_state, tail

# For each state allowed, the enumeration may examine this many units: about as long as a frontier takes.
_WORK_PER_STATE = 500


def exact_unreliability(model: Model, chances: Chances, max_states: int) -> tuple[float, str, int]:
    """The value, the method and its states. Raises `InputError` for a model out of reach."""
    value, method, states = _by_the_best_method(model, chances, max_states)
    if value < SMALLEST_CHANCE:
        raise InputError(TOO_SMALL)
    return value, method, states


def _by_the_best_method(model: Model, chances: Chances, max_states: int) -> tuple[float, str, int]:
    if isinstance(model.up_when, Connected) and not model.directed:
        try:
            value, states = disconnection(model, chances, model.up_when.nodes, max_states)
        except TooWideError:
            raise InputError(
                f"the network is too wide to solve exactly in {max_states:,} states; use estimate"
            ) from None
        return value, "the frontier method", states
    state = own_state(build_state(model, chances))
    value = _add_up_down_states(state, _WORK_PER_STATE * max_states)
    if math.isnan(value):
        raise InputError(
            "the model has too many states to list, and only undirected connectivity has a shorter way; "
            "use estimate"
        )
    return min(value, 1.0), "all states", int(state.now["work"]) // len(model.groups)


@kernel
def _add_up_down_states(state: State, most_work: int) -> float:
    """Counts through the states like an odometer; NaN if that is too much work.

    Once a state is down, so is every state with more failures in the group just changed or in those
    after it, and they are all added at once.
    """
    groups, total = state.groups, 0.0
    at = len(groups) - 1
    if _fewest_up_states(state) * len(groups) > most_work:
        return math.nan
    while state.now.work < most_work:
        while at >= 0 and tail(state, at, groups[at].failed + 1) == 0:
            groups[at].failed = 0
            at -= 1
        if at < 0:
            return total
        groups[at].failed += 1
        if is_up(state):
            at = len(groups) - 1
            continue
        chance = tail(state, at, groups[at].failed)
        for before in range(at):
            chance *= tail(state, before, groups[before].failed) - tail(
                state, before, groups[before].failed + 1
            )
        total += chance
        groups[at].failed = 0
        at -= 1
    return math.nan


@inlined
def _fewest_up_states(state: State) -> float:
    """Those that one witness covers. The odometer has to pass through them all."""
    is_up(state)
    states = 1.0
    for group in range(len(state.groups)):
        if tail(state, group, state.groups[group].tolerance) > 0:
            states *= state.groups[group].tolerance + 1
    return states
