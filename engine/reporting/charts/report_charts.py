"""The charts in the report of a saved run or study."""

from collections.abc import Iterator
from dataclasses import replace

from engine.analysis.figures import cut_in_words, exact_percent, percent
from engine.analysis.weak_points.cut_shares import with_cut_shares
from engine.measures import MEASURES
from engine.model.system import Model
from engine.reporting.answer_words import ranked_points
from engine.reporting.charts.axes import Notation, linear_axis, rows_axis
from engine.reporting.charts.description import CONTRAST, INK, PLAIN, Bars, Chart, Dots, datum
from engine.reporting.charts.mission_charts import mission_chart
from engine.reporting.charts.race_charts import estimate_charts, estimates_heading, time_chart, width_chart
from engine.reporting.charts.study_charts import study_charts
from engine.reporting.charts.svg import SvgChart, to_svg
from engine.results import Interval, Result
from engine.store.saved_run import SavedRun
from engine.store.saved_study import Saved, SavedStudy

_MOST_BARS = 12


def charts_of(run: Saved, *, of_the_simulation: bool = True) -> list[SvgChart]:
    """Every chart of the run or study that has something to show, as SVG.

    Without `of_the_simulation`, a run has only its charts about the system.
    """
    if isinstance(run, SavedStudy):
        charts = list(study_charts(run.study))
    else:
        charts = [*_system_charts(run), *(_simulation_charts(run) if of_the_simulation else ())]
    return [to_svg(chart) for chart in charts if any(mark.data for mark in chart.marks)]


def _system_charts(run: SavedRun) -> Iterator[Chart]:
    time_unit = run.model.time_unit
    for result in (standing.result for standing in run.answers):
        asked = result.settings
        truth = run.truths.get(asked.measure)
        curve = mission_chart(result, truth, None, time_unit, logarithmic=asked.downtime is not None)
        yield replace(curve, note=f"{curve.note}, with its {exact_percent(asked.confidence)} band")
        yield from _weak_points(with_cut_shares(result, run.model), run.model)


def _simulation_charts(run: SavedRun) -> Iterator[Chart]:
    """How the estimate for the first question converged."""
    asked, time_unit = run.races[0][0].result.settings, run.model.time_unit
    truth = run.truths.get(asked.measure) if asked.sensitivity is None else None
    standings = run.races[0]
    if len(standings) > 1:
        yield time_chart(standings, truth)
    heading = estimates_heading(standings, truth, time_unit)
    for chart in estimate_charts(standings, truth, "Events"):
        title = f"How the estimate{f' of {chart.title}' * (len(standings) > 1)} settled"
        yield replace(chart, title=title, note=heading + f"; it ends at {chart.note}" * bool(chart.note))
    widths = width_chart(standings, truth, "Events")
    yield replace(widths, title="How the interval narrowed", note=f"{widths.title}, {widths.note}")


def _weak_points(result: Result, model: Model) -> Iterator[Chart]:
    points = ranked_points(result, model)[:_MOST_BARS]
    rows = [
        (own.title, PLAIN if own.lever.side == "failure" else CONTRAST, own.elasticity, own.trusted)
        for own in points
    ]
    noun = "parameter" if any(own.lever.aspect for own in points) else "rate"
    title = f"{MEASURES[result.settings.measure].title}: the {noun}s that matter most"
    yield _bar_chart(title, rows, f"% change for 1% more of the {noun}", "number")
    if cuts := result.cut_shares[:_MOST_BARS]:
        shares = [(cut_in_words(cut, model), PLAIN, cut.share, result.trusted) for cut in cuts]
        together = percent(sum(cut.share.estimate or 0 for cut in cuts))
        words = f"Share of the {cuts[0].of}; {together} for these together"
        yield _bar_chart("How the system goes down", shares, words, "percent")


def _bar_chart(
    title: str, rows: list[tuple[str, str, Interval, bool]], words: str, notation: Notation
) -> Chart:
    """A bar with its interval for each row of name, colour, estimate and trust. It is hollow if in doubt."""
    data = [datum(row, interval, trusted) for row, (_, _, interval, trusted) in enumerate(rows)]
    bars = [Bars([each], row[1], opacity=0.9 * each.trusted) for each, row in zip(data, rows, strict=True)]
    ends = [end for each in data for end in (each.low, each.value, each.high)]
    across, names = linear_axis([0, *ends], words, notation), rows_axis([row[0] for row in rows])
    return Chart(title, across, names, [*bars, Dots(data, INK, size=6)])
