"""The race's two charts: where each estimate stands, and how fast its interval narrows."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from engine.measures import MEASURES
from engine.results import Point, Standing
from engine.runs.truth import TrueValue
from pages.race.verdict import Verdict, best_trusted, verdict_on
from pages.shared.colours import translucent
from pages.shared.live_chart import ALARM, INK, PAPER, Chart, Spec
from pages.shared.text import escape_plotly
from pages.shared.wording import exact_percent, number, percent

EFFORTS: dict[str, Callable[[Point], float]] = {
    "CPU time": lambda point: point.cpu_seconds,
    "Events": lambda point: point.events,
}
_EFFORT_TITLES = {"CPU time": "CPU time of each scheme (s)", "Events": "Simulated events"}
# Estimates further apart than this factor need a logarithmic axis.
_LINEAR_SPREAD = 5


@dataclass(frozen=True)
class Lane:
    """One entrant's history, ready to draw."""

    name: str
    colour: str
    verdict: Verdict
    points: list[Point]
    efforts: list[float]

    @property
    def believed(self) -> list[bool]:
        # A value that proves wrong was wrong all along, whatever the checks said at the time.
        return [point.trusted and self.verdict is not Verdict.WRONG for point in self.points]


def race_charts(
    standings: Sequence[Standing],
    colours: Sequence[str],
    truth: TrueValue | None,
    time_unit: str,
    effort: str,
) -> list[Chart]:
    settings = standings[0].result.settings
    lanes = [_lane(standing, colour, effort) for standing, colour in zip(standings, colours, strict=True)]
    lanes = [lane for lane in reversed(lanes) if lane.points]  # the first entrant is drawn on top
    across = {
        "title": {"text": _EFFORT_TITLES[effort]},
        **_log_axis([x for lane in lanes for x in lane.efforts]),
    }
    measure, best = MEASURES[settings.measure], best_trusted(standings)
    unit = measure.unit(time_unit)
    centre = truth.value if truth else best.result.interval.estimate if best else None
    estimates = _estimates(lanes, truth, centre, across)
    return [
        Chart(
            f"{measure.title} ({unit})" if unit else measure.title,
            *estimates,
            note=f"with {exact_percent(settings.confidence)} bands; dotted while not trusted",
        ),
        Chart("Relative half-width", *_widths(lanes, settings.precision, across), note="lower is better"),
    ]


def _lane(standing: Standing, colour: str, effort: str) -> Lane:
    spent = EFFORTS[effort]
    points = [point for point in standing.history if point.interval.estimate and spent(point) > 0]
    return Lane(standing.label, colour, verdict_on(standing.result), points, [spent(p) for p in points])


def _estimates(
    lanes: list[Lane], truth: TrueValue | None, centre: float | None, across: Spec
) -> tuple[list[Spec], Spec]:
    axis = _estimate_axis(lanes, centre)
    logarithmic = axis.get("type") == "log"
    traces = [band for lane in lanes for band in _bands(lane, logarithmic)]
    layout: Spec = {"xaxis": across, "yaxis": axis, "annotations": []}
    for lane in lanes:
        values = [point.interval.estimate for point in lane.points]
        traces += _lines(lane, values, ".4~g")
        layout["annotations"] += _flag(lane, values[-1], layout["yaxis"])
    if truth and truth.value > 0:
        doubt = f" ±{percent(truth.uncertainty)}" if truth.uncertainty >= 1e-4 else ""
        _mark_level(layout, truth.value, f"true value {number(truth.value, 4)}{doubt}")
    return traces, layout


def _widths(lanes: list[Lane], target: float | None, across: Spec) -> tuple[list[Spec], Spec]:
    traces, shown = [], [100 * target] if target else []
    layout: Spec = {"xaxis": across, "annotations": []}
    for lane in lanes:
        widths = [100 * width if (width := p.interval.rel_half_width) else None for p in lane.points]
        traces += _lines(lane, widths, ".2~r", "%")
        shown += filter(None, widths)
    layout["yaxis"] = {**_log_axis(shown), "tickprefix": "±", "ticksuffix": "%"}
    for lane in lanes:
        layout["annotations"] += _flag(
            lane, 100 * (lane.points[-1].interval.rel_half_width or 0), layout["yaxis"]
        )
    if target:
        _mark_level(layout, 100 * target, f"target ±{exact_percent(target)}")
    return traces, layout


def _log_axis(values: Sequence[float]) -> Spec:
    """Ends on half decades, so that the axis moves seldom while the lines grow."""
    low, high = (math.log10(min(values)), math.log10(max(values))) if values else (-1, 1)
    low, high = math.floor(2 * low - 0.1) / 2, math.ceil(2 * high + 0.2) / 2
    decades = {"dtick": math.ceil((high - low) / 8)} if high - low >= 2 else {}
    return {"type": "log", "range": [low, high], "minexponent": 5, "minorloglabels": "complete", **decades}


