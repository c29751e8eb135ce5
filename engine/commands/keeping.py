"""What a command keeps of its run: a copy in the store, and a report."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from engine.errors import InputError
from engine.formats.text import decode, read_bytes

if TYPE_CHECKING:
    from engine.model.document import Document
    from engine.runs.race import Race
    from engine.store.recording import Recording
    from engine.store.saved_run import SavedRun
    from engine.store.saved_study import Saved

FILE_HELP = "Its suffix chooses: .html for the report, .csv or .json for the results, .zip for the charts."
ReportFile = Annotated[Path | None, typer.Option(metavar="FILE", help=f"Also write this file. {FILE_HELP}")]
SaveAs = Annotated[
    str | None, typer.Option(metavar="NAME", help="Keep the run, with checkpoints as it goes.")
]


@contextmanager
def keeping_race(race: "Race", source: str, name: str | None, file: Path | None) -> Iterator[None]:
    """Around a new race: saves it as it goes if it has a name, and writes `file` at its end."""
    if name is None and file is None:
        yield
        return
    from engine.store.database import tidy_name
    from engine.store.recording import RaceRecording
    from engine.store.saved_run import SavedRun

    spare_models(file, [source])
    about = SavedRun(name=tidy_name(name or ""), page="", document=document_in(source))
    with kept(RaceRecording(race, about), save=name is not None, file=file):
        yield
        add_truth(race, about)


@contextmanager
def kept(recording: "Recording[Any, Any]", *, save: bool, file: Path | None) -> Iterator[None]:
    """What would fail at the end is tried first. If it fails then after all, the answer is still printed."""
    from engine.store.database import Store
    from engine.store.keeper import shared_keeper
    from engine.store.runs import save_run

    store = Store()
    if file:
        _check(file)
    if save:
        save_run(store, recording.run())
        recording.start(store)
    yield
    if save:
        shared_keeper().forget(store, recording.about.id)
        save_run(store, recording.run())
        print(f"Saved as run {recording.about.id}", file=sys.stderr)
    if file:
        write_file(recording.run(), file)


def add_truth(race: "Race", about: "SavedRun") -> None:
    from engine.runs.truth import true_value

    asked = race.entrants[0]
    if asked.measure not in about.truths and (
        truth := true_value(race.model, asked.measure, asked.horizon, asked.downtime)
    ):
        about.truths[asked.measure] = truth


def spare_models(file: Path | None, sources: Iterable[str]) -> None:
    if file and file.exists() and any(Path(each).exists() and file.samefile(each) for each in sources):
        raise InputError(f"{file}: is the model itself; choose another name for the output")


def document_in(source: str) -> "Document":
    """Of a model that `load_model` has accepted."""
    from engine.formats.model_file import document_from_text
    from engine.formats.presets import preset_document, preset_names

    if source in preset_names() and not Path(source).is_file():
        return preset_document(source)
    return document_from_text(decode(read_bytes(Path(source)), source, None), source)


def _check(file: Path) -> None:
    from engine.reporting.files import FILE_KINDS

    if file.suffix.lower() not in FILE_KINDS:
        raise InputError(f"{file}: must end in one of {', '.join(FILE_KINDS)}")
    if file.is_dir() or not os.access(file if file.exists() else file.parent, os.W_OK):
        raise InputError(f"{file}: cannot be written; choose a file in a folder that exists and is yours")


def write_file(run: "Saved", file: Path) -> None:
    from engine.reporting.files import FILE_KINDS

    _check(file)
    try:
        file.write_bytes(FILE_KINDS[file.suffix.lower()].write(run))
    except OSError as error:
        raise InputError(f"{file}: cannot be written: {error.strerror}") from None
    print(f"Wrote {file}", file=sys.stderr)
