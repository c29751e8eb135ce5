"""Charts as SVG, which prints sharply and needs no script. Each stands by itself as a picture."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from itertools import groupby, pairwise
from typing import NamedTuple

from engine.formats.text import one_line
from engine.phrases import shortened
from engine.reporting.axes import Axis
from engine.results import Interval

_WIDTH, _PLOT_HEIGHT = 440, 190
_LEFT, _RIGHT, _TOP = 66, 16, 46
_ROW, _LEGEND_ROW, _LETTER = 22, 17, 6.6
_SHORT_NAME = 24
_GRID = 'stroke="currentColor" stroke-opacity=".13"'
_DASHES = 'stroke="currentColor" stroke-dasharray="5 3"'


class Mark(NamedTuple):
    x: float
    interval: Interval
    trusted: bool


@dataclass(frozen=True)
class Line:
    name: str
    colour: str
    marks: Sequence[Mark]  # each with an estimate


class Bar(NamedTuple):
    name: str
    colour: str
    interval: Interval
    trusted: bool


class Level(NamedTuple):
    name: str
    value: float


@dataclass(frozen=True)
class Chart:
    title: str
    svg: str
    wide: bool = False  # as wide as two


def line_chart(
    title: str, lines: Sequence[Line], across: Axis, up: Axis, level: Level | None = None
) -> Chart:
    """Each line lies in its band, and is dotted where it is not trusted."""
    width, bottom = _WIDTH - _LEFT - _RIGHT, _TOP + _PLOT_HEIGHT
    markup = _text(0, 32, up.title, "start", muted=True) + _scale(across, _LEFT, _TOP, bottom)
    for value, label in up.ticks().items():
        y = bottom - _PLOT_HEIGHT * up.share(value)
        markup += f'<path d="M{_LEFT} {y:.1f}h{width}" {_GRID}/>' + _text(_LEFT - 6, y, label, "end")
    drawn = "".join(_line(line, across, up) for line in reversed(lines))
    keys = [(line.name, f'stroke="{line.colour}" stroke-width="3"') for line in lines if len(lines) > 1]
    if level:
        drawn += f'<path d="M0 {_PLOT_HEIGHT * (1 - up.share(level.value)):.1f}h{width}" {_DASHES}/>'
        keys.append((level.name, _DASHES))
    # An inner <svg> cuts off what leaves the frame.
    frame = f'x="{_LEFT}" y="{_TOP}" width="{width}" height="{_PLOT_HEIGHT}" style="width:{width}px"'
    legend, end = _legend(keys, bottom + 52)
    return _chart(title, f"{markup}<svg {frame}>{drawn}</svg>{legend}", end)


def interval_chart(
    title: str, bars: Sequence[Bar], across: Axis, level: Level | None = None, *, from_zero: bool = False
) -> Chart:
    """A row for each estimate, with its interval. One that is not trusted is hollow."""
    names = [shortened(bar.name, 3 * _SHORT_NAME) for bar in bars]
    longest = max(map(len, names))
    width = _WIDTH if longest <= _SHORT_NAME else 2 * _WIDTH
    left, top = 18 + _LETTER * longest, 30
    bottom = top + _ROW * len(bars)
    markup = _scale(across, left, top, bottom, width)

    def place(value: float) -> float:
        return left + (width - left - _RIGHT) * min(max(across.share(value), 0), 1)

    for row, (name, bar) in enumerate(zip(names, bars, strict=True)):
        y, x = top + _ROW * (row + 0.5), place(bar.interval.estimate or 0)
        paint = f'stroke="{bar.colour}" fill="{bar.colour if bar.trusted else "none"}"'
        markup += _text(left - 8, y, name, "end")
        if from_zero:
            markup += f'<path d="M{place(0):.1f} {y - 7}H{x:.1f}v14H{place(0):.1f}z" {paint}/>'
        else:
            markup += f'<circle cx="{x:.1f}" cy="{y}" r="4.5" {paint}/>'
        if bar.interval.low is not None and bar.interval.high is not None:
            low, high = place(bar.interval.low), place(bar.interval.high)
            markup += (
                f'<path d="M{low:.1f} {y - 4}v8m0-4H{high:.1f}m0-4v8" stroke="currentColor" fill="none"/>'
            )
    if level:
        markup += f'<path d="M{place(level.value):.1f} {top}V{bottom}" {_DASHES}/>'
    legend, end = _legend([(level.name, _DASHES)] if level else [], bottom + 52)
    return _chart(title, markup + legend, end, width)


def _line(line: Line, across: Axis, up: Axis) -> str:
    def place(x: float, y: float | None) -> tuple[float, float]:
        return (
            round((_WIDTH - _LEFT - _RIGHT) * across.share(x), 1),
            round(_PLOT_HEIGHT * (1 - up.share(y or 0)), 1),
        )

    def points(corners: Sequence[tuple[float, float | None]]) -> str:
        return " ".join("{},{}".format(*place(*corner)) for corner in corners)

    banded = [mark for mark in line.marks if None not in (mark.interval.low, mark.interval.high)]
    edge = [(m.x, m.interval.low) for m in banded] + [(m.x, m.interval.high) for m in reversed(banded)]
    last = line.marks[-1]
    markup = f'<polygon points="{points(edge)}" stroke="none" opacity="{0.18 if last.trusted else 0.07}"/>'
    for trusted, steps in groupby(pairwise(line.marks), lambda step: step[1].trusted):
        starts, ends = zip(*steps, strict=True)
        corners = points([(mark.x, mark.interval.estimate) for mark in (starts[0], *ends)])
        dots = "" if trusted else ' stroke-dasharray="1.5 3"'
        markup += f'<polyline points="{corners}" fill="none"{dots}/>'
    x, y = place(last.x, last.interval.estimate)
    markup += f'<circle cx="{x}" cy="{y}" r="3.2" fill-opacity="{last.trusted:d}"/>'
    return f'<g fill="{line.colour}" stroke="{line.colour}" stroke-width="1.6">{markup}</g>'


def _scale(axis: Axis, left: float, top: float, bottom: float, whole: int = _WIDTH) -> str:
    width = whole - left - _RIGHT
    markup, taken = _text(left + width / 2, bottom + 30, axis.title, muted=True), 0.0
    for value, label in axis.ticks().items():
        x, half = left + width * axis.share(value), _LETTER * len(label) / 2
        markup += f'<path d="M{x:.1f} {top}V{bottom}" {_GRID}/>'
        if taken < x - half and x + half < whole:
            markup, taken = markup + _text(x, bottom + 12, label), x + half + 4
    return markup


def _legend(keys: Sequence[tuple[str, str]], y: float) -> tuple[str, float]:
    """Its markup, and where it ends."""
    markup, x = "", 0.0
    for name, paint in keys:
        width = 34 + _LETTER * len(name)
        if x and x + width > _WIDTH:
            x, y = 0, y + _LEGEND_ROW
        markup += f'<path d="M{x:.1f} {y}h15" {paint}/>' + _text(x + 20, y, name, "start")
        x += width
    return markup, y + (10 if keys else -10)


def _text(x: float, y: float, words: str, anchor: str = "middle", *, muted: bool = False) -> str:
    style = f"text-anchor:{anchor};dominant-baseline:central{';opacity:.7' * muted}"
    return f'<text x="{x:.1f}" y="{y:.1f}" style="{style}">{escape(one_line(words))}</text>'


def _chart(title: str, markup: str, height: float, width: int = _WIDTH) -> Chart:
    heading = f'<g style="font-size:13px;font-weight:600">{_text(0, 12, shortened(title, 62), "start")}</g>'
    look = "font:11.5px var(--st-font,sans-serif);background:var(--st-background-color,#fff)"
    return Chart(
        title,
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="-4 0 {width + 4} {height:.0f}" style="{look}" '
        f'role="img" aria-label="{escape(one_line(title))}">{heading}{markup}</svg>',
        width > _WIDTH,
    )
