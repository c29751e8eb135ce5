"""The model's downtime beside the editor's tabs, and how the last edit moved it."""

from pathlib import Path
from typing import NamedTuple

import streamlit as st

from engine.analysis.answer.answer_words import figure_text
from engine.analysis.answer.service_answer import Figure
from engine.analysis.figures import plus_or_minus
from engine.editing.missing import is_draft
from engine.editing.service_entries import in_view, only_in_view
from engine.errors import InputError
from engine.measures import STATIC
from engine.model.document import Document, model_from_document
from engine.model.services import service_title
from engine.model.system import Model
from engine.phrases import number, sentence
from pages.parts.model.downtime_watch import DowntimeWatch, Reading
from pages.parts.model.session import EditorSession

_SCRIPT = Path(__file__).with_name("downtime_view.js").read_text(encoding="utf-8")
_FIGURES = {STATIC: "chance to be down", "unavailability": "down per year", "mttf": "mean time to failure"}
_ROUNDING = 1e-9  # two exact figures that are relatively closer than this are the same


class Movement(NamedTuple):
    direction: str  # "better", "worse", or empty
    words: str


def render_downtime(session: EditorSession) -> None:
    with st.container(key="downtime"):
        st.fragment(_readout)(session)


def _readout(session: EditorSession) -> None:
    """While a figure is pending, the script asks for this fragment alone to run again.

    A fragment's own `run_every` can be ended only by rerunning the whole page, which could disturb typing.
    """
    document, model = session.document, session.derived(_model_in_view)
    data = {"service": "", "figure": "No downtime yet", "note": "It appears once the model is complete."}
    reading = None
    watch = session.workspace.own(DowntimeWatch, lambda: DowntimeWatch(session.workspace.visitor))
    if model is None:
        watch.rest()
    else:
        # The name tells of another model that was pasted into the YAML view.
        subject = (session.history.present.origin, model.name, in_view(document), _measure(model))
        reading = watch.read(model, subject)
        data = {"service": service_title(in_view(document))} | _words(reading, model)
    mount = st.components.v2.component("raresight_downtime", js=_SCRIPT, isolate_styles=False)
    pending = bool(reading and reading.pending)
    mount(data=data | {"pending": pending}, key="downtime-readout", on_poll_change=lambda: None)


def _model_in_view(document: Document) -> Model | None:
    try:
        return model_from_document(only_in_view(document)) if is_draft(document) else None
    except InputError:
        return None


def _measure(model: Model) -> str:
    """A system with parts that are never repaired has no downtime per year, and shows its MTTF."""
    return STATIC if model.without_rates else "mttf" if model.never_repaired else "unavailability"


def _words(reading: Reading, model: Model) -> dict[str, str]:
    if reading.failure:
        return {"figure": "no figure", "note": f"{sentence(reading.failure)} Try Calculate."}
    if reading.figure is None and reading.before:
        return {"figure": _downtime(reading.before, model), "note": "Before the edit. Working it out anew…"}
    if reading.figure is None:
        return {"figure": "…", "note": "Working it out…"}
    figure, is_life = _downtime(reading.figure, model), _measure(model) == "mttf"
    if reading.before is None and is_life:
        return {"figure": figure, "note": "No downtime per year: some parts are never repaired."}
    if reading.before is None:
        return {"figure": figure, "note": "Edit the model to see it move."}
    moved = movement(reading.before, reading.figure, reading.edits, more_is_better=is_life)
    return {"figure": figure, "note": moved.words, "direction": moved.direction}


def movement(before: Figure, now: Figure, edits: int, *, more_is_better: bool = False) -> Movement:
    """How a figure moved. It counts as moved only if the two intervals do not meet."""
    old, new = before.interval, now.interval
    cause = "the last edit" if edits == 1 else "the last few edits"
    exact = before.method == now.method == "exact"
    if (new.high or 0) < (old.low or 0) * (1 - _ROUNDING):
        direction = "worse" if more_is_better else "better"
    elif (new.low or 0) > (old.high or 0) * (1 + _ROUNDING):
        direction = "better" if more_is_better else "worse"
    elif exact:
        return Movement("", f"No change from {cause}.")
    else:
        return Movement("", f"Any change from {cause} is within the margin of error.")
    smaller, larger = sorted([old.estimate or 0, new.estimate or 0])
    if smaller == 0:
        return Movement(direction, f"{direction.capitalize()} after {cause}.")
    if larger > 2.5 * smaller:
        amount = f"{number(larger / smaller, 2)} times"
    else:
        amount = f"{number(100 * (larger - smaller) / (old.estimate or 1), 2)}%"
    return Movement(direction, sentence(f"{'about ' * (not exact)}{amount} {direction} after {cause}"))


def _downtime(figure: Figure, model: Model) -> str:
    measure, interval = _measure(model), figure.interval
    amount = figure_text(measure, interval.estimate or 0, interval.rel_half_width, model.time_unit)
    return f"{amount} {_FIGURES[measure]} {plus_or_minus(interval, amount)}".rstrip()
