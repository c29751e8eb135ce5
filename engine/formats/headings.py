"""What a column's heading says: its role, and its unit."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

from engine.errors import InputError
from engine.formats.roles import END_THING, ROLES, TEXT_ROLES, TIME_SHARES
from engine.formats.text import with_plain_digits
from engine.model.units import time_unit_named

_READ_AT_MOST = 200  # characters of a heading
# Outages that clear by themselves or are planned are not failures that wait for a repair.
_OTHER_KIND = re.compile(r"\b(tran|trans|transient|temp|temporary|momentary|planned|scheduled|maintenance)\b")
_SCALED = re.compile(r"\d|%|\b(per|thousands?|millions?|log)\b")
_FILLER = re.compile(
    r"\b(per|in|of|and|failures?|faults?|outages?|repairs?|cuts?|occ|f|circuit|ckt|route)\b"
    r"|^1 ?/|\^?-1$|[/*·.-]"
)
_SPELLINGS = {
    r"\b(kilomet(re|er)s?|kms)\b": "km",
    r"\bmiles?\b": "mi",
    r"\bmet(re|er)s?\b": "m",
    r"\b(feet|foot)\b": "ft",
    r"\byards?\b": "yd",
    r"\bcentimet(re|er)s?\b": "cm",
    r"\bh+ mm?( ss?)?\b": "h:mm",
    r"\bmm? ss\b": "mm:ss",
    r"\ba (?=year|month)": "",
    r"\bfits?\b": "FIT",
    r"\b(per ?cent|pct)\b": "%",
    r"\bfpmh\b": "1e6 h",
    r"\b(million|10\^6|1000000)": "1e6",
    r"\bannum\b": "yr",
}


@dataclass(frozen=True)
class Heading:
    role: str
    qualified: bool  # whether other words come first, as in `Cable MTTR`; a plain `MTTR` is preferred
    unit_text: str


def read_heading(heading: str) -> Heading | None:
    return _read_words(_words(heading))


@lru_cache(maxsize=4096)
def _read_words(words: str) -> Heading | None:
    is_other_kind = bool(_OTHER_KIND.search(words))
    for name, role in ROLES.items():
        if is_other_kind and name != "pool":  # a maintenance team also mends what fails
            continue
        unit = r"((?: ?[(/%]| (?:per|in) ).*| \w+|(?<!.)\w+|)" if role.units else r"( ?\(.*|)"
        whole = re.fullmatch(f"(?:{role.names}){unit}", words) if role.names else None
        if whole and _fits(name, rest := whole.groups()[-1].strip()):
            return _by_unit(Heading(name, False, rest), words)
        part = re.search(rf"\b(?:{role.phrase})\b", words) if role.phrase else None
        if part:
            before, after = words[: part.start()], words[part.end() :].strip()
            if re.search(r"\b(annual|yearly)\b", before) and not re.search(r"/|\bper\b", after):
                yearly = f"{after}/yr"
                if unit_named(yearly, "down_probability") or (
                    name == "failure_rate" and unit_named(yearly, name)
                ):
                    after = yearly
            unit = f"{before}{after}" if _SCALED.search(before) else after
            return _by_unit(Heading(name, bool(before), unit), words)
    return None


def _by_unit(heading: Heading, words: str) -> Heading | None:
    """The heading with its role corrected by its unit: outage hours per year are an unavailability."""
    share = unit_named(heading.unit_text, "down_probability")
    if heading.role == "mttr" and share in TIME_SHARES:
        return replace(heading, role="down_probability")
    if heading.role == "failure_rate" and re.search("outage ?rate", words):
        forced = "forced" in words and not heading.unit_text
        return replace(heading, role="down_probability") if share or forced else heading
    if heading.role == "down_probability" and re.search("down ?time", words) and not share:
        return None  # a bare `Downtime` could be per repair or per year
    return heading


def guess_roles(headings: Collection[str]) -> dict[str, str]:
    """The heading that best fits each role."""
    read = [(heading, meaning) for heading in headings if (meaning := read_heading(heading))]
    roles: dict[str, str] = {}
    for heading, meaning in sorted(read, key=lambda pair: _preference(*pair)):
        roles.setdefault(meaning.role, heading)
    if "from" in roles and "to" not in roles:  # counted from zero, as in bus0 and bus1
        zero = _words(roles["from"]).replace("1", "0")
        first = [heading for heading in headings if _words(heading) == zero]
        if first and re.match(f"{END_THING} ?0", zero):
            roles |= {"from": first[0], "to": roles["from"]}
    return roles


def unit_text(heading: str) -> str:
    """The part of a heading that may be a unit."""
    meaning = read_heading(heading)
    if meaning and meaning.role not in TEXT_ROLES:
        return meaning.unit_text
    match = re.search(r"[(/%].*|\bper .*", _words(heading))
    return match[0] if match else ""


def unit_named(text: str, role: str) -> str | None:
    """The role's unit that the text spells, if all of it is understood: `1000 h` is not `h`."""
    bracketed = "(" in text
    per = bool(re.search(r"/|\bper\b|\ba (year|month)|-1|⁻¹|fpmh", text, re.IGNORECASE))
    text = " ".join(re.sub("[()]", " ", _words(text, split_case=False)).split())
    for spelling, short in _SPELLINGS.items():
        text = re.sub(spelling, short, text)
    words = _FILLER.sub(" ", text).split()
    times = []
    for word in list(words):
        with suppress(InputError):
            times.append(time_unit_named(word))
            words.remove(word)
    spelled = "".join(words + times)
    unit = next((unit for unit in ROLES[role].units if unit.replace("/", "") == spelled), None)
    # `MTBF (1/h)` and `Failure rate (h)` contradict themselves; `failure_rate_yr` is only short.
    if unit and times and per != ("/" in unit) and (per or bracketed):
        return None
    return unit


def _preference(heading: str, meaning: Heading) -> tuple[bool, ...]:
    """A sort key among headings that fit one role, with the best first.

    `From` beats `Source`, which may say where the data came from, and an id beats a name.
    """
    words = _words(heading)
    odd_ending = bool(meaning.unit_text) and unit_named(meaning.unit_text, meaning.role) is None
    return meaning.qualified, odd_ending, not words.startswith(("from", "to")), not words.endswith("id")


def _fits(role: str, rest: str) -> bool:
    """Whether what follows a role's name can be its unit, as in `Duration h` and not `Duration code`."""
    return not re.fullmatch(r"\w+", rest) or unit_named(rest, role) is not None


def _words(heading: str, *, split_case: bool = True) -> str:
    """A heading as lower-case words, split at underscores, punctuation and, by default, changes of case."""
    text = with_plain_digits(heading[:_READ_AT_MOST])
    if split_case:
        text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    text = re.sub(r"[_:#,]|-(?!\d)|\.(?!\d)", " ", text.lower()).replace("[", "(").replace("]", ")")
    return " ".join(text.split())
