"""A run's answers and warnings, in words for someone who has not seen the dashboard."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import get_args

from engine.analysis.figures import (
    availability,
    chance,
    exact_duration,
    exact_percent,
    mission_terms,
    nines,
    percent,
    plain_terms,
    plus_or_minus,
    rounded,
    span,
    with_unit,
)
from engine.analysis.true_value import TrueValue
from engine.analysis.verdict import right_value_of, verdict_on
from engine.analysis.weak_points.gain_words import (
    CHANGE_WORDS,
    effect,
    noun_for,
    remedies,
    rivals_in_words,
    side_in_words,
)
from engine.analysis.weak_points.gains import (
    cut_tiers,
    gain_tiers,
    levers_named,
    points_of,
    ranked_gains,
    step_for,
)
from engine.analysis.weak_points.levers import KINDS, WeakPoint, slope_formula
from engine.measures import MEASURES, STATIC
from engine.model.system import Model, Rate
from engine.model.units import HOURS
from engine.phrases import listed, number, sentence, shortened
from engine.results import Interval, Result, Standing
from engine.settings import Settings
from engine.store.saved_run import SavedRun, Summary
from engine.store.saved_study import StudySummary

_LIKELY = 0.2  # above this, "about 1 in n" is too coarse
_EXACT_WIDTH = 2e-4  # gives a true value four or five digits
_MOST_NINES = 9  # a reliability with more of them is written as `1 − …`


@dataclass(frozen=True)
class WordedAnswer:
    figure: str  # empty where there is none that can be believed
    words: str
    details: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.figure} {self.words}".strip()


@dataclass(frozen=True)
class Caution:
    subject: str
    words: str
    bears_on_an_answer: bool


def terms(asked: Settings, value: float, width: float | None, time_unit: str) -> tuple[str, str]:
    """A value as a figure with its unit, and the words that follow it, for any kind of question."""
    if asked.sensitivity is not None:
        figure = with_unit(rounded(value, width), asked.measure, time_unit)
        rate = f"the {KINDS[asked.sensitivity_rate].noun} of {asked.sensitivity}"
        return figure, f"is {slope_formula(asked)}, for {rate}"
    if asked.measure == STATIC:
        return chance(value, width), f"chance to be down {_moment(asked, time_unit)}"
    if asked.horizon is not None:
        return mission_terms(asked, value, width, time_unit)
    return plain_terms(asked.measure, value, 0.1 if width is None else width, time_unit)


def plain_span(asked: Settings, interval: Interval, time_unit: str) -> str:
    """The interval in the analyst's units: `8.1 to 8.3 minutes`, the one bound that is known, or nothing."""
    return span(interval, lambda end, width: terms(asked, end, width, time_unit)[0]) or ""


def question_of(asked: Settings, time_unit: str) -> str:
    """A title for the question, such as `Chance to fail in the mission, 1 year`."""
    horizon, downtime = (t and exact_duration(t * HOURS[time_unit]) for t in (asked.horizon, asked.downtime))
    title = MEASURES[asked.measure].title
    if asked.sensitivity is not None:
        return f"{title}: sensitivity to the {KINDS[asked.sensitivity_rate].noun} of {asked.sensitivity}"
    return f"{title}, {f'{downtime} in ' if downtime else ''}{horizon}" if horizon else title


def answer_of(result: Result, time_unit: str, truth: TrueValue | None = None) -> WordedAnswer:
    asked, interval = result.settings, result.interval
    if not result.trusted or interval.estimate is None:
        words = f"{question_of(asked, time_unit)}: no answer that can be believed"
        return WordedAnswer("", words, ("The warnings say why, and what to try.",))
    details = [
        f"The {exact_percent(asked.confidence)} confidence interval is "
        f"{plain_span(asked, interval, time_unit)}, and it passed every check.",
        *_in_other_words(asked, interval.estimate, interval.rel_half_width),
    ]
    if truth and asked.sensitivity is None:
        figure, _ = terms(asked, truth.value, max(truth.uncertainty, _EXACT_WIDTH), time_unit)
        details.append(f"For comparison, {truth.source}: {figure}.")
    return WordedAnswer(*terms(asked, interval.estimate, interval.rel_half_width, time_unit), tuple(details))


def cautions_about(run: SavedRun) -> list[Caution]:
    """The warnings about a run's entrants, with those that bear on its answers first."""
    answers = [standing.label for standing in run.answers]
    found = [
        Caution(f"{name_of(run, standing)}: {heading}", words, standing.label in answers)
        for standing in run.standings
        for heading, words in _cautions(
            standing.result, right_value_for(run, standing), standing.label in answers
        )
    ]
    return sorted(found, key=lambda caution: not caution.bears_on_an_answer)


