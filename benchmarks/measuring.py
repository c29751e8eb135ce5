"""What the benchmarks share."""

import json
import math
import subprocess
import sys
from collections.abc import Iterable, Sequence
from statistics import NormalDist
from typing import Any

from engine import Result, Settings, estimate, load_model
from engine.model.load import load_of
from engine.runs.preparation import second_opinion
from engine.simulate.system import template

Z90 = NormalDist().inv_cdf(0.95)


def timed(name: str, threads: int = 2, **options: Any) -> Result:
    """A run that finds the kernels compiled, and nothing else done for it."""
    for cached in (load_of, template, second_opinion):
        cached.cache_clear()
    return estimate(load_model(name), Settings(**options), threads=threads)


def median_run(name: str, repeats: int = 5, threads: int = 2, **options: Any) -> Result:
    runs = [timed(name, threads, seed=seed, **options) for seed in range(1, repeats + 1)]
    return sorted(runs, key=lambda run: run.seconds)[repeats // 2]


def width(result: Result) -> float:
    return result.interval.rel_half_width or math.inf


def sample_error(result: Result) -> float:
    """The standard deviation of one sample over its mean."""
    return width(result) / Z90 * math.sqrt(result.samples)


def in_fresh_process(script: str, seconds: float | None = None, env: dict[str, str] | None = None) -> Any:
    """Runs a script whose last line of output is JSON."""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, check=True, timeout=seconds, env=env
    )
    return json.loads(done.stdout.splitlines()[-1])


def figure(value: float) -> str:
    """Two digits: 0.034, 17, 2,400, 1.1e10."""
    rounded = float(f"{value:.2g}")
    if 1e-3 <= abs(rounded) < 1e5:
        return f"{rounded:,.0f}" if abs(rounded) >= 10 else f"{rounded:.2g}"
    mantissa, exponent = f"{value:.1e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
    print()
