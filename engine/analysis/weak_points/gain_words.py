"""Gains and cuts in plain words. Everything here is text, and none of it markup."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from engine.analysis.figures import exact_percent
from engine.analysis.weak_points.gains import Gain
from engine.analysis.weak_points.levers import Lever
from engine.model.system import Rate
from engine.phrases import listed, number, plural


class ChangeWords(NamedTuple):
    better: str
    worse: str


CHANGE_WORDS = {
    "unavailability": ChangeWords("less downtime", "more downtime"),
    "failure-frequency": ChangeWords("fewer outages", "more outages"),
    "mttf": ChangeWords("longer MTTF", "shorter MTTF"),
    "mean-down-time": ChangeWords("shorter outages", "longer outages"),
    "gamma": ChangeWords("less risk per cycle", "more risk per cycle"),
}
_MOST_DECIMALS = 3


def side_in_words(side: Rate, step: float, gains: Sequence[Gain]) -> str:
    """A step in all the levers of one side, such as `10% fewer failures`."""
    plain = all(gain.lever.parameter == side for gain in gains)
    words = {
        "failure": "fewer failures",
        "repair": "shorter repairs" if plain else "shorter repairs or waits",
    }
    return f"{exact_percent(step)} {words[side]}"


def remedies(
    levers: Sequence[Lever],
    step: float,
    mark: Callable[[str], str] = str,
    most: int = 4,
    escape: Callable[[str], str] = str,
) -> str:
    """A step in any one of some levers, such as `10% fewer failures of any one of a or b`.

    `mark` is applied to each name, and `escape` to the other words, which may hold an id too.
    """
    names = defaultdict(list)
    for lever in levers:
        names[lever.remedy, lever.when].append(mark(lever.name))
    return ", or ".join(
        f"{exact_percent(step)} {remedy} {'any one of ' * bool(own[1:])}{listed(own, 'or', most)}"
        + f" {escape(when)}" * bool(when)
        for (remedy, when), own in names.items()
    )


def rivals_in_words(rivals: int, gains: Sequence[Gain]) -> str:
    return f"{plural(rivals, f'other {noun_for(gains)}')}, known only roughly, may gain as much"


def noun_for(gains: Sequence[Gain]) -> str:
    """What is ranked: a `group` where each has one place, and otherwise a `weak point`."""
    return "weak point" if any(gain.lever.aspect for gain in gains) else "group"


def share_and_doubt(share: float, half_width: float) -> tuple[str, str]:
    """A share and its half-width in percentage points, such as (`3.14%`, `±0.06`).

    The half-width keeps two digits if it starts with 1 or 2.
    """
    decimals = min(max(-math.floor(math.log10(100 * half_width / 3 or 1)), 0), _MOST_DECIMALS)
    return f"{100 * share:z.{decimals}f}%", f"±{max(100 * half_width, 10**-decimals):.{decimals}f}"


def effect(share: float, measure: str) -> str:
    """A gain in words, such as `3.1% less downtime`."""
    outcome = CHANGE_WORDS[measure]
    return f"{number(100 * abs(share), 2)}% {outcome.better if share > 0 else outcome.worse}"


def gain_sentence(gain: Gain, measure: str, step: float, *, clear: bool) -> str:
    """`clear` says whether the gain can be told from zero."""
    if clear:
        outcome = f"gives about {effect(gain.share, measure)}"
    else:
        outcome = f"changes it by under {number(100 * (abs(gain.share) + gain.half_width), 2)}%, if at all"
    doubt = "" if gain.trusted else " Not trusted yet: too few samples carry it."
    return f"{remedies([gain.lever], step, '“{}”'.format)} {outcome}.{doubt}"
