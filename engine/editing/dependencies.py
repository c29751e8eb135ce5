"""Edits of how groups depend on each other: ducts, standby, storms, load sharing, and no repair at all."""

from collections.abc import Collection, Sequence
from fractions import Fraction
from typing import Any, Literal

from engine.editing.drafts import (
    UNKNOWN,
    Entry,
    PartId,
    editable_copy,
    entries,
    free_name,
    given_keys,
    groups,
    in_effect,
    is_on,
    is_repaired,
    names,
    parts,
    unused_name,
    value_holders,
)
from engine.editing.references import EXEMPTIONS, Chosen, groups_named, setting, update_setting
from engine.editing.rules import named_groups
from engine.editing.service_entries import conditions, updated
from engine.editing.shared_edits import (
    repair_from_outside,
    require_repaired,
    waits_for_crews,
)
from engine.editing.shared_entries import without_abandoned
from engine.editing.simple_conditions import SimpleCondition, all_of, as_simple, requirements
from engine.editing.values import check_fragment
from engine.errors import InputError
from engine.formats.plain_data import number_or_text
from engine.model.document import Document
from engine.model.groups import FAILURE_KEYS, REPAIR_KEYS, REPAIR_ONLY
from engine.model.schema import whole

_CALM = "calm weather"
# What undoes each default that is meant for the equipment, and not for a duct or the weather.
_PLAIN = {key: value for key, value in EXEMPTIONS.items() if key != "pool"} | {
    **dict.fromkeys(("count", "need", "active"), 1),
    **dict.fromkeys(("beta", "start_failure", "repair_delay"), 0),
    "repair_together": False,
}


def set_condition(
    document: Document, chosen: Chosen, key: Literal["depends_on", "standby_for"], rule: Any
) -> Document:
    """Give the chosen a condition, or None. A group that a default condition names is exempted from it."""
    edited = update_setting(document, chosen, key, lambda _: rule)
    if chosen is not None:
        return edited
    named = set(named_groups(rule))
    heirs = [part for part, entry in groups(edited).items() if part.id in named and entry.get(key) is None]
    return update_setting(edited, heirs, key, lambda _: None)


def with_hazards(document: Document, new: Sequence[str]) -> Document:
    """Add components that stand for an outside risk, such as a duct or the weather.

    Each is a single unit that depends on nothing, whatever the defaults say, and its rates are left to be
    given: those of a cable are not those of its duct.
    """
    if not new:
        return document
    edited = _without_defaults(document, ("type", "cost"))
    defaults, taken = edited.get("defaults") or {}, {part.id for part in parts(edited)}
    given = given_keys(defaults)
    own: Entry = {key: value for key, value in _PLAIN.items() if key in given}
    if not given.isdisjoint(FAILURE_KEYS):
        own["mtbf"] = UNKNOWN
    if not given.isdisjoint(REPAIR_KEYS) or not is_repaired(defaults):
        own["mttr"] = UNKNOWN
    if "down_probability" in given:
        own["down_probability"] = UNKNOWN
    added = [{"id": unused_name(name, taken)} | own for name in new]
    return edited | {"components": [*entries(edited, "components"), *added]}


def put_in_duct(document: Document, chosen: Collection[PartId], duct: str) -> Document:
    """Make the chosen need this group as well as what they need already. A new name adds a component."""
    duct, known = duct.strip(), {part.id for part in groups(document)}
    if any(part.id == duct for part in chosen) and duct in known:
        raise InputError(f"'{duct}' cannot need itself")

    def with_duct(rule: Any) -> Any:
        return rule if duct in requirements(rule) else all_of([*requirements(rule), duct])

    edited = document if duct in known else with_hazards(document, [duct])
    return update_setting(edited, chosen, "depends_on", with_duct)


def dependents(document: Document) -> dict[str, list[str]]:
    """For each group that others cannot do without, those others."""
    found: dict[str, list[str]] = {}
    for part, entry in groups(document).items():
        for needed in requirements(setting(in_effect(document, part.section, entry), "depends_on")):
            if isinstance(needed, str):
                found.setdefault(needed, []).append(part.id)
    return found


def set_dependents(document: Document, duct: str, chosen: Collection[str]) -> Document:
    """Make exactly these groups need a duct. Whatever else they need stays."""
    present, wanted = set(dependents(document).get(duct, ())), set(chosen)
    leaving, joining = (
        [part for part in groups(document) if part.id in ids] for ids in (present - wanted, wanted - present)
    )
    edited = update_setting(
        document, leaving, "depends_on", lambda rule: all_of([r for r in requirements(rule) if r != duct])
    )
    return put_in_duct(edited, joining, duct) if joining else edited


def add_rate_factor(document: Document, chosen: Chosen, while_down: Any, factor: object = 1) -> Document:
    """Add a factor on the failure rate. Left at 1, it changes nothing until the user edits it."""
    added = {"while_down": while_down, "factor": factor}
    return update_setting(document, chosen, "rate_factors", lambda old: [*(old or ()), added])


