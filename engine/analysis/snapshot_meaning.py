"""What a snapshot's chance to be up is called, and why it is not the model's long-run availability."""

from engine.analysis.figures import exact_duration
from engine.model.system import Model
from engine.model.units import HOURS
from engine.phrases import listed
from engine.snapshot.chances import Source, source_of, ties_of


def name_of_chance(model: Model, horizon: float | None) -> str:
    """The field's own term for it, which depends on where the units' chances come from."""
    sources = _sources(model, horizon)
    if sources == {"long run"}:
        return "Availability, were units independent" if ties_of(model) else "Long-run availability"
    if sources == {"horizon"}:
        return f"Reliability at {_age(model, horizon)}, with no repair"
    return "Chance to be up"


def why_not_long_run(model: Model, horizon: float | None) -> str:
    """Why the snapshot differs from the long-run availability; empty if they are one, or there is none."""
    if model.without_rates or model.never_repaired:
        return ""
    sources, ties = _sources(model, horizon), ties_of(model)
    reasons = {
        "uses the given down probabilities in place of the rates": "given" in sources,
        f"lets units fail for {_age(model, horizon)} with no repair": "horizon" in sources,
        f"leaves out {ties}": bool(ties),
    }
    if not (found := listed(reason for reason, holds in reasons.items() if holds)):
        return ""
    return (
        "The long-run availability is the share of the time that the system, as modelled, is up. "
        f"The snapshot differs because it {found}."
    )


def _sources(model: Model, horizon: float | None) -> set[Source]:
    return {
        source_of(group, horizon) for group in model.groups if group.failure_rate or group.down_probability
    }


def _age(model: Model, horizon: float | None) -> str:
    return exact_duration((horizon or 0) * HOURS[model.time_unit])
