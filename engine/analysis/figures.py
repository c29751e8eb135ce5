"""Numbers as an analyst would say them, with no more digits than their interval supports."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal

from engine.measures import MEASURES
from engine.model.system import Group, Model
from engine.model.units import HOURS
from engine.phrases import number, plural
from engine.results import CutShare, Interval
from engine.settings import Settings

SMALLEST_PERCENTAGE = 1e-5
# A relative half-width below this is past the last digit that is shown, and comes from rounding alone.
EXACT_WIDTH, EXACT_DIGITS = 1e-7, 7
WITHIN_THE_DIGITS = "within the last digit"
MTTF_ABOVE_MTBF = (
    "The mean time to failure can be longer than the mean time between outages: it counts from a start with "
    "every unit working, while an outage often ends with other units still failed, so the next comes sooner."
)
_NAMED_IN_A_POOL = 4
_TIME_WORDS = {"yr": "years", "d": "days", "h": "hours", "min": "minutes", "s": "seconds"}


def digits_for(value: float | None, rel_half_width: float | None) -> int:
    """The significant digits to show: at least two, and down to the first that is uncertain."""
    if not value or rel_half_width is None:
        return 2
    if rel_half_width < EXACT_WIDTH:
        return EXACT_DIGITS
    size = math.log10(abs(value))
    doubt = size + math.log10(rel_half_width)
    return max(math.floor(size) - math.floor(doubt) + 1, 2)


def rounded(value: float, rel_half_width: float | None) -> str:
    return number(value, digits_for(value, rel_half_width))


def is_exact(interval: Interval) -> bool:
    """Whether the interval is so narrow that its ends would print alike."""
    return interval.rel_half_width is not None and interval.rel_half_width < EXACT_WIDTH


def span(interval: Interval, figure: Callable[[float, float | None], str] | None = None) -> str | None:
    """`1.56e-5 to 1.58e-5`, the one bound that is known, or words for an interval with no visible width.

    `figure` formats one end, given the relative half-width. A unit that both ends share is written once.
    """
    if is_exact(interval):
        return WITHIN_THE_DIGITS
    ends, width = (interval.low, interval.high), interval.rel_half_width
    if width is None and interval.low and interval.high:  # mere bounds, which may lie close or meet
        width = (interval.high - interval.low) / (abs(interval.high) + abs(interval.low))
    digits = digits_for(interval.estimate or interval.high, width)
    low, high = (
        None if end is None else figure(end, width) if figure else number(end, digits) for end in ends
    )
    if low and high:
        return high if low == high else f"{low.removesuffix(' ' + high.partition(' ')[2])} to {high}"
    return f"above {low}" if low else f"below {high}" if high else None


def half_width(share: float) -> str:
    """A relative half-width as a percentage with two digits: `±0.91%` or `±0.000020%`."""
    return "negligible" if share < EXACT_WIDTH else f"±{Decimal(number(100 * share, 2).replace(',', '')):,f}%"


def plus_or_minus(interval: Interval, figure: str = "") -> str:
    """The half-width to print after a figure, or nothing if it is too small to affect the digits shown."""
    if interval.rel_half_width is None or is_exact(interval):
        return ""
    # A percentage of a percentage would be read as points.
    return half_width(interval.rel_half_width) + " of that" * figure.endswith("%")


def count(value: float) -> str:
    """A count in short: `812`, `9,640` or `31.5 M`."""
    for size, letter in ((1e9, "G"), (1e6, "M")):
        if value >= size:
            return f"{number(value / size)} {letter}"
    return f"{value:,.0f}"


def percent(share: float) -> str:
    return f"{number(100 * share, 2)}%"


def exact_percent(share: float) -> str:
    """A percentage without rounding, for a figure that the user chose, such as a confidence level."""
    return f"{100 * share:g}%"


def duration(hours: float, rel_half_width: float | None = None) -> str:
    unit = unit_for(hours)
    if 1e-9 <= (seconds := hours / HOURS["s"]) < 1e-3:  # which would otherwise take a power of ten
        return f"{rounded(1e6 * seconds, rel_half_width)} microseconds"
    return f"{rounded(hours / HOURS[unit], rel_half_width)} {_TIME_WORDS[unit]}"


def exact_duration(hours: float) -> str:
    """A time that the user chose, in the unit that makes it round: `1 month`, `90 days`, `26.28 seconds`."""
    for unit, words in (("yr", "years"), ("mo", "months"), *_TIME_WORDS.items()):
        amount = round(hours / HOURS[unit], 9)
        # 90 minutes is round, but 2,190 minutes reads better as 36.5 hours.
        if 1 <= amount < 1e7 and amount.is_integer() and (amount <= 120 or unit in ("yr", "d", "h")):
            return plural(int(amount), words[:-1])
    unit = unit_for(hours)
    return f"{hours / HOURS[unit]:.4g} {_TIME_WORDS[unit]}"


def unit_for(hours: float) -> str:
    """The largest unit of time that fits into these hours at least twice."""
    return next((unit for unit in _TIME_WORDS if hours >= 2 * HOURS[unit]), "s")


def chance(value: float, rel_half_width: float | None) -> str:
    """A probability as a percentage, or in powers of ten where a percentage would be mostly zeros."""
    if value < SMALLEST_PERCENTAGE:
        return rounded(value, rel_half_width)
    return f"{rounded(100 * min(value, 1), rel_half_width)}%"


def clock(seconds: float) -> str:
    """A computing time in words: `40 ms`, `3.2 s` or `12 minutes`."""
    if seconds < 1:
        return f"{number(1000 * seconds, 2)} ms"
    return f"{number(seconds, 2)} s" if seconds < 120 else duration(seconds * HOURS["s"])


def plain_terms(measure: str, value: float, width: float, time_unit: str) -> tuple[str, str]:
    """A figure with its unit, and the words that follow it: ("8.24 minutes", "down per year")."""
    hours = HOURS[time_unit]
    match measure:
        case "unavailability":
            return duration(value * HOURS["yr"], width), "down per year"
        case "failure-frequency":
            return rounded(value * HOURS["yr"] / hours, width), "outages per year"
        case "gamma":
            return rounded(value, width), "outage risk per cycle"
        case "mttf":
            return duration(value * hours, width), "to the first outage, on average"
        case "mtbf":
            return duration(value * hours, width), "between outages, on average"
        case "mean-down-time":
            return duration(value * hours, width), "per outage, on average"
    return with_unit(rounded(value, width), measure, time_unit), MEASURES[measure].title.lower()


def mttf_remark(measures: Mapping[str, Interval]) -> str:
    """`MTTF_ABOVE_MTBF` where these figures, by measure, show that order; otherwise nothing.

    The failure frequency stands in for an MTBF that is not among them, as it is its reciprocal.
    """
    mttf, mtbf, frequency = (measures.get(name, Interval()) for name in ("mttf", "mtbf", "failure-frequency"))
    between = mtbf.estimate or (frequency.estimate and 1 / frequency.estimate)
    if not mttf.estimate or not between:
        return ""
    return MTTF_ABOVE_MTBF if float(f"{mttf.estimate:.4g}") > float(f"{between:.4g}") else ""


def mission_terms(asked: Settings, value: float, width: float | None, time_unit: str) -> tuple[str, str]:
    """A mission measure's figure with its unit, and the words that follow it, as in `plain_terms`."""
    hours = (asked.horizon or 0) * HOURS[time_unit]
    if asked.measure == "interval-unavailability":
        return duration(value * hours, width), f"down in {exact_duration(hours)}, on average"
    return chance(value, width), f"chance of {mishap(asked, time_unit)}"


