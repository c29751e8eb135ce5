"""Finding things in a draft: a model document with valid values, which may still lack rates or `up_when`."""

from collections.abc import Collection, Iterable, Iterator
from typing import Any, Literal, NamedTuple

from pydantic import TypeAdapter

from engine.errors import InputError
from engine.model.dependencies import NONE
from engine.model.document import Document, link_ids
from engine.model.groups import FAILURE_KEYS, REPAIR_KEYS, REPAIR_ONLY
from engine.model.limits import MAX_NAME_LENGTH, check_length
from engine.model.schema import FORMAT, ModelEntry, text, whole
from engine.model.units import time_unit_named

Entry = dict[str, Any]
Section = Literal["nodes", "links", "components"]
SECTIONS: tuple[Section, ...] = ("nodes", "links", "components")
# In place of a number that is still to be given, where leaving the key out would mean some default.
# No model can be made of a draft that has one, so no page runs on a number that nobody chose.
UNKNOWN = "?"
_MAY_BE_UNKNOWN = frozenset((*FAILURE_KEYS, "repair_rate", "mttr", "down_probability", "crews"))
_FLAG = TypeAdapter(bool)


class PartId(NamedTuple):
    """Identifies a node, link or component.

    The section is needed because a node and a link may share a name.
    """

    section: Section
    id: str


def blank_document() -> Document:
    return {"format": FORMAT, "name": "Untitled model", "time_unit": "h"}


def time_unit(document: Document) -> str:
    return time_unit_named(text(document.get("time_unit") or "h"))


def is_directed(document: Document) -> bool:
    return ModelEntry.model_validate({"directed": document.get("directed")}).directed


def entries(document: Document, section: Section) -> list[Entry]:
    return document.get(section) or []


def parts(document: Document) -> dict[PartId, Entry]:
    """Every part and its entry, in the model's order. Nodes that only links name get a bare entry."""
    nodes = {text(node["id"]): node for node in entries(document, "nodes")}
    components = {text(component["id"]): component for component in entries(document, "components")}
    links = entries(document, "links")
    given = [(None if link.get("id") is None else text(link["id"]), *ends(link)) for link in links]
    ids = link_ids(given, [*nodes, *components])
    for _, tail, head in given:
        nodes.setdefault(tail, {"id": tail})
        nodes.setdefault(head, {"id": head})
    named = (nodes, dict(zip(ids, links, strict=True)), components)
    return {
        PartId(section, name): entry
        for section, by_name in zip(SECTIONS, named, strict=True)
        for name, entry in by_name.items()
    }


def ends(link: Entry) -> tuple[str, str]:
    return text(link["from"]), text(link["to"])


def names(document: Document, section: Section) -> list[str]:
    return [part.id for part in parts(document) if part.section == section]


def is_group(section: Section, entry: Entry) -> bool:
    """Whether an entry is a group of units. Links and components always are, and a node is if it has data."""
    return section != "nodes" or bool(given_keys(entry) - {"id", "x", "y"})


def groups(document: Document) -> dict[PartId, Entry]:
    return {part: entry for part, entry in parts(document).items() if is_group(part.section, entry)}


def given_keys(entry: Entry) -> set[str]:
    return {key for key, value in entry.items() if value is not None}


def alternative_keys(key: str) -> tuple[str, ...]:
    """The keys that give the same quantity as this one, itself included, such as `mttr` and `repair_rate`.

    An entry has at most one of them.
    """
    return next((family for family in (FAILURE_KEYS, REPAIR_KEYS) if key in family), (key,))


def in_effect(document: Document, section: Section, entry: Entry) -> Entry:
    """An entry's own keys, together with the defaults that it inherits; see `groups.inherited_keys`."""
    own = {key: value for key, value in entry.items() if value is not None}
    defaults = {} if section == "nodes" else document.get("defaults") or {}
    inherited = {key for key in given_keys(defaults) if own.keys().isdisjoint(alternative_keys(key))}
    if not own.keys().isdisjoint(REPAIR_KEYS):
        inherited.discard("repairable")
    elif not is_repaired(own if "repairable" in own else defaults):
        inherited.difference_update(REPAIR_ONLY)
    return without_unknowns({key: defaults[key] for key in inherited} | own)


def units_by_group(document: Document) -> dict[str, int]:
    return {
        part.id: whole(in_effect(document, part.section, entry).get("count", 1))
        for part, entry in groups(document).items()
    }


def without_unknowns(entry: Entry) -> Entry:
    return {key: value for key, value in entry.items() if value != UNKNOWN or key not in _MAY_BE_UNKNOWN}


def is_on(flag: object) -> bool:
    """The value of a key such as `repairable`, which a file may also spell `no` or `0`."""
    return _FLAG.validate_python(flag)


def is_repaired(values: Entry) -> bool:
    return values.get("repairable") is None or is_on(values["repairable"])


def value_holders(document: Document) -> Iterator[Entry]:
    """The mappings that can hold a group's values: the defaults and every entry. They are not copies."""
    yield document.get("defaults") or {}
    for section in SECTIONS:
        yield from entries(document, section)


def editable_copy(document: Document) -> Document:
    """A copy that lists every node and names every link, so that an edit cannot shift an implied name.

    Its entries and defaults are new. The lists inside them are shared: replace those, do not change them.
    """
    copy = dict(document)
    if copy.get("defaults"):
        copy["defaults"] = dict(copy["defaults"])
    listed: dict[str, list[Entry]] = {}
    for part, entry in parts(copy).items():
        spelled = {"id": part.id} | entry | {"id": part.id}
        if part.section == "links":
            spelled["from"], spelled["to"] = ends(entry)
        listed.setdefault(part.section, []).append(spelled)
    return copy | listed


def chosen_entries(document: Document, chosen: Iterable[PartId]) -> list[Entry]:
    known = parts(document)
    return [known[part] for part in chosen if part in known]


def unused_name(typed: str, taken: Collection[str]) -> str:
    """The name to store for typed text. Raises `InputError` if it cannot be had."""
    name = check_length(typed.strip(), MAX_NAME_LENGTH)
    if not name:
        raise InputError("a name cannot be empty")
    if name in taken:
        raise InputError(f"the name '{name}' is already in use")
    if name == NONE:
        raise InputError(f"'{NONE}' cannot be a name: it says that a part has no depot, stock or need")
    return name


def free_name(stem: str, taken: Collection[str]) -> str:
    """The stem with the first number after it that is not in use."""
    return next(name for number in range(1, len(taken) + 2) if (name := f"{stem}{number}") not in taken)
