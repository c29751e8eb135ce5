"""Answers for a terminal, and for scripts."""

import json
import math
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table

from engine.analysis.figures import (
    EXACT_DIGITS,
    digits_for,
    half_width,
    is_exact,
    mttf_remark,
    plus_or_minus,
    span,
)
from engine.analysis.unused_inputs import in_words, unused_inputs
from engine.analysis.weak_points.gains import points_of
from engine.analysis.weak_points.levers import WeakPoint, slope_formula
from engine.analysis.weak_points.tiers import Score, in_tiers
from engine.measures import MEASURES, STATIC
from engine.model.services import has_service_choice, service_in_words
from engine.model.system import Model
from engine.model.units import HOURS
from engine.reporting.json_keys import guarantees, times_given
from engine.results import Interval, Result
from engine.settings import Settings
from engine.snapshot.chances import snapshot_notes

if TYPE_CHECKING:
    from engine.exact.solve import Solution
    from engine.reporting.snapshot_findings import SnapshotFindings

_LISTED = 20
_ENDINGS = {
    "precision": "reached the precision",
    "samples": "reached the sample count",
    "time": "ran out of time",
    "endless-cycle": "met a cycle that would not end",
}


def print_json(data: dict[str, object]) -> None:
    print(json.dumps(data, allow_nan=False))


def _subject(settings: Settings) -> str:
    if settings.sensitivity is None:
        return settings.measure
    return f"{slope_formula(settings)}, {settings.sensitivity_rate} of {settings.sensitivity}"


def service_named(model: Model) -> list[str]:
    """The service for a heading, where the model has a choice of them."""
    return [service_in_words(model)] if has_service_choice(model) else []


def _question(model: Model, settings: Settings) -> str:
    times = [f"{name} {getattr(settings, name):.4g} {model.time_unit}" for name in times_given(settings)]
    return ", ".join([model.name, *service_named(model), *times])


def print_result(model: Model, result: Result, typed: Collection[str] = ()) -> None:
    console, settings = plain_console(), result.settings
    console.print(_question(model, settings), style="bold")
    table = Table(
        "Measure", "Estimate", f"{100 * settings.confidence:.4g}% interval", "Half-width", box=box.SIMPLE_HEAD
    )
    if settings.sensitivity is not None:
        unit = MEASURES[settings.measure].unit(model.time_unit)
        table.add_row(_subject(settings), *_cells(result.slope, unit), style="bold")
    for name in sorted(result.measures, key=lambda name: name != settings.measure):
        cells = _cells(result.measures[name], MEASURES[name].unit(model.time_unit))
        table.add_row(name, *cells, style="bold" if name == _subject(settings) else "")
    for point in result.curve:
        place = f"  {'by' if settings.downtime is None else 'over'} {point.at:.4g} {model.time_unit}"
        table.add_row(place + " (not trusted)" * (not point.trusted), *_cells(point.interval, ""))
    console.print(table)
    if remark := mttf_remark(result.measures):
        console.print(remark, style="dim")
    if found := points_of(result, model):
        console.print(_elasticity_table(found, settings.confidence))
    if result.trusted and _subject(settings) == "unavailability" and result.interval.estimate:
        console.print(f"That is {result.interval.estimate * HOURS['yr'] * 60:.3g} minutes down per year.")
    console.print(
        f"{settings.scheme}: {result.samples:,} samples, {result.hits:,} hits, {result.events:,} events "
        f"in {result.seconds:.2f} s; {_ENDINGS.get(result.ending or '', 'stopped')}."
    )
    if sure := guarantees(model, result).get("sure_interval"):
        console.print(f"With no normal approximation, the interval is {_span(sure, 4)}.")
    for note in result.notes:
        console.print(note, style="dim")
    if result.trusted:
        console.print("The interval passed every check.", style="green")
    for warning in result.warnings:
        console.print(f"Not trusted: {warning}", style="yellow")
    print_unused(in_words(unused_inputs(model, [settings], typed)))


def print_unused(lines: Iterable[str], stderr: bool = False) -> None:
    for line in lines:
        plain_console(stderr).print(f"Not used: {line}", style="yellow")


