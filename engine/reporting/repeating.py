"""The command that makes a result again."""

import shlex
from dataclasses import fields, replace

from engine.results import Result
from engine.runs.progress import was_cut_off
from engine.settings import Settings

_ALWAYS_GIVEN = ("measure", "scheme", "seed")


def command_for(result: Result, model_file: str) -> str:
    """A time limit depends on the machine, so a run that was cut off is given its number of samples."""
    settings = result.settings
    if result.samples and was_cut_off(result):
        settings = replace(settings, precision=None, samples=result.samples, max_seconds=None)
    elif result.ending in ("precision", "samples"):
        settings = replace(settings, max_seconds=None)
    words = ["raresight", "estimate", model_file]
    for field in fields(Settings):
        value, flag = getattr(settings, field.name), f"--{field.name.replace('_', '-')}"
        if value != field.default or field.name in _ALWAYS_GIVEN:
            words += (
                [flag] if value is True else [flag, str(value).removesuffix(".0" * isinstance(value, float))]
            )
    return shlex.join(words)
