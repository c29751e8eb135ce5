"""Compiling a scheme ahead of its run, so that no run has compilation in its timings."""

import threading
from collections.abc import Iterable
from dataclasses import replace
from functools import cache

from engine.jit import ints
from engine.measures import STATIC
from engine.model.document import model_from_document
from engine.runs.ledger import Ledger
from engine.runs.preparation import REFEREE
from engine.schemes.planning import plan_for
from engine.schemes.registry import scheme_named
from engine.settings import Settings

_TOY = {
    "defaults": {"failure_rate": 0.01, "repair_rate": 1},
    "links": [{"from": "a", "to": "b", "count": 2}],
    "up_when": {"connected": ["a", "b"]},
}
_compiled: set[Settings] = set()


def is_compiled(settings: Settings) -> bool:
    return toy_settings(settings) in _compiled


def compile_for(settings: Settings) -> None:
    """Run the scheme, and the one that will check it, on a toy."""
    checked_by = [] if settings.scheme == REFEREE else [replace(settings.question, scheme=REFEREE)]
    for own in map(toy_settings, (*checked_by, settings)):
        if own not in _compiled:
            ledger = Ledger(plan_for(model_from_document(_TOY), own), own)
            for order in ledger.new_orders():
                ledger.draw(order, ints([0]))
            _compiled.add(own)


def warm_up(schemes: Iterable[str], mission: bool = False) -> None:
    """Start compiling these schemes in the background."""
    question = Settings(measure="unreliability", horizon=1) if mission else Settings()
    _start_compiling(replace(question, scheme=scheme_named(name).name) for name in schemes)


@cache
def warm_up_snapshots() -> None:
    _start_compiling([Settings(measure=STATIC)])


def _start_compiling(every: Iterable[Settings]) -> None:
    if waiting := [settings for settings in every if not is_compiled(settings)]:
        threading.Thread(
            target=lambda: list(map(compile_for, waiting)), name="raresight", daemon=True
        ).start()


def toy_settings(settings: Settings) -> Settings:
    """The least that needs the same kernels."""
    if settings.measure == STATIC:  # auto runs those of Fishman's plans too
        return Settings(measure=STATIC, scheme=REFEREE)
    if settings.horizon is not None:
        return Settings(scheme=settings.scheme, measure="unreliability", horizon=1)
    return Settings(
        scheme=settings.scheme,
        sensitivities=settings.scored,
        cycle_start=int(settings.scheme != REFEREE and settings.cycle_start != 0),
    )
