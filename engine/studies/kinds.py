"""The kinds of study: what each is called, how it is made, and how it is put in words."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from engine.phrases import plural, sentence
from engine.studies.accounts.account import Account, Answer
from engine.studies.accounts.coverage import coverage_account
from engine.studies.accounts.crews import crews_account
from engine.studies.accounts.designs import designs_account
from engine.studies.accounts.rarity import rarity_account
from engine.studies.accounts.rates import rates_account
from engine.studies.accounts.upgrades import upgrades_account
from engine.studies.coverage import Coverage
from engine.studies.crews import CrewSizing
from engine.studies.designs import Designs
from engine.studies.rarity import Place, Rarity
from engine.studies.request import StudyKind, StudyRequest
from engine.studies.study import Study
from engine.studies.sweep import Sweep
from engine.studies.targets import parse_target
from engine.studies.upgrades import Upgrades
from engine.wording import count, exact_percent


class Kind(NamedTuple):
    title: str
    question: str
    key: object  # the type of its trials' keys, to read them back by
    account: Callable[[Any], Account]


KINDS: dict[StudyKind, Kind] = {
    "rates": Kind("Rates", "What if things failed less often, or were mended faster?", float, rates_account),
    "crews": Kind("Crews", "How many repair crews does it take?", int | float, crews_account),
    "upgrades": Kind(
        "Next upgrade", "Where does one more unit do the most good?", str | None, upgrades_account
    ),
    "designs": Kind("Two designs", "Which design is better, and by how much?", str, designs_account),
    "rarity": Kind("Rarity", "Which schemes hold up as failures get rarer?", Place, rarity_account),
    "coverage": Kind(
        "Coverage", "Can the intervals be believed on this model?", int | None, coverage_account
    ),
}


def study_for(request: StudyRequest) -> Study[Any]:
    """Not yet started. Raises `InputError` if it cannot be run."""
    model, each_run = request.model, request.entrants[0]
    match request.kind:
        case "rates":
            return Sweep(model, each_run, request.multipliers.spaced(), request.rate, request.groups)
        case "crews":
            return CrewSizing(model, each_run, parse_target(request.target, each_run, model.time_unit))
        case "upgrades":
            return Upgrades(model, each_run, request.groups)
        case "designs":
            return Designs(model, request.models[-1], each_run)
        case "rarity":
            return Rarity(model, request.entrants, request.multipliers.spaced(), each_run.max_seconds)
        case "coverage":
            return Coverage(model, request.entrants, request.seeds)


def account_of(kind: StudyKind, study: Study[Any]) -> Account:
    if study.error:
        return Account(Answer("", "This could not be worked out", warning=sentence(study.error)))
    account, outcomes = KINDS[kind].account(study), study.outcomes()
    events = sum(outcome.result.events for outcome in outcomes if outcome.result)
    method = [
        *account.method,
        f"Intervals are at {exact_percent(study.settings.confidence)} confidence, each by itself.",
        f"{plural(len(outcomes), 'run')} simulated {count(events)} failures and repairs. Each has a seed of "
        f"its own, made from the study's seed {study.settings.seed}; the CSV file lists them.",
    ]
    return replace(account, method=method)
