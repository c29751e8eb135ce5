"""What several rows share: a pool of crews, a stock of spare parts, or a risk such as a duct.

A column names these. Their own figures come from further columns or from the user, and are never made up.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from engine.errors import InputError, suggestion
from engine.formats.cells import names_in
from engine.formats.importing.answers import EVERY, Answers, Remarks
from engine.formats.importing.lookalikes import note_lookalikes
from engine.formats.importing.wiring import distinct
from engine.formats.network import check_count
from engine.model import schema
from engine.model.document import Document
from engine.model.limits import MAX_COMPONENTS, MAX_SHARED
from engine.model.units import parse_time
from engine.phrases import listed, plural, quoted, shortened

Entry = dict[str, Any]


def _size(typed: object) -> int:
    if (size := schema.whole(typed)) < 0:
        raise InputError(f"cannot be negative, and is {typed}")
    return size


def _hours(typed: object) -> float:
    if (hours := parse_time(typed)) <= 0:
        raise InputError(f"must be above zero, and is {typed}")
    return hours


class Figure(NamedTuple):
    """A number that a pool, a stock or a shared-risk group needs."""

    of: str  # the role of the column that names those things
    key: str  # in the model file
    words: str
    example: str
    parse: Callable[[object], object]


FIGURES = {
    "pool_crews": Figure("pool", "crews", "number of crews", "2, or unlimited", schema.crews),
    "stock_size": Figure("stock", "size", "number of parts", "3", _size),
    "lead_time": Figure("stock", "lead_time", "lead time", "6 wk", _hours),
    "risk_mttf": Figure("shared_risk", "mttf", "MTBF", "10 yr", _hours),
    "risk_mttr": Figure("shared_risk", "mttr", "MTTR", "12 h", _hours),
}
NOUNS = {"pool": "pool", "stock": "stock", "shared_risk": "shared-risk group"}
# Many files have such a column for other reasons, so it makes pools only once they are given crews.
_AREA = re.compile(r"\W*(region|area|zone|district)", re.IGNORECASE)


@dataclass
class Shared:
    """The things that a file's rows share."""

    names: dict[str, list[str]] = field(default_factory=dict)  # by the role of their column
    open_figures: dict[str, list[str]] = field(default_factory=dict)  # by figure: those that the file lacks


def add_shared(document: Document, pool_columns: Iterable[str], answers: Answers, remarks: Remarks) -> Shared:
    """Complete a document whose groups still have the keys of their columns, such as `stock_size`."""
    groups = [entry for part in ("nodes", "links", "components") for entry in document.get(part, [])]
    _settle_unrepaired(groups, remarks)
    for group in groups:
        if "stock" not in group and group.keys() & {"stock_size", "lead_time"}:
            group["stock"] = group["id"]
            remarks.note("A row with spares and no name for their stock has a stock to itself.")
    shared = Shared()
    stated = {role: _stated(groups, role, remarks) for role in NOUNS}
    has_crews = answers.shared.get("pool_crews") or any(stated["pool"].values())
    areas = [] if has_crews else list(pool_columns)
    is_idle = bool(stated["pool"]) and bool(areas) and all(map(_AREA.match, areas))
    entries = {role: _entries(role, stated[role], answers, shared, remarks) for role in NOUNS}
    if is_idle:
        remarks.note(f"Did not make pools of crews of '{areas[0]}', since no number of crews was given.")
        entries["pool"] = []
        for group in groups:
            group.pop("pool", None)
    for role, listing in entries.items():
        note_lookalikes([entry["id"] for entry in listing], f"{NOUNS[role]}s", remarks)
    _ask_for_missing(entries, remarks)
    if entries["pool"]:
        document["repair"]["pools"] = entries["pool"]
        _note_pools(groups, len(entries["pool"]), remarks)
    if entries["stock"]:
        document["stocks"] = entries["stock"]
        remarks.note("Each failure takes one part from its stock, and orders another at once.")
    if entries["shared_risk"]:
        _add_risks(document, groups, entries["shared_risk"], remarks)
    if idle := [g["id"] for g in groups if g.get("start_failure") and not _has_standby(g)]:
        remarks.note(f"No unit of {quoted(idle)} is on standby, so none is ever called to start.")
    return shared


def _has_standby(group: Entry) -> bool:
    return bool(group.get("active", units := group.get("count", 1)) < units)


def _settle_unrepaired(groups: Sequence[Entry], remarks: Remarks) -> None:
    logistics = ("pool", "pool_crews", "stock", "stock_size", "lead_time", "repair_delay", "repair_together")
    unrepaired = [group for group in groups if group.get("repairable") is False]
    if timed := [group["id"] for group in unrepaired if group.keys() & {"mttr", "repair_rate"}]:
        question = (
            f"The file gives a repair time for {quoted(timed)}, and also says that it is not repairable. "
            "Here that means down for good; a part that is replaced counts as repaired."
        )
        remarks.ask("cell", question, "repairable")
    if served := [group["id"] for group in unrepaired if any(map(group.get, logistics))]:
        remarks.note(f"Gave no crew, stock or delay to what is never repaired: {quoted(served)}.")
    for group in unrepaired:
        for key in logistics:
            group.pop(key, None)


