"""Made-up standings, for the views to describe."""

from engine.results import Interval, Point, Result, Standing
from engine.settings import Settings


def around(estimate, width):
    return Interval(estimate, estimate * (1 - width), estimate * (1 + width), width)


def standing(scheme, interval, *, doubts=(), phase="running", trusted_steps=(), **figures):
    result = Result(
        settings=Settings(scheme=scheme, precision=0.01),
        phase=phase,
        ending=None,
        measures={"unavailability": interval},
        doubts=doubts,
        notes=(),
        error=None,
        samples=1000,
        hits=100,
        events=10_000,
        seconds=1.0,
        cpu_seconds=1.0,
        effective_samples=50.0,
        weights=(),
    )
    history = tuple(Point(step, step, step, interval, ok) for step, ok in enumerate(trusted_steps, start=1))
    unknown = (
        "rank",
        "events_per_second",
        "seconds_needed",
        "variance_reduction",
        "vrtr",
        "no_ratio_because",
    )
    return Standing(label=scheme, result=result, history=history, **{**dict.fromkeys(unknown), **figures})
