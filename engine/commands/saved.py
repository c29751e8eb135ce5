"""The commands for saved runs, `runs`, `report` and `resume`, and what `estimate` keeps."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from engine.errors import InputError, suggestion
from engine.formats.text import decode, one_line, read_bytes
from engine.version import __version__

if TYPE_CHECKING:
    from engine.model.document import Document
    from engine.runs.race import Race
    from engine.store.saved_run import SavedRun

RunName = Annotated[
    str, typer.Argument(metavar="RUN", help="A saved run's id or name; see `raresight runs`.")
]
_FILE_HELP = "Its suffix chooses: .html for the report, .csv or .json for the results, .zip for the charts."
ReportFile = Annotated[Path | None, typer.Option(metavar="FILE", help=f"Also write this file. {_FILE_HELP}")]
SaveAs = Annotated[
    str | None, typer.Option(metavar="NAME", help="Keep the run, with checkpoints as it goes.")
]


def runs() -> None:
    """List the saved runs, the latest first."""
    from engine.reporting.answers import answer_of
    from engine.store.database import Store
    from engine.store.runs import saved_runs

    store = Store()
    listed = saved_runs(store)
    for run in listed:
        words = "cannot be read"
        if summary := run.summary:
            answer = answer_of(summary.answer, summary.time_unit)
            words = f"{summary.state:<11}  {run.name or summary.model}: {answer}"
        print(f"{run.id}  {datetime.fromtimestamp(run.started):%Y-%m-%d %H:%M}  {one_line(words)}")
    if not listed:
        print(f"There are no runs in {store.path}. The dashboard and `estimate --save NAME` put them there.")


def report(
    run: RunName,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help=f"Default: TITLE-report.html. {_FILE_HELP}"),
    ] = None,
) -> None:
    """Write a saved run's report. For a new run, use `estimate MODEL --report FILE`."""
    from engine.reporting.files import file_name

    found = _saved_run(run)
    _write(found, output or Path(file_name(found.title, ".html")))


def resume(
    run: RunName,
    threads: Annotated[int | None, typer.Option(help="Default: one for each core.")] = None,
    report: ReportFile = None,
) -> None:
    """Continue a saved run from its last checkpoint."""
    from engine.commands import output
    from engine.runs.estimate import see_through
    from engine.runs.race import Race

    found = _saved_run(run)
    if not found.can_go_on:
        raise InputError(f"the run '{run}' cannot be continued: {_why_not(found)}")
    race = Race(found.model, found.entrants)
    with _kept(race, found, save=True, file=report):
        with output.progress_bar() as show_progress:
            see_through(race, threads, show_progress)
        for standing in race.standings():
            output.print_result(found.model, standing.result)


@contextmanager
def keeping(race: "Race", source: str, name: str | None, file: Path | None) -> Iterator[None]:
    """Around a new race: saves it as it goes if it has a name, and writes `file` at its end."""
    if name is None and file is None:
        yield
        return
    from engine.store.database import tidy_name
    from engine.store.saved_run import SavedRun

    if file and file.exists() and Path(source).exists() and file.samefile(source):
        raise InputError(f"{file}: is the model itself; choose another name for the output")
    about = SavedRun(name=tidy_name(name or ""), page="", document=_document_in(source))
    with _kept(race, about, save=name is not None, file=file):
        yield


@contextmanager
def _kept(race: "Race", about: "SavedRun", *, save: bool, file: Path | None) -> Iterator[None]:
    """What would fail at the end is tried first. If it fails then after all, the answer is still printed."""
    from engine.runs.truth import true_value
    from engine.store.database import Store
    from engine.store.keeper import shared_keeper
    from engine.store.recording import Recording
    from engine.store.runs import save_run

    store, recording = Store(), Recording(race, about)
    if file:
        _check(file)
    if save:
        save_run(store, recording.run())
        recording.start(store)
    yield
    asked = race.entrants[0]
    if asked.measure not in about.truths and (
        truth := true_value(race.model, asked.measure, asked.horizon, asked.downtime)
    ):
        about.truths[asked.measure] = truth
    if save:
        shared_keeper().forget(store, about.id)
        save_run(store, recording.run())
        print(f"Saved as run {about.id}", file=sys.stderr)
    if file:
        _write(recording.run(), file)


def _saved_run(id_or_name: str) -> "SavedRun":
    """Of several with one name, the latest."""
    from engine.store.database import Store
    from engine.store.runs import load_run, saved_runs

    store = Store()
    listed = saved_runs(store)
    for run in listed:
        if id_or_name and id_or_name in (run.id, run.name):
            return load_run(store, run.id)
    hint = suggestion(id_or_name, (run.name or run.id for run in listed)) or "; `raresight runs` lists them"
    raise InputError(f"there is no saved run '{id_or_name}'{hint}")


def _why_not(run: "SavedRun") -> str:
    if run.version != __version__:
        return f"it was made by Raresight {run.version}, whose checkpoints this version does not read"
    return "it has finished" if run.state == "finished" else "its checkpoint is damaged"


def _document_in(source: str) -> "Document":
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


def _write(run: "SavedRun", file: Path) -> None:
    from engine.reporting.files import FILE_KINDS

    _check(file)
    try:
        file.write_bytes(FILE_KINDS[file.suffix.lower()].write(run))
    except OSError as error:
        raise InputError(f"{file}: cannot be written: {error.strerror}") from None
    print(f"Wrote {file}", file=sys.stderr)