def _stated(groups: Sequence[Entry], role: str, remarks: Remarks) -> dict[str, Entry]:
    """Each thing that this column names, with the figures that the rows give it. They lose those keys."""
    things: dict[str, Entry] = {}
    for group in groups:
        figures = {key: group.pop(key) for key, each in FIGURES.items() if each.of == role and key in group}
        if role not in group:
            if figures:
                question = f"'{shortened(group['id'])}' has a number of crews, and no pool."
                remarks.ask("cell", question, "pool_crews")
            continue
        for name in names_in(group[role]) if role == "shared_risk" else [group[role]]:
            known = things.setdefault(name, {})
            check_count(
                len(things), MAX_COMPONENTS if role == "shared_risk" else MAX_SHARED, f"{NOUNS[role]}s"
            )
            for key, value in figures.items():
                first, figure = known.setdefault(key, value), FIGURES[key]
                if first != value and figure.parse(first) != figure.parse(value):
                    question = f"The {role} '{shortened(name)}' has both {first} and {value} as its"
                    remarks.ask("cell", f"{question} {figure.words}.", key)
    return things


def _entries(
    role: str, stated: Mapping[str, Entry], answers: Answers, shared: Shared, remarks: Remarks
) -> list[Entry]:
    """The things as the model file lists them. An answer by name comes first, and one for all comes last."""
    entries: dict[str, Entry] = {name: {"id": name} for name in stated}
    if stated:
        shared.names[role] = list(stated)
    for key, figure in FIGURES.items():
        if figure.of != role:
            continue
        told = _checked(key, answers.shared.get(key, {}), stated)
        if lacking := [name for name, own in stated.items() if key not in own]:
            shared.open_figures[key] = lacking
        elif EVERY in told:
            remarks.note(f"Every {role} has its {figure.words} in the file, so none takes {told[EVERY]}.")
        for name, own in stated.items():
            if (value := told.get(name, own.get(key, told.get(EVERY)))) is not None:
                entries[name][figure.key] = value
    return list(entries.values())


def _checked(key: str, told: Mapping[str, str], names: Mapping[str, Entry]) -> dict[str, object]:
    figure, noun = FIGURES[key], NOUNS[FIGURES[key].of]
    if told and not names:
        raise InputError(f"the {figure.words} of a {noun} is given, but no column names a {noun}")
    checked: dict[str, object] = {}
    for name, typed in told.items():
        if name != EVERY and name not in names:
            hint = suggestion(name, names) or f"; there are {quoted(names, 9)}"
            raise InputError(f"there is no {noun} '{shortened(name)}'{hint}")
        try:
            value = figure.parse(typed)
        except InputError as error:
            whose = f"'{shortened(name)}'" if name else f"each {noun}"
            raise InputError(f"the {figure.words} of {whose}: {error}") from None
        checked[name] = value if isinstance(value, int) else typed
    return checked


def _ask_for_missing(entries: Mapping[str, Sequence[Entry]], remarks: Remarks) -> None:
    for key, figure in FIGURES.items():
        lacking = [entry["id"] for entry in entries[figure.of] if figure.key not in entry]
        # A column that could not be read has raised a question of its own.
        if lacking and not (remarks.asked("unit", key) or remarks.asked("cell", key)):
            things = f"{plural(len(lacking), NOUNS[figure.of])} ({quoted(lacking)})"
            remarks.ask("shared", f"The file gives no {figure.words} for {things}.", key)


def _note_pools(groups: Sequence[Entry], pools: int, remarks: Remarks) -> None:
    remarks.note(f"Made {plural(pools, 'pool')} of crews; each repairs its own parts in order of failure.")
    repaired = [g for g in groups if g.keys() - {"id", "x", "y"} and g.get("repairable") is not False]
    if outside := [group["id"] for group in repaired if "pool" not in group]:
        remarks.note(f"The file gives no pool for {quoted(outside)}, which the model's own crews repair.")


def _add_risks(document: Document, groups: Sequence[Entry], risks: list[Entry], remarks: Remarks) -> None:
    """Make each shared risk a component, on which its members depend."""
    taken = {group["id"] for group in groups}
    names = [risk["id"] for risk in risks]
    # A bare number would say nothing on a drawing, or in a list of weak points.
    titles = [f"Shared risk {name}" if name in taken or name.isdigit() else name for name in names]
    ids = dict(zip(names, distinct(titles, taken), strict=True))
    for group in groups:
        if needed := [ids[name] for name in names_in(group.pop("shared_risk", ""))]:
            group["depends_on"] = {"all": needed} if needed[1:] else needed[0]
    up_when = document.pop("up_when")
    document["components"] = [*document.get("components", []), *(r | {"id": ids[r["id"]]} for r in risks)]
    document["up_when"] = up_when
    remarks.note(
        f"Made a component of each shared risk ({listed(map(shortened, ids.values()))}). While it is down, "
        "so is all that shares it. The model's own crews repair it, with no part from a stock."
    )
