"""The rarity study's charts: the error, the gain over crude, and what each scheme found."""

from collections.abc import Callable, Mapping, Sequence

from engine.studies.rarity import RarityPoint, SampleError
from engine.wording import number, span
from pages.race.axes import log_axis
from pages.shared.live_chart import Chart, Spec
from pages.shared.traces import stretches
from pages.studies.marks import Dot, blank, dots_trace, log_range, rule

Lanes = Mapping[str, Sequence[RarityPoint]]
Reading = Callable[[RarityPoint], float | None]
_WIDEST_RATIO = 2.0
_SYMBOLS = {"at least": "triangle-up", "at most": "triangle-down", "not trusted": "circle-open"}


def error_words(error: SampleError | None) -> str:
    return error.marked(number(error.value, 2)) if error else "–"


def rarity_charts(epsilons: Sequence[float], lanes: Lanes, colours: Sequence[str]) -> list[Chart]:
    across = log_range(epsilons)
    across |= {
        "range": across["range"][::-1],
        "tickvals": list(epsilons),
        "ticktext": [f"{epsilon:.2g}".replace("e-0", "e-") for epsilon in epsilons],
        "title": {"text": "ε (rarer to the right)"},
    }

    def chart(title: str, note: str, value_of: Reading, inverse: bool) -> Chart:
        traces = [
            {**trace, "name": label}
            for (label, lane), colour in zip(lanes.items(), colours, strict=True)
            for trace in _curve([point for point in lane if value_of(point)], value_of, colour, inverse)
        ]
        values = [value for lane in lanes.values() for value in map(value_of, lane) if value]
        layout = {"xaxis": across, "yaxis": log_axis(values)} if values else blank("Nothing to draw so far")
        return Chart(title, traces, layout, note)

    return [
        chart("Relative error of one sample", "lower is better", _error_of, inverse=False),
        chart("Gain over crude", "VRTR; higher is better", lambda point: point.vrtr, inverse=True),
        _agreement(across, lanes, colours),
    ]


def _error_of(point: RarityPoint) -> float | None:
    return point.error.value if point.error else None


def _curve(points: Sequence[RarityPoint], value_of: Reading, colour: str, inverse: bool) -> list[Spec]:
    """A bound is a triangle that points to the true value. An `inverse` falls as the error grows."""
    places, values = [point.epsilon for point in points], [value_of(point) for point in points]
    bases: list[str] = [point.error.basis if point.error else "" for point in points]
    if inverse:
        bases = [{"at least": "at most", "at most": "at least"}.get(basis, basis) for basis in bases]
    dots = {
        "x": places,
        "y": values,
        "mode": "markers",
        "marker": {
            "color": colour,
            "symbol": [_SYMBOLS.get(basis, "circle") for basis in bases],
            "size": [12 if basis.startswith("at ") else 8 for basis in bases],
            "opacity": 1,
        },
        "hovertext": [
            f"{point.label}: {f'{basis} ' * (basis in _SYMBOLS)}{number(value or 0, 2)}"
            for point, basis, value in zip(points, bases, values, strict=True)
        ],
        "hoverinfo": "text",
    }
    lines = stretches(places, values, [basis not in _SYMBOLS for basis in bases], colour)
    return [*({**line, "hoverinfo": "skip"} for line in lines), dots]


def _agreement(across: Spec, lanes: Lanes, colours: Sequence[str]) -> Chart:
    traces, gaps = [], [0.01]
    for (label, lane), colour in zip(lanes.items(), colours, strict=True):
        dots = [
            Dot(p.epsilon, p.against_referee, p.outcome.trusted, f"{label}: {span(p.against_referee)}")
            for p in lane
        ]
        traces.append({**dots_trace(dots, colour, size=8), "name": label})
        gaps += [abs(dot.interval.estimate - 1) for dot in dots if dot.interval.estimate]
    reach = 1.5 * max(gaps)
    upwards = {"range": [max(1 - reach, -0.05), min(1 + reach, _WIDEST_RATIO)], "tickformat": ".4~p"}
    layout = {"xaxis": across, "yaxis": upwards, **rule(upwards, 1)}
    return Chart("Share of auto's answer", traces, layout, "with its interval")
