"""From a document (a model file's keys, as plain dicts and lists) to a checked model."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from pydantic import ValidationError

from engine.errors import InputError, KeyPath, ModelError, suggestion
from engine.model import schema
from engine.model.condition_reader import ConditionReader
from engine.model.conditions import AllOf, Condition, Connected, Flow
from engine.model.dependencies import with_dependencies
from engine.model.groups import build_group, refuse_rivals, with_defaults, written_in
from engine.model.sla import parse_sla
from engine.model.status import counted_down, holds, holds_with, max_flow, reached, worst_state
from engine.model.system import WHOLE_SYSTEM, Group, Model, Node, Reference, Service, Target, TestedType
from engine.model.units import HOURS, time_unit_named

Document = dict[str, Any]

_ENTRY_WORDS = {
    "links": "link",
    "nodes": "node",
    "components": "component",
    "types": "type",
    "services": "service",
    "pools": "pool",
    "stocks": "stock",
    "common_causes": "common cause",
}
_CAUSES = {
    "missing": "is missing",
    "list_type": "should be a list",
    "bool_parsing": "should be true or false",
    "bool_type": "should be true or false",
}


def model_from_document(document: Document) -> Model:
    """Check a document and build its model. Raises `ModelError` for the first fault."""
    try:
        return _build(document)
    except ModelError as error:
        raise ModelError(error.path, error.cause, _place(document, error.path)) from None


def link_ids(links: Iterable[tuple[str | None, str, str]], taken: Iterable[str] = ()) -> list[str]:
    """The id of each (id, from, to): its own, or else `from-to`, numbered where that is in use."""
    links = list(links)
    used = {*taken, *(given for given, _, _ in links if given)}
    ids = []
    copies: Counter[str] = Counter()
    for given, tail, head in links:
        name = plain = given or f"{tail}-{head}"
        while not given and name in used:
            copies[plain] += 1
            name = f"{plain}#{copies[plain] + 1}"
        used.add(name)
        ids.append(name)
    return ids


def read_target(typed: str | None, time_unit: str = "h") -> Target | None:
    """The target that a text states, if any. One that names no period, such as `5 min`, is for a year."""
    if not typed:
        return None
    allowed = parse_sla(typed, time_unit, HOURS["yr"] / HOURS[time_unit]).unavailability
    if allowed <= 0:
        raise InputError(f"'{typed}' allows no downtime at all, which no system can promise")
    return Target(typed, allowed)


def _build(document: Document) -> Model:
    time_unit = _read_header(document)
    entry = _validate(document, time_unit)
    nodes, types = _nodes(entry), _types(entry)
    described = list(_groups(entry))
    placed = [(group, path) for group, _, path in described]
    _check_groups(placed)
    if entry.up_when is None and not entry.services:
        raise ModelError(("up_when",), "is missing; say when the system is up, such as {connected: [a, b]}")
    groups = tuple(group for group, _ in placed)
    reader = ConditionReader({group.id for group in groups}, [node.id for node in nodes])
    services = dict(_services(entry, reader, time_unit))
    first = next(iter(services.values()))
    model = Model(
        name=entry.name,
        time_unit=time_unit,
        directed=entry.directed,
        nodes=nodes,
        groups=groups,
        crews=entry.repair.crews,
        discipline=entry.repair.discipline,
        up_when=first.up_when,
        description=entry.description,
        source=entry.source,
        references=tuple(Reference(r.measure, r.value, r.uncertainty) for r in entry.references),
        types=types,
        written=written_in(entry, placed),
        services=tuple(services.values()),
        service=first.id,
    )
    model = with_dependencies(model, entry, [(keys, path) for _, keys, path in described], reader)
    best, worst = counted_down(model, [0] * len(groups)), counted_down(model, worst_state(model))
    for path, service in services.items():
        _check_can_go_down(model, service.up_when, (*path, "up_when"), best, worst)
    try:
        return model if entry.service is None else model.for_service(entry.service)
    except InputError as error:
        raise ModelError(("service",), str(error)) from None


def _read_header(document: object) -> str:
    if not isinstance(document, dict):
        raise ModelError((), "a model is a set of keys, such as format, links and up_when")
    version = document.get("format", schema.FORMAT)
    if str(version).strip() not in ("1", "1.0"):
        raise ModelError(("format",), f"is {version}, and this version of Raresight reads format 1")
    try:
        return time_unit_named(schema.text(document.get("time_unit") or "h"))
    except InputError as error:
        raise ModelError(("time_unit",), str(error)) from None


def _validate(document: Document, time_unit: str) -> schema.ModelEntry:
    try:
        return schema.ModelEntry.model_validate(document, context={"time_unit": time_unit})
    except ValidationError as errors:
        first = errors.errors()[0]
    path, details = first["loc"], first.get("ctx", {})
    ours = details.get("error")
    if isinstance(ours, ModelError):
        raise ModelError((*path, *ours.path), ours.cause)
    for bound, words in (("ge", "at least"), ("le", "at most")):
        if bound in details:
            raise ModelError(path, f"must be {words} {details[bound]:,.0f}, not {first['input']}")
    raise ModelError(path, str(ours) if ours else _CAUSES.get(first["type"], first["msg"]))


def _nodes(entry: schema.ModelEntry) -> tuple[Node, ...]:
    nodes: dict[str, Node] = {}
    for position, node in enumerate(entry.nodes):
        if node.id in nodes:
            raise ModelError(("nodes", position, "id"), f"node '{node.id}' is listed twice")
        nodes[node.id] = Node(node.id, node.x, node.y)
    for link in entry.links:
        for end in (link.tail, link.head):
            nodes.setdefault(end, Node(end))
    return tuple(nodes.values())


def _types(entry: schema.ModelEntry) -> tuple[TestedType, ...]:
    types: dict[str, TestedType] = {}
    for position, kind in enumerate(entry.types):
        if kind.id in types:
            raise ModelError(("types", position, "id"), f"type '{kind.id}' is listed twice")
        if kind.failed > kind.tested:
            cause = f"is {kind.failed:,}, but only {kind.tested:,} were tested"
            raise ModelError(("types", position, "failed"), cause)
        types[kind.id] = TestedType(kind.id, kind.tested, kind.failed)
    return tuple(types.values())


def _services(
    entry: schema.ModelEntry, reader: ConditionReader, time_unit: str
) -> Iterator[tuple[KeyPath, Service]]:
    """The model's own `up_when` and then each of its services, with their places in the document."""
    if entry.up_when is not None:
        yield (), Service(WHOLE_SYSTEM, reader.read(entry.up_when), _target(entry.target, time_unit, ()))
    elif entry.target is not None:
        raise ModelError(
            ("target",), "is for the model's own up_when, and there is none; give it to a service"
        )
    taken = set()
    for position, service in enumerate(entry.services):
        path = ("services", position)
        if service.id == WHOLE_SYSTEM:
            raise ModelError((*path, "id"), f"'{WHOLE_SYSTEM}' stands for the model's own; choose another id")
        if service.id in taken:
            raise ModelError((*path, "id"), f"service '{service.id}' is listed twice")
        taken.add(service.id)
        up_when = reader.read(service.up_when, (*path, "up_when"))
        yield path, Service(service.id, up_when, _target(service.target, time_unit, path))


