"""A walk that reaches any down state with no list of cuts, by breaking one witness after another.

While the system is up, its witness names units that would keep it so. In a down state one of them has
failed, so the walk draws which is the first, given that there is one; those before it are then known
to work. The witnesses do not depend on the law, so one walk has a density under every tilt.
"""

import math

from engine.arrays import Floats
from engine.jit import inlined, routine
from engine.simulate.random import Rng, uniform
from engine.static.states import State, is_up, settle
from engine.static.tilts import Tilts, draw_unknown, mixture_density, start_tilted


@routine
def walk_down(tilts: Tilts, state: State, rng: Rng, exposure: Floats) -> float:
    """From a clear state to a down one; returns its weight, or 0 at a dead end. `exposure` is scratch."""
    law = start_tilted(tilts, state, rng)
    while is_up(state):
        _add_up_hazards(tilts, state, exposure)
        if exposure[law] == 0:
            return 0.0
        for other in range(len(exposure)):
            tilts.ratios[other] -= math.log(-math.expm1(-exposure[other]))
        _fail_first(tilts, law, state, -math.log1p(uniform(rng) * math.expm1(-exposure[law])))
    weight = 1 / mixture_density(tilts, state)
    draw_unknown(tilts, 0, state, rng)
    return weight


@inlined
def _exposed(tilts: Tilts, state: State, group: int) -> int:
    """The units that the witness relies on, and that are not yet known to work."""
    return int(state.groups[group].count - state.groups[group].tolerance - tilts.known_up[group])


@inlined
def _add_up_hazards(tilts: Tilts, state: State, exposure: Floats) -> None:
    for law in range(len(exposure)):
        exposure[law] = 0.0
    for group in range(len(state.groups)):
        units = _exposed(tilts, state, group)
        if units > 0:
            for law in range(len(exposure)):
                exposure[law] += units * tilts.hazards[group, law]


@inlined
def _fail_first(tilts: Tilts, law: int, state: State, room: float) -> None:
    """Pass exposed units as working until their hazards have used up `room`; the next one fails."""
    last = 0
    for group in range(len(state.groups)):
        units, hazard = _exposed(tilts, state, group), tilts.hazards[group, law]
        if units > 0 and hazard > 0:
            last = group
            if room < units * hazard:
                tilts.known_up[group] += min(int(room / hazard), units - 1) + 1
                break
            tilts.known_up[group] += units
            room -= units * hazard
    tilts.known_up[last] -= 1
    settle(state, last, state.groups[last].failed + 1)
