"""The command lines that reproduce an answer, a result or a study."""

import shlex
from collections.abc import Sequence
from dataclasses import fields, replace

from engine.analysis.answer.all_pairs import AllPairs
from engine.analysis.answer.calculation import SECONDS_PER_RUN, Calculation
from engine.analysis.studies.request import PARTICULARS, StudyRequest
from engine.results import Result
from engine.runs.progress import was_cut_off
from engine.runs.race import options_changed
from engine.settings import Settings

_ALWAYS_GIVEN = ("measure", "scheme", "seed")
_OF_A_WHOLE_STUDY = ("measure", "horizon", "downtime", "precision", "max_seconds", "confidence", "seed")


def command_for(result: Result, model_file: str, service: str | None = None) -> str:
    """The `raresight estimate` command that gives this result again.

    A time limit depends on the machine, so a run that was cut off is given its number of samples instead.
    """
    settings = result.settings
    if result.samples and was_cut_off(result):
        settings = replace(settings, precision=None, samples=result.samples, max_seconds=None)
    elif result.ending in ("precision", "samples"):
        settings = replace(settings, max_seconds=None)
    words = ["raresight", "estimate", model_file, *_service_flag(service)]
    for field in fields(Settings):
        words += _flag_for(settings, field.name)
    return shlex.join(words)


def study_command(request: StudyRequest, model_files: Sequence[str], service: str | None = None) -> str:
    ends = request.multipliers
    particulars: dict[str, list[tuple[str, object]]] = {
        "multipliers": [("from", ends.first), ("to", ends.last), ("points", ends.points)],
        "rate": [("rate", request.rate)],
        "groups": [("group", name) for name in request.groups],
        "target": [("target", request.target)],
        "pool": [("pool", request.pool)],
        "stock": [("stock", request.stock)],
        "most_extra": [("most-extra", request.most_extra)],
        "most_designs": [("most-designs", request.most_designs)],
        "against": [("against", model_files[-1])],
        "seeds": [("seeds", request.seeds)],
    }
    options = [option for name in PARTICULARS[request.kind] for option in particulars[name]]
    options += dict.fromkeys(("scheme", _with_options(each)) for each in request.entrants)
    options += dict.fromkeys(("samples", each.samples) for each in request.entrants if each.samples)
    words = ["raresight", "study", request.kind, model_files[0], *_service_flag(service)]
    for name, value in options:
        words += [] if value is None else [f"--{name}", _typed(value)]
    for name in _OF_A_WHOLE_STUDY:
        words += _flag_for(request.entrants[0], name)
    return shlex.join(words)


def answer_command(work: Calculation, model_file: str) -> str:
    """The `raresight answer` command for a calculation. The file says which service is in view."""
    words, settings = ["raresight", "answer", model_file], work.settings
    if isinstance(work, AllPairs):
        words.append("--all-pairs")
    elif len(work.services) < len(work.model.services):
        words += _service_flag(work.model.service)
    words += ["--precision", _typed(work.precision)]
    if settings.max_seconds != SECONDS_PER_RUN:
        words += _flag_for(settings, "max_seconds")
    return shlex.join([*words, *_flag_for(settings, "confidence"), *_flag_for(settings, "seed")])


def _service_flag(service: str | None) -> list[str]:
    return [] if service is None else ["--service", service]


def _flag_for(settings: Settings, name: str) -> list[str]:
    value, flag = getattr(settings, name), f"--{name.replace('_', '-')}"
    if value == getattr(Settings, name) and name not in _ALWAYS_GIVEN:
        return []
    return [flag] if value is True else [flag, _typed(value)]


def _with_options(settings: Settings) -> str:
    """The scheme as `--scheme` takes it, such as `bias2:bias=0.9,ratio=dis`."""
    options = (f"{name.replace('_', '-')}={value}" for name, value in options_changed(settings).items())
    return f"{settings.scheme}:{','.join(options)}".removesuffix(":")


def _typed(value: object) -> str:
    return str(value).removesuffix(".0" * isinstance(value, float))
