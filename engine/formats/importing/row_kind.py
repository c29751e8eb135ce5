"""Whether the rows of a table are equipment or links, and for links, which two columns are their ends."""

import re
from collections.abc import Collection
from itertools import chain, pairwise

from engine.errors import InputError
from engine.formats.cells import is_number
from engine.formats.importing.answers import Answers, Remarks
from engine.formats.link_ends import column_texts, linked_pairs
from engine.formats.network import Network
from engine.formats.roles import ENDS, UNIT_DATA
from engine.phrases import quoted

_EQUIPMENT = "(equipment|component|item|asset|device|part|unit|element|module|assembly|machine|lru|tag)s?"
# What these headings mean in a list of equipment, best first. In a table of links they could be anything.
_LIST_HEADINGS = (
    ("id", f"{_EQUIPMENT}( (name|tag))?"),
    ("id", "name"),
    ("id", f"{_EQUIPMENT} (id|no|number|type|description)|description"),
    ("subsystem", "(functional |redundancy )?(system|group|function|block|stage|train|section)( name)?"),
    ("count", "n|number|no of"),
    ("need", "k|min(imum)?"),
    ("redundancy", "configuration|config|arrangement|architecture|logic|redundant"),
)
_LINK = re.compile(r"link|line|edge|branch|cable|span|pipe|circuit|feeder", re.IGNORECASE)


def settle_layout(
    network: Network, columns: dict[str, str], answers: Answers, remarks: Remarks, sharing: Collection[str]
) -> dict[str, str]:
    """The columns by role: with `from` and `to` for links, and with neither for a list of equipment.

    If the table gives no evidence either way, a question is added to `remarks`. The columns in `sharing`
    seem to name pools, stocks or shared risks, unless their cells show them to be ends.
    """
    told_ends = any(answers.columns.get(end) for end in ENDS)
    if answers.equipment and told_ends:
        raise InputError("a list of equipment has no columns for the ends of links")
    named = [columns[end] for end in ENDS if end in columns]
    if len(set(named)) == len(ENDS) and not answers.equipment:
        return columns
    as_list = _as_equipment(network, columns, answers)
    if answers.equipment:
        return as_list
    texts = column_texts(network, [name for name in network.columns if name not in columns.values()])
    pairs = linked_pairs(texts)
    texts = {name: own for name, own in texts.items() if name not in sharing or name in chain(*pairs)}
    if answers.equipment is None and not told_ends and _is_equipment(as_list, texts, pairs, named):
        remarks.note("No columns are the ends of links, so read it as a list of equipment.")
        return as_list
    if not named and not any(end in answers.columns for end in ENDS):
        ends = _ends_by_content(network, texts, pairs)
        # In a list of equipment, makers or locations can have names in common too.
        if ends and (answers.equipment is False or not {"count", "need"} <= as_list.keys()):
            remarks.note(f"Guessed that {quoted(ends)} are the ends of each link.")
            return columns | dict(zip(ENDS, ends, strict=True))
    otherwise = ", or is it a list of equipment" if answers.equipment is None and not told_ends else ""
    remarks.ask(
        "ends",
        f"Which two columns are the ends of a link{otherwise}? There are {quoted(network.columns, 14)}.",
    )
    return columns


def _as_equipment(network: Network, columns: dict[str, str], answers: Answers) -> dict[str, str]:
    chosen = {
        role: name
        for role, name in columns.items()
        if role not in (*ENDS, "capacity", "id") or answers.columns.get(role)
    }
    for role, headings in _LIST_HEADINGS:
        fitting = (name for name in network.columns if re.fullmatch(headings, _plain(name)))
        name = next((name for name in fitting if name not in chosen.values()), None)
        if name and role not in chosen and role not in answers.columns:
            chosen[role] = name
    if "id" in columns:
        chosen.setdefault("id", columns["id"])
    return chosen


def _plain(heading: str) -> str:
    return " ".join(re.sub(r"[_.#]|(?<=[a-z])(?=[A-Z])", " ", heading).lower().split())


def _is_equipment(
    columns: dict[str, str], free: dict[str, list[str]], pairs: list[tuple[str, str]], ends: list[str]
) -> bool:
    name = _plain(columns.get("id", ""))
    if not columns.keys() & UNIT_DATA or _LINK.search(name):
        return False
    if any(not set(pair) & set(columns.values()) for pair in pairs):
        return False
    # Links from one hub share no names between their two columns, so there must be some other sign.
    has_sign = bool(re.match(_EQUIPMENT, name) or columns.keys() & {"need", "redundancy", "subsystem"})
    return has_sign or (not ends and len(free.keys() - columns.values()) < len(ENDS) and bool(name or free))


def _ends_by_content(
    network: Network, free: dict[str, list[str]], pairs: list[tuple[str, str]]
) -> tuple[str, str] | None:
    """The two columns whose cells show them to be the ends of links, or None if that is not clear."""

    def is_numeric(name: str) -> bool:
        return all(map(is_number, filter(None, free[name])))

    if network.has_headings:
        # Any two columns of small numbers have some in common, so that counts only where there is no other.
        pairs = [pair for pair in pairs if len(network.columns) == 2 or not all(map(is_numeric, pair))]
        return pairs[0] if len(pairs) == 1 else None
    # An edge list begins with its ends, unless its rows are named or numbered.
    neighbours = list(pairwise(free))
    if not neighbours:
        return None
    first, linked = neighbours[0], [pair for pair in neighbours if pair in pairs]
    if first in linked:
        tails, heads = (free[name] for name in first)
        numbers = [str(number) for number in range(len(tails) + 1)]
        # The first column of a ring or a path counts up too, but each link starts where the last one ended.
        numbered = tails in (numbers[1:], numbers[:-1]) and tails[1:] != heads[:-1]
        return None if numbered and set(neighbours[1:2]) & set(linked) else first
    if linked:
        return linked[0] if len(linked) == 1 and linked[0] == neighbours[1] else None
    kinds = [is_numeric(name) for name in free]
    is_plain = kinds[0] == kinds[1] and (len(kinds) == 2 or kinds[2])
    return first if is_plain else None
