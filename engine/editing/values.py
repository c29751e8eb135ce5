"""A group's numbers as text to show and to type, as rates or as mean times. What was typed is kept."""

from collections.abc import Collection
from functools import lru_cache
from typing import Literal

from engine.editing.drafts import (
    Entry,
    PartId,
    alternative_keys,
    chosen_entries,
    editable_copy,
    entries,
    given_keys,
    in_effect,
    parts,
    time_unit,
    value_holders,
    without_unknowns,
)
from engine.editing.service_entries import updated
from engine.errors import InputError, ModelError
from engine.formats.plain_data import number_or_text
from engine.model.document import Document, model_from_document
from engine.model.groups import REPAIR_KEYS
from engine.model.units import parse_rate, parse_time

Notation = Literal["rates", "times"]
KEYS_IN: dict[Notation, tuple[str, str]] = {
    "rates": ("failure_rate", "repair_rate"),
    "times": ("mtbf", "mttr"),
}
RATE_KEYS = KEYS_IN["rates"]
TIME_KEYS = ("mttf", *KEYS_IN["times"])
WAIT_KEYS = ("repair_delay", "lead_time")  # mean times that have no form as a rate
NEVER = "never"
_INVERSE = {"failure_rate": "mtbf", "mtbf": "failure_rate", "repair_rate": "mttr", "mttr": "repair_rate"}


def usual_notation(document: Document) -> Notation:
    """Whether the document mostly gives rates, or mostly mean times."""
    keys = [key for holder in value_holders(document) for key in given_keys(holder)]
    return (
        "times" if sum(key in TIME_KEYS for key in keys) > sum(key in RATE_KEYS for key in keys) else "rates"
    )


def shown(entry: Entry, key: str, unit: str) -> str:
    """The text to show for a key: as typed, or converted if a rate was given as a time or the reverse."""
    entry = without_unknowns(entry)
    held = next((other for other in alternative_keys(key) if entry.get(other) is not None), None)
    if held is None:
        return ""
    if held == "modes":
        return f"{len(entry[held])} modes"
    if (held in TIME_KEYS) == (key in TIME_KEYS):
        return str(entry[held])
    if held in TIME_KEYS:
        return f"{1 / parse_time(entry[held], unit):.6g}"
    rate = parse_rate(entry[held], unit)
    return f"{1 / rate:.6g} {unit}" if rate else NEVER


def write(entry: Entry, key: str, typed: str, unit: str) -> None:
    """Put typed text into an entry, in place; no text removes the key. Raises `InputError` for bad text."""
    reading = dict([_read(key, typed.strip(), unit)]) if typed.strip() else {}
    for other in alternative_keys(key):
        if other not in reading:
            entry.pop(other, None)
    entry.update(reading)
    if reading and key in REPAIR_KEYS:
        entry.pop("repairable", None)  # with a repair time of its own, it is repaired


def set_value(document: Document, chosen: Collection[PartId], key: str, typed: str) -> Document:
    edited = editable_copy(document)
    for entry in chosen_entries(edited, chosen):
        write(entry, key, typed, time_unit(document))
    return edited


def set_default(document: Document, key: str, typed: str) -> Document:
    old = document.get("defaults") or {}
    defaults = dict(old)
    write(defaults, key, typed, time_unit(document))
    # Unlike a group, the defaults may have both a repair time and `repairable: false`.
    return document | {"defaults": updated(defaults, repairable=old.get("repairable"))}


def set_list(document: Document, chosen: Collection[PartId], key: str, items: list[Entry] | None) -> Document:
    """Give parts their `modes` or `propagates`; None returns them to the defaults."""
    edited = editable_copy(document)
    for entry in chosen_entries(edited, chosen):
        for other in alternative_keys(key):
            entry.pop(other, None)
        if items is not None:
            entry[key] = [dict(item) for item in items]
        if items and key == "modes":
            entry.pop("repairable", None)
    return edited


def with_mode_added(document: Document, chosen: Collection[PartId], modes: list[Entry]) -> Document:
    """Add a repair mode with a probability of 0%, so that nothing changes until the user edits it."""
    if not modes:
        first = next(iter(chosen))
        values = in_effect(document, first.section, parts(document)[first])
        modes = [
            {"probability": "100%"} | {key: values[key] for key in ("repair_rate", "mttr") if key in values}
        ]
    return set_list(document, chosen, "modes", [*modes, modes[-1] | {"probability": "0%"}])


def without_mode(
    document: Document, chosen: Collection[PartId], modes: list[Entry], position: int
) -> Document:
    """Remove a repair mode. If only one is left, it becomes a plain repair rate."""
    rest = modes[:position] + modes[position + 1 :]
    if len(rest) > 1:
        return set_list(document, chosen, "modes", rest)
    edited = set_list(document, chosen, "modes", None)
    for entry in chosen_entries(edited, chosen):
        entry.update({key: value for mode in rest for key, value in mode.items() if key != "probability"})
    return edited


def set_repair(document: Document, key: str, typed: str) -> Document:
    """Set a key of the model's own crews. No text removes it."""
    typed = typed.strip()
    if typed:
        check_fragment({"repair": {key: typed}})
    repair = updated(document.get("repair") or {}, **{key: number_or_text(typed) if typed else None})
    return updated(document, repair=repair or None)


def use_default_everywhere(document: Document, key: str) -> Document:
    return set_value(document, [part for part in parts(document) if part.section != "nodes"], key, "")


def overriding(document: Document, key: str) -> int:
    """How many links and components have a value of their own in place of this default."""
    reached = (*entries(document, "links"), *entries(document, "components"))
    return sum(not given_keys(entry).isdisjoint(alternative_keys(key)) for entry in reached)


@lru_cache(maxsize=4096)
def _read(key: str, typed: str, unit: str) -> tuple[str, object]:
    """The key and value to store for typed text.

    The unit decides between a time and a rate, so `5 yr` typed as a failure rate is stored as an MTBF.
    """
    if typed.lower() == NEVER and "mtbf" in alternative_keys(key):
        return "failure_rate", 0
    if key in _INVERSE and not _parses(key, typed, unit) and _parses(_INVERSE[key], typed, unit):
        key = _INVERSE[key]
    # A mode's or a propagation's probability is checked like `down_probability`, which has the same range.
    probe = "down_probability" if key == "probability" else key
    check_fragment({"time_unit": unit, "defaults": {probe: typed}})
    return key, number_or_text(typed)


def check_fragment(fragment: Document) -> None:
    """Raise `InputError` if a fragment of a document breaks the model file's rules."""
    try:
        model_from_document(fragment)
    except ModelError as error:
        if error.path:  # an error with no path only says that the fragment has no links or components
            raise InputError(error.cause) from None


def _parses(key: str, typed: str, unit: str) -> bool:
    try:
        (parse_time if key in TIME_KEYS else parse_rate)(typed, unit)
    except InputError:
        return False
    return True
