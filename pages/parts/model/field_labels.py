"""What the editor calls the keys of a group, and how it explains them."""

import re
from functools import lru_cache
from typing import NamedTuple

import streamlit as st

from engine.analysis.figures import duration
from engine.editing.drafts import Entry, is_repaired
from engine.editing.values import NEVER, RATE_KEYS, TIME_KEYS, WAIT_KEYS, Notation, shown
from engine.model.units import HOURS, parse_rate
from pages.parts.model.fields import key_showing
from pages.parts.model.session import EditorSession

UNIT_NAMES = {
    "s": "second",
    "min": "minute",
    "h": "hour",
    "d": "day",
    "wk": "week",
    "mo": "month",
    "yr": "year",
}
_NOTATIONS: dict[Notation, str] = {"rates": "Rates", "times": "MTBF and MTTR"}


class Wording(NamedTuple):
    label: str
    help: str
    when_empty: str = ""


_COST = "The price of one more, in any one currency. What if weighs upgrades by it."
WORDS = {
    "id": Wording("Name", "Everything that refers to it follows a new name."),
    "from": Wording("From", "A node's name. A new name makes a new node."),
    "to": Wording("To", "A node's name. A new name makes a new node."),
    "failure_rate": Wording(
        "Failure rate", "Of one unit: `2.5e-7`, `250 FIT`, `0.5/yr`, or `0`.", "like 250 FIT"
    ),
    "repair_rate": Wording("Repair rate", "Of one unit, with a crew on it: `0.25`, `2/day`.", "like 0.25"),
    "mtbf": Wording("MTBF", "How long one unit works, on average: `4000`, `5 yr`, or `never`.", "like 5 yr"),
    "mttr": Wording("MTTR", "How long a repair takes once a crew is on it: `4 h`, `30 min`.", "like 4 h"),
    "count": Wording("Units", "How many identical units there are, side by side.", "1"),
    "need": Wording("Needed", "How many of the units must work.", "1"),
    "capacity": Wording("Capacity", "The flow that one working unit carries. Only a flow rule uses it.", "1"),
    "active": Wording(
        "Active", "How many units run at once. The others are spares, and are called as needed.", "all"
    ),
    "standby_factor": Wording(
        "Standby factor", "A spare fails at this fraction of the full rate: 0 is cold standby, 1 is hot.", "0"
    ),
    "priority": Wording("Priority", "Higher is repaired first, when crews work by priority.", "0"),
    "down_probability": Wording(
        "Down probability",
        "The chance that a unit is down at a given moment. With it, a snapshot needs no rates.",
        "not given",
    ),
    "type": Wording("Type", "Units of one type share the tests recorded on the Snapshot page.", "none"),
    "demand": Wording(
        "Capacity needed", "The flow that must get through. Leave it empty if any path will do."
    ),
    "target": Wording(
        "Target",
        "The most downtime that is acceptable: `99.999%`, `5 min per year` or `four nines`.",
        "optional, like 99.999%",
    ),
    "order": Wording("Order of rarity", "The study of rarity multiplies the rate by ε to this power.", "1"),
    "start_failure": Wording(
        "Fails to start",
        "The chance that a spare fails as it is called: `2%`. The next is then called.",
        "0%",
    ),
    "beta": Wording(
        "Beta factor",
        "The share of a unit's failures that take all of this part's units at once: `5%`.",
        "0%",
    ),
    "factor": Wording(
        "Fails this many times as often", "Like `200` in a storm, or `0` for a part that rests."
    ),
    "repair_delay": Wording(
        "Delay", "The mean time from a failure until a part or a crew is asked for: `2 h`.", "none"
    ),
    "cost": Wording("Cost of a unit", _COST, "not given"),
    "pool": Wording(
        "Depot", "The pool of crews that repairs it. A new name adds one; `none` is the main crews."
    ),
    "stock": Wording("Stock", "The shelf that its spare parts come from. A new name adds one."),
    "depends_on": Wording(
        "Shared risk",
        "The ducts or feeds that it needs, with commas between them. A new name adds a component.",
    ),
}
SHARED_WORDS = {
    "pool": {
        "crews": Wording(
            "Crews", "How many of its repairs can go on at once: `2`, `unlimited`.", "unlimited"
        ),
        "start_at": Wording(
            "Set out at",
            "Idle crews wait until so many of their units are down, or the system is. Then they mend all.",
            "1 unit down",
        ),
        "discipline": Wording(
            "Order of work", "Whom they serve when more units are down than there are crews."
        ),
        "cost": Wording("Cost of a crew", _COST, "not given"),
    },
    "stock": {
        "size": Wording("On the shelf", "How many spare parts are kept. With 0, each is ordered.", "like 2"),
        "lead_time": Wording(
            "Lead time", "The mean time for an ordered part to arrive: `2 wk`.", "like 2 wk"
        ),
        "cost": Wording("Cost of a part", _COST, "not given"),
    },
    "common_cause": {
        "mtbf": Wording(
            "Comes every", "The mean time between shocks: `20 yr`, or a rate: `0.05/yr`.", "like 20 yr"
        ),
        "probability": Wording(
            "Each unit's risk", "The chance that a shock takes down any one unit.", "100%"
        ),
    },
}
DISCIPLINES = {
    "fcfs": Wording("First come, first served", "A free crew takes the unit that has waited longest."),
    "priority": Wording(
        "By priority", "Crews drop their work for a unit of higher priority. Equals share them."
    ),
    "shared": Wording("Shared evenly", "All failed units are worked on at once, each more slowly."),
    "random-unit": Wording("A unit at random", "A free crew takes any waiting unit."),
    "random-group": Wording(
        "A part at random", "A free crew takes any link, node or component with a unit waiting."
    ),
}


def label_of(key: str, unit: str) -> str:
    return with_unit(WORDS[key].label, key, unit)


def with_unit(label: str, key: str, unit: str) -> str:
    """The label, with the unit that a bare number is taken in."""
    return label + (f" (/{unit})" if key in RATE_KEYS else f" ({unit})" * (key in (*TIME_KEYS, *WAIT_KEYS)))


def read_back(values: Entry, unit: str) -> str:
    """The rates as everyday times, in which a slip of unit or exponent stands out."""
    repair = "" if "modes" in values else shown(values, "repair_rate", unit)
    repair = repair if is_repaired(values) else NEVER
    return _rates_in_words(shown(values, "failure_rate", unit), repair, unit)


@lru_cache(maxsize=4096)
def _rates_in_words(failure: str, repair: str, unit: str) -> str:
    clauses = []
    if failure:
        rate = parse_rate(failure, unit)
        clauses.append(f"fails after {_roughly(HOURS[unit] / rate)}" if rate else "never fails")
    if repair == NEVER:
        clauses.append("is never repaired")
    elif repair:
        clauses.append(f"takes {_roughly(HOURS[unit] / parse_rate(repair, unit))} to repair")
    return f"On average, a unit {' and '.join(clauses)}." if clauses else ""


def notation_switch(session: EditorSession) -> None:
    key = key_showing("notation", session.notation)
    st.segmented_control(
        "Enter as",
        list(_NOTATIONS),
        default=session.notation,
        required=True,
        format_func=_NOTATIONS.__getitem__,
        key=key,
        on_change=lambda: setattr(session, "chosen_notation", st.session_state[key]),
        label_visibility="collapsed",
    )


def _roughly(hours: float) -> str:
    """A duration with three digits at most, and no trailing zeros after the point."""
    return re.sub(r"\.0+(?=[ e])|(\.\d*[1-9])0+(?=[ e])", r"\1", duration(hours, 0.01))
