"""Models from Python objects. Graphs and tables go through the importers that files go through."""

import re
import warnings
from collections.abc import Container, Hashable, Iterable, Mapping
from dataclasses import replace
from datetime import timedelta
from typing import Any, Literal, TypedDict, Unpack

import networkx as nx
import numpy as np
import pandas as pd

from engine.api.objects import as_cell, as_name, read_frame, read_graph
from engine.errors import InputError, InputWarning, suggestion
from engine.formats.cells import cell_text
from engine.formats.importing.answers import EVERY, Answers
from engine.formats.importing.draft import ImportDraft, draft_model
from engine.formats.importing.hints import with_hint
from engine.formats.importing.shared import FIGURES
from engine.formats.network import Network
from engine.formats.roles import FAILURE, REPAIR, ROLES
from engine.model.document import model_from_document
from engine.model.limits import MAX_DEPTH
from engine.model.system import Discipline, Model
from engine.phrases import listed, plural

_HOW_TO_ANSWER = {
    "ends": "Pass columns={{'from': NAME, 'to': NAME}}, or else equipment=True.",
    "service": "Pass out_of_service=[VALUE, ...], or keep every row with columns={{'in_service': None}}.",
    "direction": "Pass directed=True or directed=False.",
    "unit": "Pass units={{'{role}': UNIT}}, with one of {units}.",
    "cell": "Mend the value, or leave the column out with columns={{'{role}': None}}.",
    "decimal": "Pass decimal='.' or decimal=','.",
    "failure": "Pass failure_rate, mttf or cut_rate, or name a column with columns={{'failure_rate': NAME}}.",
    "repair": "Pass mttr or repair_rate, or name a column with columns={{'mttr': NAME}}.",
    "shared": "Pass {role}=VALUE or a dict by name, or leave the column out with columns={{'{of}': None}}.",
    "terminals": "Pass terminals=[NODE, ...]; the first must reach the others.",
}
# Headings that say their role as plainly as its own name does.
_SYNONYMS = {"source": "from", "target": "to", "name": "id", "mtbf": "mttf", "srlg": "shared_risk"}
_Time = float | str | timedelta


class ImportOptions(TypedDict, total=False):
    """The keywords that `from_networkx` and `from_pandas` share. A bare rate or time is in hours."""

    name: str
    terminals: Iterable[Hashable]  # the nodes that must stay connected; the default is all
    up_when: Mapping[str, Any]  # any condition of the model file, in place of that
    crews: int | Literal["unlimited"]
    discipline: Discipline
    failure_rate: float | str  # this and the next four serve the rows that have none of their own
    mttf: _Time
    cut_rate: float  # cuts per 1000 km and year
    repair_rate: float | str
    mttr: _Time
    # This and the next four serve every pool, stock or shared risk that a column names, or each by name.
    pool_crews: int | str | Mapping[Any, int | str]
    stock_size: int | Mapping[Any, int]
    lead_time: _Time | Mapping[Any, _Time]
    risk_mttf: _Time | Mapping[Any, _Time]
    risk_mttr: _Time | Mapping[Any, _Time]
    columns: Mapping[str, Hashable | None]  # by role; None leaves a role unused
    units: Mapping[str, str]  # by role
    out_of_service: Iterable[object]  # the values of a status column whose rows are left out
    decimal: Literal[".", ","]  # for numbers that are given as text


def from_dict(document: Mapping[str, Any]) -> Model:
    """The model that a dict describes, with the keys and units of a model file."""
    return model_from_document(_plain(document))


def from_networkx(graph: "nx.Graph[Any]", **options: Unpack[ImportOptions]) -> Model:
    """The model of a graph: each edge is a link, and attributes are read as a graph file's are.

    Warns with `InputWarning` of all that it guesses or leaves out. Raises `InputError` where it would have
    to ask, with the keyword that answers.
    """
    if not isinstance(graph, nx.Graph):
        raise InputError(f"from_networkx takes a networkx graph, not a {type(graph).__name__}")
    answers = replace(_answers(options), directed=graph.is_directed())
    return _imported(read_graph(graph), "graph", answers, options, nodes=graph)


def from_pandas(
    table: pd.DataFrame,
    *,
    equipment: bool | None = None,
    needs: Mapping[str, int] | None = None,
    directed: bool | None = None,
    merge_reverse: bool | None = None,
    **options: Unpack[ImportOptions],
) -> Model:
    """The model of a table with a row for each link or piece of equipment, read as a spreadsheet is.

    `equipment` says which the rows are, where the headings do not. `needs` says how many of its parts each
    subsystem of equipment needs, with "" for the whole system. `merge_reverse` says whether the rows
    a to b and b to a are one link. It warns and raises as `from_networkx` does.
    """
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"from_pandas takes a DataFrame, not a {type(table).__name__}")
    if needs and "up_when" in options:
        raise InputError("give needs or up_when, not both")
    answers = replace(
        _answers(options),
        equipment=equipment,
        needs=needs or {},
        directed=directed,
        merge_reverse=merge_reverse,
    )
    return _imported(read_frame(table), "table", answers, options)


