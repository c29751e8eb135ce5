"""The kinds of study: what each is called, how it is made, and how it is put in words."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from engine.analysis.field_usage import Usage, usage_of
from engine.analysis.figures import count, exact_percent
from engine.analysis.studies.catalogue import Catalogue, Design
from engine.analysis.studies.cheapest import CheapestDesign
from engine.analysis.studies.cheapest_findings import cheapest_findings
from engine.analysis.studies.coverage import Coverage
from engine.analysis.studies.coverage_findings import coverage_findings
from engine.analysis.studies.designs import Designs, same_service
from engine.analysis.studies.designs_findings import designs_findings
from engine.analysis.studies.findings import StudyAnswer, StudyFindings
from engine.analysis.studies.rarity import Place, Rarity
from engine.analysis.studies.rarity_findings import rarity_findings
from engine.analysis.studies.request import StudyKind, StudyRequest
from engine.analysis.studies.resources import pool_named, stock_named, with_amounts
from engine.analysis.studies.sizing import SizeSearch
from engine.analysis.studies.sizing_findings import sizing_findings
from engine.analysis.studies.study import Study
from engine.analysis.studies.sweep import Sweep
from engine.analysis.studies.sweep_findings import sweep_findings
from engine.analysis.studies.targets import parse_target
from engine.analysis.studies.upgrades import Upgrades
from engine.analysis.studies.upgrades_findings import upgrades_findings
from engine.analysis.studies.variants import with_crews
from engine.analysis.unused_inputs import Unused, in_words, unused_given
from engine.model.services import has_service_choice, service_in_words
from engine.model.system import Model
from engine.phrases import plural, sentence


class Kind(NamedTuple):
    title: str
    question: str
    key: object  # the type of its trials' keys, which the store needs to read them back
    findings: Callable[[Any], StudyFindings]


KINDS: dict[StudyKind, Kind] = {
    "rates": Kind("Rates", "What if things failed less often, or were mended faster?", float, sweep_findings),
    "crews": Kind("Crews", "How many repair crews does it take?", int | float, sizing_findings),
    "stock": Kind("Spare parts", "How many spare parts does it take?", int | float, sizing_findings),
    "upgrades": Kind(
        "Next upgrade", "Where does one more unit do the most good?", str | None, upgrades_findings
    ),
    "costs": Kind("Cheapest", "What is the cheapest way to meet a target?", Design, cheapest_findings),
    "designs": Kind("Two designs", "Which design is better, and by how much?", str, designs_findings),
    "rarity": Kind("Rarer failures", "Which schemes hold up as failures get rarer?", Place, rarity_findings),
    "coverage": Kind(
        "Interval check", "Can the intervals be believed on this model?", int | None, coverage_findings
    ),
}
# These judge the schemes, and the others the system.
OF_SCHEMES: tuple[StudyKind, ...] = ("rarity", "coverage")


def page_of(kind: StudyKind) -> str:
    """The title of the dashboard's page that runs and shows this kind of study."""
    return "Scheme tests" if kind in OF_SCHEMES else "What if"


def study_for(request: StudyRequest) -> Study[Any]:
    """The study that a request describes, not yet started. Raises `InputError` if it cannot be run."""
    model, each_run = request.model, request.entrants[0]
    match request.kind:
        case "rates":
            ends = request.multipliers
            steps = ends.whole_numbers() if request.rate == "start_at" else ends.spaced()
            return Sweep(model, each_run, steps, request.rate, request.groups)
        case "crews":
            return SizeSearch(model, each_run, _target_of(request), pool_named(model, request.pool))
        case "stock":
            return SizeSearch(model, each_run, _target_of(request), stock_named(model, request.stock))
        case "costs":
            return CheapestDesign(
                model, each_run, _target_of(request), request.most_extra, request.most_designs
            )
        case "upgrades":
            return Upgrades(model, each_run, request.groups)
        case "designs":
            return Designs(model, request.models[-1], each_run)
        case "rarity":
            return Rarity(model, request.entrants, request.multipliers.spaced(), each_run.max_seconds)
        case "coverage":
            return Coverage(model, request.entrants, request.seeds)


def _target_of(request: StudyRequest) -> float:
    return parse_target(request.target, request.entrants[0], request.model.time_unit)


def findings_of(kind: StudyKind, study: Study[Any]) -> StudyFindings:
    if study.error:
        return StudyFindings(StudyAnswer("", "This could not be worked out", warning=sentence(study.error)))
    findings, outcomes = KINDS[kind].findings(study), study.outcomes()
    events = sum(outcome.result.events for outcome in outcomes if outcome.result)
    method = [
        *findings.method,
        f"Intervals are at {exact_percent(study.settings.confidence)} confidence, each by itself.",
        f"{plural(len(outcomes), 'run')} simulated {count(events)} failures and repairs. Each has a seed of "
        f"its own, made from the study's seed {study.settings.seed}; the CSV file lists them.",
    ]
    detail = " · ".join(filter(None, (findings.answer.detail.removesuffix("."), _service_of(study))))
    answer = replace(findings.answer, detail=detail) if _service_of(study) else findings.answer
    return replace(findings, answer=answer, method=method)


def _service_of(study: Study[Any]) -> str:
    """The service that the findings are for, where the model has a choice of them and there is just one."""
    model = study.model
    if isinstance(study, Designs) and not same_service(*study.designs.values()):
        return ""
    return service_in_words(model) if has_service_choice(model) else ""


def usage_in(request: StudyRequest, model: Model) -> Usage:
    """The fields of a model that a study reads, which may be more than a single run would.

    A study may try fewer crews or more units, so the order of repair can matter though no unit waits today.
    """
    tried = model
    if request.kind == "crews":
        tried = with_crews(model, 1, pool_named(model, request.pool).id)
    elif request.kind == "costs":
        offers = Catalogue(model, request.most_extra).offers
        units = (offer for offer in offers if offer.resource.noun == "unit")
        tried = with_amounts(model, {offer.resource: offer.held + offer.limit for offer in units})
    usage = replace(usage_of(tried, request.entrants), model=model)
    return usage.with_also(*{"rarity": ["order"], "costs": ["cost"]}.get(request.kind, []))


def unused_in(request: StudyRequest) -> list[list[Unused]]:
    """The inputs that a study does not use, as one list for each of its models."""
    return [unused_given(usage_in(request, model), request.entrants) for model in request.models]


def unused_in_words(request: StudyRequest) -> list[str]:
    places = [""] if request.against is None else ["in design A, ", "in design B, "]
    pairs = zip(places, unused_in(request), strict=True)
    return [place + line for place, found in pairs for line in in_words(found)]
