"""Changes to every rate of a document at once."""

import re
from collections.abc import Iterator
from copy import deepcopy

from engine.editing.drafts import Entry, given_keys, time_unit, value_holders
from engine.editing.shared_entries import shared_list
from engine.editing.values import RATE_KEYS, TIME_KEYS, WAIT_KEYS, write
from engine.errors import InputError
from engine.model.document import Document
from engine.model.groups import FAILURE_KEYS
from engine.model.units import parse_number

_LEADING_NUMBER = re.compile(r"\s*(\+?[\d.]+(?:e[+\-−]?\d+)?)(.*)", re.IGNORECASE | re.DOTALL)


def scale_rates(document: Document, *, failure: float = 1.0, repair: float = 1.0) -> Document:
    """Multiply every failure and repair rate. Each stays in its unit: twice `250 FIT` is `500 FIT`.

    Common causes count as failures. Repair delays and lead times are no work of a crew, and stay.
    """
    if failure <= 0 or repair <= 0:
        raise InputError("a factor must be above zero")
    edited = deepcopy(document)
    for holder, key in _quantities(edited):
        factor = failure if key in FAILURE_KEYS else repair
        if factor != 1 and key not in WAIT_KEYS and (match := _LEADING_NUMBER.match(str(holder[key]))):
            number = parse_number(match[1]) * (1 / factor if key in TIME_KEYS else factor)
            write(holder, key, f"{number:.15g}{match[2]}", time_unit(document))
    return edited


def change_time_unit(document: Document, unit: str) -> Document:
    """The same system in another unit of time: bare numbers are given the unit they had."""
    old = time_unit(document)
    if unit == old:
        return document
    edited = deepcopy(document)
    for holder, key in _quantities(edited):
        try:
            number = parse_number(holder[key])
        except InputError:
            continue  # it has its own unit
        digits = str(number) if "/" in str(holder[key]) or "per" in str(holder[key]).lower() else holder[key]
        holder[key] = f"{digits}/{old}" if key in RATE_KEYS else f"{digits} {old}"
    return edited | {"time_unit": unit}


def _quantities(document: Document) -> Iterator[tuple[Entry, str]]:
    """Every rate and mean time in the document, as the mapping that holds it and its key there."""
    # Entries may share one list of modes, which must be changed only once.
    holders = {
        id(inner): inner
        for outer in value_holders(document)
        for inner in (outer, *(outer.get("modes") or ()))
    }
    for holder in (
        *holders.values(),
        *shared_list(document, "stock"),
        *shared_list(document, "common_cause"),
    ):
        for key in given_keys(holder).intersection((*RATE_KEYS, *TIME_KEYS, *WAIT_KEYS)):
            yield holder, key
