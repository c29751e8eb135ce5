"""How often `auto`'s 90% intervals hold the true value, with the stopping rule on (Goyal et al., table 3)."""

import statistics
from collections.abc import Iterator

from benchmarks.measuring import print_table
from engine import Settings, load_model
from engine.formats.presets import preset_names
from engine.measures import STATIC
from engine.model.system import Model
from engine.runs.truth import true_value
from engine.studies.coverage import Coverage

SEEDS = 1000
PRECISIONS = 0.01, 0.001
# A finer precision is left out where a run would take more samples than this, to keep it to minutes.
_MOST_SAMPLES = 60_000


def report() -> None:
    columns = (
        heading for precision in PRECISIONS for heading in (f"Covered at ±{100 * precision:g}%", "Samples")
    )
    print_table(("Preset", "Measure", *columns), _rows())
    print("Samples is the median for a run. * marks a true value too rough for the run's interval.\n")


def _rows() -> Iterator[list[str]]:
    for name in preset_names():
        model = load_model(name)
        for measure in _measures(model):
            yield [f"`{name}`", measure, *_cells(model, measure)]


def _measures(model: Model) -> list[str]:
    """Those with a reference value, and the default one where the solver has it."""
    known = [reference.measure for reference in model.references]
    if not known or STATIC not in known:
        known.insert(0, Settings.measure)
    return [measure for measure in dict.fromkeys(known) if true_value(model, measure)]


def _cells(model: Model, measure: str) -> Iterator[str]:
    samples_at_full_width = 0.0
    for precision in PRECISIONS:
        if samples_at_full_width / precision**2 > _MOST_SAMPLES:
            yield from ("–", "–")
            continue
        found = Coverage(model, Settings(measure=measure, precision=precision), SEEDS).complete().findings()
        assert found
        samples = statistics.median(run.result.samples for run in found.runs if run.result)
        samples_at_full_width = samples * (found.mean_width or 0) ** 2
        yield f"{found.of_all.covered / SEEDS:.1%}{'' if found.truth_is_sharp else '*'}"
        yield f"{samples:,.0f}"
