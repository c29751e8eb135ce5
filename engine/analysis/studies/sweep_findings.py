"""The findings of a sweep, in words: what a change of a rate, or of another number, would bring."""

import re

from engine.analysis.figures import duration, plus_or_minus
from engine.analysis.studies.findings import (
    StudyAnswer,
    StudyFindings,
    line_for,
    no_answer,
    untrusted_warning,
)
from engine.analysis.studies.parameters import owners_of
from engine.analysis.studies.ratios import more_is_better, side_of
from engine.analysis.studies.sweep import Sweep, SweepPoint
from engine.analysis.studies.terms import Terms, change
from engine.model.units import HOURS
from engine.phrases import plural, some

_NAMED = 2
_MEAN_TIMES = {"failure": "MTTF", "repair": "MTTR", "shock": "Time between shocks"}


def sweep_findings(study: Sweep) -> StudyFindings:
    terms, points = Terms(study.settings, study.model.time_unit), study.points()
    value_heading = _MEAN_TIMES.get(study.parameter, study.quantity.name.capitalize())
    has_value = bool(study.value_at(study.today))
    lines = [
        line_for(
            study,
            point.outcome,
            [
                step_label(study, point.step),
                *[value_in_words(study, point.step)] * has_value,
                (terms.figure(point.outcome.interval), plus_or_minus(point.outcome.interval)),
                "today" if point.step == study.today else change(point.ratio),
            ],
            marked=point.step == study.today,
        )
        for point in points
    ]
    step_heading = "Multiplier" if study.multiplies else "Crews set out at"
    return StudyFindings(
        _answer(study, points, terms),
        [step_heading, *[value_heading] * has_value, terms.heading, "Against today"],
        lines,
        footnote=_scope(study),
        method=[
            "Each point is a run of its own, so neighbours agree only within their intervals.",
            "The interval on a change is Fieller's, and allows for the doubt in today's value too.",
        ],
    )


def subject_of(study: Sweep) -> str:
    if not study.multiplies:
        return f"the {study.quantity.name}{study.crews.place(study.model)}"
    owners = study.owners or tuple(owners_of(study.model, study.parameter))
    if not study.owners and (owners[1:] or study.parameter in ("failure", "repair")):
        return f"all {study.quantity.plural}"
    return f"the {study.quantity.name} of {some(owners, _NAMED)}"


def step_label(study: Sweep, step: float) -> str:
    return f"{step:g}×" if study.multiplies else f"{plural(int(step), 'unit')} down"


def value_in_words(study: Sweep, step: float) -> str:
    """The parameter at this step, a rate being given as a mean time. Empty if it has no single value."""
    if not (value := study.value_at(step)):
        return ""
    hours, dimension = HOURS[study.model.time_unit], study.quantity.dimension
    if dimension == "rate":
        return duration(hours / value, 0.01)
    if dimension == "time":
        return re.sub(r"\.0+ ", " ", duration(hours * value, 0.01))
    return f"{100 * value:.3g}%" if dimension == "chance" else f"{value:.4g}"


def _scope(study: Sweep) -> str:
    """What the multiplier takes along and what it leaves, where a reader could expect otherwise."""
    features = study.model.features
    if study.parameter == "failure" and "common_causes" in features:
        return (
            f"The rates of the common causes {'stay as they are' if study.owners else 'are multiplied too'}."
        )
    if study.parameter == "repair" and {"repair_delay", "stock"} & set(features):
        return "Only the repair itself changes. Repair delays and lead times stay as they are."
    return ""


def _answer(study: Sweep, points: list[SweepPoint], terms: Terms) -> StudyAnswer:
    """The headline, which quotes the better end of the range."""
    ends = [point for point in points[:1] + points[-1:] if point.ratio.estimate]
    if not ends:
        return no_answer(study)
    sign = 1 if more_is_better(study.settings.measure) else -1
    lead = max(ends, key=lambda point: (point.ratio_trusted, sign * (point.ratio.estimate or 0)))
    step, span = change(lead.ratio)

    def at(point: SweepPoint) -> str:
        value = study.quantity.dimension != "rate" and value_in_words(study, point.step)
        return value or step_label(study, point.step)

    beside = [
        (
            "Today" if point.step == study.today else f"At {at(point)}",
            terms.with_doubt(point.outcome.interval),
            terms.words if point.outcome.trusted else "not trusted",
        )
        for point in points
        if point.step == study.today or point in ends
    ]
    unclear = lead.ratio_trusted and study.finished and not side_of(lead.ratio, 1)
    return StudyAnswer(
        "No clear change" if unclear else step,
        f"{'in ' * unclear}{terms.noun} with {subject_of(study)} at {at(lead)}",
        f"Interval: {span}",
        beside,
        warning=untrusted_warning(study),
        believed=lead.ratio_trusted,
    )
