"""The charts of each kind of study."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import singledispatch
from typing import Literal

from engine.analysis.figures import exact_percent, span
from engine.analysis.studies.catalogue import Design
from engine.analysis.studies.cheapest import CheapestDesign
from engine.analysis.studies.cheapest_findings import design_in_words, money
from engine.analysis.studies.coverage import Coverage, CoverageFindings, Share, covers
from engine.analysis.studies.coverage_findings import entrant_name
from engine.analysis.studies.designs import Designs
from engine.analysis.studies.designs_findings import merit_of_b, ratio_in_words, terms_of
from engine.analysis.studies.rarity import Figure, Rarity, RarityPoint
from engine.analysis.studies.rarity_findings import figure_words
from engine.analysis.studies.ratios import more_is_better
from engine.analysis.studies.sizing import SizeSearch
from engine.analysis.studies.sizing_findings import size_in_words, size_label
from engine.analysis.studies.sweep import Sweep
from engine.analysis.studies.sweep_findings import step_label, subject_of, value_in_words
from engine.analysis.studies.targets import VERDICT_WORDS
from engine.analysis.studies.terms import Terms, change
from engine.analysis.studies.trials import TrialOutcome
from engine.analysis.studies.upgrades import Upgrades
from engine.analysis.studies.upgrades_findings import leaders_of
from engine.measures import MEASURES
from engine.phrases import LABEL
from engine.reporting.charts.axes import (
    LINEAR_SPREAD,
    Axis,
    chance_axis,
    linear_axis,
    log_axis,
    named_axis,
    rows_axis,
    tight_log_axis,
    time_axis,
)
from engine.reporting.charts.description import (
    BAD,
    GOOD,
    INK,
    MUTED,
    PLAIN,
    UNSURE,
    Band,
    Bars,
    Chart,
    Datum,
    Dots,
    Line,
    Mark,
    Rule,
    Symbol,
    datum,
)
from engine.reporting.pictures.colours import scheme_colours
from engine.results import Interval

_BY_MERIT = {1: GOOD, 0: UNSURE, -1: BAD}
_BOUNDS: dict[str, Symbol] = {
    "at least": "triangle-up",
    "at most": "triangle-down",
}  # point to the true value
_SHORT_BARS = "bars are intervals, often too short to see"
_MOST_MULTIPLIERS_LABELLED = 9
_COSTS_SHOWN = 3  # times that of the chosen design
_MOST_INTERVALS_DRAWN = 100
_POINTS_OF_COVERAGE = 60


@singledispatch
def study_charts(study: object) -> Iterator[Chart]:
    """The charts of a study as far as it has come, which may be none."""
    raise TypeError(f"no charts for {type(study).__name__}")


@study_charts.register
def _sweep(study: Sweep) -> Iterator[Chart]:
    terms = Terms(study.settings, study.model.time_unit)
    data = [
        _dot(
            p.step,
            own,
            p.outcome.trusted,
            f"{step_label(study, p.step)}: {terms.with_doubt(own)}",
            terms.height(1),
        )
        for p in study.points()
        if (own := p.outcome.interval).estimate
    ]
    yield Chart(
        terms.heading,
        _step_axis(study),
        _measure_axis(terms, [each.value for each in data]),
        [Line(data), Dots(data)],
        note=_SHORT_BARS,
        rules=[Rule(study.today, "Today", upright=True)],
    )


def _step_axis(study: Sweep) -> Axis:
    """The steps of a sweep. A time or a chance is marked with its own values, if it has just one."""
    steps, subject = study.steps, subject_of(study)
    labelled = steps[:: -(-len(steps) // _MOST_MULTIPLIERS_LABELLED)]
    title = subject.removeprefix("the ")
    title = title[0].upper() + title[1:]
    if not study.multiplies:
        return replace(
            linear_axis(steps, f"{title} (units down)"), ticks={at: f"{at:,.0f}" for at in labelled}
        )
    if study.quantity.dimension != "rate" and study.value_at(1):
        ticks = {at: value_in_words(study, at) for at in labelled[:: 1 + (len(labelled) > 5)]}
        return replace(tight_log_axis(steps, title), ticks=ticks)
    return replace(
        tight_log_axis(steps, f"Multiplier on {subject}"), ticks={at: f"{at:.3g}×" for at in labelled}
    )


@study_charts.register
def _sizes(study: SizeSearch) -> Iterator[Chart]:
    terms, runs = Terms(study.settings, study.model.time_unit), sorted(study.best().items())
    marks, target = [], terms.height(study.target)
    for place, (size, run) in enumerate(runs):
        if run.interval.estimate:
            verdict = study.verdict_on(run)
            words = (
                f"{size_in_words(study, size)}: {terms.with_doubt(run.interval)}, {VERDICT_WORDS[verdict]}"
            )
            dot = _dot(place, run.interval, run.trusted, words, terms.height(1))
            marks.append(Dots([dot], _BY_MERIT[verdict], size=12))
    # Where no size meets the target, the largest may lie so near its line that the label would hide them.
    side: Literal["left", "right"] = "left" if study.sizing().enough is None else "right"
    what = "Repair crews" if study.resource.noun == "crew" else "Spare parts"
    yield Chart(
        terms.heading,
        named_axis([size_label(size) for size, _ in runs], what + study.resource.place(study.model)),
        _measure_axis(terms, [target, *(mark.data[0].value for mark in marks)]),
        marks,
        note=_SHORT_BARS,
        rules=[Rule(target, f"Target: {terms.chosen(study.target)}", label_at=side)],
    )


@study_charts.register
def _costs(study: CheapestDesign) -> Iterator[Chart]:
    terms, cost = Terms(study.settings, study.model.time_unit), study.catalogue.cost
    target, chosen = terms.height(study.target), study.chosen()

    def dot(run: TrialOutcome[Design]) -> Datum:
        what = f"{design_in_words(study, run.key)}, for {money(cost(run.key))}" if run.key else "Today"
        words = f"{what}:\n{terms.with_doubt(run.interval)}, {VERDICT_WORDS[study.verdict_on(run)]}"
        return _dot(cost(run.key), run.interval, run.trusted, words, terms.height(1))

    frontier = study.frontier()
    # Far dearer designs would squeeze those that the choice was made among into a corner.
    reach = _COSTS_SHOWN * cost(chosen) if chosen and cost(chosen) else math.inf
    runs = [run for run in study.by_cost() if run.interval.estimate and cost(run.key) <= reach]
    efficient = [dot(run) for run in frontier if cost(run.key) <= reach]
    # Money between two designs buys no more than the cheaper of them, so the frontier is a staircase.
    stairs = efficient[:1]
    for each in efficient[1:]:
        stairs += [Datum(each.at, stairs[-1].value), each]
    on_it = {run.key for run in frontier}
    legend = {"Other designs": MUTED, "Best for the money": PLAIN, "Chosen": GOOD}
    others, best, choice = legend
    marks = [
        Dots([dot(run) for run in runs if run.key not in on_it], MUTED, size=5, series=others),
        Line(stairs, PLAIN, width=1.8, series=best),
        Dots(efficient, PLAIN, series=best),
        Dots([dot(run) for run in runs if run.key == chosen], GOOD, size=16, series=choice),
    ]
    costs = [cost(run.key) for run in runs]
    across = linear_axis([0, *costs], "Cost")
    across = replace(
        across, start=-0.03 * across.end, ticks={at: money(at) for at in across.labels() if at >= 0}
    )
    heights = [terms.height(run.interval.estimate or 0) for run in runs]
    yield Chart(
        f"{terms.heading}, against cost",
        across,
        _measure_axis(terms, [target, *heights]),
        marks,
        note="each dot is a design",
        rules=[Rule(target, f"Target: {terms.chosen(study.target)}", label_at="left")],
        legend=legend,
    )


@study_charts.register
def _upgrades(study: Upgrades) -> Iterator[Chart]:
    if not (ranking := study.ranking()):
        return
    leaders, dots, bars = leaders_of(study), [], []
    for row, each in enumerate(ranking):
        if each.gain.estimate is not None:
            dots.append(
                _dot(row, each.gain, each.trusted, "{}: {} ({})".format(each.group, *change(each.ratio)))
            )
            colour, opacity = PLAIN if each.trusted else UNSURE, 0.9 if each.group in leaders else 0.4
            bars.append(Bars([Datum(row, each.gain.estimate)], colour, opacity=opacity))
    way = "More" if more_is_better(study.settings.measure) else "Less"
    noun = Terms(study.settings, study.model.time_unit).noun
    yield Chart(
        "Gain from one more unit",
        linear_axis([0, *_extent(dots)], f"{way} {noun}", "percent"),
        rows_axis([each.group for each in ranking], LABEL),
        [*bars, Dots(dots, INK, size=6)],
    )


@study_charts.register
def _designs(study: Designs) -> Iterator[Chart]:
    comparisons, marks = study.comparisons(), []
    for row, each in enumerate(comparisons):
        if each.ratio.estimate:
            dot = _dot(row, each.ratio, each.trusted, "{} ({})".format(*ratio_in_words(each)))
            marks.append(Dots([dot], _BY_MERIT[merit_of_b(each)], size=12))
    if marks:
        reach = max(1.05, *(max(end, 1 / end) for mark in marks for end in _extent(mark.data) if end > 0))
        yield Chart(
            "B against A",
            tight_log_axis([1 / reach, reach], "B over A"),
            rows_axis([terms_of(study, each).heading for each in comparisons], 30),
            marks,
            note="bars are intervals",
            rules=[Rule(1, "Same", upright=True)],
        )


@study_charts.register
def _rarity(study: Rarity) -> Iterator[Chart]:
    lanes = study.lanes()
    colours = scheme_colours([settings.scheme for settings in study.entrants.values()])
    legend = dict(zip(lanes, colours, strict=True))
    axis = tight_log_axis(study.epsilons, "ε (rarer to the right)")
    ticks = {epsilon: f"{epsilon:.2g}".replace("e-0", "e-") for epsilon in study.epsilons}
    across = replace(axis, start=axis.end, end=axis.start, ticks=ticks)

    def chart(title: str, note: str, figure_of: Callable[[RarityPoint], Figure | None]) -> Chart:
        marks: list[Mark] = []
        for label, lane in lanes.items():
            data = [_figure_dot(point, own) for point in lane if (own := figure_of(point)) and own.value]
            marks += [Line(data, legend[label], series=label), Dots(data, legend[label], series=label)]
        values = [each.value for mark in marks for each in mark.data]
        waiting = None if values else "Nothing to draw so far"
        return Chart(title, across, log_axis(values), marks, note=note, legend=legend, placeholder=waiting)

    yield chart("Relative error of one sample", "lower is better; ▲▼ are bounds", lambda point: point.error)
    yield chart("Gain over crude", "VRTR; higher is better", lambda point: point.vrtr)
    yield _agreement(lanes, legend, across)


def _figure_dot(point: RarityPoint, figure: Figure) -> Datum:
    symbol, hover = _BOUNDS.get(figure.basis), f"{point.label}: {figure_words(figure)}"
    trusted, size = figure.basis != "not trusted", 12 if symbol else 8
    return Datum(point.epsilon, figure.value, trusted=trusted, hover=hover, size=size, symbol=symbol)


def _agreement(lanes: Mapping[str, Sequence[RarityPoint]], legend: Mapping[str, str], across: Axis) -> Chart:
    marks = []
    for label, lane in lanes.items():
        dots = [
            _dot(point.epsilon, share, point.outcome.trusted, f"{label}: {span(share)}")
            for point in lane
            if (share := point.against_referee).estimate is not None
        ]
        marks.append(Dots(dots, legend[label], size=8, series=label))
    reach = 1.5 * max([0.01, *(abs(dot.value - 1) for mark in marks for dot in mark.data)])
    up = Axis(max(1 - reach, -0.05), min(1 + reach, 2), notation="percent")
    title, note = "Share of auto's answer", "with its interval"
    return Chart(title, across, up, marks, note=note, rules=[Rule(1)], legend=legend)


@study_charts.register
def _coverage(study: Coverage) -> Iterator[Chart]:
    if not (every := study.findings_so_far()):
        return
    promised = study.settings.confidence
    note = f"dashed: the {exact_percent(promised)} promised"
    if len(study.entrants) == 1:
        yield _first_intervals(every[0])
        data = _running_coverage(every[0], max(study.seeds // _POINTS_OF_COVERAGE, 1))
        up = Axis(max(min(0.7, (data[-1].low or 0) - 0.1), -0.02), 1.01, notation="percent")
        marks = [Band(data), Line(data, readout=True)]
        yield Chart(
            "Share that holds it", Axis(0, study.seeds, "Runs"), up, marks, note=note, rules=[Rule(promised)]
        )
        return
    dots = [
        Dots(
            [datum(row, found.of_all.interval, hover=f"{found.of_all.covered:,} of {found.of_all.runs:,}")],
            BAD if found.against_promise < 0 else PLAIN,
        )
        for row, found in enumerate(every)
    ]
    yield Chart(
        "Share that holds the true value",
        Axis(min(0.7, promised, *(each.data[0].low or 0 for each in dots)) - 0.02, 1.02, notation="percent"),
        rows_axis([entrant_name(found.settings) for found in every]),
        dots,
        note=note,
        rules=[Rule(promised, upright=True)],
    )


def _first_intervals(found: CoverageFindings) -> Chart:
    truth, runs = found.truth.value, found.runs[:_MOST_INTERVALS_DRAWN]
    dots: dict[str, list[Datum]] = {PLAIN: [], BAD: []}
    for place, run in enumerate(runs, 1):
        if run.interval.estimate is not None:
            dot = _dot(place, run.interval, run.trusted, f"Seed {run.settings.seed}", 1 / truth)
            dots[PLAIN if covers(run.interval, truth) else BAD].append(dot)
    return Chart(
        f"The first {len(runs)} intervals",
        linear_axis([1, len(runs)], "Run"),
        linear_axis([1, *_extent(dots[PLAIN] + dots[BAD])], "Of the true value", "percent"),
        [Dots(data, colour, size=4) for colour, data in dots.items()],
        note="orange ones miss",
        rules=[Rule(1)],
    )


def _running_coverage(found: CoverageFindings, step: int) -> list[Datum]:
    """The share of the intervals that hold the true value, after every `step` runs."""
    hits = [covers(run.interval, found.truth.value) for run in found.runs]
    counts = sorted({*range(5, len(hits), step), len(hits)})
    return [datum(runs, Share(sum(hits[:runs]), runs).interval) for runs in counts]


def _dot(at: float, interval: Interval, trusted: bool, words: str, scale: float = 1) -> Datum:
    return datum(at, interval, trusted, words if trusted else f"{words}, not trusted", scale)


def _extent(data: Sequence[Datum]) -> list[float]:
    """The values and the ends of their intervals."""
    return [end for each in data for end in (each.low, each.value, each.high) if end is not None]


def _measure_axis(terms: Terms, heights: Sequence[float]) -> Axis:
    heights = heights or [1.0]
    wide = max(heights) > LINEAR_SPREAD * min(heights)
    if terms.is_time:
        return time_axis([min(heights) / 1.3, *heights], wide, headroom=1.3 if wide else 1.15)
    if MEASURES[terms.asked.measure].dimension == "probability":
        return chance_axis(heights, wide, headroom=1.15)
    return log_axis(heights) if wide else Axis(0, 1.15 * max(heights))
