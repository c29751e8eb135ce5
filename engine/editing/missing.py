"""What a draft still lacks before it can run, and whether a document is valid enough to be a draft."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from pydantic import ValidationError

from engine.editing.drafts import (
    SECTIONS,
    UNKNOWN,
    Entry,
    PartId,
    editable_copy,
    entries,
    groups,
    in_effect,
    is_repaired,
    names,
    parts,
    time_unit,
    value_holders,
    without_unknowns,
)
from engine.editing.references import groups_named
from engine.editing.rules import kind_of, named_groups
from engine.editing.service_entries import (
    conditions,
    in_view,
    listed_services,
    only_in_view,
    service_ids,
)
from engine.editing.shared_entries import (
    NOUNS,
    SharedId,
    SharedKind,
    members,
    shared,
    shared_list,
    with_shared,
    without_shared,
)
from engine.editing.up_when import named_nodes
from engine.errors import InputError, ModelError
from engine.formats.model_file import document_from_text, model_from_text
from engine.model.document import Document, model_from_document
from engine.model.groups import FAILURE_KEYS, REPAIR_KEYS
from engine.model.schema import ModelEntry, text
from engine.model.system import WHOLE_SYSTEM, Model
from engine.model.units import parse_rate
from engine.phrases import listed, plural, sentence

_NAMED_AT_MOST = 2
_WANTED = {
    "failure_rate": "a failure rate or MTBF",
    "repair_rate": "a repair rate or MTTR",
    "down_probability": "a down probability",
    "crews": "a number of crews",
    "size": "a size",
    "lead_time": "a lead time",
    "mtbf": "a mean time between its shocks",
}


@dataclass(frozen=True)
class Gap:
    """One thing to do, in plain text, and the parts, the service or the shared entry that it concerns."""

    advice: str
    parts: tuple[PartId, ...] = ()
    service: str | None = None
    shared: SharedId | None = None


def is_draft(document: Document) -> bool:
    """Whether every value is sound and every name distinct, as the functions of this package assume."""
    try:
        ModelEntry.model_validate(_with_gaps_closed(document), context={"time_unit": time_unit(document)})
    except (ValidationError, InputError):
        return False
    ids: Counter[tuple[str, str]] = Counter(
        (section, text(entry["id"]))
        for section in SECTIONS
        for entry in entries(document, section)
        if entry.get("id") is not None
    )
    ids.update((kind, text(entry["id"])) for kind in NOUNS for entry in shared_list(document, kind))
    services = [WHOLE_SYSTEM, *(text(entry["id"]) for entry in document.get("services") or ())]
    return all(uses == 1 for uses in ids.values()) and len(set(services)) == len(services)


def still_missing(document: Document) -> list[Gap]:
    """Everything that keeps a draft from running, in the order in which to mend it. Empty if it can run."""
    if not is_draft(document):
        return [Gap(sentence(fault))] if (fault := _first_fault(document)) else []
    if not groups(document):
        if len(names(document, "nodes")) < 2:
            return [Gap("Click in the drawing to add nodes, or add a component.")]
        return [Gap("Drag from one node to another to link them.")]
    lacking: dict[str, list[PartId]] = defaultdict(list)
    for part, entry in groups(document).items():
        lacking[_wanted(_lacking(entry, in_effect(document, part.section, entry)))].append(part)
    gaps = [Gap(f"Give {_in_words(found)} {what}.", tuple(found)) for what, found in lacking.items() if what]
    gaps += _unfinished_shared(document)
    if unfinished := _unfinished_rules(document):
        return [*gaps, *unfinished]
    if fault := _first_fault(document):
        service = _service_at(document, fault)
        advice = sentence(fault) if service is None else _about(document, service, fault.cause)
        gaps.append(Gap(advice, _part_at(document, fault), service))
    return gaps


def idle_components(document: Document) -> list[str]:
    """Components that nothing names and that take nothing down: they can only keep a crew busy."""
    named = {name for rule in conditions(document) for name in named_groups(rule)}
    for holder in value_holders(document):
        own = text(holder.get("id") or "")
        named.update(name for key, name in groups_named(holder) if key != "propagates" and name != own)
    return [
        part.id
        for part, entry in parts(document).items()
        if part.section == "components"
        and part.id not in named
        and not in_effect(document, part.section, entry).get("propagates")
    ]


def outline(document: Document) -> Model | None:
    """The draft's model with placeholders for missing rates, or None if it has any other fault.

    It has only the service in view. It is for pictures and minimal cuts, and never for numbers.
    """
    try:
        return model_from_document(_with_stand_ins(only_in_view(document)))
    except ModelError:
        return None


def draft_from_text(typed: str, previous: Document) -> Document:
    """The document in a model file that may be unfinished.

    Raises `InputError` for a fault that the `previous` document did not have.
    """
    document = document_from_text(typed, "YAML")
    if is_draft(document):
        fault = _first_fault(document)
        known = _first_fault(previous) if is_draft(previous) else fault
        if fault is None or not groups(document) or (known and str(known) == str(fault)):
            return document
        if fault.path == ("up_when",) and document.get("up_when") is None:
            return document
        if _with_stand_ins(document) != editable_copy(document):
            raise InputError(f"YAML: {fault}")
    # Reading it as a finished file names the line too.
    model_from_text(typed, "YAML")
    return document


def _first_fault(document: Document) -> ModelError | None:
    """The first thing wrong with a document, other than numbers that it lacks."""
    try:
        model_from_document(_with_stand_ins(document) if is_draft(document) else document)
    except ModelError as error:
        return error
    return None


def _with_gaps_closed(document: Document) -> Document:
    """Any document without its `UNKNOWN`s, and with the numbers that a stock must have.

    It is not known to be a draft yet, so whatever has the wrong shape is left for the schema to refuse.
    """

    def closed(holder: object, key: str, stand_ins: Entry) -> Entry:
        given = holder.get(key) if isinstance(holder, dict) else None
        if not isinstance(given, list):
            return {}
        return {key: [stand_ins | without_unknowns(e) if isinstance(e, dict) else e for e in given]}

    filled = document | closed(document, "stocks", {"size": 1, "lead_time": 1})
    for section in SECTIONS:
        filled |= closed(document, section, {})
    if pools := closed(document.get("repair"), "pools", {}):
        filled["repair"] = document["repair"] | pools
    return filled


def _with_stand_ins(document: Document) -> Document:
    """The draft with a 1 for each number that it lacks, and without shared entries that have no group."""
    filled = editable_copy(document)
    for part, entry in groups(filled).items():
        lacking = _lacking(entry, in_effect(filled, part.section, entry))
        for key in entry.keys() - without_unknowns(entry).keys():
            del entry[key]
        entry.update(dict.fromkeys(lacking, 1))
    for kind in NOUNS:
        complete = [e | dict.fromkeys(_lacking_in_shared(kind, e), 1) for e in shared_list(filled, kind)]
        unused = {name for name, users in members(filled, kind).items() if not users}
        filled = without_shared(with_shared(filled, kind, complete), kind, unused)
    return filled


def _lacking(entry: Entry, values: Entry) -> list[str]:
    """The keys that a group still needs, given its entry and the values in effect."""
    never_fails = "failure_rate" in values and parse_rate(values["failure_rate"]) == 0
    needs_rates = "down_probability" not in values and entry.get("down_probability") != UNKNOWN
    quantities = (
        (FAILURE_KEYS, needs_rates),
        (REPAIR_KEYS, needs_rates and not never_fails and is_repaired(values)),
        (("down_probability",), False),
    )
    return [
        keys[0]
        for keys, needed in quantities
        if values.keys().isdisjoint(keys) and (needed or UNKNOWN in map(entry.get, keys))
    ]


def _lacking_in_shared(kind: SharedKind, entry: Entry) -> list[str]:
    if kind == "pool":
        return ["crews"] * (entry.get("crews") == UNKNOWN)
    if kind == "stock":
        return [key for key in ("size", "lead_time") if entry.get(key) is None]
    return ["mtbf"] * all(entry.get(key) is None for key in FAILURE_KEYS)


def _wanted(keys: list[str]) -> str:
    both = keys == ["failure_rate", "repair_rate"]
    return "failure and repair rates" if both else listed(_WANTED[key] for key in keys)


def _unfinished_shared(document: Document) -> list[Gap]:
    """The first pools, stocks and common causes that lack a number, or have no group."""
    gaps = []
    for kind, noun in NOUNS.items():
        users = members(document, kind)
        for name, entry in shared(document, kind).items():
            if lacking := _lacking_in_shared(kind, entry):
                gaps.append(Gap(f"Give {noun} '{name}' {_wanted(lacking)}.", shared=SharedId(kind, name)))
            if not users[name]:
                gaps.append(
                    Gap(f"Choose the parts of {noun} '{name}', or remove it.", shared=SharedId(kind, name))
                )
    return gaps[:_NAMED_AT_MOST]


def _in_words(found: list[PartId]) -> str:
    if len(found) <= _NAMED_AT_MOST:
        return " and ".join(f"'{part.id}'" for part in found)
    counts = Counter(part.section for part in found)
    return " and ".join(plural(count, section[:-1]) for section, count in counts.items())


def _unfinished_rules(document: Document) -> list[Gap]:
    """The first services whose rule is absent or has too few terminals, beginning with the one in view."""
    viewed, gaps = in_view(document), []
    holders = {WHOLE_SYSTEM: document} | listed_services(document)
    for service in sorted(service_ids(document), key=lambda service: service != viewed):
        rule = holders[service].get("up_when")
        marked = named_nodes(rule)
        if rule in ({"connected": []}, None) and entries(document, "links"):
            advice = "Select the nodes that must stay connected and press Terminal, or use “Up when”."
        elif rule in ({"connected": []}, {"all": []}, None):
            advice = "Choose a rule under “Up when”."
        elif len(marked) == 1 and kind_of(rule) == "connected":
            advice = f"Mark a second terminal, for '{marked[0]}' to stay connected to."
        else:
            continue
        if len(holders) > 1:
            advice = _about(document, service, advice[0].lower() + advice[1:])
        gaps.append(Gap(advice, service=service))
    return gaps[:_NAMED_AT_MOST]


def _about(document: Document, service: str, cause: str) -> str:
    if service != WHOLE_SYSTEM:
        return sentence(f"service '{service}': {cause}")
    return sentence(f"{'whole system' if document.get('services') else '“Up when”'}: {cause}")


def _service_at(document: Document, fault: ModelError) -> str | None:
    match fault.path:
        case ("services", int(position), *_):
            return list(listed_services(document))[position]
        case ("up_when", *_):
            return WHOLE_SYSTEM
    return None


def _part_at(document: Document, fault: ModelError) -> tuple[PartId, ...]:
    match fault.path:
        case (section, int(position), *_) if section in SECTIONS:
            return ([part for part in parts(document) if part.section == section][position],)
    return ()