def _target(typed: str | None, time_unit: str, path: KeyPath) -> Target | None:
    try:
        return read_target(typed, time_unit)
    except InputError as error:
        raise ModelError((*path, "target"), str(error)) from None


def _groups(entry: schema.ModelEntry) -> Iterator[tuple[Group, schema.GroupKeys, KeyPath]]:
    """Each group, with its keys once the defaults are filled in, and its place in the document."""
    refuse_rivals(entry.defaults, ("defaults",))
    path: KeyPath
    for position, node in enumerate(entry.nodes):
        if node.model_fields_set - {"id", "x", "y"}:
            path = ("nodes", position)
            yield build_group(node.id, "node", None, node, path), node, path
    taken = [named.id for named in (*entry.nodes, *entry.components)]
    ids = link_ids(((link.id, link.tail, link.head) for link in entry.links), taken)
    for position, link in enumerate(entry.links):
        path = ("links", position)
        if link.tail == link.head:
            raise ModelError(path, f"joins node '{link.tail}' to itself")
        keys = with_defaults(link, entry.defaults)
        yield build_group(ids[position], "link", (link.tail, link.head), keys, path), keys, path
    for position, component in enumerate(entry.components):
        path = ("components", position)
        keys = with_defaults(component, entry.defaults)
        yield build_group(component.id, "component", None, keys, path), keys, path


