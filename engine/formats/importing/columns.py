"""Which column is which, and in what unit."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from engine.errors import InputError, suggestion
from engine.formats.cells import cell_text, is_blank
from engine.formats.headings import guess_roles, unit_named, unit_text
from engine.formats.importing.answers import Answers, Remarks
from engine.formats.importing.doubtful_columns import confirmed
from engine.formats.importing.row_kind import settle_layout
from engine.formats.importing.service import could_be_states, states
from engine.formats.importing.unit_columns import is_unit_column
from engine.formats.network import Network
from engine.formats.roles import (
    CHANCES,
    ENDS,
    FAILURE,
    NAMING,
    PROBABILITY,
    REPAIR,
    ROLES,
    SHARING,
    TEXT_ROLES,
)
from engine.phrases import quoted

# Headings that are the model file's own keys are in its default unit, as they would be there.
_MODEL_KEYS = dict.fromkeys(("failure_rate", "repair_rate"), "/h")
_MODEL_KEYS |= dict.fromkeys(("mttf", "mtbf", "mttr", "repair_delay", "lead_time"), "h")
_OF_EQUIPMENT = ("redundancy", "subsystem")


def choose_columns(network: Network, answers: Answers, remarks: Remarks) -> dict[str, str]:
    """The column for each role that has one."""
    told = {role_named(role): name and _column(network, name) for role, name in answers.columns.items()}
    if not network.is_table and (answers.equipment or any(told.get(end) for end in ENDS)):
        raise InputError(f"a {network.format} file gives the ends of its links itself; they have no column")
    settled = set(told)
    for family in (FAILURE, REPAIR, PROBABILITY):
        if any(told.get(role) in network.columns for role in family):
            settled.update(family)
    free = [
        name for name in network.columns if name not in told.values() and not is_unit_column(network, name)
    ]
    of_nodes = guess_roles([name for name in network.node_columns if name not in told.values()])
    # The nodes' failure data get a role too, even if no link has such a column, so that the user can change
    # it.
    candidates = {role: of_nodes[role] for role in (*FAILURE, *REPAIR, *PROBABILITY) if role in of_nodes}
    guessed = {
        role: name
        for role, name in (candidates | guess_roles(free)).items()
        if role not in settled and _could_be(network, role, name)
    }
    given = {role: name for role, name in told.items() if name}
    guessed = confirmed(guessed, given, network.columns, partial(_texts, network))
    chosen = {role: name for role, name in guessed.items() if role not in told} | given
    if network.is_table:
        # `Depot` may be one end of each link, so that has the first claim.
        yielding = {role: chosen.pop(role) for role in SHARING if role in chosen and role not in given}
        if yielding and not chosen.keys() & NAMING and _text_columns(network) == [*yielding.values()][:1]:
            yielding = {}  # the only text in a list names its rows
        chosen = settle_layout(network, chosen, replace(answers, columns=told), remarks, yielding.values())
        chosen |= {role: name for role, name in yielding.items() if name not in chosen.values()}
    if remarks.questions or not is_equipment(network, chosen):
        for role in _OF_EQUIPMENT:
            if chosen.pop(role, None) and told.get(role) and not remarks.questions:
                raise InputError(f"only a list of equipment can have a column for {role}")
    return {role: chosen[role] for role in ROLES if role in chosen}


def is_equipment(network: Network, columns: Mapping[str, str]) -> bool:
    """Whether the rows are equipment and not links. It is valid only once the columns raise no question."""
    return network.is_table and not any(end in columns for end in ENDS)


def choose_units(network: Network, columns: dict[str, str], answers: Answers) -> dict[str, str]:
    """The unit of each role, where the user or the file states it."""
    units = {role: stated_unit(role, name, network.unit_row.get(name, "")) for role, name in columns.items()}
    if any(unit_text(name).strip("()") == "max" for name in network.columns):
        # Beside `MTTR max`, `MTTR min` is not in minutes.
        units = {role: unit for role, unit in units.items() if unit != "min"}
    for typed, unit in answers.units.items():
        role = role_named(typed)
        units[role] = unit_named(unit, role)
        if units[role] is None:
            known = ROLES[role].units
            raise InputError(
                f"'{unit}' is not a unit of {role}" + (f"; use {', '.join(known)}" if known else "")
            )
        if role not in columns:
            raise InputError(f"{role} is given a unit, but no column is read as {role}")
    return {role: unit for role, unit in units.items() if unit}


def stated_unit(role: str, heading: str, below: str = "") -> str | None:
    """The unit in a heading or in the row of units below it, unless they disagree or are not understood."""
    stated = {unit_named(text, role) for text in (unit_text(heading), below) if not is_blank(text)}
    if not stated and role in (*PROBABILITY, *CHANCES):
        return "fraction"
    return stated.pop() if len(stated) == 1 else None


def customary_unit(role: str, heading: str, below: str = "") -> str | None:
    """The unit to assume for a heading that is a model file's key, such as `mttr`, and states none."""
    unit = _MODEL_KEYS.get(heading.lower())
    return unit if unit in ROLES[role].units and is_blank(below) else None


def role_named(typed: str) -> str:
    role = typed.strip().lower().replace("-", "_").replace("mtbf", "mttf")
    if role not in ROLES:
        hint = suggestion(role, ROLES) or f"; use one of {', '.join(ROLES)}"
        raise InputError(f"'{typed}' is not something that a column can be{hint}")
    return role


def _column(network: Network, typed: str) -> str:
    """A column by its name, in any letter case, or by its number."""
    names = list(dict.fromkeys([*network.columns, *network.node_columns]))
    if typed in names:
        return typed
    spellings = {str(number): name for number, name in enumerate(names, 1)} | {
        name.lower(): name for name in names
    }
    if typed.strip().lower() not in spellings:
        hint = suggestion(typed, names) or f"; there are {quoted(names, 14) or 'none'}"
        raise InputError(f"there is no column '{typed}'{hint}")
    return spellings[typed.strip().lower()]


def _could_be(network: Network, role: str, name: str) -> bool:
    """Whether a column's cells suit the role that its heading suggests."""
    if role in ENDS:
        return network.is_table
    if role == "in_service":
        return could_be_states(states(network, name))
    if role == "id":  # labels such as "10 Gbps" describe links and do not name them
        texts = _texts(network, name)
        return (network.is_table and name.lower() != "label") or (
            all(texts) and len(set(texts)) == len(texts)
        )
    texts = _texts(network, name)
    texts += [cell_text(node.cells[name]) for node in network.nodes if name in node.cells]
    return role in TEXT_ROLES or any(re.search(r"\d|^unlimited$", text, re.IGNORECASE) for text in texts)


def _text_columns(network: Network) -> list[str]:
    return [name for name in network.columns if any(text[:1].isalpha() for text in _texts(network, name))]


def _texts(network: Network, name: str) -> list[str]:
    return [cell_text(link.cells.get(name, "")) for link in network.links]
