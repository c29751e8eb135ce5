"""The form for how the selected parts come back: by which crews, with which spare parts, or never."""

from enum import Enum
from functools import partial

from engine.editing.dependencies import set_repair_together, set_repairable
from engine.editing.drafts import is_on, is_repaired
from engine.editing.shared_edits import Supply, free_shared_name, repair_from_outside, supply_from
from engine.editing.shared_entries import SharedId, shared
from engine.model.document import Document
from pages.parts.model.fields import choice_field, switch
from pages.parts.model.shared_forms import shared_form
from pages.parts.model.subject import Subject


class _Option(Enum):
    OWN_CREWS = "The main crews"
    OUTSIDE = "None of our crews: it comes back by itself"
    NEW_DEPOT = "A new depot"
    AT_HAND = "Always at hand"
    NEW_STOCK = "A new stock"


_LABELS = {"pool": "Repaired by", "stock": "Spare parts"}
_HELP = {
    "pool": "A depot has crews and a queue of its own. A utility or the weather takes no crew of yours.",
    "stock": "Each repair takes a part from the shelf and orders another. With none left, the unit waits.",
}
# What having none is called, and the choices that follow the model's own entries.
_OPTIONS = {
    "pool": (_Option.OWN_CREWS, _Option.NEW_DEPOT, _Option.OUTSIDE),
    "stock": (_Option.AT_HAND, _Option.NEW_STOCK),
}


def logistics_form(subject: Subject) -> None:
    session, chosen = subject.session, subject.chosen
    switch(
        session,
        f"{subject.scope}-never-repaired",
        "Never repaired",
        [not is_repaired(each) for each in subject.values],
        lambda document, never: set_repairable(document, chosen, not never),
        help="A failed unit stays down, and the part loses its repair time, depot, stock and delay. "
        "The system then has a time to failure, but no downtime per year.",
    )
    if not subject.is_repaired:
        return
    _supply(subject, "pool")
    _supply(subject, "stock")
    subject.row("repair_delay", "priority")
    switch(
        session,
        f"{subject.scope}-together",
        "All failed units in one visit",
        [is_on(each.get("repair_together") or False) for each in subject.values],
        lambda document, together: set_repair_together(document, chosen, together),
        help="The part is one job for one crew. When it ends, all of its failed units work again.",
    )


def _supply(subject: Subject, kind: Supply) -> None:
    session, (none, *further) = subject.session, _OPTIONS[kind]
    present, *differing = subject.settings(kind)
    listed = shared(session.document, kind)
    choice_field(
        session,
        f"{subject.scope}-{kind}",
        _LABELS[kind],
        None if differing else present or none,
        [none, *listed, *further],
        partial(_choose, subject, kind),
        format_func=lambda option: option.value if isinstance(option, _Option) else option,
        placeholder="various",
        help=_HELP[kind],
    )
    if not differing and present in listed:
        shared_form(session, SharedId(kind, present))


def _choose(subject: Subject, kind: Supply, document: Document, option: str | _Option) -> Document:
    if option is _Option.OUTSIDE:
        return repair_from_outside(document, subject.chosen)
    if option in (_Option.NEW_DEPOT, _Option.NEW_STOCK):
        option = free_shared_name(document, kind)
    return supply_from(document, subject.chosen, kind, option if isinstance(option, str) else None)