def _check_groups(placed: list[tuple[Group, KeyPath]]) -> None:
    if not placed:
        raise ModelError((), "the model has no links and no components")
    by_id: dict[str, Group] = {}
    for group, path in placed:
        if group.id in by_id:
            raise ModelError((*path, "id"), f"'{group.id}' is already the id of a {by_id[group.id].kind}")
        by_id[group.id] = group
    units = sum(group.count for group in by_id.values())
    if units > schema.MAX_UNITS:
        raise ModelError((), f"the model has {units:,} units, and the limit is {schema.MAX_UNITS:,}")
    for group, path in placed:
        for entry in group.propagates:
            where = (*path, "propagates")
            if entry.to not in by_id:
                raise ModelError(where, f"there is no group '{entry.to}'{suggestion(entry.to, by_id)}")
            if group.failure_rate and by_id[entry.to].repairable and not by_id[entry.to].modes:
                raise ModelError(where, f"takes down '{entry.to}', which has no repair_rate or mttr")


def _check_can_go_down(
    model: Model, up_when: Condition, path: KeyPath, best: Sequence[int], worst: Sequence[int]
) -> None:
    """`best` and `worst` are the units that count as down with none failed, and with all that can be."""
    subject = "the system" if len(path) == 1 else "the service"
    if not holds_with(up_when, model, best):
        reason = _why_down(up_when, model, [0] * len(model.groups))
        raise ModelError(path, f"{subject} is down from the start, with every unit working{reason}")
    if holds_with(up_when, model, worst):
        raise ModelError(path, f"{subject} can never fail: it is up with every unit down that can fail")


def _why_down(condition: Condition, model: Model, all_up: list[int]) -> str:
    match condition:
        case AllOf(parts):
            return _why_down(next(part for part in parts if not holds(part, model, all_up)), model, all_up)
        case Connected(nodes):
            near = reached(nodes[0], model, all_up)
            return f": '{nodes[0]}' does not reach '{next(node for node in nodes if node not in near)}'"
        case Flow(source, sink, demand):
            most = max_flow(condition, model, all_up)
            return f": at most {most:g} of the {demand:g} flows from '{source}' to '{sink}'"
    return ""


def _place(document: Document, path: KeyPath) -> str:
    """A path in words: `link 'main', failure_rate` for ("links", 1, "failure_rate")."""
    if path[:2] == ("repair", "pools") and len(path) > 2:
        return _place(document["repair"], path[1:])
    words = [f"item {step + 1}" if isinstance(step, int) else step for step in path]
    if len(path) > 1 and path[0] in _ENTRY_WORDS and isinstance(path[1], int):
        entry, label = document[words[0]][path[1]], str(path[1] + 1)
        if isinstance(entry, dict) and entry.get("id") is not None:
            label = f"'{entry['id']}'"
        elif isinstance(entry, dict) and "from" in entry and "to" in entry:
            label += f" ({entry['from']} to {entry['to']})"
        words[:2] = [f"{_ENTRY_WORDS[words[0]]} {label}"]
    return ", ".join(map(str, words))