def _estimate_axis(lanes: list[Lane], centre: float | None) -> Spec:
    """Frames where the estimates are now, as their first wild swings would flatten the rest."""
    latest = [lane.points[-1].interval for lane in lanes]
    values = [value for value in (centre, *(interval.estimate for interval in latest)) if value]
    if not values:
        return {"range": [0, 1], "showticklabels": False}
    if max(values) > _LINEAR_SPREAD * min(values):
        past = [point.interval.estimate for lane in lanes for point in lane.points[len(lane.points) // 4 :]]
        return _log_axis([min(filter(None, [*values, *past])) / 3, max(values) * 10])
    centre = centre or values[0]
    reach = max(
        1.2 * max(abs(value / centre - 1) for value in values),
        2.5 * max((interval.rel_half_width or 0 for interval in latest), default=0),
    )
    reach = next((step for step in (0.02, 0.05, 0.1, 0.25, 0.5, 1, 2) if step >= reach), _LINEAR_SPREAD)
    span = [centre * max(1 - reach, 0), centre * (1 + reach)]
    return {"type": "linear", "range": span, "minexponent": 7 if centre > 1 else 3, "separatethousands": True}


def _bands(lane: Lane, logarithmic: bool) -> list[Spec]:
    """A faint band along the whole line, and a stronger one since it could last be believed."""
    edges = []
    since_doubt = 0
    for x, point, believed in zip(lane.efforts, lane.points, lane.believed, strict=True):
        low, high = point.interval.low, point.interval.high
        if low is not None and high is not None:
            edges.append((x, high / 100 if logarithmic and low <= 0 else low, high))  # a log axis has no zero
        if not believed:
            since_doubt = len(edges)
    return [
        {
            "name": lane.name,
            "x": [x for x, _, _ in part + part[::-1]],
            "y": [high for _, _, high in part] + [low for _, low, _ in reversed(part)],
            "mode": "none",
            "fill": "toself",
            "fillcolor": translucent(lane.colour, opacity),
            "hoverinfo": "skip",
        }
        for part, opacity in (
            (edges, 0.2 if lane.verdict is Verdict.WRONG else 0.07),
            (edges[since_doubt:], 0.14),
        )
    ]


def _lines(lane: Lane, values: Sequence[float | None], digits: str, unit: str = "") -> list[Spec]:
    """A solid line where the interval could be believed, a dotted one where not, and a mark at the end."""
    believed = lane.believed
    # A solid stretch joins two believed points; every other stretch is dotted.
    solid = [one and other for one, other in pairwise(believed)]
    traces = []
    for is_solid, look in ((False, {"dash": "2px,3px", "width": 1.6}), (True, {"width": 2.4})):
        xs: list[float | None] = []
        ys: list[float | None] = []
        for step in (step for step, kind in enumerate(solid) if kind == is_solid):
            if step == 0 or solid[step - 1] != is_solid:
                xs += [None, lane.efforts[step]]
                ys += [None, values[step]]
            xs.append(lane.efforts[step + 1])
            ys.append(values[step + 1])
        traces.append({"x": xs, "y": ys, "mode": "lines", "line": {"color": lane.colour, **look}})
    symbol = "circle" if believed[-1] else "circle-open" if lane.verdict is Verdict.EARLY else "x"
    marker = {"color": lane.colour, "size": 10, "symbol": symbol}
    traces.append({"x": lane.efforts[-1:], "y": list(values[-1:]), "mode": "markers", "marker": marker})
    hover = f"<b>{escape_plotly(lane.name)}</b> %{{y:{digits}}}{unit} at %{{x:.3~g}}<extra></extra>"
    return [{**trace, "name": lane.name, "hovertemplate": hover} for trace in traces]


def _flag(lane: Lane, value: float | None, axis: Spec) -> list[Spec]:
    if lane.verdict is not Verdict.WRONG or not value:
        return []
    height = _height(value, axis)
    return [
        {
            "name": lane.name,
            "text": f"<b>{escape_plotly(lane.name)}: {lane.verdict.value}</b>",
            "x": math.log10(lane.efforts[-1]),
            "y": height,
            "xanchor": "right",
            "ax": -16,
            "ay": 30 if height > sum(axis["range"]) / 2 else -30,
            "standoff": 7,
            "arrowcolor": ALARM,
            "arrowwidth": 1,
            "font": {"color": ALARM},
            "bgcolor": PAPER,
            "bordercolor": ALARM,
            "borderpad": 3,
        }
    ]


def _height(value: float, axis: Spec) -> float:
    """Plotly places annotations on a logarithmic axis by their exponent."""
    return math.log10(value) if axis.get("type") == "log" else value


def _mark_level(layout: Spec, value: float, words: str) -> None:
    line = {"color": INK, "width": 1.2, "dash": "7px,5px"}
    layout["shapes"] = [
        {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": value, "y1": value, "line": line}
    ]
    height = _height(value, layout["yaxis"])
    place = {
        "xref": "paper",
        "x": 0,
        "y": height,
        "xanchor": "left",
        "yanchor": "bottom",
        "xshift": 4,
        "yshift": 3,
    }
    layout["annotations"].append({"text": words, "showarrow": False, "bgcolor": PAPER, **place})
