"""Axes of times and chances, with ticks in the analyst's units. Times are in hours."""

import math
from collections.abc import Sequence

from engine.model.units import HOURS
from pages.race.axes import log_axis
from pages.shared.live_chart import Spec
from pages.shared.wording import SMALLEST_PERCENTAGE, unit_for

_MOST_TICKS = 6
# Round lengths of time: the first are ticks when the range is wide, and the others join as it narrows.
_ROUND_TIMES = (
    {"s": (1e-3, 1), "min": (1,), "h": (1,), "d": (1,), "mo": (1,), "yr": (1, 10, 100, 1000, 10_000)},
    {"s": (0.01, 0.1, 10), "min": (10,), "h": (6,), "wk": (1,)},
    {"s": (0.3, 3, 30), "min": (3, 30), "h": (3, 12), "d": (3,), "mo": (3,), "yr": (3, 30, 300)},
)
_STEPS = {
    "s": (1, 2, 5, 10, 15, 30),
    "min": (1, 2, 5, 10, 15, 30),
    "h": (1, 2, 3, 6, 12),
    "d": (1, 2, 5, 10, 15),
    "mo": (1, 2, 3, 6),
}


def time_axis(hours: Sequence[float], logarithmic: bool, headroom: float = 1.03) -> Spec:
    longest = max(hours) * headroom
    if logarithmic:
        shortest = min(time for time in hours if time > 0) / 1.2
        ticks = _round_times(shortest, 1.2 * longest)
        axis = {"type": "log", "range": [math.log10(shortest), math.log10(1.2 * longest)]}
    else:
        ticks, axis = _even_times(longest), {"type": "linear", "range": [0, longest]}
    if len(ticks) < 2:
        return {**axis, "ticksuffix": " h"}
    return {**axis, "tickvals": list(ticks), "ticktext": list(ticks.values())}


def chance_axis(chances: Sequence[float], logarithmic: bool, headroom: float = 1.08) -> Spec:
    highest, lowest = max(chances), min(value for value in chances if value > 0)
    if logarithmic:
        axis = log_axis([lowest, highest])
        axis["range"][1] = min(axis["range"][1], 0.1)
    else:
        axis = {"type": "linear", "range": [0, min(highest * headroom, 1.04)]}
    in_percent = (lowest if logarithmic else highest) >= SMALLEST_PERCENTAGE
    return {**axis, "tickformat": ".3~p"} if in_percent else axis


def _round_times(shortest: float, longest: float) -> dict[float, str]:
    ticks: dict[float, str] = {}
    for level in _ROUND_TIMES:
        more = {amount * HOURS[unit]: f"{amount:g} {unit}" for unit in level for amount in level[unit]}
        more = {time: words for time, words in more.items() if shortest <= time <= longest}
        if len(ticks) + len(more) > _MOST_TICKS + 1 and len(ticks) >= 2:
            break
        ticks |= more
    return ticks


def _even_times(longest: float) -> dict[float, str]:
    unit = "mo" if 4 * HOURS["mo"] <= longest < 2 * HOURS["yr"] else unit_for(longest)
    least = longest / HOURS[unit] / (_MOST_TICKS + 0.5)
    decimal = [factor * 10.0 ** math.floor(math.log10(least)) for factor in (1, 2, 5, 10)]
    step = next(step for step in (*(_STEPS.get(unit, ()) if least > 0.5 else ()), *decimal) if step >= least)
    amounts = [step * count for count in range(int(longest / HOURS[unit] / step) + 1)]
    return {amount * HOURS[unit]: f"{amount:g} {unit}" if amount else "0" for amount in amounts}
