"""A capacity has no unit in a model, so those of one file are brought to a common one."""

import re

from engine.errors import InputError

_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12}
_BASES = {"bit/s": r"bps|b/s|b(it)?(/s(ec)?)?|bits/s|b?e|", "W": "w", "VA": "va", "A": "a"}


def capacity_ratio(unit: str, common: str) -> float:
    """How many of the `common` unit make one `unit`."""
    (size, base), (common_size, common_base) = _measure(unit), _measure(common)
    if base != common_base:
        raise InputError(f"is in {unit}, which cannot be compared with the other capacities, in {common}")
    return size / common_size


def _measure(unit: str) -> tuple[float, str]:
    """The unit's size in its base unit. One that is not known is its own base."""
    if in_bytes := re.fullmatch("([kKMGT]?)B/s", unit):
        return 8 * _PREFIXES[in_bytes[1].lower()], "bit/s"
    text = unit.lower().replace(" ", "")
    for base, spellings in _BASES.items():
        if match := re.fullmatch(f"([kmgt]?)(?:{spellings})", text):
            # Nobody means millibits, but mW is not MW.
            is_milli = unit.startswith("m") and not unit.islower() and base != "bit/s"
            return 1e-3 if is_milli else _PREFIXES[match[1]], base
    return 1.0, text
