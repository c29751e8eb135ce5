"""The list of the weakest points, which is the key to the painted picture."""

from html import escape

from engine.analysis.answer.answer_words import small_step, ties_sentence
from engine.analysis.answer.calculation import Calculation
from engine.analysis.weak_points.levers import WeakPoint
from engine.model.system import Model
from engine.phrases import number, shortened
from engine.reporting.pictures.paint import ranked_highlights
from engine.results import Interval

PICTURE_WIDTH = 540  # about that of its column


def weakest_points_html(calculation: Calculation) -> str:
    model, points = calculation.model, calculation.weak_points()
    rows = ""
    for point, highlight in zip(points, ranked_highlights(points), strict=True):
        gain = number(point.elasticity.estimate or 0, 2)
        width = (point.elasticity.estimate or 0) / (points[0].elasticity.estimate or 1)
        rows += (
            f'<li style="--heat:{highlight.colour}"><b class="{highlight.text_style}">{highlight.label}</b>'
            f"<span>{_name(model, point)}</span>"
            f'<i style="width:{width:.0%}"></i>'
            f"<span>{gain}%{_doubt(point.elasticity)}</span></li>"
        )
    gained = "MTTF added" if calculation.settings.measure == "mttf" else "downtime saved"
    heading = "Weakest points" + f" <small>{gained} by each {small_step(points)}</small>" * bool(points)
    return (
        f'<section class="rs-weak"><h3>{heading}</h3><ol>{rows}</ol>'
        f"<small>{_footnote(calculation, bool(points))}</small></section>"
    )


def _doubt(elasticity: Interval) -> str:
    """The half-width in percentage points, unless the elasticity is exact."""
    half_width = ((elasticity.high or 0) - (elasticity.low or 0)) / 2
    return f" <small>±{number(half_width, 1)}</small>" if half_width else ""


def _name(model: Model, point: WeakPoint) -> str:
    """A link whose id does not name its ends has them after it."""
    group_id = point.group
    if aspect := point.lever.aspect:
        return f"{escape(shortened(point.lever.name))} <small>{escape(shortened(aspect))}</small>"
    ends = model.groups[model.index[group_id]].ends or ()
    named = all(end in group_id and len(end) > 1 for end in ends) or group_id == "-".join(ends)
    between = "" if named else f" <small>{escape(' – '.join(shortened(end, 20) for end in ends))}</small>"
    return escape(shortened(group_id)) + between


def _footnote(calculation: Calculation, found: bool) -> str:
    if calculation.model.without_rates:
        return "This model has no rates. The Snapshot page ranks its parts by their importance."
    if found:
        return ties_sentence(calculation.weak_points(), calculation.runners_up())
    if calculation.ending == "done":
        return "No part clearly stands out. The Weak points page takes a closer look."
    return "It ended before they were found." if calculation.finished else "Looking for them…"
