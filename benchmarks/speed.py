"""This checkout beside a released version: one thread, with each run's set-up included.

The two take turns, so that a drift in the machine's speed falls on both.
"""

import json
import statistics
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

from benchmarks.measuring import MOST_ERRORS, figure, print_table, standard_errors
from benchmarks.versions import ROOT, Timing, Version, side_by_side
from engine import load_model
from engine.measures import STATIC
from engine.model.system import Reference

RELEASED = "431d695"  # 0.1.0
PRECISION = 0.01
_SIDES = ("Released", "This checkout")
_REPEATS = 5
_ENOUGH_SECONDS = 5.0  # a side that has spent this long on a question does not repeat it
_SECONDS_TO_COMPILE = 180.0
_GRID_SIZES = (23, 71)  # 1,012 and 9,940 links
_GRID_RATES = {"mttf": 100_000, "mttr": 10}
_GRIDS: dict[str, dict[str, Any]] = {
    "unlimited crews": {"defaults": _GRID_RATES},
    "3 crews, `fcfs`": {"defaults": _GRID_RATES, "repair": {"crews": 3, "discipline": "fcfs"}},
    "static": {"defaults": {"down_probability": 0.001}},
}


@dataclass(frozen=True)
class Task:
    path: Path
    measure: str
    reference: Reference | None
    has_product_form: bool

    @property
    def cells(self) -> list[str]:
        return [f"`{self.path.stem}`", self.measure]


def tasks_of(path: Path) -> list[Task]:
    """The model's usual measure, and then each other that it has a reference for."""
    model = load_model(path)
    known = {reference.measure: reference for reference in model.references}
    usual = STATIC if model.without_rates else "unavailability"
    unqueued = model.crews is None or model.discipline == "shared"
    return [
        Task(path, measure, known.get(measure), measure == STATIC or (unqueued and measure == usual))
        for measure in dict.fromkeys([usual, *known])
    ]


