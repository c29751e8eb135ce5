"""Answers as plain data, under the keys that users' scripts rely on."""

from collections.abc import Collection, Iterable
from dataclasses import asdict
from typing import TYPE_CHECKING

from engine.analysis.unused_inputs import Unused, unused_inputs
from engine.analysis.weak_points.cut_shares import with_cut_shares
from engine.analysis.weak_points.levers import weak_points
from engine.measures import STATIC
from engine.model.conditions import terminals
from engine.model.system import Model
from engine.results import Interval, Result
from engine.settings import Settings
from engine.snapshot.chances import down_chances, snapshot_notes

if TYPE_CHECKING:
    from engine.analysis.answer.calculation import Calculation
    from engine.analysis.answer.service_answer import ServiceAnswer
    from engine.exact.solve import Solution


def result_as_data(model: Model, result: Result, typed: Collection[str] = ()) -> dict[str, object]:
    settings = result.settings
    return {
        **_question_as_data(settings),
        "scheme": settings.scheme,
        "seed": settings.seed,
        "confidence": settings.confidence,
        **interval_as_data(result.interval),
        "service": model.service,
        "time_unit": model.time_unit,
        "samples": result.samples,
        "hits": result.hits,
        "events": result.events,
        "seconds": result.seconds,
        "ending": result.ending,
        "trusted": result.trusted,
        "warnings": result.warnings,
        "notes": result.notes,
        "unused_inputs": unused_as_data(unused_inputs(model, [settings], typed)),
        "measures": {name: interval_as_data(interval) for name, interval in result.measures.items()},
        "curve": [{"at": p.at, **interval_as_data(p.interval), "trusted": p.trusted} for p in result.curve],
        **{key: {"low": ends.low, "high": ends.high} for key, ends in guarantees(model, result).items()},
        **(_sensitivities_as_data(model, result) if settings.sensitivities else {}),
    }


def answers_as_data(work: "Calculation") -> dict[str, object]:
    weakest = [
        {"group": point.group, "rate": point.rate, **interval_as_data(point.elasticity)}
        | ({"groups": point.lever.owners} if point.lever.owners[1:] else {})
        for point in work.weak_points()
    ]
    return {
        "name": work.model.name,
        "time_unit": work.model.time_unit,
        "confidence": work.settings.confidence,
        "seed": work.settings.seed,
        "seconds": work.clock.seconds,
        "services": [_service_as_data(answer) for answer in work.answers()],
        "service": work.model.service,
        "weak_points": weakest,
        "unused_inputs": unused_as_data(work.unused_inputs()),
    }


def _service_as_data(answer: "ServiceAnswer") -> dict[str, object]:
    service = answer.service
    return {
        "id": service.id,
        "terminals": terminals(service.up_when),
        "method": answer.method,
        "trusted": answer.trusted,
        "warnings": answer.warnings,
        "measures": {name: interval_as_data(figure.interval) for name, figure in answer.figures.items()},
        "methods": {name: figure.method for name, figure in answer.figures.items()},
        "target": service.target and asdict(service.target),
        "verdict": answer.verdict,
    }


def _sensitivities_as_data(model: Model, result: Result) -> dict[str, object]:
    elasticities = {
        measure: [
            {"group": s.group, "rate": s.rate, **interval_as_data(s.elasticity), "trusted": s.trusted}
            for s in found
        ]
        for measure, found in result.sensitivities.items()
    }
    cuts = [
        {
            "clauses": [{"groups": groups, "failed": failed} for groups, failed in cut.clauses],
            "of": cut.of,
            **interval_as_data(cut.share),
        }
        for cut in with_cut_shares(result, model).cut_shares
    ]
    shared = {
        measure: [
            {"groups": point.lever.owners, **interval_as_data(point.elasticity), "trusted": point.trusted}
            for point in weak_points(model, found)
            if point.lever.owners[1:]
        ]
        for measure, found in result.sensitivities.items()
    }
    return {"elasticities": elasticities, "shared_factors": shared, "cut_shares": cuts}


def guarantees(model: Model, result: Result) -> dict[str, Interval]:
    """A snapshot's bounds, and the interval that holds at any sample size, where its scheme has them."""
    if result.settings.measure != STATIC:
        return {}
    from engine.snapshot.disjoint_bounds import bounds_of
    from engine.snapshot.guarantees import PLANS, sure_interval

    if result.settings.scheme not in PLANS:
        return {}
    bounds = bounds_of(model, down_chances(model, result.settings.horizon))
    return {
        "bounds": Interval(None, bounds.lower, bounds.upper),
        "sure_interval": sure_interval(bounds, result),
    }


def unused_as_data(found: Iterable[Unused]) -> list[dict[str, object]]:
    return [asdict(unused) for unused in found]


def solution_as_data(
    model: Model, asked: Settings, solution: "Solution", typed: Collection[str] = ()
) -> dict[str, object]:
    given = {key: value for key, value in asdict(solution).items() if value is not None}
    notes = {"notes": snapshot_notes(model, asked.horizon)} if asked.measure == STATIC else {}
    unused = {"unused_inputs": unused_as_data(unused_inputs(model, [asked], typed))}
    about = {"service": model.service, "time_unit": model.time_unit}
    return {**_question_as_data(asked), **given, **about, **notes, **unused}


def _question_as_data(settings: Settings) -> dict[str, object]:
    rate = () if settings.sensitivity is None else ("sensitivity", "sensitivity_rate")
    return {name: getattr(settings, name) for name in ("measure", *times_given(settings), *rate)}


def times_given(settings: Settings) -> list[str]:
    return [name for name in ("horizon", "downtime") if getattr(settings, name) is not None]


def interval_as_data(interval: Interval) -> dict[str, float | None]:
    return dict(
        zip(("estimate", "ci_low", "ci_high", "rel_half_width"), asdict(interval).values(), strict=True)
    )
