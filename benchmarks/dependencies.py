"""`auto` on models with dependencies and repair logistics: how soon it answers, and whether it is right."""

import statistics
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from benchmarks import wide
from benchmarks.coupled_systems import coupled_system
from benchmarks.measuring import figure, print_table, standard_errors, timed, width
from engine import load_model, solve

_MODELS = Path(__file__).parent / "models" / "dependencies"
_PRESETS = ("data-centre", "fleet", "germany50-depots")
_PRECISION, _SEEDS, _YEAR = 0.01, range(1, 6), 8760.0
_CRUDE_PRECISION = 0.01


def report(seeds: range, precisions: Sequence[float], max_seconds: float, processes: int) -> None:
    names = [*map(str, sorted(_MODELS.glob("*.yaml"))), *_PRESETS]
    header = ["Model", "Measure", "Median s", "Worst s", "Worst error (s.e.)"]
    print_table(header, (row for name in names for row in _rows(name)))
    wide.report(seeds, precisions, max_seconds, processes, coupled_system)


def _rows(name: str) -> Iterator[list[str]]:
    model = load_model(name)
    first: dict[str, Any] = {"measure": "unavailability"}
    if model.never_repaired:
        first = {"measure": "unreliability", "horizon": _YEAR}
    for asked in (first, {"measure": "mttf"}):
        timed(name, samples=100, **asked)  # compiles
        runs = [timed(name, threads=1, precision=_PRECISION, seed=seed, **asked) for seed in _SEEDS]
        assert all(run.trusted for run in runs)
        if len(model.groups) < 10:
            truth, spread = solve(model, **asked).value, 0.0
        else:
            crude = timed(name, scheme="crude", precision=_CRUDE_PRECISION, **asked)
            truth, spread = crude.interval.estimate or 0, width(crude)
        errors = [
            standard_errors(run.interval.estimate or 0, (width(run) ** 2 + spread**2) ** 0.5, truth, 0)
            for run in runs
        ]
        seconds = [run.seconds for run in runs]
        worst = f"{max(errors, key=abs):+.1f}"
        yield [
            f"`{Path(name).stem}`",
            asked["measure"],
            figure(statistics.median(seconds)),
            figure(max(seconds)),
            worst,
        ]