@dataclass(frozen=True)
class Comparison:
    versions: Sequence[Version]
    wide_tasks: Sequence[Task]
    max_seconds: float

    def wide(self) -> None:
        self._table("To ±1%", self.wide_tasks, self._estimate)

    def exact(self) -> None:
        self._table("`exact`", [task for task in self.wide_tasks if task.has_product_form], self._solve)

    def presets(self) -> None:
        paths = sorted(ROOT.glob("presets/*.yaml"))
        tasks = [tasks_of(path)[0] for path in paths if not load_model(path).features]  # 0.1.0 has none
        self._table("To ±1%", tasks, self._estimate)

    def variance(self) -> None:
        task = tasks_of(ROOT / "presets/network21.yaml")[0]

        def for_seconds(seconds: float, scheme: str) -> list[Timing]:
            stop: dict[str, Any] = {"precision": None, "max_seconds": min(seconds, self.max_seconds)}
            return self._in_turns(task, partial(self._estimate, scheme=scheme, **stop))

        def gains(runs: list[Timing]) -> Iterator[str]:
            for plain, run in zip(crude, runs, strict=True):
                if plain.width and run.width:
                    yield figure((plain.width / run.width) ** 2 * plain.cpu_seconds / run.cpu_seconds)
                else:
                    yield run.failure or plain.failure or "no hits"

        crude = for_seconds(10, "crude")
        print_table(
            ("`network21`: variance × time, `crude` over `auto`", *_SIDES),
            [
                ("To ±1%", *gains(self._in_turns(task, self._estimate))),
                ("In a longer run", *gains(for_seconds(3, "auto"))),
            ],
        )

    def grids(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            print_table(("All connected, to ±1%", "Grid", *_SIDES), self._grid_rows(Path(folder)))

    def first_answer(self) -> None:
        times = [
            version.command_seconds("estimate", "network21", empty_cache=True) for version in self.versions
        ]
        _print_times("`raresight estimate network21`, with no kernels compiled", times)

    def process(self) -> None:
        rounds = [
            [version.command_seconds("estimate", "network21") for version in self.versions]
            for _ in range(1 + _REPEATS)
        ]
        times = [statistics.median(side) for side in zip(*rounds[1:], strict=True)]  # the first may compile
        _print_times("`raresight estimate network21`", times)

    def _estimate(self, version: Version, task: Task, seed: int, **options: Any) -> Timing:
        settings = {
            "measure": task.measure,
            "precision": PRECISION,
            "max_seconds": self.max_seconds,
        } | options
        if not seed:
            settings["max_seconds"] = 0.2
        return version.ask(
            "estimate", task.path, self.max_seconds + _SECONDS_TO_COMPILE, seed=seed, **settings
        )

    def _solve(self, version: Version, task: Task, seed: int) -> Timing:
        if not seed:
            return version.ask(
                "exact", ROOT / "presets/bridge.yaml", _SECONDS_TO_COMPILE, measure=task.measure
            )
        return version.ask("exact", task.path, self.max_seconds, measure=task.measure)

    def _in_turns(self, task: Task, run: Callable[[Version, Task, int], Timing]) -> list[Timing]:
        """Each side's run of median time. Seed 0 is a short run that only imports and compiles."""
        for version in self.versions:
            run(version, task, 0)
        runs: dict[Version, list[Timing]] = {version: [] for version in self.versions}
        for seed, version in product(range(1, _REPEATS + 1), self.versions):
            if sum(timing.seconds for timing in runs[version]) < _ENOUGH_SECONDS:
                runs[version].append(run(version, task, seed))
        return [sorted(side, key=lambda timing: timing.seconds)[len(side) // 2] for side in runs.values()]

    def _table(self, title: str, tasks: Sequence[Task], run: Callable[[Version, Task, int], Timing]) -> None:
        def rows() -> Iterator[list[str]]:
            found = []
            for task in tasks:
                found.append(self._in_turns(task, run))
                yield [
                    *task.cells,
                    *(_cell(timing, task.reference) for timing in found[-1]),
                    _ratio(*found[-1]),
                ]
            sides = [
                sorted(side, key=lambda t: (not t.finished, t.seconds)) for side in zip(*found, strict=True)
            ]
            yield ["Median", "", *(_cell(side[len(side) // 2]) for side in sides), ""]
            yield ["Worst", "", *(_cell(side[-1]) for side in sides), ""]

        print_table((title, "Measure", *_SIDES, "CPU time, this over released"), rows())

    def _grid_rows(self, folder: Path) -> Iterator[list[str]]:
        for name, keys in _GRIDS.items():
            found = []
            for size in _GRID_SIZES:
                path = folder / f"grid{size}.json"
                path.write_text(json.dumps(_grid(size) | keys))
                task = tasks_of(path)[0]
                for version in self.versions:
                    self._estimate(version, task, 0)
                    version.close()  # so that the peak is not the compiler's, nor an earlier model's
                found.append(self._in_turns(task, self._estimate))
                yield [
                    name,
                    f"{size} × {size}",
                    *(f"{_cell(t)}; {t.megabytes or 0:.0f} MB" for t in found[-1]),
                ]
            yield [name, "Larger over smaller", *map(_growth, *found)]


SECTIONS = {
    "wide": Comparison.wide,
    "exact": Comparison.exact,
    "presets": Comparison.presets,
    "variance": Comparison.variance,
    "grids": Comparison.grids,
    "first-answer": Comparison.first_answer,
    "process": Comparison.process,
}


def report(sections: Sequence[str], revision: str, more_models: Sequence[Path], max_seconds: float) -> None:
    paths = [*sorted(ROOT.glob("benchmarks/models/*.yaml")), ROOT / "presets/rts79.yaml", *more_models]
    tasks = [task for path in paths for task in tasks_of(path)]
    with side_by_side(revision) as versions:
        for name in sections:
            print(f"### {name}\n", flush=True)
            SECTIONS[name](Comparison(versions, tasks, max_seconds))


def _grid(size: int) -> dict[str, Any]:
    """Written here, as the generator of networks stops at 5,000 links."""
    links = [
        {"from": f"r{row}c{column}", "to": f"r{row + down}c{column + 1 - down}"}
        for row, column, down in product(range(size), range(size), (0, 1))
        if max(row + down, column + 1 - down) < size
    ]
    return {"format": 1, "links": links, "up_when": {"connected": "all"}}


def _cell(timing: Timing, reference: Reference | None = None) -> str:
    if timing.failure:
        return timing.failure
    words = [f"{figure(timing.seconds)} s"]
    if not timing.finished:
        words.append(f"stopped at ±{figure(100 * timing.width)}%" if timing.width else "no estimate")
    if not timing.trusted:
        words.append("not trusted")
    elif reference and timing.value is not None:
        errors = standard_errors(timing.value, timing.width or 0, reference.value, reference.uncertainty)
        if abs(errors) > MOST_ERRORS:
            words.append(f"**wrong by {timing.value / reference.value - 1:+.2%}**")
    return ", ".join(words)


def _ratio(released: Timing, current: Timing) -> str:
    if released.failure or not current.finished:
        return ""
    return f"{'' if released.finished else 'under '}{figure(current.cpu_seconds / released.cpu_seconds)}"


def _growth(small: Timing, large: Timing) -> str:
    if not (small.finished and large.finished):
        return ""
    memory = f"; {figure(large.megabytes / small.megabytes)}×" if small.megabytes and large.megabytes else ""
    return f"{figure(large.seconds / small.seconds)}×{memory}"


def _print_times(title: str, times: Sequence[float]) -> None:
    cells = [*(f"{figure(seconds)} s" for seconds in times), figure(times[1] / times[0])]
    print_table(("As a whole process", *_SIDES, "This over released"), [(title, *cells)])