def right_value_for(run: SavedRun, standing: Standing) -> float | None:
    """The true value of an entrant's question, or else the best trusted answer to it."""
    asked = standing.result.settings
    truth = run.truths.get(asked.measure) if asked.sensitivity is None else None
    rivals = [each for each in run.standings if each.result.settings.question == asked.question]
    return right_value_of(rivals, truth.value if truth else None)


def name_of(run: SavedRun, standing: Standing) -> str:
    """An entrant's name: its scheme, its question or both, whichever sets it apart from the others."""
    if len(run.races) == 1:
        return standing.label
    asked = standing.result.settings
    question = question_of(asked, run.model.time_unit)
    return question if len(run.races) == len(run.standings) else f"{question}, {standing.label}"


def weak_points_of(result: Result, model: Model) -> Iterator[str]:
    """The best gains and the largest cuts, ranked no more finely than on the Weak points page."""
    asked = result.settings
    if not (result.trusted and (points := points_of(result, model))):
        return
    step = step_for(points)
    for side in get_args(Rate):
        if not (gains := ranked_gains(points, asked.measure, side, {})):
            continue
        ranked = gain_tiers(gains, asked.confidence)
        if (best := ranked.leaders) is None:
            yield f"No {noun_for(gains)} stands out for {side_in_words(side, step, gains)}."
            continue
        action = remedies(levers_named(best.names, gains), step)
        rivals = f"; {rivals_in_words(ranked.rivals, gains)}" * bool(ranked.rivals)
        yield f"{_gain(best.value, asked.measure)} from {action}{rivals}."
    if cuts := cut_tiers(result, model).leaders:
        of = result.cut_shares[0].of
        which = "each of " * (len(cuts.names) > 1) + listed(map(shortened, cuts.names))
        yield f"The loss of {which} makes {percent(cuts.value)} of the {of}."
        if sum(own.share.estimate or 0 for own in result.cut_shares) < 0.5:
            yield f"No few cuts account for most of the {of}."


def _gain(share: float, measure: str) -> str:
    if measure in CHANGE_WORDS:
        return effect(share, measure)
    return f"A gain of {percent(share)} in the {MEASURES[measure].title.lower()}"


def ranked_points(result: Result, model: Model) -> list[WeakPoint]:
    """The sensitivities of the measure that was asked for, with the largest elasticity first."""
    return sorted(points_of(result, model), key=lambda own: -abs(own.elasticity.estimate or 0))


def _cautions(result: Result, right_value: float | None, is_an_answer: bool) -> Iterator[tuple[str, str]]:
    if result.error or not result.trusted:
        said = [*(doubt.reason for doubt in result.doubts), *(doubt.advice for doubt in result.doubts[:1])]
        words = sentence(result.error) if result.error else " ".join(said)
        yield verdict_on(result, right_value).value, words or "It ended before it had an interval."
    elif is_an_answer and result.ending in ("time", "stopped", "abandoned") and result.settings.precision:
        how = "ran out of time" if result.ending == "time" else "was cut off"
        target = f"before its target of ±{exact_percent(result.settings.precision)}"
        yield "ended early", f"It {how} {target}. Its {plus_or_minus(result.interval) or 'interval'} holds."


def _in_other_words(asked: Settings, value: float, width: float | None) -> Iterator[str]:
    if asked.sensitivity is not None or value <= 0:
        return
    if asked.measure.endswith("unavailability"):
        yield f"That is an availability of {availability(float(rounded(value, width)))}, or {nines(value)}."
    elif MEASURES[asked.measure].dimension == "probability" and value < _LIKELY:
        yield f"That is about 1 in {number(1 / value, 2)}."


def _moment(asked: Settings, time_unit: str) -> str:
    if asked.horizon is None:
        return "at a given moment"
    return f"after {exact_duration(asked.horizon * HOURS[time_unit])} with no repair"


def gist_of(summary: Summary | StudySummary) -> str:
    """The answer of a saved run or study in one line, for a list of saved work."""
    if isinstance(summary, StudySummary):
        return summary.answer or "No answer that can be believed"
    return str(answer_of(summary.answer, summary.time_unit))


def reliability(unreliability: float, digits: int, *, exact: bool = False) -> str:
    """One minus the unreliability, to that many of the latter's digits: `0.9785`, or `1 − 2.0e-18`."""
    if unreliability < 10**-_MOST_NINES:
        return f"1 − {number(unreliability, digits)}"
    places = digits - 1 - math.floor(math.log10(unreliability))
    left = round(1 - Decimal(unreliability), places)
    return f"{left.normalize() if exact else left:f}"