def _elasticity_table(found: Sequence[WeakPoint], confidence: float) -> Table:
    """The parameters by the size of their elasticities, as far as the intervals tell those apart."""
    by_name = {f"{own.group} {own.rate}": own for own in found}
    scores = [
        Score(name, abs(own.elasticity.estimate or 0), own.half_width, own.trusted)
        for name, own in by_name.items()
    ]
    ranked = in_tiers(scores, confidence)
    places = [
        (f"{tier.place}{'=' * bool(tier.names[1:])}", name) for tier in ranked.tiers for name in tier.names
    ]
    places += [("–", score.name) for score in ranked.unranked]
    notes = {
        "= is too close to call.": any(place.endswith("=") for place, _ in places[:_LISTED]),
        "– is not trusted, or not told from zero.": any(place == "–" for place, _ in places[:_LISTED]),
        f"--json lists the other {len(found) - _LISTED:,}.": len(found) > _LISTED,
    }
    caption = " ".join(note for note, applies in notes.items() if applies) or None
    headings = ("Of", "Parameter") if any(own.lever.aspect for own in found) else ("Group", "Rate")
    table = Table("Place", *headings, "Elasticity", "Interval", box=box.SIMPLE_HEAD, caption=caption)
    for place, name in places[:_LISTED]:
        own = by_name[name]
        value, ends, _ = _cells(own.elasticity, "")
        whose = own.lever.label if own.lever.owners[1:] else own.group
        table.add_row(place, whose, own.rate, value, ends + " (not trusted)" * (not own.trusted))
    return table


def print_solution(model: Model, asked: Settings, solution: "Solution", typed: Collection[str] = ()) -> None:
    console, unit = plain_console(), MEASURES[asked.measure].unit(model.time_unit)
    console.print(_question(model, asked), style="bold")
    console.print(f"{_subject(asked)}: {solution.value:.10g} {unit}")
    if solution.lower is not None:
        console.print(f"Proven to lie between {solution.lower:.10g} and {solution.upper:.10g}.")
    console.print(f"From {solution.method} ({solution.states:,} states).", style="dim")
    for note in snapshot_notes(model, asked.horizon) if asked.measure == STATIC else ():
        console.print(note, style="dim")
    print_unused(in_words(unused_inputs(model, [asked], typed)))


def print_findings(found: "SnapshotFindings", as_json: bool) -> None:
    if as_json:
        print_json(found.data)
        return
    console, table = plain_console(), Table(*found.rows[0], box=box.SIMPLE_HEAD)
    console.print(found.title, style="bold")
    console.print(" ".join(found.lead))
    for row in found.rows:
        table.add_row(*row.values())
    console.print(table)
    for note in found.notes:
        console.print(note, style="dim")
    for warning in found.warnings:
        console.print(warning, style="yellow")
    print_unused(found.unused)


def _cells(interval: Interval, unit: str) -> tuple[str, str, str]:
    relative = interval.rel_half_width
    digits = EXACT_DIGITS if is_exact(interval) else max(3, 2 - math.floor(math.log10(relative or 1)))
    value = "none" if interval.estimate is None else f"{interval.estimate:.{digits}g} {unit}"
    width = "" if relative is None else half_width(relative) if relative < 1 else "over 100%"
    return value, _span(interval, digits), width


def _span(interval: Interval, digits: int) -> str:
    """An interval's ends with `digits` digits, or with as many more as it takes to tell them apart."""
    return span(interval, lambda end, width: f"{end:.{max(digits, digits_for(end, width))}g}") or ""


def plain_console(stderr: bool = False) -> Console:
    """A console that reads no markup, so that a model's name stays text."""
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)


@contextmanager
def progress_bar() -> Iterator[Callable[[Result], None]]:
    console = plain_console(stderr=True)
    if not console.is_terminal:
        yield lambda result: None
        return
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task("", total=1)
        yield lambda result: bar.update(task, completed=_share_done(result), description=_status(result))


def _status(result: Result) -> str:
    if result.phase != "running":
        return "compiling (once only)" if result.phase == "compiling" else "preparing"
    interval = result.interval
    if interval.rel_half_width is None:
        return f"{result.samples:,} samples, {result.hits:,} hits"
    figure = f"{interval.estimate:.4g} {plus_or_minus(interval)}".rstrip()
    return figure + ", not trusted" * (not result.trusted)


def _share_done(result: Result) -> float:
    """How far the run has come, from 0 to 1, toward whichever of its limits is nearest."""
    settings, width = result.settings, result.interval.rel_half_width
    shares = [
        result.samples / settings.samples if settings.samples else 0.0,
        result.seconds / settings.max_seconds if settings.max_seconds else 0.0,
        (settings.precision / width) ** 2 if settings.precision and width and result.trusted else 0.0,
    ]
    return min(max(shares), 0.999)
