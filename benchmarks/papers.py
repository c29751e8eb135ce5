"""The papers' printed figures beside ours."""

import math
from collections.abc import Iterator
from typing import Any

from benchmarks.measuring import figure, print_table, sample_error, timed, width
from engine import Result

# Alexopoulos and Shultes, tables 1 to 3: cycles, 90% half-width, VRTR.
_NETWORK: list[tuple[dict[str, Any], int, float, float]] = [
    ({"scheme": "crude"}, 10**7, 7.06e-7, 1),
    ({"scheme": "bfb"}, 10**7, 2.785e-6, 0.08),
    ({"scheme": "blr"}, 10**6, 4.407e-7, 3.79),
    ({"scheme": "blrc"}, 10**6, 3.338e-7, 2.74),
    ({"scheme": "blrc", "cycle_start": 3}, 10**6, 1.951e-7, 32.12),
]
# Goyal et al., tables 2 and 3: events, relative half-width of the unavailability.
_COMPUTER: list[tuple[str, dict[str, Any], int, float]] = [
    ("computer-balanced", {"scheme": "crude"}, 200_000, 0.196),
    ("computer-balanced", {"scheme": "bias2", "ratio": "dis"}, 200_000, 0.019),
    ("computer-balanced", {"scheme": "bias2", "bias": 0.9, "bias2": 0.9}, 200_000, 0.0104),
    ("computer-unbalanced", {"scheme": "sfb", "ratio": "dis"}, 1_000_000, 0.461),
    ("computer-unbalanced", {"scheme": "bfb", "bias": 0.9}, 1_000_000, 0.022),
]
# Their table 4: the half-widths of bias2's unreliability after 400,000 events, by horizon and time method.
_TIME_METHODS = ("plain", "forcing", "conditioning")
_UNRELIABILITY = {4: (0.07, 0.014, 0.016), 64: (0.018, 0.011, 0.011), 1024: (0.049, 0.043, 0.03)}
# L'Ecuyer and Tuffin, tables 2, 3, 5 and 6: gamma, and the variance of one sample.
_ZERO_VARIANCE = [
    ("three-types-n3-eps0.001", 2.6e-3, {"zva-v0": 2.2e-8, "zva-v1": 6.6e-9, "zva-v2": 9.3e-9}),
    ("three-types-n6-eps0.01", 1.8e-7, {"zva-v0": 2.0e-14, "zva-v1": 1.2e-14, "zva-v2": 7.7e-15}),
    ("three-types-n6-eps0.001", 1.7e-11, {"zva-v0": 1.2e-23, "zva-v1": 1.1e-23, "zva-v2": 7.6e-24}),
    ("three-types-n12-eps0.1", 6.0e-8, {"zva-v2": 1.5e-11}),
    ("three-types-n12-eps0.001", 3.9e-28, {"zva-v0": 1.4e-55, "zva-v1": 9.3e-56, "zva-v2": 9.4e-56}),
    ("database", 5.6e-5, {"bfb": 5.8e-8, "zva-v0": 2.3e-12, "zva-v1": 1.0e-12, "zva-v2": 1.2e-12}),
    ("threshold-80", 3.0e-11, {"zva-threshold": 1.3e-24}),
]


def report() -> None:
    print_table(("`network21`", "Cycles", "Half-width: paper", "ours", "VRTR: paper", "ours"), _network())
    print_table(("Model", "Scheme", "Events", "Half-width: paper", "ours"), _computer())
    print_table(("Horizon", "Plain, forcing, conditioning: paper", "ours", "`auto`"), _unreliability())
    print_table(("Model", "Schemes", "Relative error: paper", "ours", "`auto`"), _zero_variance())


def _label(options: dict[str, Any]) -> str:
    return ", ".join(
        f"`{value}`" if key == "scheme" else f"{key.replace('_', ' ')} {value}"
        for key, value in options.items()
    )


def _marked(result: Result, text: str) -> str:
    return text if result.trusted else f"{text} (not trusted)"


def _network() -> Iterator[list[str]]:
    yardstick = math.nan
    for options, cycles, half_width, vrtr in _NETWORK:
        run = timed("network21", samples=cycles, **options)
        effort = width(run) ** 2 * run.cpu_seconds
        yardstick = effort if options["scheme"] == "crude" else yardstick
        ours = _marked(run, figure(width(run) * (run.interval.estimate or math.nan)))
        yield [
            _label(options),
            figure(cycles),
            figure(half_width),
            ours,
            figure(vrtr),
            figure(yardstick / effort),
        ]


def _computer() -> Iterator[list[str]]:
    for name, options, events, printed in _COMPUTER:
        run = timed(name, samples=5_000_000, **options)
        ours = _marked(run, f"{width(run) * math.sqrt(run.events / events):.1%}")
        yield [f"`{name}`", _label(options), figure(events), f"{printed:.1%}", ours]


def _unreliability() -> Iterator[list[str]]:
    for horizon, printed in _UNRELIABILITY.items():
        asked: dict[str, Any] = {"measure": "unreliability", "horizon": horizon, "samples": 1_000_000}
        runs = [timed("computer-balanced", scheme="bias2", time_method=way, **asked) for way in _TIME_METHODS]
        runs.append(timed("computer-balanced", **asked | {"samples": 20_000}))
        *ours, auto = (
            _marked(run, f"{100 * width(run) * math.sqrt(run.events / 400_000):.2g}%") for run in runs
        )
        yield [f"{horizon} h", ", ".join(f"{share:.1%}" for share in printed), ", ".join(ours), auto]


def _zero_variance() -> Iterator[list[str]]:
    for name, gamma, variances in _ZERO_VARIANCE:
        *runs, auto = (
            timed(name, measure="gamma", scheme=scheme, samples=2**20) for scheme in (*variances, "auto")
        )
        yield [
            f"`{name}`",
            ", ".join(f"`{scheme}`" for scheme in variances),
            ", ".join(figure(math.sqrt(variance) / gamma) for variance in variances.values()),
            ", ".join(_marked(run, figure(sample_error(run))) for run in runs),
            figure(sample_error(auto)),
        ]