def mishap(asked: Settings, time_unit: str) -> str:
    """The event whose probability a mission measure is, such as `an outage within 1 year`."""
    horizon, downtime = (exact_duration((t or 0) * HOURS[time_unit]) for t in (asked.horizon, asked.downtime))
    return f"more than {downtime} down in {horizon}" if asked.downtime else f"an outage within {horizon}"


def with_unit(figure: str, measure: str, time_unit: str) -> str:
    return f"{figure} {MEASURES[measure].unit(time_unit)}".rstrip()


def nines(unavailability: float) -> str:
    """The availability as a number of nines, rounded down: a system with 4.97 nines does not have five."""
    return f"{max(math.floor(-10 * math.log10(unavailability) + 1e-9), 0) / 10:.1f} nines"


def availability(unavailability: float) -> str:
    """The availability as a percentage, to three digits of the unavailability: `99.999%`, `99.99905%`."""
    decimals = max(math.ceil(-math.log10(100 * unavailability + 1e-24)) + 2, 2)
    return f"{100 - Decimal(f'{100 * unavailability:.{decimals}f}'):f}".rstrip("0").rstrip(".") + "%"


def clause_in_words(pool: Sequence[Group], failed: int, *, in_full: bool = False) -> str:
    """One part of a cut: `pump`, `2 of disks` or `any 3 of (a, b)`."""
    if len(pool) == 1:
        return pool[0].id if failed == pool[0].count else f"{failed} of {pool[0].id}"
    named = pool if in_full else pool[:_NAMED_IN_A_POOL]
    return f"any {failed} of ({', '.join(group.id for group in named)}{', …' * (len(pool) > len(named))})"


def cut_in_words(cut: CutShare, model: Model, *, in_full: bool = False) -> str:
    pools = (([model.groups[model.index[name]] for name in names], failed) for names, failed in cut.clauses)
    return " + ".join(clause_in_words(pool, failed, in_full=in_full) for pool, failed in pools)


def file_stem(title: str) -> str:
    return re.sub(r"[\W_]+", "-", title.lower())[:60].strip("-") or "model"


def model_facts(model: Model) -> str:
    size = [plural(len(model.links), "link")] if model.links else []
    if model.units != len(model.links):
        size.append(plural(model.units, "unit"))
    if model.without_rates:
        return " · ".join([*size, "no rates"])
    if not any(group.modes for group in model.groups):
        return " · ".join([*size, "no repair"])
    if len(pools := model.crew_pools) > 1:
        return " · ".join([*size, f"{len(pools):,} pools of crews"])
    return " · ".join([*size, plural(pools[0].crews, "crew") if pools[0].crews else "unlimited crews"])
