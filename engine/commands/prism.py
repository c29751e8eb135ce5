"""The `prism` command."""

from pathlib import Path
from typing import Annotated

import typer

import engine
from engine.commands.options import ModelName, about
from engine.errors import InputError


def prism(
    model: ModelName,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Default: standard output.")] = None,
) -> None:
    """Write the model in the PRISM language, for the model checkers PRISM and Storm."""
    from engine.formats.prism import to_prism

    system = engine.load_model(model)
    with about(model):
        text = to_prism(system)
    if output is None:
        print(text, end="")
        return
    if output.exists() and Path(model).exists() and output.samefile(model):
        raise InputError(f"{output}: is the model itself; choose another name for the output")
    try:
        output.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"{output}: cannot be written: {error.strerror}") from None
