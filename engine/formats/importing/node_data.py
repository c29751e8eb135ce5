"""Failure data on the nodes of a graph file."""

from collections.abc import Mapping
from functools import partial

from engine.formats.cells import cell_text
from engine.formats.headings import guess_roles
from engine.formats.importing.answers import Answers, Remarks
from engine.formats.importing.columns import stated_unit
from engine.formats.importing.doubtful_columns import confirmed
from engine.formats.importing.value_reader import Keys, ValueReader
from engine.formats.importing.wiring import Wiring
from engine.formats.roles import ARRANGING, FAILURE, NAMING, PROBABILITY, REPAIR
from engine.model.units import parse_rate
from engine.phrases import plural, quoted

_FAILING = {*FAILURE, "down_probability", "shared_risk"}
_DRAWING = ("id", "name", "label", "x", "y", "longitude", "lon", "lng", "long", "latitude", "lat")


def node_keys(wiring: Wiring, links: ValueReader, answers: Answers) -> dict[str, Keys]:
    """The failure data of each node that has any. A column chosen for the links serves the nodes too."""
    remarks = links.remarks
    headings = dict.fromkeys(name for node in wiring.nodes.values() for name in node.cells)
    shared = {role: name for role, name in links.columns.items() if name in headings}
    unwanted = {role for role, name in answers.columns.items() if not name}
    guessed = guess_roles([name for name in headings if name not in shared.values()])
    guessed = confirmed(guessed, shared, headings, partial(_texts, wiring))
    columns = {
        role: name
        for role, name in (guessed | shared).items()
        if role not in (*NAMING, *ARRANGING, "length", *unwanted)
    }
    groups = _groups(wiring, columns, links) if columns.keys() & {*_FAILING, *PROBABILITY} else {}
    if groups:
        remarks.note(f"{plural(len(groups), 'node')} can fail too, as given by {quoted(columns.values())}.")
        _fill_repairs(groups, answers.defaults, remarks)
    used = columns.values() if groups or remarks.questions else ()
    if unused := [name for name in headings if name not in used and name.lower() not in _DRAWING]:
        remarks.note(f"Did not use the nodes' {quoted(unused, 9)}.")
    return groups


def _groups(wiring: Wiring, columns: dict[str, str], links: ValueReader) -> dict[str, Keys]:
    units = {role: unit for role, name in columns.items() if (unit := stated_unit(role, name))}
    units |= {role: links.units[role] for role in links.units if links.columns[role] == columns.get(role)}
    reader = ValueReader(columns, units, links.decimal, Remarks())
    groups = {name: reader.group_keys(node.cells, f"node '{name}'") for name, node in wiring.nodes.items()}
    for question in reader.remarks.questions:
        if question.topic == "unit" and columns[question.role] != links.columns.get(question.role):
            # Units are answered by role, so an answer would apply to the links' column and not this one.
            cause = f"The nodes' '{columns[question.role]}' has no unit; add it to that name, in brackets."
            links.remarks.ask("model", cause)
        else:
            links.remarks.ask(question.topic, question.text, question.role)
    for note in reader.remarks.notes:
        links.remarks.note(note)
    for keys in groups.values():
        if keys.keys() & _FAILING == {"shared_risk"}:  # such a node goes down only with what it shares
            keys["failure_rate"] = 0
    return {name: keys for name, keys in groups.items() if keys.keys() & _FAILING}


def _texts(wiring: Wiring, heading: str) -> list[str]:
    return [cell_text(node.cells.get(heading, "")) for node in wiring.nodes.values()]


def _fill_repairs(groups: dict[str, Keys], defaults: Mapping[str, str], remarks: Remarks) -> None:
    """Copy the default repair time to nodes that lack one, as a model's defaults do not reach nodes."""
    lacking = [
        name
        for name, keys in groups.items()
        if ("mttf" in keys or parse_rate(keys.get("failure_rate", 0)))
        and not keys.keys() & REPAIR
        and keys.get("repairable") is not False
    ]
    default = {key: defaults[key] for key in REPAIR if key in defaults}
    gap = f"The file gives no repair time for {plural(len(lacking), 'node')} ({quoted(lacking)})"
    if lacking and default:
        remarks.note(f"{gap}; used the default.")
    elif lacking and not remarks.asked("unit", "mttr"):
        remarks.ask("repair", f"{gap}.")
    for name in lacking:
        groups[name] |= default
