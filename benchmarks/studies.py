"""The multiplier study of Alexopoulos and Shultes, and the schemes against rarity."""

from collections.abc import Iterator

from benchmarks.measuring import figure, print_table
from engine import Settings, load_model
from engine.analysis.studies.rarity import Figure, Rarity
from engine.analysis.studies.request import PAPERS_RANGE
from engine.analysis.studies.sweep import Sweep
from engine.runs.compiling import compile_for

_MULTIPLIERS = PAPERS_RANGE.spaced()
# Their table 4, from the multiplier 1.331 down: the VRTR of BFB, BLRC and BLRC with semi-stationary cycles.
_PRINTED = (
    (8.54e-3, 3.87e-2, 7.51e-4, 8.25e-2, 1.51, 3.28, 4.91, 5.62, 5.35, 5.75, 4.90),
    (0.439, 0.901, 1.63, 2.73, 11.2, 34.6, 155, 36.6, 447, 663, 1182),
    (2.33, 4.47, 20.0, 32.1, 77.7, 117, 335, 932, 733, 880, 2791),
)
_NETWORK_SECONDS, _EXAMPLE_SECONDS = 1.0, 1.0
_EPSILONS = (1, 0.1, 0.01, 0.001)


def report() -> None:
    _multipliers()
    _figure_2()
    header = ("Relative error of one sample", "Scheme", *(f"ε = {epsilon:g}" for epsilon in _EPSILONS))
    print_table(header, _examples())


def _multipliers() -> None:
    asked = Settings(precision=0.02)
    compile_for(asked)
    study = Sweep(load_model("network21"), asked, _MULTIPLIERS, "failure").complete()
    outcomes = [(point.step, point.outcome) for point in reversed(study.points())]
    print(
        f"`network21` at {len(outcomes)} multipliers with `auto` to ±2%: {study.clock.seconds:.1f} s, "
        f"{sum(run.trusted for _, run in outcomes)} of them trusted.\n"
    )
    rows = (
        [f"{factor:.3f}", f"{run.interval.estimate:.3g}", f"±{run.interval.rel_half_width:.1%}"]
        for factor, run in outcomes
    )
    print_table(("Multiplier", "Unavailability", "Half-width"), rows)


def _figure_2() -> None:
    entrants = [Settings(scheme="bfb"), Settings(scheme="blrc"), Settings(scheme="blrc", cycle_start="auto")]
    study = Rarity(load_model("network21"), entrants, _MULTIPLIERS, _NETWORK_SECONDS).complete()
    auto, *others, crude = study.lanes().values()
    labels = [f"`{label}`" for label in study.entrants]
    rows = (
        [
            f"{point.epsilon:.3f}",
            *(
                f"{_marked(lane[at].vrtr)} ({figure(paper[at])})"
                for lane, paper in zip(others, _PRINTED, strict=True)
            ),
            _marked(point.vrtr),
            _marked(point.error),
            _marked(crude[at].error),
        ]
        for at, point in enumerate(auto)
    )
    header = ("VRTR (the paper's)", *labels[1:-1], labels[0], "Relative error: `auto`", "`crude`")
    print_table(header, rows)
    print("≥ and ≤ are bounds, ? is not trusted, and – is where the scheme has no hits.\n")


def _examples() -> Iterator[list[str]]:
    entrants = [Settings(measure="gamma", scheme=scheme) for scheme in ("sfb", "bfb")]
    for name in ("simple-biasing-fails", "simple-biasing-holds"):
        study = Rarity(load_model(name), entrants, _EPSILONS, _EXAMPLE_SECONDS).complete()
        for label, lane in study.lanes().items():
            yield [f"`{name}`", f"`{label}`", *(_marked(point.error) for point in lane)]


def _marked(found: Figure | None) -> str:
    return found.marked(figure(found.value)) if found else "–"