def _answers(options: ImportOptions) -> Answers:
    given: Mapping[str, Any] = options
    for key, value in given.items():
        if key not in ImportOptions.__annotations__:
            raise InputError(f"there is no option '{key}'{suggestion(key, ImportOptions.__annotations__)}")
        if key in ("columns", "units") and not isinstance(value, Mapping):
            raise InputError(f"{key} must be a dict by role, as in {key}={{'mttr': ...}}")
        if key in ("terminals", "out_of_service") and (
            isinstance(value, str) or not isinstance(value, Iterable)
        ):
            raise InputError(f"{key} must be a list, as in {key}=[{value!r:.60}, ...]")
    if "terminals" in options and "up_when" in options:
        raise InputError("give terminals or up_when, not both")
    if options.get("decimal") not in (None, ".", ","):
        raise InputError(f"decimal is '.' or ',' and not {options['decimal']!r}")
    typed = {
        key: cell_text(as_cell(given[key]))
        for key in (*FAILURE, *REPAIR, "cut_rate")
        if given.get(key) is not None
    }
    columns = options.get("columns", {})
    return Answers(
        columns={role: None if name is None else as_name(name) for role, name in columns.items()},
        units=options.get("units", {}),
        decimal=options.get("decimal"),
        cut_rate=typed.pop("cut_rate", None),
        defaults=typed,
        terminals=tuple(map(as_name, options.get("terminals", ()))),
        out_of_service=tuple(map(as_name, given["out_of_service"])) if "out_of_service" in given else None,
        shared={key: _by_name(given[key]) for key in FIGURES if given.get(key) is not None},
    )


def _by_name(given: object) -> dict[str, str]:
    values = given if isinstance(given, Mapping) else {EVERY: given}
    return {as_name(name): cell_text(as_cell(value)) for name, value in values.items()}


def _imported(
    network: Network, kind: str, answers: Answers, options: ImportOptions, nodes: Container[object] = ()
) -> Model:
    network.name = options.get("name") or network.name or kind.capitalize()
    draft = draft_model(network, answers, f"the {kind}")
    questions = draft.questions
    if "up_when" in options:
        # The importers always write a condition. Naming every node keeps them from choosing terminals, and
        # whatever they find wrong with that condition does not matter, as it is replaced below.
        if draft.wiring:
            draft = draft_model(network, replace(answers, terminals=(*draft.wiring.nodes,)), f"the {kind}")
        questions = [question for question in draft.questions if not question.text.startswith("up_when")]
    if questions:
        lines = [_about(kind, with_hint(question, _HOW_TO_ANSWER)) for question in questions]
        heading = [f"the {kind} leaves {plural(len(lines), 'thing')} to settle:"] * (len(lines) > 1)
        raise InputError("\n  - ".join([*heading, *lines]))
    document = dict(draft.document)
    if options.keys() & {"crews", "discipline"} and "pools" in document["repair"]:
        draft.notes.append("The options crews and discipline hold only for the parts that are in no pool.")
    document["repair"] |= {
        key: _plain(value) for key, value in options.items() if key in ("crews", "discipline")
    }
    if "up_when" in options:
        document["up_when"] = _plain(options["up_when"], nodes)
        document.pop("description", None)  # it puts the replaced condition in words
    model = model_from_document(document)
    for note in (*_guessed_columns(draft, answers), *draft.notes):
        warnings.warn(_about(kind, note), InputWarning, stacklevel=3)
    return model


def _guessed_columns(draft: ImportDraft, answers: Answers) -> list[str]:
    """A note on the columns whose role neither the caller nor the heading itself spells out."""
    guessed = []
    for role, heading in draft.columns.items():
        word = re.sub("[ -]", "_", re.sub(r"\s*[(\[].*", "", heading.lower()))
        noted = any(note.startswith("Guessed") and f"'{heading}'" in note for note in draft.notes)
        if role != _SYNONYMS.get(word, word) and heading not in answers.columns.values() and not noted:
            unit = f" ({ROLES[role].units[draft.units[role]]})" if role in draft.units else ""
            guessed.append(f"'{heading}' as {role}{unit}")
    return [f"Read {listed(guessed, most=len(ROLES))}."] if guessed else []


def _about(kind: str, message: str) -> str:
    """An importer's message, which speaks of a file, reworded for a graph or a table."""
    return re.sub(r"\b([Tt]he) file\b", rf"\1 {kind}", message)


def _plain(value: object, nodes: Container[object] = (), depth: int = 0) -> Any:
    """A copy made of the dicts, lists and scalars that a model file gives. `nodes` become their names."""
    if depth > MAX_DEPTH:
        raise InputError(f"the model is nested too deeply; the limit is {MAX_DEPTH} levels")
    if isinstance(value, Mapping):
        return {str(key): _plain(item, nodes, depth + 1) for key, item in value.items()}
    if not isinstance(value, str | int | float) and value in nodes:
        return as_name(value)
    if isinstance(value, timedelta | np.timedelta64):
        return str(as_cell(value))
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    return [_plain(item, nodes, depth + 1) for item in value] if isinstance(value, list | tuple) else value
