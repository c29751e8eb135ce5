"""Headings about dependencies and repair logistics that mean something else in many files."""

import re
from collections.abc import Callable, Collection, Mapping

from engine.formats.cells import is_blank, is_number, yes_or_no
from engine.formats.roles import SHARING, YES_OR_NO

_COUNTABLE = re.compile(r"\W*(crew|spares|stock|spare[ _]parts)\W*(\(.*)?", re.IGNORECASE)
_WEIBULL = re.compile(r"weibull|\beta\b|η|characteristic life", re.IGNORECASE)


def confirmed(
    guessed: Mapping[str, str],
    told: Collection[str],
    headings: Collection[str],
    texts_of: Callable[[str], list[str]],
) -> dict[str, str]:
    """The guessed columns by role, less those whose cells or neighbours speak against the guess.

    `told` has the roles that the user gave a column, and `texts_of` gives a column's cells.
    """
    kept = dict(guessed)
    for role in guessed.keys() & {*SHARING, *YES_OR_NO}:
        texts = {text for text in texts_of(guessed[role]) if not is_blank(text)}
        if role in YES_OR_NO:
            if all(yes_or_no(text) is None for text in texts):
                del kept[role]
        elif all(yes_or_no(text) is not None and not is_number(text) for text in texts):
            del kept[role]  # `Duct: yes` names no duct
        elif _COUNTABLE.fullmatch(guessed[role]) and all(map(is_number, texts)):
            heading = kept.pop(role)
            # `Spares: 2` may be installed or on a shelf. Only those on a shelf have a lead time.
            if role == "stock" and "lead_time" in {*guessed, *told} and "stock_size" not in told:
                kept.setdefault("stock_size", heading)
    if any(_WEIBULL.search(name.replace("_", " ")) for name in headings) and _is_bare(kept.get("beta", "")):
        del kept["beta"]  # the shape of a Weibull life
    if re.search(r"/|\bper (?!unit)", kept.get("cost", "").lower()):
        del kept["cost"]  # by the kilometre or the year
    present = {*kept, *told}
    if "pool" not in present:
        kept.pop("pool_crews", None)
    if not present & {"stock", "stock_size"}:
        kept.pop("lead_time", None)
    return kept


def _is_bare(heading: str) -> bool:
    return heading.strip().lower() in ("beta", "β")