def replace_rate_factor(document: Document, chosen: Chosen, old: Entry, new: Entry | None) -> Document:
    """Change a factor that the chosen have in common, or with None remove it. Their others stay."""

    def replaced(factors: list[Entry] | None) -> list[Entry] | None:
        if not factors or old not in factors:
            return factors
        at = factors.index(old)
        return [*factors[:at], *([new] if new else []), *factors[at + 1 :]]

    return update_setting(document, chosen, "rate_factors", replaced)


def checked_factor(typed: str) -> object:
    if not typed.strip():
        raise InputError("give a factor, such as 2, or 0 for a part that rests")
    check_fragment({"defaults": {"rate_factors": [{"while_down": "any", "factor": typed}]}})
    return number_or_text(typed.strip())


def add_storm(document: Document, chosen: Chosen) -> Document:
    """Give the chosen a factor for storms, and add the component that is down while one lasts."""
    taken = {part.id for part in parts(document)}
    calm = PartId("components", free_name(f"{_CALM} ", taken) if _CALM in taken else _CALM)
    edited = with_hazards(_without_defaults(document, ("down_probability",)), [calm.id])
    edited = add_rate_factor(repair_from_outside(edited, [calm]), chosen, calm.id)
    return update_setting(edited, [calm], "rate_factors", lambda _: None)


def is_weather(document: Document, name: str) -> bool:
    """Whether a component is like one from `add_storm`: one unit, which only changes others' rates."""
    part, known = PartId("components", name), parts(document)
    if part not in known or waits_for_crews(document, part):
        return False
    named = {each for rule in conditions(document) for each in named_groups(rule)}
    for holder in value_holders(document):
        named.update(each for key, each in groups_named(holder) if key != "rate_factors")
    values = in_effect(document, part.section, known[part])
    return name not in named and is_repaired(values) and whole(values.get("count", 1)) == 1


def share_load(document: Document, chosen: Sequence[PartId]) -> Document:
    """Add the next step of load sharing among the running units of the chosen groups.

    The failure rate is taken to go with the load, so the step from n units to n - 1 has the factor
    n / (n - 1). The first step is the loss of one running unit; each further call adds the loss of another.
    """
    known = parts(document)
    values = [in_effect(document, part.section, known[part]) for part in chosen if part in known]
    ids = [part.id for part in chosen if part in known]
    running = sum(whole(each.get("active", each.get("count", 1))) for each in values)
    present = [as_simple(factor["while_down"]) for each in values for factor in each.get("rate_factors", ())]
    taken = {str(s.units) for s in present if s and s.quorum == "at_least" and set(s.names) == set(ids)}
    units = next((units for units in range(running, 1, -1) if str(units) not in taken), None)
    if units is None:
        raise InputError(
            "every step down to the last unit has its factor already"
            if running > 1
            else "it takes two or more running units to share a load"
        )
    step = SimpleCondition(ids, "at_least", units).rule
    return add_rate_factor(document, chosen, step, number_or_text(str(Fraction(units, units - 1))))


def set_repairable(document: Document, chosen: Chosen, repairable: bool) -> Document:
    """Say whether failed units are repaired. If not, the chosen lose all their keys about repair."""
    if chosen is None:
        defaults = updated(document.get("defaults") or {}, repairable=None if repairable else False)
        return without_abandoned(document, document | {"defaults": defaults})
    edited = editable_copy(document)
    known = parts(edited)
    for part in filter(known.__contains__, chosen):
        entry = known[part]
        for key in ("repairable", *(() if repairable else REPAIR_ONLY)):
            entry.pop(key, None)
        if is_repaired(in_effect(edited, part.section, entry)) != repairable:
            entry["repairable"] = repairable
    return without_abandoned(document, edited)


def set_repair_together(document: Document, chosen: Chosen, together: bool) -> Document:
    if chosen is None:
        defaults = document.get("defaults") or {}
        return document | {"defaults": updated(defaults, repair_together=together or None)}
    if together:
        require_repaired(document, chosen, "cannot be repaired together")
    edited = editable_copy(document)
    known = parts(edited)
    for part in filter(known.__contains__, chosen):
        known[part].pop("repair_together", None)
        if is_on(in_effect(edited, part.section, known[part]).get("repair_together", False)) != together:
            known[part]["repair_together"] = together
    return edited


def free_duct_name(document: Document) -> str:
    return free_name("duct ", {*names(document, "nodes"), *(part.id for part in groups(document))})


def _without_defaults(document: Document, keys: Collection[str]) -> Document:
    """The same model, with these defaults written into each group, since no group can opt out of them."""
    defaults = document.get("defaults") or {}
    moved = {key: defaults[key] for key in keys if defaults.get(key) is not None}
    if not moved:
        return document
    edited = editable_copy(document)
    for entry in (*entries(edited, "links"), *entries(edited, "components")):
        entry.update({key: value for key, value in moved.items() if entry.get(key) is None})
    return edited | {"defaults": {key: value for key, value in defaults.items() if key not in moved}}
