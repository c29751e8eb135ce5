"""What the benchmarks share."""

import json
import math
import subprocess
import sys
from collections.abc import Iterable, Sequence
from statistics import NormalDist
from typing import Any

from benchmarks.probe import forget_plans
from engine import Result, Settings, estimate, load_model

Z90 = NormalDist().inv_cdf(0.95)
MOST_ERRORS = 4.5  # a trusted answer is wrong if it lies more standard errors than this from the truth


def timed(name: str, threads: int = 2, **options: Any) -> Result:
    """A run that finds the kernels compiled, and nothing else done for it."""
    forget_plans()
    return estimate(load_model(name), Settings(**options), threads=threads)


def median_run(name: str, repeats: int = 5, threads: int = 2, **options: Any) -> Result:
    runs = [timed(name, threads, seed=seed, **options) for seed in range(1, repeats + 1)]
    return sorted(runs, key=lambda run: run.seconds)[repeats // 2]


def width(result: Result) -> float:
    return result.interval.rel_half_width or math.inf


def sample_error(result: Result) -> float:
    """The standard deviation of one sample over its mean."""
    return width(result) / Z90 * math.sqrt(result.samples)


def standard_errors(value: float, half_width: float, truth: float, uncertainty: float) -> float:
    """How far an estimate lies above the truth. Its half-width at 90% and the uncertainty are relative."""
    gap = max(0.0, abs(value - truth) - uncertainty * truth)
    spread = value * half_width / Z90
    return math.copysign(gap / spread if spread else math.inf, value - truth) if gap else 0.0


def in_fresh_process(script: str, seconds: float | None = None) -> Any:
    """Runs a script whose last line of output is JSON."""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True, timeout=seconds)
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
