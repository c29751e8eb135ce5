"""Whether wrong answers are flagged and good ones are not, over many seeds."""

from collections.abc import Iterator
from typing import Any

from benchmarks.measuring import Z90, print_table, width
from engine import Result, Settings, estimate, load_model, solve
from engine.formats.presets import reference_value

SEEDS = 100
WRONG = 3.8  # standard errors from the true value
_CASES: list[tuple[str, str, dict[str, Any]]] = [
    ("three-types-n12-eps0.001", "gamma", {"scheme": "bfb", "samples": 100_000}),
    ("three-types-n12-eps0.1", "gamma", {"scheme": "zva-v0", "samples": 5_000}),
    ("three-types-n6-eps0.01", "gamma", {"scheme": "bfb", "samples": 100_000}),
    ("three-types-n6-eps0.001", "gamma", {"scheme": "blr", "samples": 100_000}),
    ("simple-biasing-fails", "gamma", {"scheme": "sfb", "samples": 1_000}),
    ("computer-unbalanced", "unavailability", {"scheme": "sfb", "samples": 10_000}),
    ("network21", "unavailability", {"scheme": "bfb", "samples": 100_000}),
    ("network21", "unavailability", {"scheme": "blrc-greedy", "samples": 10_000}),
    ("network21", "unavailability", {"scheme": "blr", "samples": 100_000}),
    ("network21", "unavailability", {"scheme": "blrc", "cycle_start": 3, "samples": 30_000}),
    ("plant-fcfs", "unavailability", {"scheme": "crude", "precision": 0.1}),
    ("computer-balanced", "mttf", {"scheme": "bfb", "precision": 0.02}),
    ("three-types-n6-eps0.001", "gamma", {"scheme": "zva-v0", "samples": 20_000}),
    ("computer-balanced", "unreliability", {"scheme": "bfb", "horizon": 1024, "samples": 100_000}),
    ("plant-fcfs", "interval-unavailability", {"horizon": 720, "precision": 0.002}),
    ("network21-random-unit", "unavailability", {"precision": 0.01}),
    ("plant-fcfs", "unavailability", {"precision": 0.001}),
    ("germany50", "unavailability", {"precision": 0.002}),
    ("computer-balanced", "unavailability", {"precision": 0.01}),
]


def report() -> None:
    header = ("Model", "Run", "Wrong", "of them trusted", "Others trusted", "Trusted intervals that cover")
    print_table(header, _rows())


def _rows() -> Iterator[list[str]]:
    for name, measure, options in _CASES:
        model = load_model(name)
        known = reference_value(model, measure) or solve(model, measure, horizon=options.get("horizon"))
        runs = [estimate(model, Settings(measure=measure, seed=seed, **options)) for seed in range(SEEDS)]
        wrong = [run for run in runs if _errors(run, known.value) > WRONG]
        others = [run for run in runs if _errors(run, known.value) <= WRONG]
        trusted = [run for run in runs if run.trusted]
        limit = (
            f"±{100 * options['precision']:g}%"
            if "precision" in options
            else f"{options['samples']:,} samples"
        )
        start = f", K = {options['cycle_start']}" if "cycle_start" in options else ""
        horizon = f", {measure} by {options['horizon']} h" if "horizon" in options else ""
        yield [
            f"`{name}`",
            f"`{options.get('scheme', 'auto')}`{start}{horizon}, {limit}",
            str(len(wrong)),
            str(sum(run.trusted for run in wrong)),
            f"{sum(run.trusted for run in others)} of {len(others)}",
            f"{sum(_errors(run, known.value) < Z90 for run in trusted)} of {len(trusted)}",
        ]


def _errors(run: Result, truth: float) -> float:
    value = run.interval.estimate
    return abs(value - truth) / (value * width(run) / Z90) if value else float("inf")
