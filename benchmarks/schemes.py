"""Time and events to ±1% of the unavailability, for every scheme on every preset that all of them take."""

from benchmarks.measuring import figure, print_table, timed, width
from engine import Result
from engine.formats.presets import preset, preset_names
from engine.schemes.registry import SCHEMES

PRECISION, SECONDS = 0.01, 1.0


def report() -> None:
    runs = {
        name: [timed(name, scheme=scheme, precision=PRECISION, max_seconds=SECONDS) for scheme in SCHEMES]
        for name in preset_names()
        if not (preset(name).without_rates or preset(name).couplings)
    }
    for title, cell in (("CPU seconds", _seconds), ("Events", _events)):
        print_table((title, *SCHEMES), ([f"`{name}`", *map(cell, row)] for name, row in runs.items()))


def _seconds(result: Result) -> str:
    return _scaled(result, result.cpu_seconds)


def _events(result: Result) -> str:
    return _scaled(result, result.events)


def _scaled(result: Result, cost: float) -> str:
    if not result.trusted:
        return "✗" if any(doubt.kind == "contradicted" for doubt in result.doubts) else "?"
    if result.ending == "precision":
        return figure(cost)
    return f"~{figure(cost * (width(result) / PRECISION) ** 2)}"
